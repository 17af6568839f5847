"""Drawings and surveys as people send them: what is shown is used or named, and nothing hidden."""

from math import pi
from pathlib import Path

import ezdxf
import numpy as np
import pytest
from conftest import ROOT, result, slipfield
from test_import_sections import AREAS, CLAY, FILL, GROUND, LENS, OUTLINE, POLYGONS, areas, drawing

DRAWINGS = ROOT / "tests/data/drawings"
TABLES = ROOT / "tests/data/tables"
WATER = [(0, 6), (25, 5), (40, 5)]
WITH_PEAT = {"Fill": 54, "Clay": 222, "Peat": 24}


def imported(*arguments):
    return result("import", *arguments)["study"]


def refusal(*arguments):
    return slipfield("import", *arguments, status=2).stderr


def drawn_on(add, base=None, **options):
    """The usual section, and whatever `add` draws in its model space."""
    document = ezdxf.readfile(drawing(**(base or {"closed": POLYGONS})))
    add(document.modelspace())
    document.saveas("section.dxf", **options)
    return "section.dxf"


def polygon_area(points):
    x, y = np.array(points).T
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


@pytest.mark.parametrize(
    "name", ["hatch", "solid", "circle", "arc360", "mpolygon", "hatched-outline", "critical-layer"]
)
def test_a_lens_is_a_zone_however_it_is_drawn(name):
    path = DRAWINGS / f"{name}.dxf"
    lens = list(ezdxf.readfile(path).modelspace())[-1]
    area = pi * lens.dxf.radius**2 if name in ("circle", "arc360") else 24 if "crit" in name else 40
    (zone,) = imported(path)["slope"]["zones"]
    assert zone["material"] == lens.dxf.layer
    assert polygon_area(zone["polygon"]) == pytest.approx(area, rel=0.01)


def hatch(space, layer, *rings, pattern=None):
    made = space.add_hatch(dxfattribs={"layer": layer})
    if pattern:
        made.set_pattern_fill(pattern)
    for ring in rings:
        made.paths.add_polyline_path(ring)
    return made


@pytest.mark.parametrize("is_anticlockwise", [True, False])
@pytest.mark.parametrize("fmt", ["asc", "bin"])
def test_a_hatch_may_have_edges_of_lines_and_arcs(is_anticlockwise, fmt):
    def add(space):
        edges = hatch(space, "Peat").paths.add_edge_path()
        edges.add_line(*[(8, 2), (14, 2)][:: 1 if is_anticlockwise else -1])
        edges.add_arc((11, 2), 3, 0, 180, ccw=is_anticlockwise)

    (zone,) = imported(drawn_on(add, fmt=fmt))["slope"]["zones"]
    assert polygon_area(zone["polygon"]) == pytest.approx(4.5 * pi, rel=0.01)
    assert np.array(zone["polygon"])[:, 1].max() == pytest.approx(5, abs=0.01)


def test_an_ellipse_is_a_zone():
    path = drawn_on(
        lambda space: space.add_ellipse((14, 3), (6, 0.5), 0.2, dxfattribs={"layer": "Peat"})
    )
    (zone,) = imported(path)["slope"]["zones"]
    assert polygon_area(zone["polygon"]) == pytest.approx(pi * 0.2 * 36.25, rel=0.01)


def test_a_section_of_hatches_alone_keeps_its_islands_and_its_patterns():
    def by_layers(space):
        hatch(space, "Fill", FILL)
        hatch(space, "Clay", CLAY, LENS)
        hatch(space, "Peat", LENS)

    def by_patterns(space):
        hatch(space, "Hatch", FILL, pattern="EARTH")
        hatch(space, "Hatch", CLAY, pattern="CLAY")

    nothing = {"closed": []}
    assert areas(imported(drawn_on(by_layers, nothing))) == pytest.approx(WITH_PEAT, rel=0.02)
    expected = {"Hatch EARTH": 54, "Hatch CLAY": 246}
    assert areas(imported(drawn_on(by_patterns, nothing))) == pytest.approx(expected, rel=0.02)
    assert "no polygon covers" in refusal(
        drawn_on(lambda space: hatch(space, "Clay", OUTLINE, LENS), nothing)
    )


