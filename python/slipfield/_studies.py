"""Runs a study."""

import hashlib
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tqdm import tqdm

from slipfield._command import call, set_options, to_json
from slipfield._results import Results

Study = str | os.PathLike[str] | Mapping[str, Any]


def run(
    study: Study,
    output: str | os.PathLike[str] | None = None,
    *,
    settings: Mapping[str, object] | None = None,
    threads: int | None = None,
    force: bool = False,
    progress: bool = True,
) -> Results:
    """Runs a study, given as a path or a dict, and opens its results.

    `settings` maps dotted paths to values, as `--set` does. An interrupt saves the work, and the
    same call carries on. By default a study file's results are named after it, in the current
    folder; those of a dict, or of a file with settings, are named after their contents too.
    """
    source, text = _source(study)
    options = set_options(settings)
    if output is None:
        digest = hashlib.sha256("".join([text, *options]).encode() + _contents(source)).hexdigest()
        stem = "study" if text else Path(source).stem
        output = f"{stem}-{digest[:8]}.h5" if text or options else f"{stem}.h5"
    options += [f"--output={os.fspath(output)}", "--json"]
    options += ["--force"] * force + [f"--threads={threads}"] * (threads is not None)
    with tqdm(unit=" realisations", disable=not progress, leave=False) as bar:

        def show(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        call(["run", *options, "--", source], text, show)
    return Results(output)


def factor_of_safety(
    study: Study, *, settings: Mapping[str, object] | None = None
) -> dict[str, Any]:
    """The result at the mean values, as `slipfield fs --json` gives it."""
    source, text = _source(study)
    return dict(call(["fs", *set_options(settings), "--json", "--", source], text))


def _contents(source: str) -> bytes:
    """Nothing for a dict, or for a file that cannot be read, which the command then reports."""
    try:
        return b"" if source == "-" else Path(source).read_bytes()
    except OSError:
        return b""


def _source(study: Study) -> tuple[str, str]:
    """The command's argument, and its standard input."""
    return ("-", to_json(study)) if isinstance(study, Mapping) else (os.fspath(study), "")
