"""Strengths other than Mohr-Coulomb's, rigid and strengthless materials, and uneven bases."""

import copy
import json
from math import cos, radians, sin, tan

import h5py
import numpy as np
import pytest
from conftest import ROOT, estimate, result, save, settings, slipfield

import slipfield as package

SLOPE = {
    "slope": {
        "surface": [[0, 12], [12, 12], [24, 5], [36, 5]],
        "base": 0,
        "layers": [{"material": "soil"}],
    },
    "materials": {"soil": {"unit_weight": 20, "cohesion": 28}},
    "analysis": {"element_size": 0.8},
}
METHODS = pytest.mark.parametrize("method", ["fem", "bishop", "spencer"])
ROCK = {"unit_weight": 25, "rigid": True}


def fs(changes, method="fem"):
    return result("fs", save(SLOPE), *settings(changes | {"analysis.method": method}))


def soil(**keys):
    return {"materials.soil": {"unit_weight": 20} | keys}


@METHODS
def test_a_straight_power_curve_is_mohr_coulombs_line(method):
    line = fs(soil(cohesion=6, tan_friction=0.5), method)["fs"]
    curve = fs(soil(power_curve={"a": 0.5, "b": 1, "offset": 12}), method)["fs"]
    assert curve == pytest.approx(line, rel=0.002)


@METHODS
def test_fs_divides_the_shear_strength_of_a_curve(method):
    weak, strong = (fs(soil(power_curve={"a": a, "b": 0.7}), method)["fs"] for a in (1.5, 3))
    assert strong == pytest.approx(2 * weak, rel=0.003)


@pytest.mark.parametrize(
    ("keys", "strength"),
    [
        (
            {"power_curve": {"a": 2, "b": 0.4, "offset": 3}, "cohesion": 4},
            lambda n, v: 2 * (n + 3) ** 0.4 + 4,
        ),
        (
            {"strength_ratio": {"ratio": 0.25, "ocr": 3, "exponent": 0.7}},
            lambda n, v: 0.25 * v * 3**0.7,
        ),
        (
            {"strength_ratio": {"ratio": 0.25, "pop": 40}},
            lambda n, v: 0.25 * v * (1 + 40 / v) ** 0.8,
        ),
        ({"strength_ratio": {"ratio": 0.25, "minimum": 30}}, lambda n, v: 30),
        (
            {"cohesion": 30, "anisotropy": {"ratio": 0.4}},
            lambda n, v: 30 - 18 * sin(radians(25)) ** 2,
        ),
    ],
)
def test_an_infinite_slope_has_its_envelopes_strength(keys, strength):
    angle, depth, length = radians(20), 3, 6000
    top = length * tan(angle)
    plane = [[100, top - 100 * tan(angle) - depth], [5900, top - 5900 * tan(angle) - depth]]
    surface = [[100, plane[0][1] + depth], *plane, [5900, plane[1][1] + depth]]
    changes = {
        "slope.surface": [[0, top], [length, 0]],
        "slope.base": -9,
        "analysis": {"surface": {"polyline": surface}},
    }
    vertical = 20 * depth
    expected = strength(vertical * cos(angle) ** 2, vertical) / (vertical * sin(angle) * cos(angle))
    assert fs(changes | soil(**keys), "spencer")["fs"] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    "keys",
    [
        {"cohesion": 35, "anisotropy": {"ratio": 0.5}},
        {"strength_ratio": {"ratio": 0.3, "pop": 70}},
        {"cohesion": 28, "tension_cutoff": True},
    ],
)
@pytest.mark.slow
def test_elements_and_slices_share_an_envelope(keys):
    assert fs(soil(**keys))["fs"] == pytest.approx(fs(soil(**keys), "bishop")["fs"], rel=0.04)


