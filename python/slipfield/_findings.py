"""`check`, `seep` and `report`, in this process and with no file between."""

import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from slipfield import _native
from slipfield._arrays import whole
from slipfield._errors import BadInputError
from slipfield._results import Results
from slipfield._source import Settings, Study, source_of


class Findings(dict[str, Any]):
    """A command's JSON, with its picture."""

    #: None if there is nothing to draw.
    svg: str | None = None

    def _take(self, text: str, svg: str | None) -> None:
        self.update(json.loads(text))
        self.svg = svg


def check(study: Study, *, settings: Settings = None, point: int = 0) -> Findings:
    """How a study is understood, and how long it would take, as `slipfield check` tells."""
    found = Findings()
    found._take(*_native.check(source_of(study, settings), whole("point", point)))
    return found


def seep(
    study: Study, *, settings: Settings = None, at: Iterable[tuple[float, float]] = ()
) -> Findings:
    """The flow at the mean values, as `slipfield seep` gives it, with the head `at` any points."""
    found = Findings()
    points = [(float(x), float(y)) for x, y in at]
    found._take(*_native.seep(source_of(study, settings), points))
    return found


def report(
    results: Results | str | os.PathLike[str],
    output: str | os.PathLike[str] | None = None,
    *,
    points: Iterable[int] = (),
    include: Iterable[Mapping[str, Any]] = (),
) -> str:
    """The HTML page of `slipfield report`, which is also written to `output` if that is given.

    It can `include` what `design` and `drill` found.
    """
    if output is not None and Path(output).suffix.lower() not in (".html", ".htm"):
        raise BadInputError(f"{output} must end in .html")
    path = results.path if isinstance(results, Results) else results
    drawn = [whole("point", point) for point in points]
    page = _native.report(os.fspath(path), drawn, [json.dumps(found) for found in include])
    if output is not None:
        _native.replace_file(os.fspath(output), page)
    return page
