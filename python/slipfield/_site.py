"""`soundings` and `fit`, in this process and with no file between."""

import io
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from slipfield import _native
from slipfield._errors import BadInputError
from slipfield._findings import Findings

File = str | os.PathLike[str]

# The columns of `soundings` that a fit reads unasked.
_BESIDE = ("off_section", "soil_index", "bias_cov")


class Soundings(Findings):
    """The JSON of `slipfield soundings`, with its picture and its table."""

    table: pd.DataFrame


def soundings(
    files: File | Iterable[File],
    *,
    section: Sequence[float] | None = None,
    nkt: float | None = None,
    unit_weight: float | None = None,
    nkt_cov: float | None = None,
    area_ratio: float | None = None,
    max_offset: float | None = None,
    at: Mapping[str, float] | None = None,
    ground: Mapping[str, float] | None = None,
    tests: str | Iterable[str] = (),
    clay_only: bool = True,
    columns: Mapping[str, str] | None = None,
    plasticity_index: float | None = None,
    zeroed: str | None = None,
    water_depth: float | None = None,
) -> Soundings:
    """Reads GEF, BRO XML, AGS and cone tables as strengths, as `slipfield soundings` does."""
    paths = [files] if isinstance(files, str | os.PathLike) else files
    keys = {
        "section": _numbers("section", section, 4),
        "nkt": nkt,
        "unit_weight": unit_weight,
        "nkt_cov": nkt_cov,
        "area_ratio": area_ratio,
        "max_offset": max_offset,
        "at": list((at or {}).items()),
        "ground": list((ground or {}).items()),
        "tests": [tests] if isinstance(tests, str) else list(tests),
        "clay_only": bool(clay_only),
        "columns": list((columns or {}).items()),
        "plasticity_index": plasticity_index,
        "zeroed": zeroed,
        "water_depth": water_depth,
    }
    findings, table = _native.soundings([os.fspath(path) for path in paths], keys)
    found = Soundings()
    found._take(*findings)
    found.table = pd.read_csv(
        io.StringIO(table), dtype={"sounding": str}, keep_default_na=False, na_values=[""]
    )
    return found


def fit(
    table: File | pd.DataFrame | Mapping[str, Any],
    column: str,
    *,
    x: str | None = None,
    y: str | None = None,
    depth: str | None = None,
    sheet: str | None = None,
    sounding: str | None = None,
    between: Sequence[float] | None = None,
    study: File | None = None,
    material: str | None = None,
    property: str | None = None,
    bias_cov: float | None = None,
) -> Findings:
    """Fits one column of a file, a DataFrame or a dict of columns, as `slipfield fit` does.

    `property` is the command's `--as`.
    """
    if (study is None) != (material is None):
        raise BadInputError("study and material go together")
    columns = {"x": x, "y": y, "depth": depth, "sounding": sounding}
    keys = {
        **columns,
        "sheet": sheet,
        "between": _numbers("between", between, 2),
        "study": study,
        "material": material,
        "property": property,
        "bias_cov": bias_cov,
    }
    found = Findings()
    if isinstance(table, str | os.PathLike):
        found._take(*_native.fit(os.fspath(table), [], column, keys))
    else:
        names = [name for name in (column, *columns.values()) if name is not None]
        found._take(*_native.fit(None, _columns(table, names), column, keys))
    return found


def _numbers(name: str, given: Sequence[float] | None, count: int) -> list[float] | None:
    if given is not None and len(given) != count:
        raise BadInputError(f"{name} needs {count} numbers, not {len(given)}")
    return None if given is None else [float(number) for number in given]


def _columns(
    table: pd.DataFrame | Mapping[str, Any], names: list[str]
) -> list[tuple[str, list[float] | list[str]]]:
    """Only the columns that a fit reads, so that no other can confuse the reader."""
    try:
        frame = table if isinstance(table, pd.DataFrame) else pd.DataFrame(dict(table))
    except ValueError as error:
        raise BadInputError(f"the table's columns cannot be read: {error}") from None
    # Depth is often the index.
    frame = frame.reset_index([name for name in frame.index.names if name not in (None, *frame)])
    if absent := [name for name in names if name not in frame]:
        raise BadInputError(f"the table has no column {absent[0]!r}, only {list(frame.columns)}")
    beside = [name for name in _BESIDE if name in frame]
    chosen = frame[list(dict.fromkeys(names + beside))]
    return [(str(name), _cells(values)) for name, values in chosen.items()]


def _cells(column: "pd.Series[Any]") -> list[float] | list[str]:
    if column.dtype.kind in "iuf":
        return column.astype(float).tolist()
    return [str(cell) for cell in column.astype(object).where(column.notna(), "n/a")]