@pytest.mark.slow
def test_a_vertical_cut_with_no_tension_stands_to_about_druckers_height():
    changes = {"slope.surface": [[0, 12], [18, 12], [18, 2], [30, 2]], "analysis.element_size": 0.5}
    found = fs(changes | soil(cohesion=100, tension_cutoff=True))
    # With tension it would stand to 1.9 times that height.
    assert 1 < found["fs"] < 1.15
    assert any("a tenth or more too high" in warning for warning in found["warnings"])


BED = [[0, 8], [14, 3.5], [25, 4], [36, 1]]


@pytest.mark.parametrize(
    ("method", "surface"),
    [
        ("fem", {}),
        ("bishop", {}),
        ("bishop", {"follow_base": True}),
        ("spencer", {"search": "non-circular"}),
    ],
)
@pytest.mark.slow
def test_an_uneven_base_a_rigid_layer_and_a_very_strong_one_agree(method, surface):
    search = {"analysis.surface": surface} if surface else {}
    layers = search | {"slope.layers": [{"material": "soil"}, {"material": "rock", "top": BED}]}
    on_base = fs(search | {"slope.base": BED}, method)["fs"]
    assert fs(layers | {"materials.rock": ROCK}, method)["fs"] == pytest.approx(on_base, rel=0.01)
    assert on_base > 1.05 * fs(search, method)["fs"]
    if not surface:
        strong = fs(layers | {"materials.rock": {"unit_weight": 25, "cohesion": 3000}}, method)
        assert strong["fs"] == pytest.approx(on_base, rel=0.01)


def test_water_flows_over_an_uneven_base_as_over_a_tight_layer():
    seepage = {
        "slope.water.seepage.sides": {"left": 11, "right": 5},
        "materials.soil.permeability": 1,
    }
    layers = [{"material": "soil"}, {"material": "rock", "top": BED}]
    tight = {"slope.layers": layers, "materials.rock": ROCK | {"permeability": 1e-6}}
    flows = [
        result("seep", save(SLOPE), *settings(seepage | each), "--no-picture")
        for each in ({"slope.base": BED}, tight)
    ]
    assert flows[0]["discharge"] == pytest.approx(flows[1]["discharge"], rel=0.01)


@pytest.mark.slow
def test_no_slip_cuts_a_rigid_wall():
    wall = {
        "slope.zones": [{"material": "rock", "polygon": [[20, 1], [22, 1], [22, 9], [20, 9]]}],
        "materials.rock": ROCK,
    }
    through = {
        "analysis.surface": {"circle": {"centre": [20, 16], "radius": 12}},
        "analysis.method": "bishop",
    }
    assert "rigid" in slipfield("fs", save(SLOPE), *settings(wall | through), status=2).stderr
    assert fs(wall)["dissipation_share"]["rock"] == 0


@METHODS
def test_soil_with_no_strength_presses_as_a_pond_does(method):
    slurry = {
        "slope.surface": [[0, 12], [12, 12], [18, 8.5], [36, 8.5]],
        "slope.layers": [
            {"material": "mud"},
            {"material": "soil", "top": SLOPE["slope"]["surface"]},
        ],
        "materials.mud": {"unit_weight": 12, "cohesion": 0},
    }
    if method != "fem":
        slurry["analysis.surface"] = {"circle": {"centre": [18, 15], "radius": 14.9}}
    found = fs(slurry, method)
    pond = {"slope.water": {"table": [[0, 8.5], [36, 8.5]], "unit_weight": 12}}
    same = {key: value for key, value in slurry.items() if key.startswith("analysis")}
    assert found["fs"] == pytest.approx(fs(pond | same, method)["fs"], rel=0.02)
    assert any('"mud" has no strength' in warning for warning in found["warnings"])


