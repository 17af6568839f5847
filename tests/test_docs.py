"""Runs each page's `sh` and `python` blocks in order, and follows its links."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import BENCHMARK, BINARY, ROOT

PAGES = [
    ROOT / "README.md",
    ROOT / "CHANGELOG.md",
    ROOT / "CONTRIBUTING.md",
    *sorted((ROOT / "docs").glob("*.md")),
]
BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', re.DOTALL | re.MULTILINE)
NUMBER = re.compile(r"\d+(?:\.\d+)?(?:e-?\d+)?")
RUNNERS = {"sh": ["bash", "-euc"], "python": [sys.executable, "-c"]}
QUICK = ("results-file.md", "study-file.md")


def has_examples(page):
    return any(language in RUNNERS for language, _, _ in BLOCK.findall(page.read_text()))


def as_words_and_numbers(line):
    return NUMBER.sub("", line).split(), [*map(float, NUMBER.findall(line))]


def marked(page):
    return pytest.param(page, marks=[pytest.mark.slow] * (page.name not in QUICK))


@pytest.mark.parametrize(
    "page", [*map(marked, filter(has_examples, PAGES))], ids=lambda page: page.name
)
def test_examples_run(page):
    Path("configs").symlink_to(ROOT / "configs")
    environment = os.environ | {"PYTHONPATH": str(ROOT / "python")}
    printed = []
    for language, title, text in BLOCK.findall(page.read_text()):
        if title:
            Path(title).write_text(text)
        elif language in RUNNERS:
            done = subprocess.run(
                [*RUNNERS[language], text],
                env=environment,
                capture_output=True,
                text=True,
                check=False,
            )
            assert done.returncode == 0, text + done.stderr
            printed = [*map(as_words_and_numbers, done.stdout.splitlines())]
        elif language == "text":
            for line in filter(str.strip, text.splitlines()):
                words, numbers = as_words_and_numbers(line)
                # Another processor may steer a sample a little differently.
                assert (words, pytest.approx(numbers, rel=0.15)) in printed, line


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]+))?\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall("^#+ (.+)", target.read_text(), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]


@pytest.mark.parametrize(
    ("example", "argument", "printed"), [("sweep", ".", "pf"), ("methods", BENCHMARK, "FS = 1.9")]
)
def test_the_rust_examples_run(example, argument, printed):
    program = BINARY.parent / "examples" / example
    assert printed in subprocess.check_output([program, argument], text=True)


def test_every_warning_code_is_listed():
    source = (ROOT / "crates/slipfield-notes/src/code.rs").read_text()
    names = re.findall(r"^    ([A-Z]\w+),$", source, re.MULTILINE)
    listed = re.findall(r"^\| `(\w+)` \|", (ROOT / "docs/warnings.md").read_text(), re.MULTILINE)
    assert listed == [re.sub("(?<=.)([A-Z])", r"_\1", name).lower() for name in names]
