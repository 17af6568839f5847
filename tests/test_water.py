"""Water that needs no flow: own lines, phreatic lines, given pressures, suction and a rise."""

from math import atan, cos, radians, sin, tan
from pathlib import Path

import pytest
from conftest import estimate, result, save, settings, slipfield
from scipy import optimize, stats

ANGLE = atan(0.5)
TABLE = [[0, 8], [15, 7], [25, 4], [38, 4]]


@pytest.fixture
def silt(clay):
    clay["materials"] = {"clay": {"unit_weight": 18, "cohesion": 6, "friction_angle": 25}}
    clay["analysis"]["element_size"] = 0.75
    return clay


def fs(study, changes):
    return result("fs", save(study), *settings(changes))["fs"]


def infinite_slope(water, soil):
    """A slab 2 deep, on a face so long that its ends do not matter."""
    slab = [[0, 5000], [4, 4996], [9996, 0], [10000, 0]]
    study = {
        "slope": {
            "surface": [[-10, 5000], [0, 5000], [10000, 0], [10010, 0]],
            "base": -10,
            "layers": [{"material": "soil"}],
            "water": water,
        },
        "materials": {"soil": {"unit_weight": 18, "cohesion": 2, "friction_angle": 35} | soil},
        "analysis": {"method": "janbu", "surface": {"polyline": slab}},
    }
    return fs(study, {})


def closed_form(weight, pressure=0.0, cohesion=2.0):
    friction = (weight * cos(ANGLE) ** 2 - pressure) * tan(radians(35))
    return pytest.approx((cohesion + friction) / (weight * sin(ANGLE) * cos(ANGLE)), rel=2e-3)


def under_the_face(depth):
    return [[0, 5000 - depth], [10000, -depth]]


def test_each_kind_of_water_on_an_infinite_slope():
    table = {"table": under_the_face(0.5)}
    assert infinite_slope(table, {}) == closed_form(36, 1.5 * 9.81)
    assert infinite_slope(table | {"phreatic": True}, {}) == closed_form(36, 1.5 * 9.81 * 0.8)
    assert infinite_slope(table | {"rise": 0.3}, {}) == closed_form(36, 1.8 * 9.81)
    assert infinite_slope(table | {"rise": 3}, {}) == closed_form(36, 2 * 9.81)
    assert infinite_slope(table, {"water": "none"}) == closed_form(36)
    assert infinite_slope(table, {"water": under_the_face(1)}) == closed_form(36, 9.81)
    assert infinite_slope(table, {"saturated_unit_weight": 21}) == closed_form(40.5, 1.5 * 9.81)
    for limit, suction in [(100, 3 * 9.81), (10, 10)]:
        soil = {"suction_angle": 15, "suction_limit": limit}
        found = infinite_slope({"table": under_the_face(5)}, soil)
        assert found == closed_form(36, cohesion=2 + suction * tan(radians(15)))


KINDS = {
    "phreatic": {"slope.water.phreatic": True},
    "own line": {"materials.clay.water": TABLE},
    "none": {"materials.clay.water": "none"},
    "saturated": {"materials.clay.saturated_unit_weight": 26},
    "suction": {"materials.clay.suction_angle": 20, "materials.clay.suction_limit": 30},
}


@pytest.mark.parametrize("changes", KINDS.values(), ids=KINDS)
def test_elements_gain_or_lose_as_much_by_each_as_slices_do(silt, changes):
    silt["slope"]["water"] = {"table": [[0, 9], [15, 8.5], [25, 5], [38, 5]]}
    elements, slices = (
        fs(silt, changes | method) / fs(silt, method) - 1
        for method in ({}, {"analysis.method": "spencer"})
    )
    assert abs(slices) > 0.005
    assert elements == pytest.approx(slices, rel=0.25)


@pytest.mark.parametrize("method", ["fem", pytest.param("bishop", marks=pytest.mark.slow)])
def test_a_random_level_fails_as_often_as_it_passes_the_critical_one(silt, method):
    silt["slope"]["water"] = {"table": TABLE}
    silt["analysis"] |= {"method": method, "element_size": 1.5, "mesh_error": False}
    silt["materials"]["clay"] |= {"cohesion": 4, "friction_angle": 22}
    critical = optimize.brentq(
        lambda rise: fs(silt, {"slope.water.rise": rise}) - 1, 0, 3, xtol=1e-3
    )
    rise = {"mean": 0, "sd": critical / 2.5, "distribution": "normal"}
    sampling = {"reliability.method": "importance", "reliability.realisations": 400}
    point = estimate(silt, sampling | {"slope.water.rise": rise})
    assert point["pf"] == pytest.approx(stats.norm.sf(2.5), rel=0.3)


def write_pressures(scale=1.0, shift=0):
    rows = [f"{x + shift},{y},{scale * 9.81 * (4 - y)}" for x in range(0, 40, 2) for y in range(11)]
    Path("u.csv").write_text("\n".join(["x,y,u", *rows]))


def test_given_pressures_are_checked_and_travel_with_the_results(silt):
    silt["slope"]["water"] = {"pressures": "u.csv"}
    write_pressures()
    level = fs(silt, {"slope.water": {"table": [[0, 4], [38, 4]]}})
    assert fs(silt, {}) == pytest.approx(level, rel=0.005)
    estimate(silt, {"reliability.realisations": 2})
    for cause, wrong in {"fall with depth": {"scale": -1}, "coordinates": {"shift": 30}}.items():
        write_pressures(**wrong)
        assert cause in slipfield("fs", "study.json", status=2).stderr
    write_pressures(scale=1e-3)
    assert "study's units" in result("fs", "study.json")["warnings"][0]
    Path("u.csv").write_text("x,y,u\n0,0,1\n5,,2\n9,9,0")
    assert "row 3" in slipfield("fs", "study.json", status=2).stderr
    Path("u.csv").unlink()
    assert result("replay", "estimate.h5")["fs"] == pytest.approx(level, rel=0.01)


REFUSED = {
    "only where a": {"slope.water": {"phreatic": True}},
    '"ru" or "water"': {"materials.clay.ru": 0.2, "materials.clay.water": TABLE},
    "cannot be less": {"materials.clay.saturated_unit_weight": 10},
    "suction would grow": {"materials.clay.suction_angle": 10},
    "above the friction angle": {"materials.clay.suction_angle": 30},
    'needs a "suction_angle"': {"materials.clay.suction_limit": 30},
    "in one line": {"slope.water.pressures": [[0, 0, 1], [1, 1, 1], [2, 2, 1]]},
    "two different pressures": {"slope.water.pressures": [[0, 0, 1], [0, 0, 9], [2, 5, 1]]},
}


@pytest.mark.parametrize(("cause", "changes"), REFUSED.items(), ids=REFUSED)
def test_what_cannot_be_honoured_is_refused(silt, cause, changes):
    silt["slope"]["water"] = {"table": TABLE}
    assert cause in slipfield("fs", save(silt), *settings(changes), status=2).stderr
