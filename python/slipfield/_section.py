"""A meshed section with values on it, through the command's VTK export."""

import tempfile
from base64 import b64decode
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

from slipfield._command import call

_BRICK_NODES = 20
#: A binary array opens with its length.
_HEADER_BYTES = 8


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
        tree = ElementTree.parse(path)
    values = {array.get("Name", ""): _numbers(array) for array in tree.iter("DataArray")}
    (points,) = map(_numbers, tree.iterfind(".//Points/DataArray"))
    cells = values["connectivity"].astype(int).reshape(len(values["types"]), -1)
    corners = points.reshape(-1, 3)[cells[:, :4]]
    if cells.shape[1] == _BRICK_NODES:
        return _one_slab(corners, values, printed)
    return Section(corners[..., :2], values, printed)


def _numbers(array: ElementTree.Element) -> NDArray[np.float64]:
    if array.attrib["format"] == "ascii":
        return np.array((array.text or "").split(), dtype=float)
    kind = np.dtype(array.attrib["type"].lower()).newbyteorder("<")
    return np.frombuffer(b64decode(array.text or ""), kind, offset=_HEADER_BYTES).astype(float)


def _one_slab(
    corners: NDArray[np.float64], values: dict[str, NDArray[np.float64]], printed: Any
) -> Section:
    """The critical section of a solid, or that in which most slides."""
    stations, slabs = np.unique(corners[:, 0, 2], return_inverse=True)
    if "slip_share" in values:
        slab = np.bincount(slabs, values["slip_share"]).argmax()
    else:
        slab = np.searchsorted(stations, printed["section_z"]) - 1
        values["slip_band"] = values["dissipation"] / values["dissipation"][slabs == slab].max()
    own = {name: each[slabs == slab] for name, each in values.items() if len(each) == len(slabs)}
    return Section(corners[slabs == slab, :, :2], own, printed)


def slip_line(found: dict[str, Any]) -> NDArray[np.float64]:
    """The surface that a method of slices found."""
    surface = found["surface"]
    if "polyline" in surface:
        return np.array(surface["polyline"])
    (across, up), radius = surface["circle"]["centre"], surface["circle"]["radius"]
    x = np.linspace(found["entry_x"], found["exit_x"], 200)
    return np.column_stack([x, up - np.sqrt(np.maximum(radius**2 - (x - across) ** 2, 0))])
