"""A fragility curve over a hazard, against closed forms and Deltares' levee."""

import math
from pathlib import Path

import numpy as np
import pytest
from conftest import assert_same_bits, result, save, settings, slipfield
from scipy import integrate, stats

LOAD = {"mean": 5, "sd": 1.2, "distribution": "normal"}


def margin(levels, hazard, method="form", **reliability):
    """A normal resistance less a level, so that beta is 10 less the level."""
    return {
        "formula": "r - h",
        "variables": {"r": {"mean": 10, "sd": 1, "distribution": "normal"}, "h": 0},
        "failure": {"below": 0},
        "reliability": {"method": method, **reliability},
        "sweep": {"variables.h": list(levels)},
        "hazard": {"path": "variables.h", **hazard},
    }


def run(study, *more):
    return result("run", save(study), "--force", *more)


def over(distribution):
    chance = lambda level: stats.norm.cdf(level - 10) * distribution.pdf(level)  # noqa: E731
    return integrate.quad(chance, -5, 40, points=[3.8, 10], limit=200)[0]


SCALE = 1.2 * math.sqrt(6) / math.pi


@pytest.mark.parametrize(
    ("family", "distribution"),
    [
        ("normal", stats.norm(5, 1.2)),
        ("gumbel", stats.gumbel_r(5 - np.euler_gamma * SCALE, SCALE)),
        ("exponential", stats.expon(3.8, 1.2)),
    ],
)
def test_a_straight_curve_gives_the_exact_integral(family, distribution):
    study = margin([2, 6, 9, 13, 17], {"distribution": LOAD | {"distribution": family}})
    hazard = run(study)["hazard"]
    assert hazard["pf"] == pytest.approx(over(distribution), rel=2e-3)
    assert hazard["beta"] == pytest.approx(-stats.norm.ppf(hazard["pf"]))
    assert hazard["levels"][1]["exceedance"] == pytest.approx(distribution.sf(6), rel=5e-3)
    shares = [level["share"] for level in hazard["levels"]]
    assert sum(shares) + hazard["share_outside"] == pytest.approx(1)
    assert hazard["warnings"] == []


def test_the_failures_gather_about_the_design_point():
    low, middle, high = run(margin(range(2, 15), {"distribution": LOAD}))["hazard"][
        "failure_levels"
    ]
    levels = np.linspace(0, 20, 20001)
    below = np.cumsum(stats.norm.cdf(levels - 10) * stats.norm.pdf(levels, 5, 1.2))
    exact = np.interp([0.1, 0.5, 0.9], below / below[-1], levels)
    assert [low, middle, high] == pytest.approx(exact, abs=0.01)


@pytest.mark.parametrize("method", ["monte-carlo", "importance", "subset"])
@pytest.mark.slow
def test_the_interval_holds_the_closed_form(method):
    exact = stats.norm.cdf(-5 / math.hypot(1, 1.2))
    study = margin(range(4, 13), {"distribution": LOAD}, method, realisations=3000)
    found = [run(study, "--set", f"reliability.seed={seed}")["hazard"] for seed in range(8)]
    assert sum(own["pf_low"] <= exact <= own["pf_high"] for own in found) >= 7
    assert np.mean([own["pf"] for own in found]) == pytest.approx(exact, rel=0.1)


def test_deltares_levee():
    lognormal = lambda mean, sd: {"mean": mean, "sd": sd}  # noqa: E731
    study = {
        "formula": "crest - h - T * sqrt(9.81 * Hs / (2 * pi)) / 3",
        "variables": {
            "crest": lognormal(10, 0.05),
            "T": lognormal(6, 2),
            "Hs": lognormal(3, 1),
            "h": 0,
        },
        "failure": {"below": 0},
        "reliability": {"method": "form"},
        "sweep": {"variables.h": [0.5 + 0.5 * k for k in range(18)]},
        "hazard": {"path": "variables.h", "exceedance": [[0.5, 1], [10.5, math.exp(-10)]]},
    }
    assert run(study)["hazard"]["pf"] == pytest.approx(0.0298, rel=0.03)
    study["hazard"] = {
        "path": "variables.h",
        "distribution": {"mean": 1.5, "sd": 1, "distribution": "exponential"},
    }
    study["reliability"] = {"method": "latin-hypercube", "realisations": 40_000}
    assert run(study)["hazard"]["pf"] == pytest.approx(0.0298, rel=0.03)


