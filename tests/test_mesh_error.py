"""The refined pf and FS, against closed forms and against whole runs on finer meshes."""

from math import exp, log, pi, radians, sqrt, tan
from statistics import NormalDist

import h5py
import pytest
from conftest import estimate, result, save, slipfield
from sections import fs, section

from project import convergence

COV = 0.3
IMPORTANCE = {"reliability.method": "importance", "reliability.resolve": "failures"}


def weaker_than(share):
    """The chance that a lognormal cohesion is under this share of its mean."""
    spread = sqrt(log(1 + COV**2))
    return NormalDist().cdf(log(share) / spread + spread / 2)


def footing(friction, share):
    """A strip on weightless soil, which fails when c falls to `share` of its mean (Prandtl)."""
    slope = tan(radians(friction))
    surcharge_factor = exp(pi * slope) * tan(radians(45 + friction / 2)) ** 2
    factor = (surcharge_factor - 1) / slope if friction else 2 + pi
    ground = [[0, 5], [16, 5], [18, 9]]
    loads = [{"x": [7, 9], "pressure": factor * 50 * share}]
    study = section(ground, 0, (1e-3, {"mean": 50, "cov": COV}, friction), loads=loads)
    return study | {"analysis": {"element_size": 0.5}}


def vertical_cut(share):
    """It fails at gamma H / c = 3.776, which limit analysis has bracketed to 0.1%."""
    cohesion = {"mean": 20 * 10 / 3.776 / share, "cov": COV}
    study = section([[0, 13], [18, 13], [18, 3], [24, 3]], 0, (20, cohesion, 0))
    return study | {"analysis": {"element_size": 1}}


def holds(point, truth):
    return point["pf_low"] < truth < point["pf_high"]


@pytest.mark.parametrize(
    "study",
    [vertical_cut(0.3), footing(0, 0.3), pytest.param(footing(20, 0.3), marks=pytest.mark.slow)],
    ids=["cut", "clay", "c-phi"],
)
def test_the_refined_pf_holds_a_closed_form_that_the_mesh_misses(study):
    point = estimate(study, IMPORTANCE)
    truth = weaker_than(0.3)
    assert holds(point, truth), (point, truth)
    assert point["pf_on_mesh_high"] < truth
    assert abs(log(point["pf"] / truth)) < abs(log(point["pf_on_mesh"] / truth)) / 2


@pytest.mark.parametrize("method", ["monte-carlo", "latin-hypercube", "subset"])
def test_every_sampler_gives_it(method):
    share = 0.45 if method == "subset" else 0.7
    changes = {"reliability.method": method, "reliability.realisations": 1500}
    point = estimate(vertical_cut(share), changes)
    assert holds(point, weaker_than(share)), point
    assert point["pf"] > 1.05 * point["pf_on_mesh"]


def test_screening_changes_neither_pf():
    study, keys = vertical_cut(0.7), ["pf", "pf_refined", "pf_refined_low", "pf_refined_high"]
    full, screened = (estimate(study, {"reliability.resolve": way}) for way in ("all", "failures"))
    assert [screened[key] for key in keys] == [full[key] for key in keys]


def test_it_is_in_the_table_and_the_file_unless_it_is_turned_off():
    path = save(vertical_cut(0.7) | {"reliability": {"realisations": 100}})
    assert "pf on the mesh" in slipfield("run", path, "-o", "on.h5").stdout
    off = slipfield("run", path, "-o", "off.h5", "--set", "analysis.mesh_error=false")
    assert "on the mesh" not in off.stdout
    with h5py.File("on.h5") as with_it, h5py.File("off.h5") as without:
        assert with_it["pf_refined"][0] == result("summary", "on.h5")["points"][0]["pf_refined"]
        assert with_it["pf_on_mesh"][0] == without["pf"][0]
        assert "pf_refined" not in without


def test_a_solver_that_cannot_measure_it_says_so():
    changes = {"analysis.solver": "viscoplastic", "reliability.realisations": 4}
    point = estimate(vertical_cut(0.7), changes | {"analysis.mesh_error": True})
    assert point["pf_refined"] is None
    assert "needs the collapse solver" in " ".join(point["warnings"])


def test_an_order_that_cannot_be_checked_is_told():
    point = estimate(
        vertical_cut(0.7), {"analysis.element_size": 4, "reliability.realisations": 50}
    )
    assert "could not be checked" in " ".join(point["assumptions"])


@pytest.mark.parametrize("study", [vertical_cut(1), footing(0, 1), footing(20, 1)])
def test_the_refined_fs_holds_a_closed_form(study):
    found = result("fs", save(study), "--refine")
    assert found["fs_refined_low"] < 1 < found["fs_refined_high"] < found["fs"]
    assert found["fs_refined"] == pytest.approx(1, abs=0.01)
    assert found["fs"] == fs(study)["fs"] == found["refinement"][0]["fs"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("study", "changes", "sizes"),
    [
        (convergence.CLAY, convergence.THETA_TWO, [2, 1.4, 1, 0.7]),
        (convergence.FRICTIONAL, {}, [1, 0.7, 0.5, 0.35]),
    ],
    ids=["clay", "c-phi"],
)
def test_the_refined_pf_holds_what_whole_runs_on_finer_meshes_tend_to(study, changes, sizes):
    ladder = convergence.Ladder.run(study, changes, sizes)
    assert holds(ladder.points[0], ladder.limit), ladder
    assert ladder.points[0]["pf_on_mesh_high"] < ladder.limit
