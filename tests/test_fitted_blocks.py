"""What `fit` offers is safe to paste, and the errors that readings share reach pf."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT, datasets, estimate, result, save, slipfield
from scipy import signal, stats

import slipfield as package

DEPTH = np.arange(0, 10, 0.02)


def wander(seed, theta=0.5):
    """A standard Markov field at `DEPTH`, averaged over 10 cm."""
    kept = np.exp(-2 * 0.02 / theta)
    fresh = np.random.default_rng(seed).normal(size=len(DEPTH) + 504)
    field = signal.lfilter([np.sqrt(1 - kept**2)], [1, -kept], fresh)[500:]
    return np.convolve(field, np.ones(5) / 5, "valid")


def said(found):
    return " ".join(found["warnings"])


@pytest.mark.parametrize(
    ("heading", "key"),
    [
        ("Cone resistance", None),
        ("qc (MPa)", None),
        ("Sleeve friction", None),
        ("Su (kPa)", "cohesion"),
        ("Distance", "cohesion"),
        ("tan(phi)", "tan_friction"),
        ("Friction angle", "friction_angle"),
        ("unit_weight", "unit_weight"),
    ],
)
def test_a_property_is_named_only_by_whole_words(heading, key):
    table = {heading: 20 + wander(0)}
    found = package.fit(table, heading)
    assert list(found["material"]) == [key] * bool(key)
    assert ("slipfield soundings" in said(found)) == (key is None)
    assert list(package.fit(table, heading, property="ru")["material"]) == ["ru"]


def test_depths_written_as_negative_give_the_same_trend():
    su = 20 + 4 * DEPTH + 3 * wander(1)
    fits = [package.fit({"z": sign * DEPTH, "su": su}, "su", depth="z") for sign in (1, -1)]
    assert fits[0]["trend"] == fits[1]["trend"]
    assert fits[0]["trend"]["per_depth_low"] < 4 < fits[0]["trend"]["per_depth_high"]


def test_a_falling_trend_is_kept_and_stops_under_the_data(clay):
    table = {"y": 10 - DEPTH[:400], "su": (70 - 5 * DEPTH + 3 * wander(2))[:400]}
    clay["materials"]["clay"] |= package.fit(table, "su", y="y")["material"]
    slipfield("field", save(clay), "-n", 300)
    found = datasets("study.field.h5")
    y = found["mesh/nodes"][found["mesh/elements"][:, :4], 1].mean(axis=1)
    assert found["field/cohesion"].mean(axis=0) == pytest.approx(20 + 5 * y.clip(2), rel=0.1)


def test_one_sounding_never_lends_its_theta_to_the_horizontal():
    found = package.fit({"z": DEPTH, "su": 40 + 6 * wander(3)}, "su", depth="z")
    across, up = found["material"]["field"]["theta"]
    assert up == pytest.approx(found["theta"], rel=1e-3)
    assert across > 10 * up
    assert len({theta[0] for theta in found["theta_sweep"]}) == 3
    assert "cannot fix the horizontal theta" in said(found)
    assert "no field" in said(package.fit({"su": 40 + 6 * wander(3)}, "su"))


def test_bounds_are_offered_only_on_many_independent_readings():
    su = 20 + 40 * stats.norm.cdf(wander(5, theta=2))
    found = package.fit({"z": DEPTH, "su": su}, "su", depth="z")
    assert found["distributions"][0]["name"] == "beta"
    assert "min" not in found["material"]["cohesion"]
    assert "too few to set bounds" in said(found)
    assert "min" in package.fit({"su": su}, "su")["material"]["cohesion"]


@pytest.mark.parametrize("count", [5, 10, 200])
def test_the_error_of_an_independent_mean_gives_students_interval(count):
    su = np.random.default_rng(count).normal(40, 4, count)
    found = package.fit({"su": su}, "su")["material"]["cohesion"]
    low, high = stats.t.interval(0.95, count - 1, scale=found["sd"] / np.sqrt(count))
    assert 1.96 * found["mean_sd"] == pytest.approx((high - low) / 2, rel=2e-3)


@pytest.mark.slow
def test_a_short_sounding_seldom_overstates_the_mean_by_twice_its_error():
    depth, draws = DEPTH[:400], 400
    factor = np.linalg.cholesky(np.exp(-2 * abs(depth[:, None] - depth) / 1.5))
    soundings = 40 + 6 * np.random.default_rng(7).normal(size=(draws, len(depth))) @ factor.T
    blocks = [package.fit({"z": depth, "su": su}, "su", depth="z")["material"] for su in soundings]
    even = [block["cohesion"] for block in blocks if "cohesion_gradient" not in block]
    overstated = sum(own["mean"] - 1.96 * own["mean_sd"] > 40 for own in even)
    assert overstated <= stats.binom.ppf(0.995, len(even), 0.025)


def test_the_error_of_a_bounded_mean_leaves_every_strength_positive(clay):
    bounded = {"distribution": "beta", "min": 2, "max": 60, "sd": 12, "mean_sd": 6}
    clay["materials"]["clay"]["cohesion"] = {"mean": 23} | bounded
    assert estimate(clay, {"analysis.method": "bishop"})["clipped_values"] == 0


def test_a_layer_is_chosen_by_depth_or_by_material(clay):
    su = np.where(DEPTH < 6, 30, 90) + 3 * wander(4)
    table = {"x": np.full(len(DEPTH), 5), "y": 9.99 - DEPTH, "depth": DEPTH, "su": su}
    clay["slope"]["layers"].append({"material": "stiff", "top": [[0, 4], [38, 4]]})
    clay["materials"]["stiff"] = {"unit_weight": 20, "cohesion": 90}
    by_depth = package.fit(table, "su", depth="depth", between=(5.99, 10))
    by_material = package.fit(table, "su", x="x", y="y", study=save(clay), material="stiff")
    assert [by_depth["mean"], by_material["mean"]] == pytest.approx([su[300:].mean()] * 2)


@pytest.mark.parametrize("method", ["monte-carlo", "importance"])
@pytest.mark.parametrize("analysis", ["fem", "bishop"])
def test_shared_errors_give_the_closed_form(clay, analysis, method):
    clay["analysis"] |= {"method": analysis, "mesh_error": False}
    clay["reliability"] = {"method": method, "realisations": 1000}
    clay["materials"]["clay"]["cohesion"] |= {"cov": 0.05, "mean_sd": 2.3, "bias_cov": 0.2}
    variance = np.log1p(np.square([0.05, 0.1, 0.2])).sum()
    median = np.log(result("fs", save(clay))["fs"]) - variance / 2
    found = estimate(clay)
    assert found["pf"] == pytest.approx(
        stats.norm.cdf(-median / np.sqrt(variance)), rel=3 * found["pf_cov"]
    )


@pytest.mark.parametrize("proportional", [False, True])
def test_the_gradient_takes_in_a_trend_and_shared_errors(clay, proportional):
    clay["field"] = {"theta": 10}
    clay["analysis"]["tolerance"] = 1e-3
    soil = clay["materials"]["clay"]
    soil["cohesion"] |= {"mean_sd": 2, "bias_cov": 0.2}
    soil["cohesion_gradient"] = {"rate": 2, "below": 10, "proportional": proportional}
    model = package.Model(clay)
    normals = np.random.default_rng(0).normal(size=(1, model.dimension))
    gradient = model.evaluate(normals, gradient=True).gradient["normals"][0]
    ways = np.vstack([np.eye(model.dimension)[-2:], gradient / np.linalg.norm(gradient)])
    above, below = (model.factor_of_safety(normals + sign * 0.3 * ways) for sign in (1, -1))
    assert ways @ gradient == pytest.approx((above - below) / 0.6, rel=0.03)


def observed(clay, y, values, **columns):
    pd.DataFrame({"x": 14, "y": y, "cohesion": values} | columns).to_csv("cpt.csv", index=False)
    clay["field"] = {"theta": [40, 2]}
    clay["materials"]["clay"]["observations"] = "cpt.csv"
    return clay


@pytest.mark.parametrize("values", [[20, 9999, 22, 25], [340, 380, 350, 400], [0.02] * 4])
def test_readings_that_the_distribution_cannot_give_are_refused(clay, values):
    refused = slipfield("run", save(observed(clay, [2, 4, 6, 8], values)), status=2)
    assert "standard deviations" in refused.stderr


def test_close_readings_with_one_error_are_worth_no_more_than_their_blocks(clay):
    clay["reliability"]["realisations"] = 400
    spreads = [
        estimate(observed(clay, DEPTH[1::step], 23, cohesion_sd=12))["fs_sd"] for step in (1, 5)
    ]
    assert spreads[0] == pytest.approx(spreads[1], rel=0.1)


def test_a_sounding_far_off_the_section_tells_nothing(clay):
    near, far = (
        estimate(observed(clay, DEPTH[1::25], 15, off_section=offset))["fs_mean"]
        for offset in (0, 500)
    )
    unseen = estimate(clay, {"materials.clay.observations": None})["fs_mean"]
    assert far == pytest.approx(unseen, rel=0.04)
    assert near < 0.85 * unseen


def test_three_commands_lead_from_soundings_to_a_pf_with_nkts_error():
    site = ROOT / "configs/site"
    cone = ["--section", "1000,2000,1052,2039", "--nkt", 15, "--unit-weight", 19]
    slipfield("soundings", *site.glob("*.gef"), *cone, "-o", "su.csv")
    columns = ["--column", "cohesion", "--x", "x", "--y", "y", "--material", "clay"]
    Path("out").mkdir()
    slipfield("fit", "su.csv", *columns, "--study", site / "slope.json", "--write", "out/fit.json")
    study = json.loads(Path("out/fit.json").read_text())
    assert study["materials"]["clay"]["observations"] == "../su.csv"
    quick = {"sweep": None, "analysis.element_size": 1.5, "reliability.realisations": 300}
    found = estimate("out/fit.json", quick)
    exact = estimate("out/fit.json", quick | {"materials.clay.cohesion.bias_cov": 0})
    assert found["fs_sd"] / found["fs_mean"] > 0.15 > 2 * exact["fs_sd"] / exact["fs_mean"]
    assert "which pf leaves out" in said(exact)
