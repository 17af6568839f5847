"""Calls the `slipfield` command that came in the same wheel."""

import json
import os
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from importlib import metadata
from typing import Any

from slipfield._errors import BadInputError, SlipfieldError

BAD_INPUT = 2
INTERRUPTED = 130


@cache
def executable() -> str:
    """The wheel's own command comes before any other, so that the two are of one version."""
    with suppress(metadata.PackageNotFoundError):
        for file in metadata.files("slipfield") or []:
            if file.name in ("slipfield", "slipfield.exe"):
                return str(file.locate())
    if found := shutil.which("slipfield"):
        return found
    raise SlipfieldError("the slipfield command is not installed; install the package with pip")


def call(
    arguments: Sequence[str],
    study: str = "",
    watch: Callable[[int, int], None] = lambda done, total: None,
) -> Any:
    """The JSON that the command prints, if any. `study` is its standard input."""
    environment = os.environ | {"SLIPFIELD_PROGRESS_COUNTS": "1"}
    notes = []
    # Files, since a full pipe would block the command while its progress is being read.
    with tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as printed:
        given.write(study.encode())
        given.seek(0)
        with subprocess.Popen(
            [executable(), *arguments],
            stdin=given,
            stdout=printed,
            stderr=subprocess.PIPE,
            env=environment,
            encoding="utf-8",
        ) as process:
            try:
                for line in process.stderr or []:
                    match line.split():
                        case ["progress", done, total]:
                            watch(int(done), int(total))
                        case _:
                            notes.append(line)
            except BaseException:
                # It saves its work before it ends.
                process.send_signal(signal.SIGTERM)
                process.wait()
                raise
        if process.returncode == INTERRUPTED:
            raise KeyboardInterrupt
        if process.returncode != 0:
            kind = BadInputError if process.returncode == BAD_INPUT else SlipfieldError
            cause = "".join(notes).strip().removeprefix("error: ")
            raise kind(cause or f"slipfield ended with status {process.returncode}")
        printed.seek(0)
        return json.loads(printed.read() or "null")
