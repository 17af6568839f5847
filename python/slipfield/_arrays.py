"""What callers pass for arrays and counts, as the native module takes it."""

import operator
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

from slipfield._errors import BadInputError

_MOST = 2**63 - 1


def rows(name: str, values: ArrayLike) -> NDArray[Any]:
    """A row for each realisation. An array of float32 or float64 is not copied."""
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        index = np.argwhere(np.atleast_2d(np.ma.getmaskarray(values)))[0].tolist()
        raise BadInputError(f"{name}{index} is masked, but every value is needed")
    array = _numbers(name, values)
    if array.ndim not in (1, 2):
        raise BadInputError(
            f"{name} has the shape {array.shape}, but needs one row, or a row for each realisation"
        )
    precision = np.float32 if array.dtype == np.float32 else np.float64
    return np.require(np.atleast_2d(array), precision, ["ALIGNED", "ENSUREARRAY"])


def indices(name: str, values: ArrayLike) -> NDArray[np.uint64]:
    array = np.atleast_1d(_numbers(name, values))
    if array.ndim != 1 or (array.size and (array.dtype.kind == "f" or array.min() < 0)):
        raise BadInputError(f"{name} must be a list of whole numbers from 0")
    return np.require(array, np.uint64, ["ALIGNED", "C_CONTIGUOUS"])


def whole(name: str, value: SupportsIndex, least: int = 0) -> int:
    if not isinstance(value, SupportsIndex) or not least <= operator.index(value) <= _MOST:
        raise BadInputError(f"{name} is {value!r}, but must be a whole number from {least}")
    return operator.index(value)


def _numbers(name: str, values: ArrayLike) -> NDArray[Any]:
    try:
        array = np.asarray(values)
    except ValueError:
        raise BadInputError(f"{name} has rows of different lengths") from None
    if array.dtype.kind in "fiu":
        return array
    if array.dtype.kind != "O":
        raise BadInputError(f"{name} holds {array.dtype.name}, but must hold real numbers")
    # A list with a gap in it, or a table whose columns are of several types.
    for index, value in np.ndenumerate(np.atleast_2d(array)):
        if not isinstance(value, int | float | np.integer | np.floating):
            raise BadInputError(f"{name}{list(index)} is {value!r}, but must be a number")
    try:
        return array.astype(np.float64)
    except OverflowError:
        raise BadInputError(f"{name} holds a number that is too large") from None
