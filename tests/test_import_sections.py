"""`import` of drawings, surveyed profiles, and the data files of Slope64 and rslope2d."""

import itertools
from pathlib import Path

import ezdxf
import numpy as np
import pytest
from conftest import estimate, result, save, slipfield

import slipfield as package

GROUND = [(0, 10), (15, 10), (25, 5), (40, 5)]
FILL = [(0, 10), (15, 10), (21, 7), (0, 7)]
CLAY = [(0, 7), (21, 7), (25, 5), (40, 5), (40, 0), (0, 0)]
OUTLINE = [*GROUND, (40, 0), (0, 0)]
LENS = [(8, 2), (20, 2), (20, 4), (8, 4)]
AREAS = {"Fill": 54, "Clay": 246}


def drawing(closed=(), open_lines=(), loose=(), units=6, scale=1, version="R2010", fmt="asc"):
    """Each list is of layers' names, and their points."""
    document = ezdxf.new(version, units=units)
    space = document.modelspace()
    add = space.add_polyline2d if version == "R12" else space.add_lwpolyline
    for paths, close in ((closed, True), (open_lines, False)):
        for layer, points in paths:
            add((scale * np.array(points)).tolist(), close=close, dxfattribs={"layer": layer})
    for layer, points in loose:
        for ends in reversed([*itertools.pairwise(points)]):
            space.add_line(*ends, dxfattribs={"layer": layer})
    document.saveas("section.dxf", fmt=fmt)
    return "section.dxf"


def imported(*arguments):
    return result("import", *arguments)["study"]


def areas(study):
    """Of each material, as the mesh has them."""
    model = package.Model(study, settings={"analysis.element_size": 0.5, "left_out": None})
    names = np.array(model.material_names)[model.materials]
    return {name: model.areas[names == name].sum() for name in model.material_names}


POLYGONS = [("Fill", FILL), ("Clay", CLAY)]
DRAWINGS = {
    "polygons": {"closed": POLYGONS},
    "old": {"closed": POLYGONS, "version": "R12"},
    "binary": {"closed": POLYGONS, "fmt": "bin"},
    "millimetres": {"closed": POLYGONS, "units": 4, "scale": 1000},
    "annotated": {"closed": [*POLYGONS, ("Title frame", [(-5, -5), (50, -5), (50, 20), (-5, 20)])]},
    "outline": {"closed": [("Fill", OUTLINE)], "open_lines": [("Clay", [(0, 7), (21, 7)])]},
    "searched": {
        "closed": POLYGONS,
        "open_lines": [("SEARCH_CIRCLES", [(9, 10), (20, 2), (30, 5)])],
    },
    "overshoot": {"closed": [("Fill", OUTLINE)], "open_lines": [("Clay", [(-1, 7), (23, 7)])]},
    "near miss": {"closed": [("Fill", OUTLINE)], "open_lines": [("Clay", [(0.01, 7), (20.98, 7)])]},
    "loose": {"loose": [("Fill", [*FILL, FILL[0]]), ("Clay", [*CLAY, CLAY[0]])]},
    "tops": {
        "open_lines": [("Fill", GROUND), ("Clay", [(0, 7), (40, 7)]), ("Base", [(0, 0), (40, 0)])]
    },
}


@pytest.mark.parametrize("style", DRAWINGS)
def test_a_section_is_the_same_however_it_is_drawn(style):
    study = imported(drawing(**DRAWINGS[style]))
    assert np.array(study["slope"]["surface"]) == pytest.approx(np.array(GROUND), abs=0.02)
    assert study["slope"]["base"] == 0
    assert areas(study) == pytest.approx(AREAS, rel=0.01)


def test_a_drawing_may_have_spaces_at_the_ends_of_its_lines():
    clean = imported(drawing(POLYGONS))
    Path("section.dxf").write_text(Path("section.dxf").read_text().replace("\n", " \r\n"))
    assert imported("section.dxf") == clean


def test_a_lens_a_water_table_and_a_sloping_bottom_come_over():
    tilted = [*CLAY[:-2], (40, -4), (0, 0)]
    water = [(0, 6), (25, 5), (40, 5)]
    study = imported(
        drawing([("Fill", FILL), ("Clay", tilted), ("Torf ü", LENS)], [("Water table", water)])
    )
    expected = {"Fill": 54, "Clay": 246 + 80 - 24, "Torf ü": 24, "under the drawing": 80}
    assert areas(study) == pytest.approx(expected, rel=0.03)
    assert np.array(study["slope"]["water"]["table"]) == pytest.approx(np.array(water))


def test_every_result_warns_that_a_drawings_soils_are_made_up():
    warnings = result("fs", save(imported(drawing(POLYGONS))))["warnings"]
    assert sum("placeholders" in warning for warning in warnings) == 2


