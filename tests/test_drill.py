"""Where the next sounding should go."""

import json
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, result, save, slipfield
from scipy.special import rel_entr

import slipfield as package

SITE = ROOT / "configs/site"
LOG_SD = np.sqrt(np.log(1 + 0.3**2))
LOG_MEAN = np.log(40) - LOG_SD**2 / 2


def correlation(first, second):
    return np.exp(-2 * np.linalg.norm((first[:, None] - second[None]) / [30, 2], axis=2))


def soundings(taken, x, ground, count):
    """Readings that the soil might give at x, by simple kriging from those taken."""
    ys = np.arange(0.1, ground, 0.2)
    places = np.column_stack([np.full_like(ys, x), ys])
    between = correlation(taken[:, :2], places)
    weights = np.linalg.solve(correlation(taken[:, :2], taken[:, :2]), between).T
    mean = weights @ (np.log(taken[:, 2]) - LOG_MEAN) / LOG_SD
    left = correlation(places, places) - weights @ between
    for normals in np.random.default_rng(1).multivariate_normal(mean, left, count):
        rows = np.vstack([taken, np.column_stack([places, np.exp(LOG_MEAN + LOG_SD * normals)])])
        yield dict(zip(["x", "y", "cohesion"], rows.T.round(3).tolist(), strict=True))


@pytest.mark.slow
def test_it_ranks_places_as_brute_force_does():
    study = json.loads((SITE / "study.json").read_text())
    del study["sweep"]
    study["analysis"] = {"element_size": 2, "mesh_error": False}
    study["reliability"] = {"realisations": 400, "resolve": "failures"}
    study["materials"]["clay"]["observations"] = str(SITE / "synthetic-toe.csv")
    taken = np.loadtxt(SITE / "synthetic-toe.csv", delimiter=",", skiprows=2)
    grounds = {2: 15, 12: 15, 28: 13.5, 60: 5}
    found = result("drill", save(study), "--at", ",".join(map(str, grounds)), "--error", 0)
    assert found["taken"] == [45]
    brute = {}
    for x, ground in grounds.items():
        study["sweep"] = [
            {"materials.clay.observations": readings, "reliability.seed": seed}
            for seed, readings in enumerate(soundings(taken, x, ground, 120))
        ]
        after = np.array([own["pf"] for own in result("run", save(study), "--force")["points"]])
        pf = after.mean()
        gained = np.mean(rel_entr(after, pf) + rel_entr(1 - after, 1 - pf))
        # Sampling alone seems to gain half a nat over the count of realisations.
        brute[x] = (gained - 0.5 / 400) / -(pf * np.log(pf) + (1 - pf) * np.log1p(-pf))
    assert [own["x"] for own in found["places"]] == sorted(brute, key=brute.get, reverse=True)
    assert found["places"][0]["information"] == pytest.approx(max(brute.values()), rel=0.4)


def test_a_place_that_is_known_or_far_away_is_worth_least(clay):
    clay["field"] = {"theta": [12, 3]}
    clay["analysis"]["element_size"] = 2.5
    ys = [0.5 + k for k in range(8)]
    clay["materials"]["clay"]["observations"] = {"x": [18] * 8, "y": ys, "cohesion": [23] * 8}
    found = package.drill(clay, at=[12, 18, 37.5], progress=False)
    worth = {place["x"]: place["information"] for place in found["places"]}
    assert found["places"][0]["x"] == 12
    assert worth[12] > 2 * max(worth[18], worth[37.5])
    low, high = found["places"][0]["pf_after"]
    assert low < found["pf"] < high
    shallow = package.drill(clay, at=[12], depth=1, progress=False)
    assert shallow["places"][0]["information"] < worth[12] / 2
    Path("drill.json").write_text(json.dumps(found))
    slipfield("run", save(clay), "--set=analysis.mesh_error=false")
    slipfield("report", "study.h5", "--include", "drill.json")
    assert "Where to drill" in Path("study.html").read_text()


def test_what_cannot_be_ranked_is_refused(clay):
    assert "random field" in slipfield("drill", save(clay), status=2).stderr
    clay["field"] = {"theta": 5}
    assert "outside the section" in slipfield("drill", save(clay), "--at=99", status=2).stderr
