"""Importance sampling, through the command: its answers, its file and what reads the weights."""

import json
import math
import os
import re
import signal
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import (
    ROOT,
    assert_same_bits,
    estimate,
    result,
    save,
    saved,
    settings,
    slipfield,
    start,
    wait_until,
)
from scipy.stats import norm

import slipfield as package
from project import convergence

STANDARD = {"mean": 0, "sd": 1, "distribution": "normal"}


def formula(text, **reliability):
    return {
        "formula": text,
        "variables": dict.fromkeys(sorted(set(re.findall(r"\b[xyz]\b", text))), STANDARD),
        "failure": {"below": 0},
        "reliability": {"method": "importance", **reliability},
    }


@pytest.fixture
def rare(study):
    """The benchmark on a coarse mesh, with a pf near 1e-3."""
    rare = json.loads(study.read_text())
    rare["materials"]["upper"]["cohesion"]["mean"] = 110
    rare["materials"]["lower"]["cohesion"]["mean"] = 150
    rare["reliability"] = {"method": "importance", "realisations": 600}
    rare["sweep"] = {"field.theta_over_height": [2, 8]}
    return save(rare, "rare.json")


@pytest.mark.parametrize("stop", [{}, {"target_cov": 0.1}], ids=["4000", "target"])
def test_the_interval_covers_two_distant_modes(stop):
    study = formula("min(4.6 - x, 4.8 + (x + y) / sqrt(2))", **stop)
    study["sweep"] = {"reliability.seed": list(range(1, 81))}
    points = result("run", save(study))["points"]
    truth = norm.sf(4.6) + norm.sf(4.8)
    assert sum(point["pf_low"] < truth < point["pf_high"] for point in points) >= 72
    assert np.mean([point["pf"] for point in points]) == pytest.approx(truth, rel=0.04)


def test_the_file_has_the_weights_and_the_summary_uses_them():
    point = estimate(formula("4 - x"))
    with h5py.File("estimate.h5") as file:
        weight, failed, value = (file[f"points/0/{name}"][:] for name in ["weight", "failed", "fs"])
    assert (point["realisations"], point["evaluations"]) == (4000, 4768)
    assert point["pf"] == pytest.approx(np.mean(weight * failed))
    assert point["fs_mean"] == pytest.approx(np.average(value, weights=weight))
    assert (point["fs_mean"], point["fs_sd"]) == pytest.approx((4, 1), abs=0.12)
    assert value.mean() < 2
    assert point["warnings"] == []


def test_a_failure_above_a_limit_and_a_target():
    study = formula("exp(x) + 0 * y", target_cov=0.05) | {"failure": {"above": 100}}
    point = estimate(study)
    assert point["pf_low"] < norm.sf(math.log(100)) < point["pf_high"]
    assert 0.045 < point["pf_cov"] <= 0.05


def test_a_large_pf_is_that_of_monte_carlo():
    study = formula("0.3 - x", realisations=500)
    weighted, plain = estimate(study), estimate(study, {"reliability.method": "monte-carlo"})
    assert [weighted[key] for key in ["pf", "pf_low"]] == [plain[key] for key in ["pf", "pf_low"]]


def test_too_few_failures_for_the_weights_are_warned_of():
    assert "cannot be trusted" in " ".join(estimate(formula("5 - x", realisations=40))["warnings"])


def test_with_no_failure_the_limit_rests_on_the_plain_draws():
    point = estimate(formula("1 + exp(x)"))
    assert point["pf"] == 0
    assert 3.6 / 4000 < point["pf_high"] < 0.01


@pytest.mark.slow
def test_shards_extension_threads_and_kills_change_no_bit(rare):
    slipfield("run", rare, "-o", "whole.h5")
    for shard in range(2):
        slipfield("run", rare, "--shard", f"{shard}/2", "--threads", 1, "-o", f"{shard}.h5")
    slipfield("merge", "1.h5", "0.h5", "-o", "merged.h5")
    assert_same_bits("whole.h5", "merged.h5")
    slipfield("run", rare, "-o", "grown.h5", "--set", "reliability.realisations=100")
    with start("run", rare, "-o", "grown.h5", "--threads", 1) as process:
        wait_until(lambda: saved("grown.h5") > 200)
        process.send_signal(signal.SIGKILL)
    slipfield("run", rare, "-o", "grown.h5")
    assert_same_bits("whole.h5", "grown.h5")


