"""`soundings`: each format gives the strengths that its readings mean, or a cause."""

import re
from pathlib import Path

import cones
import numpy as np
import openpyxl
import pandas as pd
import pytest
from cones import AREA_RATIO, DEPTH, FORMATS, GROUND, QC, ROWS, U2, ags4_group, gef, write
from conftest import result, slipfield, without_unused

import slipfield as package

# The sounding is 48 m along this section, and 14 m to its left.
SECTION = [1000, 2000, 1080, 2060]
CONE = ["--nkt", 15, "--unit-weight", 17, "--area-ratio", AREA_RATIO, "--force", "--no-picture"]
CONE += ["--section", ",".join(map(str, SECTION))]
SU = (1000 * (QC + (1 - AREA_RATIO) * U2) - 17 * DEPTH) / 15


def read(*files):
    found = result("soundings", *files, *CONE)
    return pd.read_csv("soundings.csv"), found


def refusal(*files):
    said = slipfield("soundings", *files, *CONE, status=2).stderr
    assert not Path("soundings.csv").exists()
    return said


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize(
    "saved", [{}, {"encoding": "cp1252", "newline": "\r\n"}, {"encoding": "utf-16"}]
)
def test_every_format_gives_the_same_strengths_and_places(name, saved):
    table, _ = read(write(name, FORMATS[name](), **saved))
    assert list(table.columns[:4]) == ["sounding", "x", "y", "cohesion"]
    assert table.cohesion.to_numpy() == pytest.approx(SU, abs=1e-4)
    assert table.y.to_numpy() == pytest.approx(GROUND - DEPTH)
    assert {*zip(table.sounding, table.x, table.off_section, strict=True)} == {("C1", 48, 14)}


def test_a_workbook_has_a_sounding_on_each_sheet():
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    for name in ("A", "B"):
        sheet = book.create_sheet(name)
        for row in [["Depth", "qc", "fs", "u2"], ["m", "MPa", "MPa", "MPa"], *ROWS]:
            sheet.append(row)
    book.save("cones.xlsx")
    table, _ = read("cones.xlsx", "--at", "A=5", "--at", "B=9", "--ground", "B=2")
    assert table.cohesion.to_numpy() == pytest.approx(np.tile(SU, 2), abs=1e-4)
    assert table.groupby("sounding").x.first().to_dict() == {"A": 5, "B": 9}
    assert table.y.isna().tolist() == (table.sounding == "A").tolist()


def test_voids_and_predrilling_are_dropped_and_counted():
    rows = [[-depth, 9999 if depth == 3 else qc, *rest] for depth, qc, *rest in ROWS]
    text = gef(rows, "#MEASUREMENTVAR = 13, 1.0, m, voorboren\n", separator=";")
    table, found = read(write("a.gef", text))
    assert table.cohesion.to_numpy() == pytest.approx(SU[(DEPTH >= 1) & (DEPTH != 3)], abs=1e-4)
    assert found["soundings"][0]["dropped"] == {"in the pre-drilled hole": 49, "with no value": 1}
    assert "Dropped 49 readings in the pre-drilled hole, in C1." in found["warnings"]


def test_sand_is_left_out_and_warned_of_if_it_is_kept():
    write("a.gef", gef([[d, 15, 0.1, u2] if d > 3 else [d, qc, fs, u2] for d, qc, fs, u2 in ROWS]))
    assert "50 readings look like sand" in " ".join(read("a.gef", "--keep-sand")[1]["warnings"])
    fitted = result("fit", "soundings.csv", "--column", "cohesion", "--no-picture")
    assert "look like sand" in " ".join(fitted["warnings"])
    assert read("a.gef")[0].depth.max() == 3


def test_vanes_and_triaxial_tests_keep_their_units_and_their_weakest_values():
    vanes = [["C1", 1, "25"], ["C1", 2, ">130"], ["C1", 3, "<10"], ["C1", 4, "refusal"]]
    sample = {"LOCA_ID": "", "SAMP_TOP": "m"}
    text = cones.LOCA + ags4_group(
        "IVAN", {"LOCA_ID": "", "IVAN_DPTH": "m", "IVAN_IVAN": "kPa"}, vanes
    )
    text += ags4_group("TRIT", sample | {"TRIT_CU": "MPa"}, [["C1", 5, 0.06]])
    text += ags4_group("TREG", sample | {"TREG_PHI": "deg"}, [["C1", 6, 27]])
    table, found = read(write("a.ags", text))
    assert table.cohesion.dropna().tolist() == [25, 5, 60]
    assert table.friction_angle.dropna().tolist() == [27]
    assert sum(found["soundings"][0]["dropped"].values()) == 2
    assert read("a.ags", "--tests", "vane")[0].cohesion.tolist() == [25, 5]


def test_repeated_names_are_told_apart_and_a_name_stays_text():
    files = [write("a.gef", gef(name="=1+1")), write("b.gef", gef(name="=1+1", east=1040))]
    table, found = read(*files, write("copy.gef", gef(name="=1+1")))
    assert table.sounding.unique().tolist() == ["'=1+1", "'=1+1 (2)"]
    assert "is taken once" in " ".join(found["warnings"])


@pytest.mark.parametrize("name", FORMATS)
def test_a_file_cut_off_or_damaged_is_refused_with_its_line(name):
    text = FORMATS[name]()
    middle = text.index("2.02")
    for spoilt in (text[: middle + 6], text[:middle] + "2.o2" + text[middle + 4 :]):
        assert re.search(rf"{name}\W+(line|row) \d+", refusal(write(name, spoilt)))


@pytest.mark.parametrize(
    ("name", "contents", "cause"),
    [
        ("log.gef", gef(header="#REPORTCODE= GEF-BORE-Report,1,0,0\n"), "not a cone test"),
        ("a.gef", gef().replace("2, MPa", "2, volt"), '"volt" is not a unit'),
        ("a.gef", gef()[: len(gef()) // 2].rsplit("\n", 1)[0], "cut off"),
        ("a.xml", '<?xml version="1.0"?><LandXML/>', "<LandXML>"),
        ("report.pdf", "%PDF-1.7", "a PDF document"),
        ("a.csv", "depth,moisture\n1,30\n2,31\n", "no numbers under a heading qc"),
    ],
    ids=lambda value: value[:12],
)
def test_what_is_not_a_cone_test_is_named(name, contents, cause):
    assert cause in refusal(write(name, contents))


def test_an_oversized_file_is_refused_unread():
    with open("big.gef", "w") as file:
        file.truncate(2 << 30)
    assert "64 MB" in refusal("big.gef")


def test_a_cone_needs_its_factor_and_no_input_is_overwritten():
    assert "--nkt" in slipfield("soundings", write("a.gef", gef()), status=2).stderr
    slipfield("soundings", write("a.csv", cones.table()), *CONE, "-o", "a.csv", status=2)
    assert Path("a.csv").read_text() == cones.table()


def test_python_gives_the_commands_table_and_fit():
    table, printed = read(write("a.gef", gef()))
    found = package.soundings("a.gef", section=SECTION, nkt=15, unit_weight=17)
    pd.testing.assert_frame_equal(found.table, table)
    assert found == printed
    assert "C1" in found.svg
    options = ["--column", "cohesion", "--depth", "depth", "--between", "1,3", "--no-picture"]
    fitted = package.fit(found.table, "cohesion", depth="depth", between=(1, 3))
    assert without_unused(fitted) == without_unused(result("fit", "soundings.csv", *options))
    with pytest.raises(package.BadInputError, match="4 numbers"):
        package.soundings("a.gef", section=[0, 0])