def test_shading_does_not_merge_the_soils_that_lines_part():
    lines = {"closed": [("Fill", OUTLINE)], "open_lines": [("Clay", [(0, 7), (21, 7)])]}
    path = drawn_on(lambda space: [hatch(space, "Hatch", ring) for ring in (FILL, CLAY)], lines)
    assert areas(imported(path)) == pytest.approx(AREAS, rel=0.01)


@pytest.mark.parametrize("name", ["frozen", "invisible", "off-case"])
def test_what_is_hidden_is_not_read(name):
    found = result("import", DRAWINGS / f"{name}.dxf")
    shown = list(ezdxf.readfile(DRAWINGS / f"{name}.dxf").modelspace())[:-1]
    alone = drawing([(each.dxf.layer, list(each.vertices())) for each in shown])
    assert found["study"]["slope"] == imported(alone)["slope"]
    assert "the hidden" in " ".join(found["notes"])


@pytest.mark.parametrize("kind", ["REGION", "MLINE", "XLINE", "POINT", "AECC_SURFACE"])
def test_an_entity_of_any_other_kind_is_a_loss_and_only_lettering_passes(kind):
    def letter(space):
        space.add_text("Clay")
        space.add_mtext("Fill")
        space.add_leader([(3, 3), (6, 12)])

    text = Path(drawn_on(letter)).read_text()
    assert "Not used" not in slipfield("import", "section.dxf").stderr
    Path("section.dxf").write_text(text.replace("ENTITIES\n", f"ENTITIES\n0\n{kind}\n8\nPeat\n"))
    assert f'{kind} on layer "Peat"' in refusal("section.dxf")
    assert kind in " ".join(imported("section.dxf", "--accept-loss")["left_out"])


def test_a_closed_polygon_is_soil_whatever_else_its_name_suggests():
    study = imported(DRAWINGS / "clay-below-wt.dxf")
    assert areas(study) == pytest.approx({"Fill": 54, "Clay below WT": 246}, rel=0.01)
    assert "water" not in study["slope"]
    pond = [(21, 7), (25, 5), (40, 5), (40, 7)]
    assert "the water is left out" in refusal(drawing([*POLYGONS, ("Water", pond)]))


def test_a_line_that_a_name_sets_aside_is_told_in_every_result():
    path = drawing(POLYGONS, [("Grid", [(0, 3), (40, 3)])])
    assert '"Grid" are left out' in " ".join(imported(path)["left_out"])
    assert list(imported(path, "--layers", "fill,clay,grid")["materials"]) == [
        "Fill",
        "Clay",
        "Grid",
    ]


@pytest.mark.parametrize("layer", ["GW", "W.L.", "Grundwasser", "Nappe", "Grondwaterstand", "УГВ"])
def test_water_is_known_by_many_names(layer):
    study = imported(drawing(POLYGONS, [(layer, WATER)]))
    assert study["slope"]["water"]["table"] == [list(point) for point in WATER]
    assert list(study["materials"]) == list(AREAS)


def test_a_line_of_an_unknown_name_may_be_water_and_is_asked_about():
    path = drawing(POLYGONS, [("Talajvíz", WATER)])
    assert "give --water" in " ".join(imported(path)["left_out"])
    assert "--water" not in " ".join(imported(path, "--water", "none")["left_out"])
    settled = imported(path, "--water", "talajvíz")["slope"]
    assert settled == imported(DRAWINGS / "water-gw.dxf")["slope"]


def test_a_section_is_read_in_its_own_plane():
    front = imported(DRAWINGS / "front-view.dxf")["slope"]
    assert front["surface"] == [[0, 15], [20, 15], [32, 5], [50, 5]]
    assert front["water"]["table"] == [[0, 12], [50, 5]]
    assert imported(DRAWINGS / "survey-3d.dxf")["slope"]["surface"] == [
        [0, 10],
        [10, 10],
        [20, 5],
        [30, 5],
    ]
    crooked = [(0, 0, 10), (10, 0, 10), (10, 10, 5), (20, 10, 5)]
    assert "no upright plane" in refusal(
        drawn_on(lambda space: space.add_polyline3d(crooked), {"closed": []})
    )


