"""Runs xslope on a study, for the benchmarks and the verification page."""

import json
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from xslope import fem, fileio, search, seep, solve
from xslope.slice import generate_slices

from project import workbook


def load(study: dict[str, Any]) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        path = workbook.write(Path(folder) / "slope.xlsx", workbook.cells_of(study))
        return fileio.load_slope_data(str(path))


def spencer_on(study: dict[str, Any], polyline: list[list[float]]) -> float:
    surface = [{"X": x, "Y": y, "Movement": "Fixed"} for x, y in polyline]
    _, (slices, _) = generate_slices(load(study), non_circ=surface, debug=False)
    return float(solve.spencer(slices)[1]["FS"])


def best_block(study: dict[str, Any], start: list[list[float]]) -> list[list[float]]:
    """xslope's non-circular search, with the inner points free to move only sideways."""
    data = load(study)
    data["non_circ"] = [
        {"X": x, "Y": y, "Movement": "Horiz" if 0 < index < len(start) - 1 else "Free"}
        for index, (x, y) in enumerate(start)
    ]
    tried = search.noncircular_search(data, "spencer", diagnostic=False, num_slices=50)[0]
    return list(min(tried, key=lambda one: one["FS"])["points"].tolist())


def spencer(study_file: Path) -> dict[str, float]:
    data = load(json.loads(study_file.read_text()))
    started = time.perf_counter()
    tried = search.circular_search(data, "spencer")[0]
    return {"seconds": time.perf_counter() - started, "fs": min(one["FS"] for one in tried)}


def strength_reduction(field_file: Path) -> dict[str, float]:
    with h5py.File(field_file) as file:
        study, elements = json.loads(file.attrs["study"]), file["mesh/elements"][:]
        mesh = {
            "nodes": file["mesh/nodes"][:],
            "elements": np.pad(elements, ((0, 0), (0, 1))),
            "element_types": np.full(len(elements), 8),
            "element_materials": file["mesh/material"][:].astype(int) + 1,
        }
    # xslope wants each layer's top to stop at the ground.
    study["slope"]["layers"][1]["top"] = [[0, 10], [54, 10], [62, 4], [92, 4]]
    study["slope"]["surface"] = [[0, 28], [30, 28], [54, 10]]
    data = load(study)
    started = time.perf_counter()
    found = fem.solve_ssrm(fem.build_fem_data(data, mesh), F_min=1.5, F_max=2.5)
    return {"seconds": time.perf_counter() - started, "fs": found["FS"]}


def solve_flow(model: dict[str, Any], field_file: Path, nodes: int = 4) -> Any:
    """On slipfield's mesh, with 4 or 8 nodes to an element. The model keeps the pressures."""
    with h5py.File(field_file) as file:
        elements = file["mesh/elements"][:, :nodes]
        used, numbers = np.unique(elements, return_inverse=True)
        model["mesh"] = {
            "nodes": file["mesh/nodes"][:][used],
            "elements": np.pad(numbers.reshape(elements.shape), ((0, 0), (0, 9 - nodes))),
            "element_types": np.full(len(elements), nodes),
            "element_materials": file["mesh/material"][:].astype(int) + 1,
        }
    started = time.perf_counter()
    flow = seep.run_seepage_analysis(seep.build_seep_data(model["mesh"], model))
    model["seep_u"] = flow["u"]
    return flow | {"seconds": time.perf_counter() - started}


def seepage(nodes: int, field_file: Path) -> dict[str, float]:
    with h5py.File(field_file) as file:
        study = json.loads(file.attrs["study"])
    flow = solve_flow(load(study), field_file, nodes)
    return {"seconds": flow["seconds"], "discharge": float(flow["flowrate"])}


if __name__ == "__main__":
    tasks: dict[str, Callable[[Path], dict[str, float]]] = {
        "spencer": spencer,
        "strength-reduction": strength_reduction,
        "seepage-4": partial(seepage, 4),
        "seepage-8": partial(seepage, 8),
    }
    task = tasks[sys.argv[1]]
    with redirect_stdout(sys.stderr):
        answer = task(Path(sys.argv[2]))
    print(json.dumps(answer))
