"""pf given a state that the same soil has stood."""

import json
import math
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import estimate, save, slipfield
from scipy import stats

NORMAL = {"mean": 0, "sd": 1, "distribution": "normal"}


def two_states(now, then, correlation, **reliability):
    """The two margins are standard normals, with these betas."""
    return {
        "formula": "b - (c * x + sqrt(1 - c * c) * y)",
        "variables": {"x": NORMAL, "y": NORMAL, "b": now, "c": 1},
        "failure": {"below": 0},
        "reliability": {
            "survived": {"variables.b": then, "variables.c": correlation},
            **reliability,
        },
    }


def exact(now, then, correlation):
    x = np.linspace(now, now + 8, 80_001)
    stood = stats.norm.cdf((then - correlation * x) / math.sqrt(1 - correlation**2))
    return np.trapezoid(stats.norm.pdf(x) * stood, x) / stats.norm.cdf(then)


@pytest.mark.parametrize("method", ["monte-carlo", "latin-hypercube", "importance", "subset"])
@pytest.mark.parametrize("states", [(2.0, 2.4, 0.95), (2.0, 0.3, 0.3)], ids=["milder", "harsher"])
def test_the_interval_holds_the_closed_form(method, states):
    study = two_states(*states, method=method, realisations=8000)
    found = [estimate(study, {"reliability.seed": seed}) for seed in range(8)]
    assert sum(own["pf_low"] <= exact(*states) <= own["pf_high"] for own in found) >= 7
    mean = lambda key: np.mean([own[key] for own in found])  # noqa: E731
    assert mean("pf") == pytest.approx(exact(*states), rel=0.1)
    assert mean("pf_prior") == pytest.approx(stats.norm.sf(states[0]), rel=0.1)
    assert mean("pf_survived_state") == pytest.approx(stats.norm.sf(states[1]), rel=0.1)


def test_form_finds_that_two_states_of_one_variable_are_nested():
    point = estimate(two_states(2.0, 2.4, 1, method="form"))
    assert point["pf"] == pytest.approx(1 - stats.norm.cdf(2) / stats.norm.cdf(2.4), rel=1e-3)


def column(name):
    with h5py.File("estimate.h5") as file:
        return file[f"points/0/{name}"][()]


@pytest.mark.parametrize("method", ["fem", "bishop"])
@pytest.mark.parametrize("resolve", ["all", "failures"])
@pytest.mark.slow
def test_it_leaves_out_just_those_that_fail_in_a_run_of_that_state(clay, method, resolve):
    clay["field"] = {"theta": 8}
    clay["analysis"] |= {"method": method} | ({"mesh_error": False} if method == "fem" else {})
    clay["reliability"] |= {"realisations": 300, "resolve": resolve}
    clay["slope"]["seismic"] = {"kh": 0.05}
    then = {"slope.seismic": None, "slope.loads": [{"x": [9, 15], "pressure": 25}]}
    estimate(clay, then | {"reliability.resolve": "all"})
    fell, fs = column("failed") == 1, column("fs")
    prior = estimate(clay)["pf"]
    fails = column("failed") == 1
    point = estimate(clay, {"reliability.survived": then})
    left_out = column("status") == 3
    assert (fell & ~fails).any()
    assert (fails & ~fell).any()
    assert np.all((left_out == fell) | (np.abs(fs - 1) < 0.01))
    assert point["pf"] == pytest.approx(fails[~left_out].mean())
    assert point["pf_prior"] == prior


def test_static_survival_is_a_case_of_it(clay):
    clay["slope"]["seismic"] = {"kh": {"mean": 0.08, "cov": 0.3}}
    old = estimate(clay, {"reliability.given_static_survival": True})
    new = estimate(clay, {"reliability.survived": {"slope.seismic": None}})
    assert 0 < old["pf"] == new["pf"] < new["pf_prior"]
    assert (old["pf_static"], old["pf_seismic"]) == (new["pf_survived_state"], new["pf_prior"])
    slipfield("report", "estimate.h5")
    assert "given that it stood" in Path("estimate.html").read_text()


@pytest.mark.parametrize(
    ("state", "cause"),
    [
        ({"field.theta": 3}, "a state differs only under"),
        ({"slope.watr.table": 3}, "water"),
        ({"slope.seismic.kh": {"mean": 0.1, "cov": 0.2, "permanent": True}}, "the mildest value"),
        ({"slope.surface": [[0, 14], [15, 14], [25, 5], [38, 5]]}, "may not add ground"),
    ],
)
def test_a_state_that_cannot_be_tried_is_refused(clay, state, cause):
    clay["field"] = {"theta": 8}
    clay["reliability"]["survived"] = state
    assert cause in slipfield("run", save(clay), status=2).stderr


def test_a_state_that_rules_out_every_failure_is_warned_of():
    point = estimate(two_states(1.5, 1.5, 1))
    assert point["pf"] == 0
    assert any("rules out every failure" in warning for warning in point["warnings"])


def test_a_random_load_may_not_take_the_draw_of_another(clay):
    loads = [
        {"x": [x, x + 3], "pressure": {"mean": 9, "cov": 0.3}, "permanent": True} for x in (4, 10)
    ]
    clay["slope"]["loads"] = loads
    clay["reliability"]["survived"] = {"slope.loads": loads[1:]}
    assert "keep the list's order" in slipfield("run", save(clay), status=2).stderr


def test_a_state_that_does_not_converge_is_counted_aloud():
    study = two_states(1, 1, 1, realisations=400)
    study["formula"] = "b - x + 0 * sqrt(c - y)"
    study["variables"]["c"] = 9
    point = estimate(study)
    in_doubt = column("survival_in_doubt").sum()
    assert in_doubt == pytest.approx(400 * stats.norm.sf(1), rel=0.3)
    assert any(own.startswith(f"{in_doubt} realisations did not") for own in point["warnings"])


def test_the_worst_realisation_is_not_one_that_was_left_out(clay):
    clay["slope"]["seismic"] = {"kh": 0.1}
    clay["reliability"]["resolve"] = "all"
    estimate(clay, {"reliability.given_static_survival": True})
    fs, left_out = column("fs"), column("status") == 3
    assert left_out[fs.argmin()]
    replayed = json.loads(slipfield("replay", "estimate.h5", "--json").stdout)
    assert replayed["realisation"] == np.where(left_out, np.inf, fs).argmin()
