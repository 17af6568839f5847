"""Soundings as contractors deliver them: each reading is used rightly, and all else is named."""

from math import cos, log10, radians, sqrt
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from cones import LOCA, ROWS, ags4_group, bro, gef, write
from conftest import ROOT, result, slipfield

import slipfield as package

DATA = ROOT / "tests/data/soundings"
CONE = ["--nkt", 15, "--unit-weight", 18, "--force", "--no-picture"]
VANE = {"LOCA_ID": "", "IVAN_DPTH": "m", "IVAN_IVAN": "kPa"}


def read(path, *options):
    found = result("soundings", path, *CONE, *options)
    return pd.read_csv("soundings.csv"), found


def refusal(path, *options):
    return slipfield("soundings", path, *CONE, *options, status=2).stderr


def told(found, kind="warnings"):
    return " ".join(found[kind])


def su(qt, depth):
    return (np.array(qt) - 18 * np.array(depth)) / 15


def edited(name, old, new):
    text = (DATA / name).read_text()
    assert old in text
    return write(name, text.replace(old, new))


@pytest.mark.parametrize(
    ("name", "options", "strengths"),
    [
        ("version-4-2.ags", ["--tests", "cone"], su(np.arange(290, 380, 20), range(4, 9))),
        ("two-pushes.ags", [], su([400 + 0.15 * 350, 500 + 0.42 * 500], [10, 15])),
        ("same-top.ags", [], [25]),
        ("residual-remark.ags", [], [60, 70]),
        ("seconds.ags", [], [41, 55]),
        ("trig-cu.ags", [], [60, 85, 110]),
        ("void-u2.ags", [], su(400 + 0.42 * 350, [10, 10.02])),
        ("unread-pressure.csv", ["--area-ratio", 0.6], su([560, 596, 632], [10, 11, 12])),
        ("friction-ratio.gef", ["--clay-only"], su([500, 550], [3, 4])),
        ("friction-ratio.gef", [], su([500, 550], [3, 4])),
        ("sensitive-under-crust.csv", [], [80] * 7 + [42] * 5),
        ("levels-nap.csv", [], su([900, 800, 300, 330, 370, 400], range(1, 12, 2))),
        ("negative-depths.csv", [], su(500, [0.5, 1, 1.5])),
        ("headings.txt", [], su([534, 555, 546], [2, 2.02, 2.04])),
        ("under-water.gef", ["--zeroed", "bed"], su([270, 290, 310], [1, 2, 3])),
        ("under-water.gef", ["--zeroed", "air"], su([171.9, 191.9, 211.9], [1, 2, 3])),
    ],
)
def test_each_file_gives_the_strengths_that_it_means(name, options, strengths):
    assert read(DATA / name, *options)[0].cohesion.tolist() == pytest.approx(strengths, abs=1e-3)


@pytest.mark.parametrize("name", ["tilt-components.gef", "tilt-xy.gef", "tilt.xml"])
def test_a_tilted_cone_goes_less_deep_than_its_rods_are_long(name):
    assert read(DATA / name)[0].depth.max() == pytest.approx(20 * cos(radians(15)), abs=1e-3)


def test_tilts_in_two_planes_add_and_records_may_come_in_any_order():
    table, _ = read(edited("tilt-xy.gef", " 15 0", " 45 45"))
    assert table.depth.max() == pytest.approx(20 / sqrt(3), abs=1e-3)
    head, rest = (DATA / "tilt.xml").read_text().split("<values>")
    records, tail = rest.split("</values>")
    mixed = ";".join(records.split(";")[k] for k in (3, 0, 4, 2, 1))
    table, _ = read(write("a.xml", f"{head}<values>{mixed}</values>{tail}"))
    assert table.depth.tolist() == pytest.approx(np.arange(0, 21, 5) * cos(radians(15)), abs=1e-3)


