"""The commands that run a study."""

import hashlib
import os
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from tqdm import tqdm

from slipfield._command import call
from slipfield._errors import BadInputError
from slipfield._findings import Findings
from slipfield._results import Results
from slipfield._source import Settings, Source, Study, source_of


def run(
    study: Study,
    output: str | os.PathLike[str] | None = None,
    *,
    settings: Settings = None,
    threads: int | None = None,
    force: bool = False,
    progress: bool = True,
) -> Results:
    """Runs a study, given as a path or a dict, and opens its results.

    `settings` maps dotted paths to values, as `--set` does. An interrupt saves the work, and the
    same call carries on. By default a study file's results are named after it, in the current
    folder; those of a dict, or of a file with settings, are named after their contents too.
    """
    source, text, options = _arguments(source_of(study, settings))
    if output is None:
        digest = hashlib.sha256("".join([text, *options]).encode() + _contents(source)).hexdigest()
        stem = "study" if text else Path(source).stem
        output = f"{stem}-{digest[:8]}.h5" if text or options else f"{stem}.h5"
    options += [f"--output={os.fspath(output)}", "--json"]
    options += ["--force"] * force + [f"--threads={threads}"] * (threads is not None)
    _watched(["run", *options, "--", source], text, progress)
    return Results(output)


def design(
    study: Study,
    vary: str,
    between: tuple[float, float],
    *,
    beta: float | None = None,
    pf: float | None = None,
    settings: Settings = None,
    folder: str | os.PathLike[str] | None = None,
    threads: int | None = None,
    progress: bool = True,
) -> Findings:
    """The value at the path `vary` that meets a target `beta` or `pf`, as `slipfield design` finds.

    The trials are kept in `folder`, so after an interrupt the same call carries on.
    """
    if (beta is None) == (pf is None):
        raise BadInputError("give one target: beta or pf")
    flags = {"vary": vary, "between": ",".join(map(str, between)), "beta": beta, "pf": pf}
    return _drawn("design", source_of(study, settings), flags | _kept(folder, threads), progress)


def drill(
    study: Study,
    *,
    at: Iterable[float] = (),
    depth: float | None = None,
    error: float | None = None,
    settings: Settings = None,
    folder: str | os.PathLike[str] | None = None,
    threads: int | None = None,
    progress: bool = True,
) -> Findings:
    """Places for the next sounding, from the best, as `slipfield drill` ranks them."""
    flags = {"at": ",".join(map(str, at)) or None, "depth": depth, "error": error}
    return _drawn("drill", source_of(study, settings), flags | _kept(folder, threads), progress)


def factor_of_safety(study: Study, *, settings: Settings = None) -> dict[str, Any]:
    """The result at the mean values, as `slipfield fs --json` gives it."""
    source, text, options = _arguments(source_of(study, settings))
    return dict(call(["fs", *options, "--json", "--", source], text))


def _kept(folder: str | os.PathLike[str] | None, threads: int | None) -> dict[str, Any]:
    return {"folder": folder and os.fspath(folder), "threads": threads}


def _drawn(command: str, study: Source, flags: dict[str, Any], progress: bool) -> Findings:
    source, text, options = _arguments(study)
    options += [f"--{name}={value}" for name, value in flags.items() if value is not None]
    with tempfile.TemporaryDirectory() as scratch:
        picture = Path(scratch, "picture.svg")
        arguments = [command, *options, "--json", f"--picture={picture}", "--", source]
        found = Findings(_watched(arguments, text, progress))
        found.svg = picture.read_text(encoding="utf-8")
    return found


def _watched(arguments: list[str], text: str, progress: bool) -> Any:
    with tqdm(unit=" realisations", disable=not progress, leave=False) as bar:

        def show(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        return call(arguments, text, show)


def _contents(source: str) -> bytes:
    """Nothing for a dict, or for a file that cannot be read, which the command then reports."""
    try:
        return b"" if source == "-" else Path(source).read_bytes()
    except OSError:
        return b""


def _arguments(source: Source) -> tuple[str, str, list[str]]:
    """The command's argument, its standard input and its options."""
    path = "-" if source.path is None else source.path
    return path, source.text, [f"--set={setting}" for setting in source.settings]
