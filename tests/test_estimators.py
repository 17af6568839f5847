"""Each estimator against a closed form."""

import math

import numpy as np
import pytest
from conftest import CASES, datasets, estimate, result, save, settings, slipfield
from scipy import stats
from scipy.stats import norm

MOMENT_METHODS = ["taylor", "fosm", "rosenblueth", "li"]


def normal(mean, sd, **more):
    return {"mean": mean, "sd": sd, "distribution": "normal", **more}


def formula(text, method, variables, **more):
    return {"formula": text, "variables": variables, "reliability": {"method": method}, **more}


@pytest.mark.parametrize("method", [*MOMENT_METHODS, "form"])
def test_a_correlated_margin_has_its_exact_index(method):
    variables = {"R": normal(10, 2), "S": normal(5, 1.5)}
    study = formula(
        "R - S", method, variables, correlations=[["R", "S", 0.4]], failure={"below": 0}
    )
    point = estimate(study)
    assert point["beta"] == pytest.approx(5 / math.sqrt(4 + 2.25 - 2 * 0.4 * 3), rel=1e-4)
    assert point["pf"] == pytest.approx(norm.cdf(-point["beta"]))


def test_the_taylor_series_gives_shares_and_three_tails():
    point = estimate(formula("a + b", "taylor", {"a": normal(1, 0.3), "b": normal(0.8, 0.4)}))
    assert point["variance_shares"] == pytest.approx({"a": 0.36, "b": 0.64})
    log_sd = math.sqrt(math.log(1 + (0.5 / 1.8) ** 2))
    assert point["beta_lognormal"] == pytest.approx(math.log(1.8) / log_sd - log_sd / 2)
    shape = ((1.8 / 0.5) ** 2 - 1) / 2
    assert point["pf_beta"] == pytest.approx(stats.beta(shape, shape, scale=3.6).cdf(1))
    assert point["evaluations"] == 5


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("orthogonal", [False, True])
def test_lis_method_is_exact_for_the_mean_of_any_quadratic(seed, orthogonal):
    rng = np.random.default_rng(seed)
    n = rng.integers(2, 7)
    means, sds, linear = rng.uniform(1, 3, n), rng.uniform(0.1, 1, n), rng.normal(size=n)
    square, correlation = rng.normal(size=(n, n)) / 10, np.corrcoef(rng.normal(size=(n, 3 * n)))
    pairs = [(i, j) for i in range(n) for j in range(n)]
    terms = [f"({square[i, j]}) * x{i} * x{j}" for i, j in pairs]
    terms += [f"({linear[i]}) * x{i}" for i in range(n)]
    variables = {f"x{i}": normal(means[i], sds[i]) for i in range(n)}
    correlations = [[f"x{i}", f"x{j}", correlation[i, j]] for i, j in pairs if i < j]
    study = formula(" + ".join(terms), "li", variables, correlations=correlations)
    point = estimate(study, {"reliability.orthogonal": orthogonal})
    exact = (
        linear @ means
        + (square * (np.outer(means, means) + np.outer(sds, sds) * correlation)).sum()
    )
    assert point["fs_mean"] == pytest.approx(exact, abs=1e-5)
    assert point["evaluations"] == (2 * n + 1 if orthogonal else (n * n + 3 * n + 2) // 2)


def test_rosenblueths_points_carry_the_skew():
    point = estimate(formula("x^3", "rosenblueth", {"x": normal(2, 0.5, skew=1.2)}))
    assert point["fs_mean"] == pytest.approx(8 + 3 * 2 * 0.25 + 1.2 * 0.125)


def test_form_is_exact_for_a_ratio_of_lognormals():
    point = estimate(
        formula("R / S", "form", {"R": {"mean": 3, "cov": 0.3}, "S": {"mean": 1, "cov": 0.2}})
    )
    spreads = np.sqrt(np.log([1.09, 1.04]))
    length = np.hypot(*spreads)
    assert point["beta"] == pytest.approx(
        (math.log(3) - (spreads**2 @ [0.5, -0.5])) / length, rel=1e-3
    )
    assert point["design_point"]["R"] == pytest.approx(point["design_point"]["S"], rel=1e-3)
    assert list(point["sensitivities"].values()) == pytest.approx(
        spreads * [1, -1] / length, abs=1e-3
    )
    assert not point["warnings"]


def test_a_latin_hypercube_takes_each_stratum_once():
    estimate(
        formula("x", "latin-hypercube", {"x": normal(0, 1)}), {"reliability.realisations": 500}
    )
    strata = np.floor(500 * norm.cdf(datasets("estimate.h5")["points/0/fs"]))
    assert sorted(strata) == list(range(500))


@pytest.mark.parametrize(("sigmas", "sd"), [(4, 3), (6, 2)])
def test_a_range_gives_the_sd(sigmas, sd):
    point = estimate(formula("x", "taylor", {"x": {"range": [4, 16], "sigmas": sigmas}}))
    assert (point["fs_mean"], point["fs_sd"]) == pytest.approx((10, sd))


@pytest.mark.parametrize("analysis", ["fem", "bishop"])
@pytest.mark.parametrize(
    "method", ["monte-carlo", "latin-hypercube", "importance", "subset", "form", *MOMENT_METHODS]
)
def test_every_estimator_works_with_elements_and_slices(clay, analysis, method):
    # FS is in proportion to the one cohesion, so with a lognormal model factor it is lognormal.
    changes = {
        "analysis.method": analysis,
        "reliability.method": method,
        "reliability.realisations": 600,
        "analysis.mesh_error": False,
    }
    changes["reliability.model_factor"] = {"mean": 1.2, "cov": 0.1}
    mean = 1.2 * result("fs", save(clay), *settings(changes))["fs"]
    log_sd = math.sqrt(math.log(1.09 * 1.01))
    beta = math.log(mean) / log_sd - log_sd / 2
    point = estimate(clay, changes)
    if point["pf_low"] is None:
        assert point.get("beta_lognormal", point["beta"]) == pytest.approx(beta, rel=0.01)
    else:
        assert point["pf_low"] < norm.cdf(-beta) < point["pf_high"]


def test_static_survival_follows_bayes_theorem(clay):
    clay["slope"]["seismic"] = {"kh": 0.1}
    clay["slope"]["extend"] = clay["analysis"]["mesh_error"] = False
    clay["reliability"]["realisations"] = 500
    shaken, at_rest = estimate(clay)["pf"], estimate(clay, {"slope.seismic": None})["pf"]
    for resolve in ["all", "failures"]:
        point = estimate(
            clay, {"reliability.given_static_survival": True, "reliability.resolve": resolve}
        )
        assert (point["pf_seismic"], point["pf_static"]) == (shaken, at_rest)
        assert point["pf"] == pytest.approx((shaken - at_rest) / (1 - at_rest))
    assert shaken > at_rest > 0


@pytest.mark.parametrize("solver", ["collapse", "viscoplastic"])
def test_screening_finds_the_same_failures_and_no_statistics_of_fs(study, solver):
    changes = {"analysis.solver": solver, "field.theta_over_height": 2}
    changes["reliability.realisations"] = 2000 if solver == "collapse" else 200
    whole = estimate(study, changes)
    every = datasets("estimate.h5")
    point = estimate(study, changes | {"reliability.resolve": "failures"})
    screened = datasets("estimate.h5")
    failed = every["points/0/failed"] == 1
    assert failed.mean() > 0.1
    assert (screened["points/0/failed"] == failed).all()
    assert screened["points/0/fs"][failed] == pytest.approx(every["points/0/fs"][failed], rel=0.006)
    assert np.isnan(screened["points/0/fs"]).mean() > 0.5
    assert (point["fs_mean"], point["fs_sd"], point["modes"]) == (None, None, None)
    assert point["pf"] == whole["pf"]


def test_screening_holds_when_the_load_is_random_too(clay):
    clay["field"] = {"theta": [20, 4]}
    clay["materials"]["clay"] = {
        "unit_weight": {"mean": 20, "cov": 0.15},
        "cohesion": {"mean": 5, "cov": 0.3},
        "friction_angle": {"mean": 19, "cov": 0.15},
        "ru": {"mean": 0.2, "sd": 0.08, "distribution": "beta", "min": 0, "max": 0.6},
    }
    clay["reliability"]["realisations"] = 400
    estimate(clay)
    fs = datasets("estimate.h5")["points/0/fs"]
    assert estimate(clay, {"reliability.resolve": "failures"})["failures"] == (fs < 1).sum() > 20
    assert (datasets("estimate.h5")["points/0/fs_lower"] <= fs * 1.002).all()


def test_target_cov_stops_at_the_same_realisation_on_any_threads():
    study = save(formula("x", "monte-carlo", {"x": normal(3, 1)}))
    points = [
        result(
            "run", study, "--threads", n, "-o", f"{n}.h5", "--set", "reliability.target_cov=0.05"
        )["points"][0]
        for n in (1, 3)
    ]
    assert points[0] == points[1]
    assert 0.0499 < points[0]["pf_cov"] <= 0.05
    assert points[0]["pf_low"] < norm.cdf(-2) < points[0]["pf_high"]


@pytest.mark.slow
def test_subset_simulation_agrees_with_monte_carlo_on_a_field(study):
    changes = {
        "field.theta_over_height": 2,
        "materials.upper.cohesion.mean": 108,
        "materials.lower.cohesion.mean": 144,
        "analysis.mesh_error": False,
    }
    direct = estimate(
        study, changes | {"reliability.realisations": 100_000, "reliability.resolve": "failures"}
    )
    subset = estimate(
        study, changes | {"reliability.realisations": 1500, "reliability.method": "subset"}
    )
    assert len(subset["levels"]) >= 2
    assert subset["pf_low"] < direct["pf"] < subset["pf_high"] < 5 * subset["pf_low"]


def test_a_field_on_a_plane_has_the_variance_of_a_line_average():
    length, theta = 20, 8
    changes = {
        "materials.soil.cohesion": normal(10, 2),
        "field.theta": theta,
        "slope.seismic": None,
    }
    # FS rises with c by the length of the plane over W sin(30).
    per_cohesion = length / (1000 * (math.sqrt(3) - 1) / 2)
    ratio = 2 * length / theta
    exact = 2 * per_cohesion * math.sqrt(2 * (ratio + math.exp(-ratio) - 1)) / ratio
    for method, tolerance in [("fosm", 0.003), ("monte-carlo", 0.03)]:
        more = {"reliability.method": method, "reliability.realisations": 10_000}
        point = estimate(CASES / "seismic-wedge.json", changes | more)
        assert point["fs_sd"] == pytest.approx(exact, rel=tolerance)


def test_too_many_evaluations_are_refused_with_another_method(study):
    assert (
        "monte-carlo" in slipfield("run", study, "--set", "reliability.method=li", status=2).stderr
    )
    many = formula("x0", "rosenblueth", {f"x{i}": normal(2, 1) for i in range(30)})
    assert '"li"' in slipfield("run", save(many), status=2).stderr


@pytest.mark.slow
def test_compare_lists_every_method(clay):
    rows = result("compare", save(clay))["methods"]
    assert len({row["analysis"] for row in rows}) == 7
    assert len({row["reliability"] for row in rows}) == 9
    assert all(row["fs"] == pytest.approx(1.35, rel=0.08) and row["seconds"] > 0 for row in rows)
    with_field = slipfield("compare", "study.json", "--set", "field.theta=5").stdout
    assert "Not applicable (fem with taylor" in with_field


@pytest.mark.slow
def test_a_target_cov_is_not_taken_for_its_cap_of_ten_million_runs(clay):
    clay["reliability"] = {"target_cov": 0.2}
    clay["analysis"]["method"] = "bishop"
    needed = estimate(clay)["realisations"]
    assert needed / 4 < result("check", save(clay))["estimated_evaluations"] < 4 * needed
    rows = result("compare", save(clay))["methods"]
    assert max(row.get("evaluations") or 0 for row in rows) < 5000
