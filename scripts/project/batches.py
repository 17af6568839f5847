"""Times a batch through the Python package, for the benchmarks."""

import json
import resource
import sys
import timeit
import warnings

import numpy as np

import slipfield

SETTINGS = {"field.theta_over_height": 1, "sweep": None}


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def measure(study: str, count: int, threads: int) -> dict[str, float]:
    """The median of three, by normals and by soil; and how far the solves raise the peak memory."""
    model = slipfield.Model(study, SETTINGS, threads=threads)
    normals = model.normals(np.arange(count))
    cohesion = model.soil(normals)["cohesion"]
    before = peak_megabytes()
    calls = {
        "normals": lambda: model.evaluate(normals),
        "soil": lambda: model.solve(cohesion=cohesion),
    }
    seconds = {
        name: float(np.median(timeit.repeat(call, number=1, repeat=3)))
        for name, call in calls.items()
    }
    return seconds | {"megabytes": peak_megabytes() - before}


if __name__ == "__main__":
    warnings.simplefilter("ignore", slipfield.SolverWarning)
    print(json.dumps(measure(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))))
