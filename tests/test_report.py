"""The HTML page and the CSV."""

import csv
import html
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from conftest import CASES, assert_same_bits, result, settings, slipfield

NAME = '=1+1</title><script>document.title="ran"</script><img src=x>'
MATERIAL = "</text></svg><script>document.title='ran'</script>"
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")


@pytest.fixture
def page(study):
    study.write_text(study.read_text().replace("upper", MATERIAL))
    slipfield("run", study, *settings({"name": NAME}))
    slipfield("report", "study.h5")
    return Path("study.html")


def test_the_page_needs_nothing_else_and_repeats_the_run(page):
    text = page.read_text()
    assert not re.search(r"<(script|img|link|iframe)|https?:|url\((?!#)", text)
    assert text.count("<svg") == 8
    Path("again.json").write_text(
        html.unescape(re.search('<pre id="study">(.*)</pre>', text, re.DOTALL)[1])
    )
    slipfield("run", "again.json")
    assert_same_bits("study.h5", "again.h5")


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_a_browser_shows_users_names_as_text(page):
    quiet = ["gpu", "quic", "background-networking", "component-update", "sync"]
    options = [
        "--headless",
        "--no-first-run",
        "--user-data-dir=profile",
        *(f"--disable-{x}" for x in quiet),
    ]
    options += ["--no-sandbox"] * (os.geteuid() == 0)
    command = [CHROMIUM, *options, "--dump-dom", page.absolute().as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout
    assert html.unescape(re.search("<h1>(.*?)</h1>", dom)[1]) == NAME
    assert html.unescape(re.search("<title>(.*?)</title>", dom)[1]) == NAME
    legend = map(html.unescape, re.findall("<text[^>]*>(.*?)</text>", dom))
    assert any(name.startswith(MATERIAL[:15]) for name in legend)
    assert "<script" not in dom


@pytest.mark.parametrize(
    ("case", "changes"),
    [
        ("settlement", {"reliability.method": "monte-carlo"}),
        ("duncan-lash", {}),
        ("chowdhury-xu", {"reliability.method": "subset", "reliability.realisations": 200}),
        ("cho", {"materials.clay.cohesion.mean": 200, "reliability.realisations": 20}),
    ],
)
def test_every_kind_of_run_has_a_page(case, changes):
    slipfield("run", CASES / f"{case}.json", "-o", "out.h5", *settings(changes))
    slipfield("report", "out.h5")
    assert "To repeat this run" in Path("out.html").read_text()
    assert "NaN" not in Path("out.html").read_text()


@pytest.mark.usefixtures("page")
def test_the_csv_has_the_figures_and_no_formula():
    rows = list(csv.DictReader(slipfield("summary", "study.h5", "--csv").stdout.splitlines()))
    assert [float(row["pf"]) for row in rows] == [
        point["pf"] for point in result("summary", "study.h5")["points"]
    ]
    assert rows[0]["name"] == f"'{NAME}"
