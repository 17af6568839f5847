"""`check`, `fit` and `report`, in this process and with no file between."""

import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from slipfield import _native
from slipfield._arrays import whole
from slipfield._errors import BadInputError
from slipfield._results import Results
from slipfield._source import Settings, Study, source_of


class Findings(dict[str, Any]):
    """A command's JSON, with its picture."""

    #: None if there is nothing to draw.
    svg: str | None = None


def check(study: Study, *, settings: Settings = None, point: int = 0) -> Findings:
    """How a study is understood, and how long it would take, as `slipfield check` tells."""
    return _findings(*_native.check(source_of(study, settings), whole("point", point)))


def fit(
    table: str | os.PathLike[str] | pd.DataFrame | Mapping[str, Any],
    column: str,
    *,
    x: str | None = None,
    y: str | None = None,
    depth: str | None = None,
    sheet: str | None = None,
) -> Findings:
    """Fits one column of a file, a DataFrame or a dict of columns, as `slipfield fit` does."""
    others = [x, y, depth, sheet]
    if isinstance(table, str | os.PathLike):
        return _findings(*_native.fit(os.fspath(table), "", column, others))
    text = _as_csv(table, [name for name in (column, x, y, depth) if name is not None])
    return _findings(*_native.fit(None, text, column, others))


def report(
    results: Results | str | os.PathLike[str],
    output: str | os.PathLike[str] | None = None,
    *,
    points: Iterable[int] = (),
) -> str:
    """The HTML page of `slipfield report`, which is also written to `output` if that is given."""
    if output is not None and Path(output).suffix.lower() not in (".html", ".htm"):
        raise BadInputError(f"{output} must end in .html")
    path = results.path if isinstance(results, Results) else results
    page = _native.report(os.fspath(path), [whole("point", point) for point in points])
    if output is not None:
        Path(output).write_text(page, encoding="utf-8")
    return page


def _findings(text: str, svg: str | None) -> Findings:
    found = Findings(json.loads(text))
    found.svg = svg
    return found


def _as_csv(table: pd.DataFrame | Mapping[str, Any], names: list[str]) -> str:
    """Only the columns that are named, so that no other can confuse the reader."""
    try:
        frame = table if isinstance(table, pd.DataFrame) else pd.DataFrame(dict(table))
    except ValueError as error:
        raise BadInputError(f"the table's columns cannot be read: {error}") from None
    # Depth is often the index.
    frame = frame.reset_index([name for name in frame.index.names if name not in (None, *frame)])
    if absent := [name for name in names if name not in frame]:
        raise BadInputError(f"the table has no column {absent[0]!r}, only {list(frame.columns)}")
    return frame[list(dict.fromkeys(names))].to_csv(index=False, na_rep="n/a")
