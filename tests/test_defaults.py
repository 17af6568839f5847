"""A study with only the obvious keys gets the safe reading, and one more key gives the other."""

import json
import re
from math import log, sqrt
from pathlib import Path

import numpy as np
import pytest
from conftest import datasets, estimate, result, save, settings
from scipy.stats import norm
from studies import FOLDER, assumed, each, fs, refusal, run

BARS = "slope.reinforcement"
SEEPAGE = "slope.water.seepage"
SLOW = pytest.mark.slow


def near(value, share=0.01):
    return pytest.approx(value, rel=share)


def holds(point, pf):
    return point["pf_low"] <= pf <= point["pf_high"]


@pytest.mark.parametrize(
    ("name", "right", "key", "other"),
    [
        ("traffic", 1.314, {"slope.loads.0.consolidated": 1}, 1.538),
        (
            "aquifer",
            1.13,
            {f"materials.{m}.water": "table" for m in ["dike", "clay", "peat"]},
            1.28,
        ),
        ("rise-own-line", 1.21, {"materials.soil.follows_rise": False}, 1.58),
        ("drawdown-quake", 0.859, {"slope.seismic.consolidated": True}, 1.013),
        ("times", 1.095, {f"{SEEPAGE}.whole_event": False}, 1.340),
        ("ends", 1.264, {"slope.ends": "rough"}, 1.975),
        pytest.param("ditch-3d", 0.734, {"analysis.small_slips": False}, 1.227, marks=SLOW),
    ],
)
def test_a_default_is_the_safe_reading_and_a_key_gives_the_other(name, right, key, other):
    assert fs(name)["fs"] == near(right)
    assert fs(name, key)["fs"] == near(other)


def test_a_pond_consolidates_the_clay_under_it():
    shallow, deep = (fs("traffic", {"slope.water.table": [[0, y], [40, y]]})["fs"] for y in (4, 40))
    assert deep == near(shallow, 0.002)


@SLOW
def test_nails_are_passive_and_an_anchor_is_active():
    circles = {"analysis.surface.search": "circular"}
    assert fs("nails", circles)["fs"] == near(1.41)
    assert fs("nails", circles | each(BARS, 5, "action", "active"))["fs"] == near(1.78)
    assert fs("nails", {"analysis.method": "fem"})["fs"] == near(1.28, 0.02)
    anchors = circles | each(BARS, 5, "free_length", 3)
    assert (
        fs("nails", anchors)["fs"] == fs("nails", anchors | each(BARS, 5, "action", "active"))["fs"]
    )


@SLOW
def test_supports_that_are_typed_alike_share_their_errors():
    circles = {"analysis.surface.search": "circular"}
    shared = run("shared-bond", circles)
    assert shared["pf"] == near(3.8e-3, 0.2)
    assert "share their random numbers" in assumed(shared)
    apart = run("shared-bond", circles | {f"{BARS}.{k}.group": f"row {k}" for k in range(3)})
    assert apart["pf"] < shared["pf"] / 50
    assert apart["pf"] == near(apart["pf_by_elements"], 0.5)


@SLOW
def test_like_layers_that_touch_are_one_soil():
    assert holds(run("like-layers"), 0.121)
    assert holds(
        run("like-layers", {f"materials.c{k}.field.group": str(k) for k in range(5)}), 0.023
    )


def test_a_sweep_through_equal_means_does_not_change_what_is_shared():
    changes = {
        "sweep": {"materials.c2.cohesion.mean": [24.999, 25]},
        "reliability.realisations": 50,
    }
    run("like-layers", changes)
    found = datasets("estimate.h5")
    assert found["points/0/fs"] == near(found["points/1/fs"], 0.005)


@SLOW
def test_a_material_keeps_its_random_numbers_when_a_berm_is_added():
    run("berm-sweep", {"reliability.realisations": 60})
    found = datasets("estimate.h5")
    assert np.corrcoef(found["points/0/fs"], found["points/1/fs"])[0, 1] > 0.95


def test_an_earthquake_finds_the_soil_consolidated_at_rest():
    assert fs("drawdown-quake", {}, "--yield-coefficient")["yield_coefficient"] == near(0.097, 0.02)
    assert fs("drawdown-quake", {"slope.drawdown": None})["fs"] == near(0.933)


@SLOW
def test_times_only_say_what_to_report():
    found = fs("times")
    assert found["time"] == 7
    assert [moment["time"] for moment in found["times"]] == [0, 2, 9, 20]
    assert "missed_times" not in found["warning_codes"]
    assert fs("times", {f"{SEEPAGE}.times": [1]})["fs"] == near(found["fs"], 0.005)


@SLOW
def test_a_run_counts_the_failures_between_its_times():
    point = run("times", {"reliability.realisations": 60})
    assert point["pf"] > 0.05 + max(moment["pf"] for moment in point["times"])


