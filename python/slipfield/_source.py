"""A study as a caller gives it: a path or a dict, with settings."""

import json
import os
from collections.abc import Mapping
from typing import Any, NamedTuple

from slipfield._errors import BadInputError

Study = str | os.PathLike[str] | Mapping[str, Any]
Settings = Mapping[str, object] | None


class Source(NamedTuple):
    #: None for a dict, which is then the JSON `text`.
    path: str | None
    text: str
    #: Each as it would follow `--set`.
    settings: list[str]


def source_of(study: Study, settings: Settings) -> Source:
    changes = [f"{path}={_to_json(value)}" for path, value in (settings or {}).items()]
    if isinstance(study, Mapping):
        return Source(None, _to_json(study), changes)
    return Source(os.fspath(study), "", changes)


def _to_json(value: object) -> str:
    def plain(other: Any) -> Any:
        if isinstance(other, os.PathLike):
            return os.fspath(other)
        if isinstance(other, Mapping):
            return dict(other)
        return other.tolist() if hasattr(other, "tolist") else list(other)

    try:
        return json.dumps(value, default=plain, allow_nan=False, indent=1)
    except (TypeError, ValueError) as error:
        raise BadInputError(f"a study holds only finite numbers, text and lists: {error}") from None
