"""Reinforcement and piles, against statics."""

import copy
from math import hypot, log, pi, radians, sin, tan
from pathlib import Path
from xml.etree import ElementTree

import pytest
from conftest import estimate, result, save, settings, slipfield
from scipy import optimize, stats

#: A vertical cut 6 high, and the plane at 45 degrees through its toe.
WALL = {
    "slope": {
        "surface": [[-6, 0], [0, 0], [0, 6], [16, 6]],
        "base": -2,
        "layers": [{"material": "soil"}],
    },
    "materials": {"soil": {"unit_weight": 20, "cohesion": 12, "friction_angle": 20}},
    "analysis": {"method": "janbu", "surface": {"polyline": [[0, 0], [6, 6]]}},
}
ELEMENTS = {"analysis": {"element_size": 0.5}}
LEVEL = {"line": [[0, 2], [10, 2]], "strength": 60}


def wall(*bars, **keys):
    study = copy.deepcopy(WALL)
    held = [bar if "interface" in bar else {"bond": "unlimited"} | bar for bar in bars]
    study["slope"] |= {"reinforcement": [{"action": "active"} | bar for bar in held]} | keys
    return study


def fs(study, changes=None):
    return result("fs", save(study), *settings(changes or {}))


def of_wedge(along, across, is_passive=False):
    """With a force that has these parts against the sliding and into the plane."""
    weight, friction = 360 * sin(pi / 4), tan(radians(20))
    resisting = 12 * hypot(6, 6) + weight * friction
    if not is_passive:
        return (resisting + across * friction) / (weight - along)
    half = (resisting + along) / weight / 2
    return half + (half**2 + across * friction / weight) ** 0.5


@pytest.mark.parametrize(
    ("keys", "force", "limit"),
    [
        ({}, 60, "rupture"),
        ({"spacing": 2}, 60, "rupture"),
        ({"bond": 5, "plate": 60}, 40, "pull-out"),
        ({"bond": 5, "plate": 60, "end_plate": 7}, 47, "pull-out"),
        ({"bond": 9, "plate": 4}, 22, "stripping"),
        ({"bond": 9, "head_bond": 20}, 40, "stripping"),
        ({"bond": 9, "free_length": 6}, 36, "pull-out"),
        (
            {"interface": {"adhesion": 1, "friction_angle": 5}},
            4 + 320 * tan(radians(5)),
            "stripping",
        ),
    ],
)
@pytest.mark.parametrize("action", ["active", "passive"])
def test_a_bar_holds_a_wedge_with_the_least_of_its_limits(keys, force, limit, action):
    found = fs(wall(LEVEL | keys | {"action": action}))
    part = force / keys.get("spacing", 1) * sin(pi / 4)
    assert found["fs"] == pytest.approx(of_wedge(part, part, action == "passive"), rel=1e-5)
    [support] = found["supports"]
    assert (support["limit"], support["place"]) == (limit, pytest.approx([2, 2]))
    assert support["force"] == pytest.approx(force / (found["fs"] if action == "passive" else 1))


@pytest.mark.parametrize("method", ["ordinary", "spencer", "morgenstern-price"])
@pytest.mark.parametrize("action", ["active", "passive"])
def test_every_method_gives_the_wedge_facing_either_way(method, action):
    study = wall(LEVEL | {"action": action})
    study["analysis"] |= {"method": method, "moment_centre": [-1e5, 1e5]}
    part = 60 * sin(pi / 4)
    expected = of_wedge(part, part, action == "passive")
    assert fs(study)["fs"] == pytest.approx(expected, rel=1e-4)
    mirror = {
        "slope.surface": [[6, 0], [0, 0], [0, 6], [-16, 6]],
        "slope.reinforcement.0.line": [[0, 2], [-10, 2]],
        "analysis.surface.polyline": [[0, 0], [-6, 6]],
        "analysis.moment_centre": [1e5, 1e5],
    }
    assert fs(study, mirror)["fs"] == pytest.approx(expected, rel=1e-4)


def test_a_tangent_force_adds_no_friction():
    assert fs(wall(LEVEL | {"direction": "tangent"}))["fs"] == pytest.approx(of_wedge(60, 0))


@pytest.mark.parametrize("line", [[[0, 5], [4, 5]], [[2, 5], [2, -1]], [[0, 0], [6, 6]]])
def test_a_bar_that_is_passed_by_or_shortened_does_nothing(line):
    found = fs(wall({"line": line, "strength": 500}))
    assert found["fs"] == pytest.approx(of_wedge(0, 0))
    assert found["supports"] == [
        {"name": "reinforcement.0", "force": 0, "limit": "none", "place": None}
    ]