def test_version_4_2_has_its_depths_corrected_already_and_a_ball_is_no_cone():
    units = {"LOCA_ID": "", "CPTT_PLEN": "m", "CPTT_QC": "MPa", "CPTT_INCX": "deg"}
    rows = [["C1", length, 0.6, 60] for length in (0, 4, 8)]
    assert read(write("a.ags", ags4_group("CPTT", units, rows)))[0].depth.tolist() == [0, 2, 4]
    cone = ags4_group("CPTT", units | {"CPTT_DPTH": "m"}, [[*row, row[1] - 1] for row in rows[1:]])
    assert read(write("a.ags", cone))[0].depth.tolist() == [3, 7]
    for kind in ("BALL", "T-BAR"):
        general = ags4_group("CPTG", {"LOCA_ID": "", "CPTG_TYPE": ""}, [["C1", kind]])
        assert "a ball or a T-bar" in refusal(write("a.ags", general + cone))


def test_an_inclined_hole_goes_down_and_along():
    table, _ = read(DATA / "inclined-hole.ags", "--section", "0,5,100,5")
    reach = 10 / sqrt(2)
    assert table.loc[0, ["depth", "y", "x"]].tolist() == pytest.approx(
        [reach, 20 - reach, 10 + reach], abs=1e-3
    )
    for blank in ("0", "9", "256"):
        assert read(edited("inclined-hole.ags", '"45"', f'"{blank}"'))[0].depth.tolist() == [10]


def test_a_level_of_zero_at_no_place_is_no_level():
    table, found = read(
        DATA / "zero-level.ags", "--section", "5000,7000,5050,7000", "--at", "H2=25"
    )
    assert table.y.isna().tolist() == [False, True, False]
    assert "H2. Give --ground" in told(found)


def test_what_could_be_read_two_ways_is_asked():
    assert "IVAN_IVAN stands twice" in refusal(DATA / "twice-headed.ags")
    assert "--zeroed air" in refusal(DATA / "under-water.gef")
    assert "--ground" in refusal(write("a.csv", "z (m),qc (MPa)\n5,0.5\n4,0.5\n3,0.5\n"))
    assert read("a.csv", "--ground", "a=6")[0].depth.tolist() == [1, 2, 3]
    bed = "<localVerticalReferencePoint>waterbodem</localVerticalReferencePoint><c:offset"
    assert "--water-depth" in refusal(write("a.xml", bro().replace("<c:offset", bed)))


def test_an_ags_file_may_say_where_its_cone_was_zeroed():
    cone = ags4_group("CPTT", {"LOCA_ID": "", "CPTT_DPTH": "m", "CPTT_QC": "kPa"}, [["C1", 1, 300]])
    for place, resistance in (("S", 300 - 98.1), ("SB", 300)):
        general = {"LOCA_ID": "", "CPTG_WAT": "m", "CPTG_RLOC": ""}
        text = ags4_group("CPTG", general, [["C1", -10, place]]) + cone
        assert read(write("a.ags", text))[0].cohesion[0] == pytest.approx(su(resistance, 1))


@pytest.mark.parametrize("header", ["Borehole,x,y", "Site,x,y", "Site,a,b"])
def test_a_new_name_a_new_place_or_a_new_start_is_another_sounding(header):
    _, found = read(edited("two-boreholes.csv", "Borehole,x,y", header))
    assert [each["rows"] for each in found["soundings"]] == [60, 60]
    first, second = (each["mean_qc"] for each in found["soundings"])
    assert second == pytest.approx(2 * first, rel=1e-3)


def test_a_column_with_an_unknown_heading_is_named_until_it_is_given_a_role():
    path = edited(
        "unread-pressure.csv", "qc (MPa),fs (kPa),Pore2", "Spiss (MPa),fs (kPa),Poretrykk"
    )
    assert "--column qc=" in refusal(path)
    assert '"Poretrykk (MPa)"' in told(read(path, "--column", "qc=Spiss")[1])
    columns = {"qc": "Spiss", "u2": "Poretrykk"}
    found = package.soundings(path, nkt=15, unit_weight=18, area_ratio=0.6, columns=columns)
    assert found.table.cohesion.mean() == pytest.approx(26.53, abs=0.01)
    assert "Poretrykk" not in told(found)
    assert "Spiss" in refusal(path, "--column", "qc=Spiss", "--column", "u2=Spis")