@pytest.mark.slow
def test_shards_whose_pilots_differ_merge_and_never_replay_another_realisation(rare):
    for shard, kernels in enumerate(["", "portable"]):
        environment = os.environ | {"SLIPFIELD_SIMD": kernels}
        screened = ["--set", "reliability.resolve=failures"]
        slipfield(
            "run", rare, *screened, "--shard", f"{shard}/2", "-o", f"{shard}.h5", env=environment
        )
    point = result("merge", "0.h5", "1.h5", "-o", "merged.h5")["points"][0]
    assert "pilots differ" in " ".join(point["warnings"])
    assert point["pf"] > point["pf_on_mesh"]
    with h5py.File("merged.h5") as file:
        fs, failed = file["points/0/fs"][:], file["points/0/failed"][:].nonzero()[0]
    own, other = (failed[failed % 2 == shard][0] for shard in range(2))
    assert result("replay", "merged.h5", "--realisation", own)["fs"] == fs[own]
    assert (
        "that shard's" in slipfield("replay", "merged.h5", "--realisation", other, status=2).stderr
    )
    slipfield("report", "merged.h5")


def test_it_agrees_with_monte_carlo_in_pf_modes_and_map(rare):
    one = {"sweep": None, "field.theta_over_height": 8, "reliability.resolve": "failures"}
    one["analysis.mesh_error"] = False
    plain = {"reliability.method": "monte-carlo", "reliability.realisations": 100_000}
    found = {}
    for name, more in {"plain": plain, "weighted": {"reliability.realisations": 3000}}.items():
        (point,) = result("run", rare, "-o", f"{name}.h5", *settings(one | more))["points"]
        with package.open(f"{name}.h5") as results:
            shares = package.plot.slip_map(results, failures=True).collections[0].get_array()
        found[name] = point, shares
    (plain, plain_map), (weighted, weighted_map) = found.values()
    assert abs(math.log(weighted["pf"] / plain["pf"])) < 2.5 * math.hypot(
        weighted["pf_cov"], plain["pf_cov"]
    )
    assert weighted["failure_modes"] == pytest.approx(plain["failure_modes"], abs=0.08)
    assert np.abs(weighted_map - plain_map).max() < 0.15


def test_it_replays_reports_and_plots(rare):
    slipfield("run", rare, "-o", "rare.h5")
    with package.open("rare.h5") as results:
        table, point = results.to_pandas(1), results.points[1]
        bars = package.plot.histogram(results, 1).containers[0]
        line = package.plot.convergence(results, 1).lines[0]
        assert "on the study's mesh" in package.plot.pf(results).get_legend_handles_labels()[1]
        assert "pf_on_mesh" in repr(results)
    assert sum(bar.get_height() for bar in bars) == pytest.approx(table.weight.mean())
    assert line.get_ydata()[-1] == pytest.approx(point["pf"], rel=0.02)
    index = table.query("failed").index[3]
    chosen = ["replay", "rare.h5", "--point", 1, "--realisation", index]
    again = result(*chosen)
    assert (again["fs"], again["weight"]) == (table.fs[index], table.weight[index])
    finer = result(*chosen, "--set", "analysis.element_size=1.5")
    assert 0.88 < finer["fs"] / again["fs"] < 1.01
    slipfield("report", "rare.h5", "-o", "rare.html")
    assert all(
        words in Path("rare.html").read_text() for words in ["by its weight", "pf on the mesh"]
    )


def test_given_static_survival_the_weights_count(clay):
    clay["slope"]["seismic"] = {"kh": 0.03}
    clay["materials"]["clay"]["cohesion"] = {"mean": 50, "cov": 0.3}
    clay["analysis"]["mesh_error"] = False
    clay["reliability"] = {
        "method": "importance",
        "realisations": 1000,
        "given_static_survival": True,
    }
    spread = math.sqrt(math.log(1.09))
    shaken, still = (
        norm.sf(
            math.log(result("fs", save(clay), *settings({"slope.seismic.kh": kh}))["fs"]) / spread
            - spread / 2
        )
        for kh in [0.03, 0]
    )
    point = estimate(clay)
    assert point["pf_low"] < (shaken - still) / (1 - still) < point["pf_high"]
    assert point["pf_static"] == pytest.approx(still, rel=0.25)


def test_its_fields_are_not_written_as_if_they_were_typical(rare):
    assert "equally likely" in slipfield("field", rare, "-o", "field.h5", status=2).stderr


@pytest.mark.slow
def test_table_2_is_cheap_and_agrees_with_a_million_plain_runs():
    points = result("run", ROOT / "configs/table-2.json", "-o", "table.h5")["points"]
    plain = np.genfromtxt(ROOT / "results/table-2.csv", delimiter=",", names=True)
    for point, row in zip(points, plain, strict=True):
        assert convergence.cost(point) < 40
        assert point["pf_on_mesh_low"] < row["collapse_high"]
        assert point["pf_on_mesh_high"] > row["collapse_low"]
    assert points[2]["pf_refined_low"] < 4.3e-4 < points[2]["pf_refined_high"]


@pytest.mark.slow
def test_with_friction_it_takes_a_tenth_of_subset_simulations_analyses():
    weighted, subset = convergence.against_subset(1, 3000).values()
    assert 10 * convergence.cost(weighted) < convergence.cost(subset)
    assert subset["pf_low"] < weighted["pf"] < subset["pf_high"]
