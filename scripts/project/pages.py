"""The pages of the manual, and the examples on them.

A block of `sh` or `python` is run. One with `title="NAME"` is saved as that file. One of `text`
shows lines that the last example printed. A page that has `<!-- continues PAGE -->` is run in the
same folder as that page, after it.
"""

import os
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from project.command import ROOT

DOCS = ROOT / "docs"
PICTURES = DOCS / "pictures"
BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', re.DOTALL | re.MULTILINE)
RUNNERS = {"sh": ["bash", "-euc"], "python": [sys.executable, "-c"]}


def contents() -> dict[str, list[Path]]:
    """The pages of SUMMARY.md, by the heading of their part. The first part has none."""
    summary = (DOCS / "SUMMARY.md").read_text().removeprefix("# Summary\n")
    first, *rest = re.split(r"^# (.+)\n", summary, flags=re.MULTILINE)
    parts = zip(["", *rest[::2]], [first, *rest[1::2]], strict=True)
    return {
        heading: [DOCS / path for path in re.findall(r"\]\((.+?)\)", text)]
        for heading, text in parts
    }


def manual() -> list[Path]:
    return [page for pages in contents().values() for page in pages]


def series(pages: list[Path]) -> list[list[Path]]:
    """The pages that have examples, in groups that share a folder."""
    groups: dict[Path, list[Path]] = {}
    for page in pages:
        text = page.read_text()
        if any(language in RUNNERS for language, _, _ in BLOCK.findall(text)):
            first = re.search(r"<!-- continues (\S+) -->", text)
            groups.setdefault(page.parent / first[1] if first else page, []).append(page)
    return list(groups.values())


def pictures_of(page: Path) -> list[str]:
    """The names of the pictures that a page shows from its own examples."""
    return re.findall(r"\]\((?:\.\./)?pictures/(.+?)\)", page.read_text())


def run_examples(pages: list[Path], folder: Path) -> Iterator[tuple[str, str]]:
    """Runs them in order. Gives each block of `text`, with what was really printed."""
    (folder / "configs").symlink_to(ROOT / "configs")
    environment = os.environ | {"PYTHONPATH": str(ROOT / "python"), "MPLBACKEND": "agg"}
    printed = ""
    for page in pages:
        for language, title, text in BLOCK.findall(page.read_text()):
            if title:
                (folder / title).write_text(text)
            elif language in RUNNERS:
                command = [*RUNNERS[language], text]
                done = subprocess.run(
                    command, cwd=folder, env=environment, capture_output=True, text=True
                )
                if done.returncode:
                    raise RuntimeError(f"An example of {page.name} failed:\n{text}{done.stderr}")
                printed = done.stdout
            elif language == "text":
                yield text, printed
