"""A meshed section with values on it."""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Section:
    """In three dimensions it is the critical section, or that in which most slides."""

    #: By element, corner and axis.
    corners: NDArray[np.float64]
    values: dict[str, NDArray[np.float64]]


def read_section(text: str) -> Section:
    """From the JSON that the native module gives."""
    found = json.loads(text)
    values = {name: np.array(numbers, dtype=float) for name, numbers in found["values"]}
    return Section(np.array(found["corners"]), values)


def slip_line(found: dict[str, Any]) -> NDArray[np.float64]:
    """The surface that a method of slices found."""
    surface = found["surface"]
    if "polyline" in surface:
        return np.array(surface["polyline"])
    (across, up), radius = surface["circle"]["centre"], surface["circle"]["radius"]
    x = np.linspace(found["entry_x"], found["exit_x"], 200)
    return np.column_stack([x, up - np.sqrt(np.maximum(radius**2 - (x - across) ** 2, 0))])
