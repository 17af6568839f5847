"""A layered study in xslope's own input template."""

import shutil
from importlib.resources import as_file, files
from pathlib import Path
from typing import Any

import numpy as np
from openpyxl.utils import get_column_letter
from xslope.fileio import write_cells_to_xlsx

Cells = dict[str, dict[str, object]]


def points(line: list[list[float]], column: int, first_row: int) -> dict[str, object]:
    return {
        f"{get_column_letter(column + axis)}{first_row + row}": value
        for row, point in enumerate(line)
        for axis, value in enumerate(point)
    }


def cells_of(study: dict[str, Any]) -> Cells:
    """The mean soil, the layers and any water table, with one circle to start a search from."""
    slope = study["slope"]
    table = slope.get("water", {}).get("table")
    cells: Cells = {
        "main": {"D8": "Metric", "D10": slope.get("water", {}).get("unit_weight", 9.81)},
        "mat": {},
        "profile": {"B2": slope["base"]},
        "piezo": points(table or [], 1, 5),
    }
    for index, layer in enumerate(slope["layers"]):
        soil = study["materials"][layer["material"]]
        row = {"B": layer["material"], "E": "mc", "M": 1e5, "N": 0.3}
        row["O"] = "piezo" if table else "none"
        for column, key in [("C", "unit_weight"), ("F", "cohesion"), ("G", "friction_angle")]:
            value = soil.get(key, 0)
            row[column] = value["mean"] if isinstance(value, dict) else value
        cells["mat"] |= {f"{column}{11 + index}": value for column, value in row.items()}
        cells["profile"] |= points(layer.get("top", slope["surface"]), 1 + 3 * index, 9)
    toe, crest = (pick(y for _, y in slope["surface"]) for pick in (min, max))
    middle = (slope["surface"][1][0] + slope["surface"][-2][0]) / 2
    cells["circles"] = {"B3": middle, "C3": 2 * crest - toe, "D3": "Depth", "E3": toe}
    if "seepage" in slope.get("water", {}):
        add_dam(study, cells)
    return cells


def add_dam(study: dict[str, Any], cells: Cells) -> None:
    """A dam on its base with one pool, on the left. Each zone stands on the base, as a layer."""
    slope = study["slope"]
    ground, [pool] = slope["surface"], slope["water"]["seepage"]["levels"]
    crest = max(range(len(ground)), key=lambda index: ground[index][1])
    xs, ys = zip(*ground[: crest + 1], strict=True)
    shore = [float(np.interp(pool["level"], ys, xs)), pool["level"]]
    wet = [*(point for point in ground[:crest] if point[1] < pool["level"]), shore]
    kinds = {"B3": "exit face", "F3": pool["level"]}
    cells["seep bc"] = kinds | points(wet, 5, 5) | points(ground[crest:], 2, 5)
    for index, part in enumerate(slope["layers"] + slope.get("zones", [])):
        soil = study["materials"][part["material"]]
        curve = soil["retention"]
        row = {"B": part["material"], "C": soil["unit_weight"], "E": "mc", "F": 1, "O": "seep"}
        row |= {"AG": soil["permeability"], "AH": soil["permeability"]}
        if curve["model"] == "linear":
            row |= {"AK": curve["minimum"], "AL": -curve["width"]}
        else:
            row |= {"AJ": "vg", "AM": curve["alpha"], "AN": curve["n"]}
        cells["mat"] |= {f"{column}{11 + index}": value for column, value in row.items()}
        cells["profile"] |= points(part.get("polygon", ground), 1 + 3 * index, 9)


def write(path: Path, cells: Cells) -> Path:
    with as_file(files("xslope") / "resources" / "input_template.xlsx") as template:
        shutil.copyfile(template, path)
    write_cells_to_xlsx(str(path), {name: sheet for name, sheet in cells.items() if sheet})
    return path
