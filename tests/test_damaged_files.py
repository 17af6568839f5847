"""Seeded damage to each kind of file: it is read, or refused with a cause, and nothing panics."""

import random
import re
import subprocess
from pathlib import Path

import pytest
from cones import FORMATS, ROWS
from conftest import BINARY
from test_import_sections import DRAWINGS, LENS, POLYGONS, drawing, rslope2d

WORDS = [b"", b"0", b"-1", b"1e308", b"1e-308", b"nan", b"inf", b"99999999999", b'"', b"\xff\xfe"]
WORDS += [b",", b";", b"\n", "é".encode(), b"<", b"#EOH=", b"2.5", b"-7"]
SLOPE64 = '"A"\n"b"\n10 20 10 10 5\n"c"\n8 4 4 2\n1\n25 8 0 20 1e5 .3\n'
SLOPE64 += "0.1\n2\n0 -2\n40 -9\n9.8\n500\n.02\n"
CONE = ["--nkt", "15", "--unit-weight", "17", "--section", "0,0,9,9", "--force"]
SECTIONS = {
    "polygons.dxf": lambda: Path(drawing([*POLYGONS, ("Peat", LENS)], version="R12")).read_bytes(),
    "tops.dxf": lambda: Path(drawing(**DRAWINGS["tops"])).read_bytes(),
    "binary.dxf": lambda: Path(drawing(**DRAWINGS["binary"])).read_bytes(),
    "slope2d.dat": lambda: Path(rslope2d("0 0 bounded 20 40 1 3", "c phi -0.5")).read_bytes(),
    "slope64.dat": SLOPE64.encode,
    "profile.csv": lambda: b"x,y,z,water\n0,0,10,6\n9,12,10,\n15,20,5,5\n24,32,5,5\n",
}


def damaged(contents, rng):
    # Most of a drawing is tables that are never read.
    kept = max(contents.find(b"ENTITIES"), 0) if rng.random() < 0.8 else 0
    end = max(contents.find(b"ENDSEC", kept), 0) if kept else len(contents)
    pieces = re.split(rb"([\s,;<>=\"]+)", contents[kept:end])
    for _ in range(rng.randint(1, 4)):
        place = rng.randrange(len(pieces))
        pieces[place] = rng.choice([rng.choice(WORDS), rng.choice(pieces), pieces[place] * 2])
    whole = contents[:kept] + b"".join(pieces) + contents[end:]
    return whole[: rng.randrange(len(whole))] if rng.random() < 0.1 else whole


@pytest.mark.parametrize("trials", [40, pytest.param(600, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", [*FORMATS, *SECTIONS])
def test_damage_never_crashes_or_hangs(name, trials):
    is_cone = name in FORMATS
    contents = FORMATS[name](ROWS[:4]).encode() if is_cone else SECTIONS[name]()
    command = [BINARY, "soundings", name, *CONE] if is_cone else [BINARY, "import", name]
    rng, statuses = random.Random(trials), set()
    for trial in range(trials + 1):
        Path(name).write_bytes(damaged(contents, rng) if trial else contents)
        done = subprocess.run(command, capture_output=True, timeout=60, check=False)
        assert done.returncode in (0, 2), (trial, done.stderr)
        statuses.add(done.returncode)
    assert statuses == {0, 2}


def test_a_time_out_of_range_is_not_read_and_is_no_fault():
    words = "0 SECTION 2 HEADER 9 $TDCREATE 40 1e15 0 ENDSEC 0 EOF"
    Path("late.dxf").write_text(words.replace(" ", "\n"))
    command = [BINARY, "import", "late.dxf"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 2
    assert "shows no lines" in done.stderr
    assert "has a fault" not in done.stderr