def test_a_typed_cov_holds_at_every_depth():
    assert run("gradient")["pf"] == near(0.26, 0.25)
    assert run("gradient", {"materials.clay.cohesion_gradient.proportional": False})["pf"] < 2e-3


def test_a_passing_load_is_drawn_afresh_in_the_survived_state():
    afresh = run("survived-load")
    assert afresh["pf_prior"] == near(0.081, 0.05)
    assert holds(afresh, 0.070)
    assert holds(run("survived-load", {"slope.loads.0.permanent": True}), 0.019)
    by_form = {"reliability.method": "form", "reliability.realisations": None}
    assert run("survived-load", by_form)["pf"] == near(0.070, 0.15)


def test_form_gives_the_union_of_its_design_points():
    # Huang, Griffiths and Fenton quote 4.2e-3 to 4.4e-3 for this system.
    assert 4.0e-3 < run("form-one-mode")["pf"] < 4.5e-3
    assert run("form-one-mode", {"reliability.design_points": 1})["pf"] == near(1.9e-3, 0.06)


def sliding_block_pf(count=200_000, layers=200):
    """Of bedded-slab: the soil over any level slides if its shaking passes the strength there."""
    step, sigma = 4 / layers, sqrt(log(1 + 0.3**2))
    random, kept = np.random.default_rng(1), np.exp(-2 * step)
    normal, fails = random.standard_normal(count), np.zeros(count, bool)
    for layer in range(1, layers + 1):
        normal = kept * normal + sqrt(1 - kept**2) * random.standard_normal(count)
        fails |= 32 * np.exp(sigma * normal - sigma**2 / 2) < 0.3 * 20 * layer * step
    return fails.mean()


@SLOW
@pytest.mark.parametrize("resolve", ["all", "failures"])
def test_the_interval_holds_what_a_sliding_block_needs(resolve):
    real_sides = run("bedded-slab", {"reliability.resolve": resolve, "slope.extend": False})
    assert holds(real_sides, 0.044)
    # On ground that goes on, nothing but the far ends holds the block back.
    point = run("bedded-slab", {"reliability.resolve": resolve, "reliability.realisations": 500})
    assert 0.044 < point["pf_low"] < sliding_block_pf()


def test_a_default_mesh_follows_theta_and_fs_never_speaks_of_it():
    soil = {"unit_weight": 20, "cohesion": {"mean": 5, "cov": 0.3}, "friction_angle": 25}
    default = {"analysis.element_size": None, "field.theta": [40, 0.3], "materials.clay": soil}
    quick = {"reliability": {"realisations": 2}, "analysis.mesh_error": False}
    point = run("bedded", default | quick)
    assert "theta" not in " ".join(point["warnings"] + point["assumptions"])
    following = len(datasets("estimate.h5")["mesh/elements"])
    assert (
        "coarse_mesh"
        in run("bedded", default | quick | {"analysis.follow_theta": False})["warning_codes"]
    )
    assert following > len(datasets("estimate.h5")["mesh/elements"])
    for size in [None, 1]:
        assert "theta" not in json.dumps(fs("bedded", default | {"analysis.element_size": size}))


@SLOW
def test_a_reading_far_away_changes_nothing():
    Path("far.csv").write_text("x,y,off_section,cohesion\n18,4,5000,25\n")
    study = json.loads((FOLDER / "bedded.json").read_text())
    plain = estimate(study, {"reliability.realisations": 3000})
    study["materials"]["clay"]["observations"] = "far.csv"
    conditioned = estimate(study, {"reliability.realisations": 3000})
    assert plain["pf"] == near(2.8e-3, 0.2)
    assert conditioned["fs_mesh_error"] == near(plain["fs_mesh_error"], 0.25)
    assert conditioned["pf"] == near(plain["pf"], 0.2)


@pytest.mark.parametrize("method", ["fem", "bishop"])
def test_fs_takes_the_conditional_mean(clay, method):
    clay |= {"field": {"theta": 1e5}, "analysis": {"method": method}}
    prior = result("fs", save(clay))["fs"]
    Path("soft.csv").write_text("x,y,cohesion\n20,4,15\n")
    clay["materials"]["clay"]["observations"] = "soft.csv"
    # So long a theta makes the one reading the whole soil's strength.
    assert result("fs", save(clay))["fs"] == near(prior * 15 / 23)


LEVEL = f"{SEEPAGE}.levels.0.level"


