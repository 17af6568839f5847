"""Tables in Markdown, and the places in docs/ that hold them."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def fill(page: Path, name: str, text: str) -> None:
    """Replaces what stands between `<!-- name -->` and `<!-- /name -->`."""
    pattern = re.compile(f"(<!-- {name} -->\n).*?(<!-- /{name} -->)", re.DOTALL)
    filled, count = pattern.subn(lambda found: found[1] + text + found[2], page.read_text())
    if count != 1:
        raise ValueError(f"{page} has no one place for {name}")
    page.write_text(filled)


def probability(value: float) -> str:
    return f"{value:.2e}".replace("e-0", "e-") if value else "0"


def with_interval(point: dict[str, Any], key: str = "pf") -> str:
    pf, low, high = (probability(point[key + end]) for end in ("", "_low", "_high"))
    return f"{pf} ({low} to {high})" if point[key] else f"under {high}"
