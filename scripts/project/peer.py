"""Runs xslope on a study, for the benchmarks and the verification page."""

import json
import sys
import tempfile
import time
from contextlib import redirect_stdout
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


def solve_flow(model: dict[str, Any], field_file: Path) -> Any:
    """On the corners of slipfield's mesh. The model keeps the pressures, for its slices."""
    with h5py.File(field_file) as file:
        used, corners = np.unique(file["mesh/elements"][:, :4], return_inverse=True)
        model["mesh"] = {
            "nodes": file["mesh/nodes"][:][used],
            "elements": np.pad(corners.reshape(-1, 4), ((0, 0), (0, 5))),
            "element_types": np.full(corners.size // 4, 4),
            "element_materials": file["mesh/material"][:].astype(int) + 1,
        }
    started = time.perf_counter()
    flow = seep.run_seepage_analysis(seep.build_seep_data(model["mesh"], model))
    model["seep_u"] = flow["u"]
    return flow | {"seconds": time.perf_counter() - started}


def seepage(field_file: Path) -> dict[str, float]:
    with h5py.File(field_file) as file:
        study = json.loads(file.attrs["study"])
    flow = solve_flow(load(study), field_file)
    return {"seconds": flow["seconds"], "discharge": float(flow["flowrate"])}


if __name__ == "__main__":
    tasks = {"spencer": spencer, "strength-reduction": strength_reduction, "seepage": seepage}
    task = tasks[sys.argv[1]]
    with redirect_stdout(sys.stderr):
        answer = task(Path(sys.argv[2]))
    print(json.dumps(answer))