def test_what_a_drawing_would_lose_stops_the_import():
    document = ezdxf.readfile(drawing(POLYGONS))
    document.modelspace().add_spline([(0, 3), (20, 4), (40, 2)], dxfattribs={"layer": "Peat"})
    document.save()
    assert '"Peat"' in slipfield("import", "section.dxf", status=2).stderr
    assert list(imported("section.dxf", "--layers", "fill,clay")["materials"]) == list(AREAS)
    drawing(POLYGONS, [("DLOADS", [(2, 10), (9, 10)])])
    assert "loads, supports" in slipfield("import", "section.dxf", status=2).stderr
    Path("section.dxf").write_bytes(Path("section.dxf").read_bytes()[:9000])
    assert "cut off" in slipfield("import", "section.dxf", status=2).stderr


@pytest.mark.parametrize(
    "text",
    [
        "0 10\n15 10\n25 5\n40 5\n",
        "Survey of 2 May\n\nChainage (m);Level (m);Code\n0;10,0;a\n15,0;10;b\n25;5,0;c\n40;5;d\n",
        "offset,rl\n25,5\n0,10\n40,5\n15,10\n",
        "Easting,Northing,Elevation\n100,200,10\n109,212,10\n115,220,5\n124,232,5\n",
    ],
)
def test_a_surveyed_profile_becomes_the_ground(text):
    Path("profile.csv").write_text(text)
    slope = imported("profile.csv", "--base", -2)["slope"]
    assert np.array(slope["surface"]) == pytest.approx(np.array(GROUND))
    assert slope["base"] == -2


@pytest.mark.parametrize(
    ("name", "start", "kind"),
    [
        ("a.dwg", b"AC1032\0\0", "DWG"),
        ("a.gsz", b"PK\x03\x04", "GeoStudio"),
        ("a.sli", b"version: 5,0\n", "Rocscience"),
        ("a.gef", b"#GEFID= 1,1,0\n", "slipfield soundings"),
    ],
)
def test_a_format_that_is_not_read_is_named(name, start, kind):
    Path(name).write_bytes(start)
    said = slipfield("import", name, status=2).stderr
    assert kind in said
    assert "comma" not in said


def test_slope64_gives_griffiths_and_lanes_submerged_slope():
    items = {
        "lengths": "12 20 0 10 0",
        "elements": "20 0 10 0",
        "soils": "1",
        "phi, c, psi, gamma, E, v": "20 10 0 20 1.e5 0.3",
        "kh": "0",
        "free surface": "2\n0 0\n32 0",
        "water": "9.81",
        "limit": "1000",
        "accuracy": "0.02",
    }
    text = "".join(f'"{label}"\n{values}\n' for label, values in items.items())
    Path("slope.dat").write_text(f'"Example 5: a 2:1 slope"\n{text}')
    assert result("fs", save(imported("slope.dat")))["fs"] == pytest.approx(1.85, rel=0.03)


def rslope2d(friction="0 0 deterministic", correlations=""):
    items = [("A switch (t/f)?", "f")] * 5
    items += [("Elements by the embankment", count) for count in (10, 8, 5, 3)]
    items += [("Slope gradient", 2), ("Size", "1.0 1.0"), ("Tolerance", 1e-4), ("Ceiling", 250)]
    fixed = [f"{mean} 0 deterministic" for mean in (0, 20, 1e5, 0.3)]
    items += [("A property", values) for values in ("25 7.5 lognormal", friction, *fixed)]
    items += [("Factors", "1.0 1.2"), ("Realizations", 20), ("Seed", 7), ("Theta", "20 2")]
    lines = [f"{label:50}{values}" for label, values in [*items, ("Covariance", "dlavx2")]]
    ending = f"\nProperty 1  Property 2  Correlation\n{correlations}\n{'Show the mesh':50}t\n"
    Path("slope2d.dat").write_text("\n".join(["A title", *lines, ending]))
    return "slope2d.dat"


def test_rslope2d_gives_its_random_slope():
    study = imported(rslope2d())
    assert study["slope"]["surface"] == [[0, 0], [10, 0], [20, -5], [28, -5]]
    assert (study["slope"]["base"], study["field"]["theta"]) == (-8, [20, 2])
    assert estimate(study)["realisations"] == 20


def test_rslope2ds_bounded_friction_keeps_its_moments_and_its_correlation():
    soil = imported(rslope2d("0 0 bounded 20 40 1 3", "c phi -0.5"))["materials"]["soil"]
    drawn = 30 + 10 * np.tanh((1 + 3 * np.random.default_rng(0).normal(size=10**6)) / (2 * np.pi))
    friction = soil["friction_angle"]
    assert [friction["mean"], friction["sd"]] == pytest.approx(
        [drawn.mean(), drawn.std()], rel=3e-3
    )
    assert soil["correlations"] == [["cohesion", "friction_angle", -0.5]]