@pytest.mark.parametrize(
    ("code", "scale", "units"),
    [
        (7, 1e-3, "si"),
        (15, 0.1, "si"),
        (13, 1e6, "si"),
        (10, 1 / 3, "imperial"),
        (3, 1 / 5280, "imperial"),
    ],
)
def test_every_unit_of_a_drawing_is_converted(code, scale, units):
    study = imported(drawing(POLYGONS, units=code, scale=scale * (2 if units == "imperial" else 1)))
    size = 2 if units == "imperial" else 1
    assert np.array(study["slope"]["surface"]) == pytest.approx(size * np.array(GROUND))
    assert study["units"] == units


def test_a_unit_that_makes_a_slope_tiny_is_asked_for():
    assert imported(DRAWINGS / "km.dxf")["slope"]["surface"][-1] == [50, 5]
    assert "--units" in refusal(DRAWINGS / "feet-as-inches.dxf")
    study = imported(DRAWINGS / "feet-as-inches.dxf", "--units", "ft")
    assert (study["units"], study["slope"]["surface"][0]) == ("imperial", [0, 60])
    assert imported(drawing(POLYGONS, scale=0.2), "--units", "m")["slope"]["surface"][0] == [0, 2]


@pytest.mark.parametrize(
    ("name", "materials"),
    [("cp1251", ["Глина", "Торф"]), ("escape", ["黏土"]), ("bin-utf", ["Löß"])],
)
def test_names_read_as_the_drawing_program_shows_them(name, materials):
    assert list(imported(DRAWINGS / f"{name}.dxf")["materials"]) == materials


def test_an_old_binary_drawing_has_shorter_codes():
    assert areas(imported(drawing(POLYGONS, version="R12", fmt="bin"))) == pytest.approx(
        AREAS, rel=0.01
    )


LOW = [[0, 12], [16, 12], [26, 6], [42, 6]]
HIGH = [[0, 16], [20, 16], [32, 10], [50, 10]]


@pytest.mark.parametrize(
    ("name", "options", "surface", "units"),
    [
        ("feet", [], LOW, "imperial"),
        ("km", [], LOW, "si"),
        ("water-bgl", [], LOW, "si"),
        ("stations", [], HIGH, None),
        ("numbered", [], HIGH, None),
        ("numbered", ["--units", "ft"], HIGH, "imperial"),
        ("two-levels", ["--column", "proposed level"], HIGH, None),
    ],
)
def test_a_survey_gives_its_ground(name, options, surface, units):
    study = imported(TABLES / f"{name}.csv", *options)
    assert (study["slope"]["surface"], study.get("units")) == (surface, units)


def test_water_may_be_given_under_the_ground():
    table = imported(TABLES / "water-bgl.csv")["slope"]["water"]["table"]
    assert table == [[x, y - 2] for x, y in LOW]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ((TABLES / "two-sections.csv").read_text(), "several sections"),
        ("x,level\n0,12\n16,12\n26,6\n1,14\n17,14\n27,8\n", "several sections"),
        ((TABLES / "two-levels.csv").read_text(), "--column"),
        ("distance (chains),level\n0,12\n1,12\n2,6\n", '"chains" is not a unit'),
        ("100,200,10\n109,212,10\n115,220,5\n", "no header"),
    ],
    ids=["chainages", "restart", "levels", "unit", "headless"],
)
def test_a_survey_that_could_be_read_two_ways_is_refused(text, cause):
    Path("survey.csv").write_text(text)
    assert cause in refusal("survey.csv")


def test_a_column_of_numbers_that_is_not_used_is_told_in_every_result():
    Path("survey.csv").write_text("Site B\nx,ground,top of peat,code\n0,9,3,a\n9,9,3,b\n20,4,2,c\n")
    found = result("import", "survey.csv")
    assert '"top of peat"' in " ".join(found["study"]["left_out"])
    assert 'the column "code"; the remark "Site B"' in " ".join(found["notes"])


def test_a_first_station_with_a_bad_level_is_not_taken_for_a_remark():
    Path("survey.csv").write_text("station,elevation\n0+00,about 16\n0+20,16\n0+32,10\n0+50,10\n")
    assert '"about 16" is not a number' in slipfield("import", "survey.csv", status=2).stderr


def test_wide_brackets_hold_a_unit_too():
    heading = "x \uff08mm\uff09,level \uff08mm\uff09"
    Path("survey.csv").write_text(f"{heading}\n0,6000\n20000,6000\n32000,0\n", encoding="utf-8")
    assert imported("survey.csv")["slope"]["surface"] == [[0, 6], [20, 6], [32, 0]]