#: Ito and Matsui's force on 3 of a pile in clay, with a spacing of 2 and a diameter of 0.5.
FLOW = 12 * 3 * (2 * (3 * log(2 / 1.5) + tan(pi / 8) / 3 - 2) + 3) + 20 * 0.5 * 9 / 2


@pytest.mark.parametrize(
    ("keys", "force", "limit"),
    [
        ({"shear": 50}, 50, "shear"),
        ({"shear": 50, "moment": 30}, 30, "bending"),
        ({"diameter": 0.5, "action": "active"}, FLOW, "soil flow"),
    ],
)
def test_a_pile_holds_a_wedge_with_the_least_of_its_limits(keys, force, limit):
    pile = {"line": [[3, -2], [3, 6]], "spacing": 2, "action": "active"} | keys
    found = fs(wall(piles=[pile]), {"materials.soil.friction_angle": 0})
    [support] = found["supports"]
    assert (support["force"], support["limit"]) == (pytest.approx(force, rel=1e-3), limit)
    assert found["fs"] == pytest.approx(12 * 12 / (360 - force / 2), rel=1e-3)


@pytest.mark.parametrize(
    ("keys", "limits"),
    [
        ({"strength": 15}, {"rupture"}),
        ({"strength": 900, "bond": 1.5, "plate": 900}, {"pull-out"}),
        ({"strength": 900, "bond": 3, "end_plate": 900}, {"stripping"}),
    ],
)
@pytest.mark.slow
def test_in_elements_a_slide_breaks_pulls_out_or_strips_as_it_does_in_slices(keys, limits):
    study = wall(*({"line": [[0, y], [10, y]]} | keys for y in (1, 2.5, 4)))
    by_slices = fs(study, {"analysis": {"method": "spencer"}})
    found = fs(study, ELEMENTS)
    assert {support["limit"] for support in found["supports"]} == limits
    assert found["fs"] == pytest.approx(by_slices["fs"], rel=0.08)
    if limits == {"rupture"}:
        assert [each["force"] for each in found["supports"]] == pytest.approx([15] * 3, rel=0.01)


def test_in_elements_a_slide_passes_behind_short_nails():
    def nails(strength):
        return wall(*({"line": [[0, y], [1.5, y]], "strength": strength} for y in range(1, 6)))

    strong, stronger = (fs(nails(strength), ELEMENTS) for strength in (500, 5e6))
    assert {support["limit"] for support in strong["supports"]} == {"none"}
    assert stronger["fs"] == pytest.approx(strong["fs"], rel=0.003)
    assert strong["fs"] > 1.05 * fs(wall(), ELEMENTS)["fs"]


@pytest.mark.slow
def test_slices_warn_when_clay_can_be_squeezed_out_under_a_tie():
    study = {
        "slope": {
            "surface": [[15, 10], [25, 30], [57, 30]],
            "base": 10,
            "layers": [{"material": "clay"}],
            "reinforcement": [
                {"line": [[20, 20], [57, 20]], "strength": 9000, "bond": "unlimited"}
            ],
        },
        "materials": {"clay": {"unit_weight": 98, "cohesion": 350}},
        "analysis": {"method": "bishop"},
    }
    assert "squeezed out" in " ".join(fs(study)["warnings"])
    assert (
        "lower_by_elements"
        not in fs(study, {"slope.reinforcement.0.strength": 1000})["warning_codes"]
    )


def test_a_random_strength_gives_the_pf_of_its_distribution():
    needed = optimize.brentq(lambda force: of_wedge(*[force * sin(pi / 4)] * 2) - 1, 0, 200)
    bar = LEVEL | {"strength": {"mean": 40, "sd": 5, "distribution": "normal"}}
    apart = wall(bar, bar | {"line": [[0, 3], [10, 3]], "group": "other"}) | {
        "reliability": {"method": "form"}
    }
    assert estimate(apart)["beta"] == pytest.approx((80 - needed) / (5 * 2**0.5), rel=0.005)
    together = {f"slope.reinforcement.{k}.group": None for k in (0, 1)}
    assert estimate(apart, together)["beta"] == pytest.approx((80 - needed) / 10, rel=0.005)
    sampled = estimate(apart, together | {"reliability": {"method": "importance"}})
    assert sampled["pf_low"] < stats.norm.cdf((needed - 80) / 10) < sampled["pf_high"]


