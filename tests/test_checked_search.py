"""Searches by slices, which finite elements check and guide."""

import random
from math import pi

import pytest
from conftest import result, save, settings
from studies import assumed, fs, run

FEM = {"analysis": {"method": "fem"}}
CIRCLES = {"analysis.surface.search": "circular"}
GAP = "lower_by_elements"


def near(value, share=0.01):
    return pytest.approx(value, rel=share)


@pytest.mark.parametrize("method", ["spencer", "bishop"])
@pytest.mark.parametrize(
    ("name", "circular", "low", "high"),
    [
        ("seam", 1.395, 0.75, 0.79),
        pytest.param("pit-seam", 1.427, 0.89, 0.945, marks=pytest.mark.slow),
    ],
)
def test_free_surfaces_take_over_where_circles_miss_a_seam(name, circular, low, high, method):
    found = fs(name, {"analysis.method": method})
    assert low < found["fs"] < high
    assert found["fs_circular"] == near(circular, 0.04)
    assert "free surfaces are searched too" in assumed(found)
    assert GAP not in found["warning_codes"]


def test_circles_alone_can_be_asked_for_and_the_gap_is_told():
    found = fs("seam", CIRCLES)
    assert found["fs"] == near(1.395)
    assert GAP in found["warning_codes"]


@pytest.mark.slow
def test_a_run_searches_every_realisation_as_it_does_the_mean():
    point = run("seam", {"reliability.realisations": 20})
    assert point["fs_mean"] == near(0.77, 0.08)


@pytest.mark.slow
def test_a_free_search_starts_along_each_weak_zone():
    given = {"analysis.surface": {"polyline": [[252, 120], [275, 87.3], [400, -0.2], [402, 0]]}}
    assert fs("pit-joints", given)["fs"] == near(1.201)
    assert fs("pit-joints", {"analysis.surface.exit": [395, 410]})["fs"] <= 1.201


def test_a_free_surface_is_one_that_can_slide():
    assert fs("fill-on-clay")["fs"] == near(1.1, 0.025)
    assert fs("fill-on-clay", {"analysis.surface.internal_shear": False})["fs"] == near(1.011)


@pytest.mark.parametrize("width", [2, 4])
def test_prandtls_footing_on_free_surfaces(width):
    study = {
        "slope": {
            "surface": [[0, 0], [10 * width, 0]],
            "base": -2.5 * width,
            "layers": [{"material": "clay"}],
            "loads": [{"x": [4.5 * width, 5.5 * width], "pressure": 100}],
        },
        "materials": {"clay": {"unit_weight": 18, "cohesion": 100}},
        "analysis": {"method": "spencer", "surface": {"search": "non-circular"}},
    }
    assert result("fs", save(study))["fs"] == near(2 + pi, 0.025)


@pytest.mark.slow
def test_a_slide_on_an_old_shear_draws_no_false_warning():
    found = fs(
        "drain-residual", {"analysis.method": "spencer", "analysis.surface.search": "non-circular"}
    )
    assert 0.815 < found["fs"] < 0.855
    assert GAP not in found["warning_codes"]


def test_a_guided_search_comes_near_the_elements_past_a_pile():
    found, other = fs("pile-seam"), fs("pile-seam", FEM)["fs"]
    assert other == near(1.051)
    assert found["fs"] < 1.06 * other
    assert (GAP in found["warning_codes"]) == (found["fs"] > 1.05 * other)


def test_a_gap_that_no_surface_closes_is_told_with_both_figures():
    found, other = fs("anchors", {"analysis": {"method": "bishop"}}), fs("anchors", FEM)["fs"]
    assert other == near(2.545)
    warning = found["warnings"][found["warning_codes"].index(GAP)]
    assert f"{other:.3f}" in warning
    assert f"{found['fs']:.3f}" in warning


@pytest.mark.slow
def test_realisations_near_failure_are_checked_by_elements():
    point = run("bedded", {"analysis": {"method": "bishop"}})
    assert point["pf"] == near(1.0e-3, 0.25)
    assert point["pf_by_elements"] == near(2.8e-3, 0.35)
    assert GAP in point["warning_codes"]


def test_inclined_nails_hold_a_steep_wall():
    found = fs("nailed-wall", CIRCLES)
    assert found["fs"] == near(1.41, 0.07)
    assert "1.410" in " ".join(found["warnings"])
    assert not fs("nailed-wall", FEM)["warnings"]
    assert any(nail["force"] > 0 for nail in found["supports"])


@pytest.mark.slow
def test_a_short_pile_gives_no_more_than_its_ground_can_hold():
    found = fs("short-pile")
    assert found["fs"] == near(1.11, 0.03)
    assert found["supports"][0]["limit"] == "bearing"
    assert (
        fs("short-pile", {"slope.piles.0.line": [[72, 17.4], [72, 4]]})["fs"] > 1.05 * found["fs"]
    )


def test_slices_honour_a_dilation_angle():
    found = fs("dilation")
    assert (found["fs"], found["fs_associated"]) == near((1.713, 1.840))
    assert found["fs"] == near(fs("dilation", FEM)["fs"], 0.02)
    assert fs("dilation", {"analysis.use_dilation": False})["fs"] == near(1.840)


def test_searched_circles_follow_the_base():
    assert fs("follow-base", CIRCLES)["fs"] == near(1.33)
    assert fs("follow-base", CIRCLES | {"analysis.surface.follow_base": False})["fs"] == near(1.49)


