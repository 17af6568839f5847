"""A meshed section with values on it, through the command's VTK export."""

import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

from slipfield._command import call


@dataclass(frozen=True)
class Section:
    #: By element, corner and axis.
    corners: NDArray[np.float64]
    values: dict[str, NDArray[np.float64]]
    #: The command's JSON, if it printed any.
    printed: Any


def export(*arguments: str) -> Section:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "section.vtu"
        printed = call([*arguments, f"--vtk={path}"])
        values = {
            array.attrib["Name"]: np.array((array.text or "").split(), dtype=float)
            for array in ElementTree.parse(path).iter("DataArray")
        }
    corners = values["connectivity"].astype(int).reshape(-1, 8)[:, :4]
    return Section(values["points"].reshape(-1, 3)[corners, :2], values, printed)


def slip_line(found: dict[str, Any]) -> NDArray[np.float64]:
    """The surface that a method of slices found."""
    surface = found["surface"]
    if "polyline" in surface:
        return np.array(surface["polyline"])
    (across, up), radius = surface["circle"]["centre"], surface["circle"]["radius"]
    x = np.linspace(found["entry_x"], found["exit_x"], 200)
    return np.column_stack([x, up - np.sqrt(np.maximum(radius**2 - (x - across) ** 2, 0))])