@pytest.mark.parametrize(("levels", "side"), [([2, 3, 4], "over 4"), ([8, 9, 12], "under 8")])
def test_a_short_sweep_is_warned_of_and_errs_high(levels, side):
    hazard = run(margin(levels, {"distribution": LOAD}))["hazard"]
    assert any(f"levels {side}, outside" in warning for warning in hazard["warnings"])
    assert hazard["pf_low"] < over(stats.norm(5, 1.2)) < 1.001 * hazard["pf"]


def test_levels_with_no_failure_are_warned_of():
    study = margin([2, 4, 6, 8, 10], {"distribution": LOAD}, "monte-carlo", realisations=200)
    hazard = run(study)["hazard"]
    assert any("No failure was seen" in warning for warning in hazard["warnings"])
    assert hazard["pf_high"] > over(stats.norm(5, 1.2))


def test_each_alternative_has_its_own_curve():
    study = margin([2, 8, 14], {"distribution": LOAD})
    study["sweep"]["variables.r.mean"] = [10, 11]
    summary = run(study)
    assert "hazard" not in summary
    for hazard, mean in zip(summary["hazards"], [10, 11], strict=True):
        assert hazard["parameters"] == {"variables.r.mean": mean}
        assert hazard["beta"] == pytest.approx((mean - 5) / math.hypot(1, 1.2), abs=2e-3)


def test_a_slope_in_an_earthquake(clay):
    clay["sweep"] = {"slope.seismic.kh": [0, 0.05, 0.1, 0.2]}
    clay["field"] = {"theta": 8}
    plain = run(clay)
    assert "hazard" not in plain
    Path("before.h5").write_bytes(Path("study.h5").read_bytes())
    table = [[0, 1], [0.05, 0.02], [0.2, 1e-4]]
    more = settings({"hazard": {"path": "Slope.Seismic.KH", "exceedance": table}})
    hazard = result("run", "study.json", *more)["hazard"]
    assert_same_bits("before.h5", "study.h5")
    assert result("summary", "study.h5")["hazard"] == hazard
    points = plain["points"]
    assert points[0]["pf"] < hazard["pf"] < points[1]["pf"]
    assert hazard["pf_on_mesh"] < hazard["pf"] == hazard["pf_refined"] < hazard["pf_high"]
    areas = [point["failure_area"] for point in points]
    assert min(areas) < hazard["expected_sliding_area"] / hazard["pf_refined"] < max(areas)
    slipfield("report", "study.h5", "--point", 0)
    assert "Over the hazard" in Path("study.html").read_text()


@pytest.mark.parametrize(
    ("hazard", "cause"),
    [
        ({}, "give one of"),
        ({"distribution": LOAD, "path": "variables.r.sd"}, "sweep it"),
        ({"exceedance": [[1, 10], [2, 100]]}, "return period"),
        ({"exceedance": [[1, 0.1], [2, 0.9]]}, "likelier to be passed"),
        ({"exceedance": [[1, 0.1], [2, 0.1]]}, "must fall"),
        ({"distribution": LOAD | {"sd": 0}}, "no spread"),
    ],
)
def test_a_hazard_that_makes_no_sense_is_refused(hazard, cause):
    assert cause in slipfield("run", save(margin([2, 8], hazard)), status=2).stderr


def test_a_level_that_was_stood_does_not_hide_those_just_over_it():
    flood = {"mean": 6.5, "sd": 0.4, "distribution": "normal"}
    study = margin([6, 8, 10, 12], {"distribution": flood}, survived={"variables.h": 6})
    levels = np.linspace(6, 10, 4001)
    given = (stats.norm.cdf(levels - 10) - stats.norm.cdf(-4)) / stats.norm.cdf(4)
    exact = np.trapezoid(given * stats.norm.pdf(levels, 6.5, 0.4), levels)
    coarse = run(study)["hazard"]
    assert coarse["pf_low"] < exact < coarse["pf"]
    assert any("too far apart" in warning for warning in coarse["warnings"])
    study["sweep"]["variables.h"] = [5 + k / 4 for k in range(18)]
    assert run(study)["hazard"]["pf"] == pytest.approx(exact, rel=0.03)


def test_a_survived_state_that_follows_the_sweep_is_warned_of():
    study = margin([2, 8, 12], {"distribution": LOAD}, survived={"variables.r.mean": 10.1})
    warnings = run(study)["hazard"]["warnings"]
    assert any("does not fix variables.h" in warning for warning in warnings)
