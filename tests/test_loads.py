"""Normal, inclined and line loads, and footings on level ground."""

from math import acos, cos, exp, pi, radians, sin, sqrt, tan

import pytest
from conftest import estimate, result, save, settings, slipfield
from scipy import optimize, stats

FOOTING = {
    "slope": {
        "surface": [[0, 0], [24, 0]],
        "base": -6,
        "layers": [{"material": "soil"}],
        "loads": [{"x": [11, 13], "pressure": 100}],
    },
    "materials": {"soil": {"unit_weight": 18, "cohesion": 100}},
}
BANK = {
    "slope.surface": [[0, 6], [8, 6], [12, 3], [12, 1], [16, 0], [24, 0]],
    "materials.soil.cohesion": 22,
    "slope.loads": [],
}
BOTH = pytest.mark.parametrize("method", ["fem", "bishop"])


def fs(changes, method="fem"):
    return result("fs", save(FOOTING), *settings(changes | {"analysis.method": method}))["fs"]


def test_prandtls_footing_on_clay():
    assert fs({}) == pytest.approx(2 + pi, rel=0.01)


@pytest.mark.slow
def test_prandtls_footing_on_weightless_soil_with_friction():
    factor = (exp(pi * tan(radians(20))) * tan(radians(55)) ** 2 - 1) / tan(radians(20))
    soil = {"unit_weight": 1e-6, "cohesion": 10, "friction_angle": 20}
    changes = {"materials.soil": soil, "slope.loads.0.pressure": 10 * factor}
    assert fs(changes) == pytest.approx(1, rel=0.01)


@pytest.mark.parametrize("angle", [10, -10])
@pytest.mark.slow
def test_greens_footing_under_an_inclined_load(angle):
    def excess(load):
        shear = load * sin(radians(10))
        return 1 + pi / 2 + acos(shear) + sqrt(1 - shear**2) - load * cos(radians(10))

    expected = optimize.brentq(excess, 1, 5.5)
    assert fs({"slope.loads.0.angle": angle}) == pytest.approx(expected, rel=0.015)


@pytest.mark.slow
def test_a_rigid_footing_spreads_a_line_load():
    changes = {
        "slope.zones": [
            {"material": "slab", "polygon": [[11, 0], [13, 0], [13, -0.05], [11, -0.05]]}
        ],
        "materials.slab": {"unit_weight": 18, "rigid": True},
        "slope.loads": [{"x": 12, "force": 200}],
    }
    # With the factor of Salgado and others (2004) for its depth.
    assert fs(changes) == pytest.approx((2 + pi) * (1 + 0.27 * sqrt(0.05 / 2)), rel=0.03)


@BOTH
def test_a_normal_load_is_the_pond_that_it_stands_for(method):
    mesh = {"analysis.element_size": 0.5}
    pond = {"slope.water": {"table": [[0, 6], [24, 6]], "unit_weight": 5}}
    loads = [
        {"x": [8, 12], "pressure": [0, 15]},
        {"x": 12, "y": [3, 1], "pressure": [15, 25]},
        {"x": [16, 12], "pressure": [30, 25]},
        {"x": [16, 24], "pressure": 30},
    ]
    typed = {"slope.loads": [load | {"direction": "normal"} for load in loads]}
    assert fs(BANK | mesh | typed, method) == pytest.approx(
        fs(BANK | mesh | pond, method), rel=0.004
    )


@BOTH
def test_an_even_normal_load_all_over_changes_nothing_in_clay(method):
    mesh = {"analysis.element_size": 0.5}
    even = {"slope.loads": [{"x": [0, 24], "pressure": 60, "direction": "normal"}]}
    assert fs(BANK | mesh | even, method) == pytest.approx(fs(BANK | mesh, method), rel=0.004)


@pytest.mark.parametrize(
    ("load", "moment"),
    [
        ({"x": 6}, 6 * 40),
        ({"x": 6, "angle": 90}, 4 * 40),
        ({"x": 12, "y": 2, "angle": -90}, -8 * 40),
    ],
)
def test_a_line_load_turns_a_circle_by_its_moment(load, moment):
    circle = BANK | {"analysis.surface": {"circle": {"centre": [12, 10], "radius": 11}}}
    bare, loaded = (
        fs(circle | {"slope.loads": loads}, "bishop") for loads in ([], [load | {"force": 40}])
    )
    resisting = 22 * 11**2 * (acos(4 / 11) + acos(10 / 11))
    assert resisting / loaded - resisting / bare == pytest.approx(moment, rel=0.01)


@BOTH
@pytest.mark.slow
def test_a_random_load_fails_a_footing_as_often_as_it_passes_its_capacity(method):
    analysis = {
        "method": method,
        "element_size": 0.5,
        "mesh_error": False,
        "surface": {"search": "circular"},
    }
    capacity = 100 * fs({"analysis": analysis}, method)
    changes = {
        "slope.loads.0.pressure": {"mean": 350, "sd": 60, "distribution": "normal"},
        "analysis": analysis,
        "reliability": {"method": "importance", "realisations": 300},
    }
    found = estimate(FOOTING, changes)
    assert found["pf"] == pytest.approx(stats.norm.sf(capacity, 350, 60), rel=0.3)


def test_a_random_kh_fails_a_slope_as_often_as_it_passes_the_yield_coefficient():
    shaken = BANK | {"analysis.method": "bishop", "materials.soil.cohesion": 35}
    found = result("fs", save(FOOTING), *settings(shaken), "--yield-coefficient")
    critical = found["yield_coefficient"]
    kh = {
        "slope.seismic.kh": {"mean": 0.05, "sd": 0.02, "distribution": "normal"},
        "reliability.method": "form",
    }
    assert estimate(FOOTING, shaken | kh)["beta"] == pytest.approx(
        (critical - 0.05) / 0.02, rel=0.02
    )


@pytest.mark.parametrize(
    ("load", "cause"),
    [
        ({"x": 5, "pressure": 10}, "needs a range"),
        ({"x": [5, 6]}, "give one of"),
        ({"x": 50, "force": 10}, "no width on the ground"),
        ({"x": 5, "y": 3, "force": 10}, "no vertical face"),
        ({"x": [5, 6], "pressure": 10, "angle": 5, "direction": "normal"}, "not both"),
        ({"x": [5, 6], "pressure": -10}, "at least 0"),
    ],
)
def test_a_load_that_cannot_be_is_refused(load, cause):
    refusal = slipfield("fs", save(FOOTING), *settings({"slope.loads": [load]}), status=2).stderr
    assert "slope.loads" in refusal
    assert cause in refusal