def test_what_a_workbook_hides_is_not_read():
    _, found = read(DATA / "hidden-sheet.xlsx")
    assert len(found["soundings"]) == 1
    assert "hidden sheet" in told(found)
    book = openpyxl.Workbook()
    for row in [["depth (m)", "qt (kPa)", "qc (kPa)"], [1, 900, 318], [2, 900, 999], [3, 900, 354]]:
        book.active.append(row)
    book.active.row_dimensions[3].hidden = True
    book.active.column_dimensions["B"].hidden = True
    book.save("a.xlsx")
    table, found = read("a.xlsx")
    assert table.cohesion.tolist() == [20, 20]
    assert 'rows 3 of "Sheet", column "qt (kPa)"' in told(found)


def test_sand_is_left_out_even_with_no_sleeve():
    table, found = read(write("a.csv", "depth (m),qc (MPa)\n4,0.6\n5,14\n6,0.7\n"))
    assert table.depth.tolist() == [4, 6]
    assert "Dropped 1 reading in sand" in told(found)


def test_a_field_vane_is_corrected_for_plasticity_or_shares_an_error():
    vanes = LOCA + ags4_group("IVAN", VANE, [["C1", 2, 40], ["C1", 9, 40]])
    table, _ = read(write("a.ags", vanes))
    assert (table.cohesion.tolist(), table.bias_cov.tolist()) == ([40, 40], [0.2, 0.2])
    limits = {"LOCA_ID": "", "SAMP_TOP": "m", "LLPL_LL": "%", "LLPL_PL": "%"}
    write("a.ags", vanes + ags4_group("LLPL", limits, [["C1", 2.5, 135, 35]]))
    table, _ = read("a.ags", "--plasticity-index", 50)
    assert table.cohesion.tolist() == pytest.approx(
        [40 * 0.62, 40 * (1.7 - 0.54 * log10(50))], 1e-5
    )
    assert "bias_cov" not in table
    assert read(write("a.ags", vanes), "--plasticity-index", 5)[0].cohesion.tolist() == [40, 40]


def test_every_group_column_and_remark_that_is_not_used_is_named():
    extras = {"IVAN_IVAR": "kPa", "IVAN_XYZ": "", "IVAN_OPER": "", "IVAN_REM": ""}
    text = LOCA + ags4_group("IVAN", VANE | extras, [["C1", 2, 40, 9, 1, "rig 2", "Hit a root"]])
    for group in ("SHBT", "ZZZZ", "BKFL"):
        text += ags4_group(group, {"LOCA_ID": ""}, [["C1"]])
    _, found = read(write("a.ags", text))
    assert 'groups SHBT, ZZZZ; the columns IVAN_IVAR, IVAN_XYZ; the remark "Hit a root"' in told(
        found
    )
    assert "the group BKFL; the column IVAN_OPER" in told(found, "assumptions")

    rows = [[*row, "x"] for row in ROWS]
    header = "#COLUMNINFO= 5, MPa, u1, 5\n#COMMENT= Filter dry\n#MEASUREMENTVAR= 99, 1, -, a\n"
    _, found = read(write("a.gef", gef(rows, header)))
    assert 'the column "u1"' in told(found)
    assert '#MEASUREMENTVAR 99; the remark "Filter dry"' in told(found, "assumptions")

    layer = "<removedLayer><description>puin</description></removedLayer></CPT_O>"
    _, found = read(write("a.xml", bro().replace("</CPT_O>", layer)))
    assert "removedLayer" in told(found)
    assert "dissipationTest" in told(found, "assumptions")

    assert "Location : C1" in told(read(DATA / "headings.txt")[1], "assumptions")


def test_a_damaged_row_stops_only_what_needs_it():
    text = LOCA.rstrip() + '\n"DATA","other","1"\n\n' + ags4_group("IVAN", VANE, [["C1", 2, 40]])
    assert "(LOCA, damaged)" in told(read(write("a.ags", text))[1])
    assert "line 6" in refusal(write("b.ags", text.replace("other", "C1")))
    assert Path("soundings.csv").exists()