@pytest.mark.slow
def test_a_field_of_gsi_is_sampled_written_and_drawn():
    rock = {"intact_strength": 450, "gsi": {"mean": 20, "cov": 0.3}, "mi": 6}
    study = copy.deepcopy(SLOPE) | {"field": {"theta": 8}, "reliability": {"realisations": 150}}
    study["materials"]["soil"] = {"unit_weight": 22, "hoek_brown": rock}
    study["analysis"] = {"element_size": 1.2, "mesh_error": False}
    by_elements, by_slices = estimate(study), estimate(study, {"analysis.method": "bishop"})
    assert by_elements["fs_mean"] == pytest.approx(by_slices["fs_mean"], rel=0.05)
    slipfield("replay", "estimate.h5", "--realisation", 0, "--picture", "rock.svg")
    with open("rock.svg") as picture:
        assert "Geological strength index" in picture.read()
    slipfield("field", save(study), "-n", 40, "-o", "fields.h5")
    with h5py.File("fields.h5") as file:
        assert file["field/gsi"][:].mean() == pytest.approx(20, rel=0.1)


def test_a_model_gives_and_takes_the_cohesion_that_a_strength_ratio_leads_to():
    study = copy.deepcopy(SLOPE) | {"field": {"theta": 8}}
    study["materials"]["soil"] = {
        "unit_weight": 20,
        "strength_ratio": {"ratio": {"mean": 0.3, "cov": 0.2}, "pop": 70},
    }
    model = package.Model(study)
    normals = model.normals([0, 1])
    np.testing.assert_allclose(
        model.solve(**model.soil(normals)).fs, model.factor_of_safety(normals), rtol=1e-3
    )


CURVE = {"a": 2, "b": 0.7}


@pytest.mark.parametrize(
    ("changes", "key", "cause"),
    [
        (soil(power_curve={"a": 2, "b": 1.2}), "power_curve.b", "not be concave"),
        (soil(power_curve={"a": 2, "b": 0.4}), "power_curve.b", "method of slices"),
        (soil(power_curve=CURVE, cohesion=3), "cohesion", "method of slices"),
        (soil(power_curve=CURVE, friction_angle=30), "friction_angle", "power_curve"),
        (soil(power_curve=CURVE, strength_ratio={"ratio": 0.3}), "strength_ratio", "power_curve"),
        (soil(power_curve=CURVE, dilation_angle=0), "dilation_angle", "power_curve"),
        (soil(hoek_brown={"intact_strength": 900, "gsi": 120, "mi": 5}), "gsi", "at most 100"),
        (soil(strength_ratio={"ratio": 0.3, "ocr": 0.5}), "ocr", "at least 1"),
        (soil(strength_ratio={"ratio": 0.3, "ocr": 2, "pop": 9}), "pop", "not both"),
        (soil(cohesion=9, friction_angle=20, anisotropy={"ratio": 0.5}), "friction", "anisotropy"),
        (soil(cohesion=9, anisotropy={"ratio": 0.5, "angle": 0}), "angle", "must be 45"),
        (
            soil(power_curve=CURVE) | {"analysis.solver": "viscoplastic"},
            "power_curve",
            "viscoplastic",
        ),
        (soil(rigid=True), "materials", "nothing can fail"),
        (soil(cohesion=0), "soil", "no strength"),
        ({"slope.base": [[0, 13], [36, 0]]}, "base", "above the ground at x = 0"),
    ],
)
def test_what_cannot_be_is_refused_by_its_key(changes, key, cause):
    refusal = slipfield("fs", save(SLOPE), *settings(changes), status=2).stderr
    assert key in refusal
    assert cause in refusal


@pytest.mark.parametrize("sheets", [slice(None), slice(2, None)])
def test_a_sliver_of_rock_near_its_tensile_strength_converges(sheets):
    study = json.loads((ROOT / "tests/data/studies/hb-sheets.json").read_text())
    study["slope"]["reinforcement"] = study["slope"]["reinforcement"][sheets]
    found = result("fs", save(study))
    assert found["status"] == "converged"
    assert found["fs"] * 0.995 < found["fs_lower"] < found["fs"]