@pytest.mark.parametrize("method", ["fem", "bishop"])
def test_a_slip_that_a_side_stops_goes_on_over_level_ground(method):
    by = {"analysis.method": method}
    found, wide = (
        fs("side-boundary", by),
        fs("side-boundary", by | {"slope.surface": [[-40, 5], [3, 5], [13, 0], [56, 0]]}),
    )
    assert found["fs"] == near(1.19, 0.02)
    assert found["fs"] == near(wide["fs"])
    assert "side_boundary" not in found["warning_codes"]
    assert "goes on level" in assumed(found)


def test_a_side_that_is_real_still_stops_it():
    found = fs("side-boundary", {"slope.extend": False, "analysis.method": "bishop"} | CIRCLES)
    assert found["fs"] == near(1.37)
    assert "side_boundary" in found["warning_codes"]
    limited = fs("side-boundary", {"analysis.method": "bishop", "analysis.surface.entry": [0, 3]})
    assert limited["entry_x"] >= 0
    assert limited["exit_x"] <= 16


@pytest.mark.slow
def test_a_run_on_added_ground_replays():
    random_soil = {"materials.soil.cohesion": {"mean": 20, "cov": 0.2}, "field.theta": 6}
    point = run(
        "side-boundary", random_soil | {"reliability.realisations": 20, "analysis.element_size": 1}
    )
    assert "side_boundary" not in point["warning_codes"]
    worst = result("replay", "estimate.h5")
    assert worst["fs"] < point["fs_mean"] < 1.2
    by_slices = result("replay", "estimate.h5", *settings({"analysis.method": "bishop"}))
    assert by_slices["fs"] == near(worst["fs"], 0.08)


@pytest.mark.slow
def test_a_sliver_is_local_and_the_slope_has_its_own_fs():
    found = fs("sliver")
    assert (found["mode"], found["fs_global"]) == ("local", near(0.76, 0.03))
    assert found["fs"] < found["fs_global"]


@pytest.mark.slow
def test_a_tiny_circle_in_a_realisation_is_local():
    run("cutting", {"reliability.realisations": 131})
    found = result("replay", "estimate.h5", "--realisation", 130)
    assert found["mode"] == "local"
    assert found["fs_global"] > found["fs"]


def generated(seed):
    """One to three benches of c-phi soil, with any of a seam, a water table and nails or a pile."""
    draw = random.Random(seed)
    benches, x, y = draw.randint(1, 3), 20.0, 0.0
    rises = [draw.uniform(3, 7) for _ in range(benches)]
    y = height = sum(rises)
    ground = [[0, y], [x, y]]
    for rise in rises:
        x, y = x + rise * draw.uniform(0.7, 2.5), y - rise
        ground += [[x, y], [x + 3, y]]
        x += 3
    toe, width = x - 3, x + 20
    ground[-1][0] = width
    soil = {
        "unit_weight": 19,
        "cohesion": draw.uniform(6, 30),
        "friction_angle": draw.uniform(15, 34),
    }
    slope = {"surface": ground, "base": -height / 2, "layers": [{"material": "soil"}]}
    materials = {"soil": soil}
    if draw.random() < 0.7:
        left, right, thick = (
            draw.uniform(0, 0.6) * height,
            draw.uniform(-0.3, 0) * height,
            draw.uniform(0.1, 0.8),
        )
        slope["layers"] += [
            {"material": "seam", "top": [[0, left], [width, right]]},
            {"material": "soil", "top": [[0, left - thick], [width, right - thick]]},
        ]
        materials["seam"] = {
            "unit_weight": 19,
            "cohesion": draw.uniform(0, 5),
            "friction_angle": draw.uniform(8, 18),
        }
    if draw.random() < 0.5:
        slope["water"] = {"table": [[0, draw.uniform(0, 0.5) * height], [toe, -0.2], [width, -0.2]]}
    (x0, y0), (x1, y1) = ground[1:3]
    support = draw.choice(["nails", "pile", None])
    if support == "nails":
        heads = [[x0 + share * (x1 - x0), y0 + share * (y1 - y0)] for share in (0.25, 0.5, 0.75)]
        slope["reinforcement"] = [
            {"line": [[x, y], [x - 9, y - 2]], "strength": 120, "bond": 15, "plate": 60}
            for x, y in heads
        ]
    if support == "pile":
        x, y = (x0 + x1) / 2, (y0 + y1) / 2
        slope["piles"] = [
            {"line": [[x, y], [x, y - draw.uniform(0.4, 0.9) * height]], "shear": 150}
        ]
    method = draw.choice(["bishop", "spencer", "morgenstern-price"])
    return {"units": "si", "slope": slope, "materials": materials, "analysis": {"method": method}}


@pytest.mark.parametrize(
    "seed", [pytest.param(seed, marks=[pytest.mark.slow] * (seed >= 4)) for seed in range(80)]
)
def test_slices_are_never_far_over_the_elements_without_saying_so(seed):
    path = save(generated(seed))
    found, by_elements = result("fs", path), result("fs", path, *settings(FEM))
    assert found["fs"] <= 1.08 * by_elements["fs"] or GAP in found["warning_codes"]
    if not {"reinforcement", "piles"} & generated(seed)["slope"].keys():
        assert found["fs"] <= 1.15 * by_elements["fs"]