@pytest.mark.parametrize(
    ("name", "readings"),
    [
        (
            "drawdown",
            [
                ("materials.dike.undrained", False, 1.75),
                ("materials.dike.undrained", {"b_bar": 1}, 0.98),
            ],
        ),
        (
            "ru-replaces-water",
            [("materials.soil.water", "none", 1.61), ("materials.soil.ru", None, 0.89)],
        ),
        (
            "open-side",
            [
                (f"{SEEPAGE}.sides.right", side, value)
                for side, value in [("seeps", 1.94), (0, 1.31), ("sealed", 1.08)]
            ],
        ),
        ("imperial-water", [("slope.water.unit_weight", 9.81, 1.67), ("units", "imperial", 0.98)]),
    ],
)
def test_an_ambiguous_study_is_refused_with_the_keys_that_settle_it(name, readings):
    said = refusal(name)
    for key, value, right in readings:
        assert key.rsplit(".", 1)[-1] in said
        assert fs(name, {key: value, "analysis.surface.search": "circular"})["fs"] == near(
            right, 0.015
        )


@pytest.mark.parametrize("command", ["run", "check", "seep", "compare"])
def test_every_command_refuses_it_and_writes_nothing(command):
    assert "rain_before" in refusal("wet-start", command=command)
    assert not list(Path().iterdir())


def test_rain_that_opens_wet_says_what_fell_before():
    for before, right in [(0.03, 1.025), (0, 1.798)]:
        assert fs("wet-start", {f"{SEEPAGE}.rain_before": before})["fs"] == near(right, 0.02)


@SLOW
def test_a_support_says_what_holds_it():
    assert "unlimited" in refusal("no-bond")
    active = each(BARS, 5, "action", "active") | {"analysis.surface.search": "circular"}
    assert fs("no-bond", active | each(BARS, 5, "bond", "unlimited"))["fs"] == near(1.95)
    assert fs("no-bond", active | each(BARS, 5, "bond", 30))["fs"] == near(1.78)


def test_a_random_level_has_an_sd_and_a_distribution():
    assert "gumbel" in refusal("level", command="run")
    with_cov = {LEVEL: {"mean": 102.5, "cov": 0.01, "distribution": "normal"}}
    assert "datum" in refusal("level", with_cov, "run")
    for distribution, right in [("normal", 4.6e-10), ("gumbel", 2.2e-4)]:
        point = run("level", {f"{LEVEL}.distribution": distribution})
        assert point["beta"] == near(-norm.ppf(right), 0.015)


@pytest.mark.parametrize(
    ("name", "own", "words", "other"),
    [
        ("associated-flow", 1.065, "no dilation", 0.896),
        ("no-tension-limit", 1.43, "dry crack", 1.00),
        ("line-load", 1.68, "0.6 wide", 0.62),
    ],
)
def test_an_assumption_gives_the_other_figure(name, own, words, other):
    found = fs(name)
    assert found["fs"] == near(own)
    (sentence,) = (text for text in found["assumptions"] if words in text)
    assert float(re.search(r"about ([\d.]+) in place", sentence)[1]) == near(other, 0.05)


@pytest.mark.parametrize("method", ["fem", "bishop", "spencer"])
def test_an_ordinary_study_draws_no_warning(method):
    study = {
        "units": "si",
        "slope": {
            "surface": [[0, 8], [15, 8], [31, 0], [50, 0]],
            "base": -6,
            "layers": [{"material": "till"}],
            "water": {"table": [[0, 4], [31, -0.5], [50, -0.5]]},
        },
        "materials": {
            "till": {
                "unit_weight": 19,
                "cohesion": {"mean": 6, "cov": 0.3},
                "friction_angle": {"mean": 24, "cov": 0.1},
            }
        },
        "field": {"theta": [20, 1]},
        "analysis": {"method": method},
        "reliability": {"realisations": 30},
    }
    for found in [result("fs", save(study)), estimate(study)]:
        assert found["warnings"] == found["warning_codes"] == []
        assert "dilates" in assumed(found)


def test_the_headline_is_refined_and_the_mesh_keeps_its_own(study):
    (point, _) = result("run", study, *settings({"reliability.realisations": 300}))["points"]
    failed = datasets("study.h5")["points/0/failed"]
    assert point["pf_on_mesh"] == near(failed.mean(), 1e-9)
    assert point["pf"] == point["pf_refined"] > 1.1 * point["pf_on_mesh"]
    assert point["beta"] == near(-norm.ppf(point["pf"]), 1e-6)
    assert datasets("study.h5")["pf"][0] == point["pf"]


@SLOW
def test_a_slow_soil_under_a_falling_level_says_what_it_stores():
    clay = {"materials.fill.permeability": 1e-3, "materials.fill.specific_storage": None}
    assert "materials.fill.specific_storage" in refusal("times", clay)
    assert fs("times", clay | {"materials.fill.specific_storage": 0})["fs"] > 0


def test_a_dry_crack_gives_the_figure_for_a_full_one():
    dry = {"slope.tension_crack.depth": 2, "analysis.method": "bishop"}
    full = fs("no-tension-limit", dry | {"slope.tension_crack.water_filled": True})["fs"]
    said = re.search(r"With it full.*? about ([\d.]+)", assumed(fs("no-tension-limit", dry)))
    assert float(said[1]) == near(full, 0.02)
