"""The runs behind results/. Each is kept in a file, so asking for it again costs nothing."""

import json
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
from numpy.typing import NDArray

from project.command import ROOT, Changes, slipfield

STUDY = ROOT / "configs" / "two-layer.json"
RESULTS = ROOT / "results"
# Files too large to keep in the repository.
WORK = RESULTS / "work"

OWN_MESH = {"analysis.mesh_error": False}
TO_COLLAPSE = {
    "analysis.solver": "collapse",
    "analysis.tolerance": None,
    "analysis.iteration_ceiling": None,
}

# The paper's Table 2: Theta (None for one variable per layer), its pf, and its number of runs.
PAPER: list[tuple[float | None, float, int]] = [
    (0.5, 0.0, 10**6),
    (1, 4.70e-5, 10**6),
    (2, 5.22e-4, 10**6),
    (4, 0.0016, 10**5),
    (8, 0.0027, 10**5),
    (16, 0.0038, 10**5),
    (32, 0.0046, 10**5),
    (64, 0.0046, 10**5),
    (128, 0.0047, 10**5),
    (256, 0.0046, 10**5),
    (512, 0.0047, 10**5),
    (None, 0.0047, 10**5),
]


@dataclass(frozen=True)
class Run:
    path: Path
    points: list[dict[str, Any]]

    def column(self, name: str, point: int = 0) -> NDArray[Any]:
        with h5py.File(self.path) as file:
            values: NDArray[Any] = file[f"points/{point}/{name}"][:]
        return values


def run(path: Path, changes: Changes) -> Run:
    path.parent.mkdir(parents=True, exist_ok=True)
    return Run(path, slipfield("run", STUDY, "-o", path, changes=changes)["points"])


def at(theta: float | None, count: int) -> dict[str, object]:
    field = None if theta is None else {"theta_over_height": theta}
    return {"field": field, "reliability.realisations": count}


def table_two(solver: str) -> Run:
    sweep = [at(theta, count) for theta, _, count in PAPER]
    changes = {"analysis.solver": solver, "reliability.resolve": "failures", "sweep": sweep}
    return run(WORK / f"table-2-{solver}.h5", changes | OWN_MESH)


def single_variable() -> Run:
    return run(RESULTS / "single-variable.h5", {"sweep": None, **at(None, 100_000)})


def importance() -> Run:
    path = WORK / "table-2-importance.h5"
    WORK.mkdir(parents=True, exist_ok=True)
    return Run(path, slipfield("run", ROOT / "configs" / "table-2.json", "-o", path)["points"])


def subset() -> Run:
    sweep = [at(0.5, 10_000), at(1, 4000), at(2, 4000)]
    return run(RESULTS / "subset.h5", {"reliability.method": "subset", "sweep": sweep})


def variant(name: str, sweep: list[dict[str, object]], changes: Changes) -> Run:
    return run(
        WORK / f"{name}.h5",
        {"reliability.resolve": "failures", **OWN_MESH, **changes, "sweep": sweep},
    )


def finer_mesh() -> Run:
    return variant("finer-mesh", [at(2, 300_000), at(8, 10**5)], {"analysis.element_size": 0.5})


def exact_generator() -> Run:
    sweep = [
        {**at(theta, count), "field.generator": "exact"}
        for theta, count in [(2, 10**6), (8, 10**5)]
    ]
    return variant("exact-generator", sweep, {})


def unscreened(solver: str) -> Run:
    """The slope weakened until about a third of it fails, with every realisation resolved."""
    weak = {"materials.upper.cohesion.mean": 72, "materials.lower.cohesion.mean": 96}
    changes = {**weak, "analysis.solver": solver, "reliability.resolve": "all"}
    return variant(f"unscreened-{solver}", [at(0.5, 300), at(2, 300), at(None, 300)], changes)


def collapse_factors(point: int, most: int) -> list[float]:
    """The collapse FS of the first realisations that the viscoplastic table counts as failures."""
    table, kept = table_two("viscoplastic"), WORK / f"collapse-factors-{point}.json"
    if not kept.exists():

        def solve(index: int) -> object:
            which = ["--point", point, "--realisation", index]
            return slipfield("replay", table.path, *which, changes=TO_COLLAPSE)["fs"]

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            found = list(pool.map(solve, table.column("failed", point).nonzero()[0][:most]))
        kept.write_text(json.dumps(found))
    return list(json.loads(kept.read_text()))