def test_only_the_length_in_the_ground_counts():
    bar = {"strength": 900, "bond": 9}
    found = fs(wall(bar | {"line": [[-3, 2], [30, 2]]}))
    assert found["fs"] == fs(wall(bar | {"line": [[0, 2], [16, 2]]}))["fs"]
    assert "reinforcement.0 from (0.00, 2.00) to (16.00, 2.00)" in found["warnings"][-1]


@pytest.mark.parametrize(
    ("line", "keys", "is_doubted"),
    [
        ([[10, 2], [0, 2]], {"bond": 5, "plate": 60}, True),
        ([[10, 2], [0.1, 2]], {"bond": 5, "free_length": 4}, True),
        ([[10, 2], [-1, 2]], {"bond": 5, "head_bond": 9}, True),
        ([[0, 2], [10, 2]], {"bond": 5, "plate": 60}, False),
        ([[10, 2], [0, 2]], {"bond": 5}, False),
        ([[0, 5], [10, 5.8]], {"bond": 5, "end_plate": 60}, False),
    ],
)
def test_a_nail_that_is_typed_from_its_far_end_is_doubted(line, keys, is_doubted):
    found = fs(wall({"line": line, "strength": 60} | keys))
    assert any("swap the two" in warning for warning in found["warnings"]) == is_doubted


def test_each_is_drawn_and_listed():
    study = wall(LEVEL, piles=[{"line": [[3, 6], [3, -2]], "shear": 20}])
    printed = slipfield("fs", save(study), "--picture", "wall.svg").stdout
    assert all(word in printed for word in ["reinforcement.0", "rupture", "piles.0", "shear"])
    drawn = [
        each
        for each in ElementTree.parse(Path("wall.svg")).iter()
        if each.get("stroke") == "#5e3c99"
    ]
    assert len(drawn) == 4


DITCH = [[-6, 0], [0, 0], [0, 6], [4, 6], [5, 1], [6, 6], [16, 6]]
PILE = {"line": [[3, 6], [3, -2]], "spacing": 2, "diameter": 0.5}
VISCOPLASTIC = {"analysis": {"solver": "viscoplastic"}}
ROCK = {"unit_weight": 20, "power_curve": {"a": 2, "b": 0.8}}


@pytest.mark.parametrize(
    ("changes", "key", "cause"),
    [
        ({"slope.reinforcement.0.line": [[0, 8], [9, 7]]}, "line", "outside the ground"),
        ({"slope.reinforcement.0.line": [[3, 3], [3, 3]]}, "line", "no length"),
        ({"slope.surface": DITCH}, "line", "leaves the ground"),
        ({"slope.reinforcement.0.strength": -1}, "strength", "at least 0"),
        ({"slope.reinforcement.0.free_length": 12}, "free_length", "no bonded length"),
        ({"slope.reinforcement.0.head_bond": 2}, "head_bond", "needs a"),
        (ELEMENTS | {"slope.reinforcement.0.direction": "tangent"}, "direction", "finite elements"),
        (VISCOPLASTIC, "reinforcement", "viscoplastic"),
        ({"slope.piles": [{"line": [[3, 6], [3, 0]]}]}, "shear", "diameter"),
        ({"slope.piles": [PILE | {"line": [[-3, 6], [-3, 1]]}]}, "line", "outside the ground"),
        ({"slope.piles": [PILE | {"line": [[1, 5], [9, 4]]}]}, "line", "steeper"),
        ({"slope.piles": [PILE | {"spacing": 0.5}]}, "spacing", "touch"),
        ({"slope.piles": [PILE], "materials.soil": ROCK}, "diameter", "curved envelope"),
    ],
)
def test_what_cannot_be_is_refused_by_its_key(changes, key, cause):
    refusal = slipfield("fs", save(wall(LEVEL)), *settings(changes), status=2).stderr
    assert key in refusal
    assert cause in refusal


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("analysis", [{"method": "bishop"}, ELEMENTS["analysis"]])
def test_water_behind_a_wall_does_not_hold_it_up(way, analysis):
    def with_step_at(x):
        study = wall(water={"table": [[-6 * way, 0], [x * way, 0], [x * way, 5], [16 * way, 5]]})
        study["slope"]["surface"] = [[x * way, y] for x, y in study["slope"]["surface"]]
        study["materials"]["soil"] = {"unit_weight": 20, "cohesion": 35}
        return fs(study | {"analysis": analysis})["fs"]

    assert with_step_at(0) == pytest.approx(with_step_at(0.5), rel=0.01)
