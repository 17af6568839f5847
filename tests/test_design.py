"""The value that meets a target."""

import math
import signal
from pathlib import Path

import pytest
from conftest import estimate, result, save, slipfield, start, wait_until
from scipy import stats

import slipfield as package


def ratio(**reliability):
    return {
        "formula": "r / s",
        "variables": {"r": {"mean": 2, "cov": 0.2}, "s": {"mean": 1, "cov": 0.15}},
        "reliability": reliability,
    }


def mean_for(beta):
    r, s = math.log(1 + 0.2**2), math.log(1 + 0.15**2)
    return math.exp(beta * math.sqrt(r + s) + (r - s) / 2)


def design(study, *more, vary="variables.r", between="1,6"):
    return result("design", save(study), "--vary", vary, "--between", between, *more)


def test_form_finds_the_closed_form():
    found = design(ratio(method="form"), "--beta", 3.8)
    assert found["path"] == "variables.r.mean"
    assert found["value"] == pytest.approx(mean_for(3.8), rel=1e-3)
    assert found["beta"] == pytest.approx(3.8, abs=2e-3)
    assert "<svg" in Path("study.design.svg").read_text()


@pytest.mark.parametrize("method", ["monte-carlo", "subset"])
@pytest.mark.slow
def test_the_interval_holds_the_closed_form(method):
    exact = mean_for(stats.norm.isf(1e-4))
    found = [design(ratio(method=method, seed=seed), "--pf", 1e-4) for seed in range(12)]
    assert sum(own["value_low"] <= exact <= own["value_high"] for own in found) >= 10
    assert all(own["value_low"] <= own["value"] <= own["value_high"] for own in found)
    assert all(own["value"] == pytest.approx(exact, rel=0.08) for own in found)


@pytest.mark.parametrize(("between", "finding"), [("1,2", "no value"), ("4,6", "every value")])
def test_a_target_outside_the_range_is_said_to_be(between, finding):
    found = design(ratio(), "--beta", 3.8, between=between)
    assert found["value"] is None
    assert f"not inside the range: {finding}" in found["warnings"][0]


def test_an_annual_target():
    study = {
        "formula": "r - h",
        "variables": {"r": {"mean": 10, "sd": 1, "distribution": "normal"}, "h": 0},
        "failure": {"below": 0},
        "reliability": {"method": "form"},
        "sweep": {"variables.h": [3, 6, 9, 12, 15]},
        "hazard": {
            "path": "variables.h",
            "distribution": {"mean": 5, "sd": 1.2, "distribution": "normal"},
        },
    }
    found = design(study, "--beta", 4.2, between="8,14")
    assert found["value"] == pytest.approx(5 + 4.2 * math.hypot(1, 1.2), abs=0.02)


@pytest.mark.slow
def test_a_toe_is_moved_by_the_refined_pf_and_the_search_carries_on(clay):
    clay["field"] = {"theta": 5}
    clay["materials"]["clay"] |= {"cohesion": {"mean": 6, "cov": 0.3}, "friction_angle": 22}
    words = ["design", save(clay), "--vary=slope.surface.2.0", "--between=20,30", "--beta=3.5"]
    first = start(*words)
    wait_until(lambda: len(list(Path("study.design").glob("*.h5"))) > 1)
    first.send_signal(signal.SIGINT)
    assert first.wait() == 130
    found = result(*words)
    assert found == result(*words, "--folder=afresh")
    changes = {"slope.surface.2.0": found["value"], "reliability.seed": 9}
    again = estimate(clay, changes | {"reliability": {"method": "importance", "seed": 9}})
    assert again["beta"] == pytest.approx(3.5, abs=0.15)
    assert again["pf"] > again["pf_on_mesh"]


def test_from_python_into_the_report():
    found = package.design(ratio(), "variables.r", (1, 6), beta=3, progress=False)
    assert found["value"] == pytest.approx(mean_for(3), rel=0.03)
    page = package.report(package.run(ratio(), progress=False), include=[found])
    assert "<h2>Design</h2>" in page
    assert "target" in found.svg


@pytest.mark.parametrize(
    ("vary", "between", "target", "cause"),
    [
        ("variables", "1,6", "--beta=3", "not one number"),
        ("variables.r", "2,2", "--beta=3", "two different"),
        ("variables.r", "-1,6", "--beta=3", "with variables.r.mean = -1"),
        ("variables.r", "1,6", "--pf=3", "between 0 and 1"),
        ("variables.r.men", "1,6", "--beta=3", "mean"),
    ],
)
def test_a_search_that_makes_no_sense_is_refused(vary, between, target, cause):
    words = ["design", save(ratio()), "--vary", vary, "--between", between, target]
    assert cause in slipfield(*words, status=2).stderr
    assert not Path("study.design").exists()


def test_no_warning_is_lost_where_there_is_no_answer():
    study = ratio(method="form") | {"sweep": {"variables.s.mean": [3]}}
    found = design(study, "--beta", 3.8, between="4,6")
    assert "one mode" in " ".join(found["assumptions"])
    assert found["warning_codes"] == ["design_target", "sweep_left_out"]
