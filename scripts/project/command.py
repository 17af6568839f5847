"""Calls the `slipfield` command."""

import json
import os
import subprocess
from collections.abc import Mapping
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
Changes = Mapping[str, object]


def slipfield(*arguments: object, changes: Changes | None = None) -> Any:
    """The command's JSON, with each change to the study given by `--set`."""
    built = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release" / "slipfield"
    settings = [f"--set={path}={json.dumps(value)}" for path, value in (changes or {}).items()]
    command = [os.environ.get("SLIPFIELD", str(built)), *map(str, arguments), *settings, "--json"]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
