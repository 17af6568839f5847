"""Runs the pages' examples, follows their links, and builds the manual as a site."""

import json
import os
import re
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from conftest import BENCHMARK, BINARY, ROOT

from project.pages import DOCS, PICTURES, manual, pictures_of, run_examples, series

PAGES = [
    ROOT / "README.md",
    ROOT / "CHANGELOG.md",
    ROOT / "CONTRIBUTING.md",
    DOCS / "SUMMARY.md",
    *manual(),
]
NUMBER = re.compile(r"\d+(?:\.\d+)?(?:e-?\d+)?")
QUICK = ("results-file.md", "describe-a-slope.md", "formula.md")


def name_of(page):
    return str(page.relative_to(ROOT))


def as_words_and_numbers(line):
    return NUMBER.sub("", line).split(), [*map(float, NUMBER.findall(line))]


def marked(pages):
    marks = [pytest.mark.slow] * (pages[0].name not in QUICK)
    return pytest.param(pages, marks=marks, id=name_of(pages[0]))


@pytest.mark.parametrize("pages", [*map(marked, series(PAGES))])
def test_examples_run(pages):
    for shown, output in run_examples(pages, Path.cwd()):
        printed = [*map(as_words_and_numbers, output.splitlines())]
        for line in filter(str.strip, shown.splitlines()):
            words, numbers = as_words_and_numbers(line)
            # Another processor may steer a sample a little differently.
            assert (words, pytest.approx(numbers, rel=0.15)) in printed, line
    for page in pages:
        assert [name for name in pictures_of(page) if not Path(name).exists()] == []


def test_the_summary_lists_every_page():
    assert sorted([DOCS / "SUMMARY.md", *manual()]) == sorted(DOCS.rglob("*.md"))


def test_each_picture_comes_from_the_examples_of_one_page():
    shown = [name for pages in series(manual()) for page in pages for name in pictures_of(page)]
    assert sorted(shown) == sorted(picture.name for picture in PICTURES.iterdir())


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]+))?\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall("^#+ (.+)", target.read_text(), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]


class Built(HTMLParser):
    """A page of the site: its anchors, what it links to and what it loads."""

    def __init__(self, path):
        super().__init__()
        self.anchors, self.links, self.loads = set(), [], []
        self.html = path.read_text()
        self.feed(self.html)

    def handle_starttag(self, tag, attrs):
        given = dict(attrs)
        self.anchors.add(given.get("id"))
        if address := given.get("href") or given.get("src"):
            (self.links if tag == "a" else self.loads).append(urlsplit(address))


def check_addresses(site):
    built = {path: Built(path) for path in site.rglob("*.html")}
    for path, page in built.items():
        assert [address for address in page.loads if address.netloc] == [], "it needs a network"
        for address in page.loads + page.links:
            if not address.netloc:
                target = (path.parent / unquote(address.path or path.name)).resolve()
                assert target.is_relative_to(site), (path, address)
                assert target.is_file(), (path, address)
                assert not address.fragment or address.fragment in built[target].anchors


def check_formulas(page, html):
    text = page.read_text()
    prose = re.sub(r"```.*?```|`.*?`", "", text, flags=re.DOTALL)
    assert html.count("</math>") == text.count("```math") + prose.count("$") / 2, page


def test_the_site_is_whole_and_needs_no_network():
    site = Path("site").resolve()
    environment = os.environ | {"PYTHONPATH": str(ROOT / "scripts")}
    subprocess.run([sys.executable, "-m", "project.site", site], env=environment, check=True)
    check_addresses(site)
    names = [str(page.relative_to(DOCS).with_suffix("")) for page in manual()]
    for page, name in zip(manual(), names, strict=True):
        check_formulas(page, (site / f"{name}.html").read_text())
    script = (site / "searchindex.js").read_text()
    index = json.loads(script.removeprefix("Search.setIndex(").removesuffix(")"))
    assert sorted(index["docnames"]) == sorted(names)
    assert index["docnames"].index("how-to/seepage") in index["terms"]["blanket"]


@pytest.mark.parametrize(
    ("example", "argument", "printed"), [("sweep", ".", "pf"), ("methods", BENCHMARK, "FS = 1.9")]
)
def test_the_rust_examples_run(example, argument, printed):
    program = BINARY.parent / "examples" / example
    assert printed in subprocess.check_output([program, argument], text=True)


def test_every_warning_code_is_listed():
    source = (ROOT / "crates/slipfield-notes/src/code.rs").read_text()
    names = re.findall(r"^    ([A-Z]\w+),$", source, re.MULTILINE)
    page = (DOCS / "reference/warnings.md").read_text()
    listed = re.findall(r"^\| `(\w+)` \|", page, re.MULTILINE)
    assert listed == [re.sub("(?<=.)([A-Z])", r"_\1", name).lower() for name in names]
