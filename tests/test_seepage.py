"""Flows through whole studies: `seep`, random permeability, times, and what is refused."""

import json
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import CASES, ROOT, assert_same_bits, estimate, result, save, settings, slipfield

import slipfield as package

SEEPAGE = "slope.water.seepage"
FLOOD = [[0, 1], [2, 5], [6, 5], [8, 1]]


@pytest.fixture
def dike():
    """A river on the left, and ground that may seep on the right."""
    return {
        "slope": {
            "surface": [[0, 0], [6, 0], [18, 6], [21, 6], [33, 0], [42, 0]],
            "base": -3,
            "layers": [{"material": "silt"}],
            "water": {
                "seepage": {"levels": [{"x": [0, 18], "level": 5}], "sides": {"right": "sealed"}}
            },
        },
        "materials": {
            "silt": {
                "unit_weight": 19,
                "cohesion": {"mean": 4, "cov": 0.3},
                "friction_angle": {"mean": 26, "cov": 0.1},
                "permeability": 1,
                "drainable_porosity": 0.2,
                "specific_storage": 1e-3,
            }
        },
        "analysis": {"element_size": 1, "mesh_error": False},
        "reliability": {"realisations": 40},
    }


@pytest.fixture
def random_dike(dike):
    dike["materials"]["silt"]["permeability"] = {"mean": 1, "cov": 1.5}
    dike["materials"]["silt"]["correlations"] = [["permeability", "cohesion", -0.4]]
    return dike | {"field": {"theta": [12, 3]}}


IN_TIME = {f"{SEEPAGE}.levels.0.level": FLOOD, f"{SEEPAGE}.times": [0, 2, 6, 8, 30]}


def seep(study, changes=None, *options):
    return result("seep", save(study), "--no-picture", *settings(changes or {}), *options)


def fs(study, changes=None):
    return result("fs", save(study), *settings(changes or {}))


def column(name):
    with h5py.File("estimate.h5") as file:
        return file["points/0"][name][()]


@pytest.mark.parametrize("method", ["fem", "spencer"])
def test_still_water_by_a_flow_gives_the_fs_of_a_level_table(dike, method):
    dike["analysis"]["method"] = method
    dike["materials"]["silt"]["saturated_unit_weight"] = 21
    flow = fs(dike, {f"{SEEPAGE}.levels.0": {"x": [0, 42], "level": 3}})
    table = fs(dike, {"slope.water": {"table": [[0, 3], [42, 3]]}})
    assert flow["fs"] == pytest.approx(table["fs"], rel=0.01)
    assert flow["discharge"] == 0


def test_a_drain_too_short_for_the_mesh_drains_but_less_than_a_long_one(dike):
    def head(drains):
        return seep(dike, {f"{SEEPAGE}.drains": drains}, "--at", "26,-2")["piezometers"][0]["head"]

    pipe = head([[[26.3, -1.2], [26.3, -1.2]]])
    assert head([[[25, -1.2], [28, -1.2]]]) < pipe < head([]) - 1


def test_a_quoted_head_is_a_number(dike):
    assert seep(dike, {f"{SEEPAGE}.sides.right": "-1"}) == seep(
        dike, {f"{SEEPAGE}.sides.right": -1}
    )


def test_every_solver_feels_the_flow(dike):
    dike["materials"]["silt"]["dilation_angle"] = 26
    ways = [{}, {"analysis.solver": "viscoplastic"}, {"analysis.method": "spencer"}]
    wet = [fs(dike, way)["fs"] for way in ways]
    assert wet == pytest.approx([wet[0]] * 3, rel=0.04)
    assert max(wet) < 0.8 * fs(dike, {"slope.water": None})["fs"]


def test_its_heads_given_as_pressures_give_the_same_fs(dike):
    ground = np.transpose(dike["slope"]["surface"])
    points = [(x, y) for x in np.arange(0, 42.1) for y in np.linspace(-3, np.interp(x, *ground), 9)]
    found = package.seep(dike, at=[(x, y - 1e-9 * (y > -3)) for x, y in points])
    assert found.svg.startswith("<svg")
    rows = [[*each["at"], each["pore_pressure"]] for each in found["piezometers"]]
    np.savetxt("u.csv", rows, delimiter=",", header="X (m),Y (m),Pore-Water Pressure (kPa)")
    given = {"pressures": "u.csv", "table": [[0, 5], [18, 5], [18, -3], [42, -3]]}
    for method in ({}, {"analysis.method": "bishop"}):
        other = fs(dike, method | {"slope.water": given})
        assert other["fs"] == pytest.approx(fs(dike, method)["fs"], rel=0.01)
        assert not [text for text in other["warnings"] if "given pressures" in text]


def test_a_long_flood_nears_the_steady_flow(dike):
    steady = seep(dike)
    held = seep(dike, {f"{SEEPAGE}.levels.0.level": FLOOD[:2], f"{SEEPAGE}.times": [2, 500]})
    assert held["discharge"] == pytest.approx(steady["discharge"], rel=1e-3)
    assert np.allclose(held["water_table"], steady["water_table"], atol=0.01)
    assert held["times"][0]["inflow"] > 2 * held["times"][0]["discharge"]
    assert abs(held["imbalance"]) < 1e-3


@pytest.mark.parametrize(
    ("theta", "across", "power"),
    [([1.5, 1.5], False, 0), ([1e6, 1.5], False, 1), ([1e6, 1.5], True, -1)],
    ids=["geometric", "arithmetic along layers", "harmonic across them"],
)
@pytest.mark.filterwarnings("ignore::slipfield.SolverWarning")
def test_random_permeability_conducts_as_its_three_means(theta, across, power):
    """Against those means of the elements' own values, in confined flow."""
    ends = (
        [[[0, 0], [20, 0]], [[0, 20], [20, 20]]] if across else [[[x, 0], [x, 20]] for x in (0, 20)]
    )
    heads = [{"line": line, "head": head} for line, head in zip(ends, (101, 100), strict=True)]
    seepage = {"heads": heads, "sealed": [[0, 21]], "sides": {"left": "sealed", "right": "sealed"}}
    # The block has a notch, since a study of stability needs a slope.
    study = {
        "slope": {
            "surface": [[0, 20], [20, 20], [20, 19]],
            "base": 0,
            "layers": [{"material": "soil"}],
            "water": {"seepage": seepage},
        },
        "materials": {
            "soil": {"unit_weight": 20, "cohesion": 500, "permeability": {"mean": 1, "cov": 1}}
        },
        "field": {"theta": theta},
        "analysis": {"element_size": 0.25, "iteration_ceiling": 1},
    }
    model = package.Model(study)
    normals = model.normals(range(24))
    discharge = model.evaluate(normals).discharge
    values = model.soil(normals)["permeability"].astype(float)
    if power:
        mean = np.average(values**power, axis=1, weights=model.areas) ** power
    else:
        mean = np.exp(np.average(np.log(values), axis=1, weights=model.areas))
    assert np.mean(discharge / mean) == pytest.approx(1, abs=0.03)
    # At a point the three are 0.71, 1 and 0.5. A short sample raises the last.
    assert mean.mean() == pytest.approx(2 ** ((power - 1) / 2), rel=0.15)


@pytest.mark.parametrize("changes", [{}, IN_TIME], ids=["steady", "in time"])
@pytest.mark.slow
def test_a_random_flow_is_kept_and_has_the_same_bits_however_it_is_run(random_dike, changes):
    arguments = [save(random_dike), *settings(changes | {"reliability.realisations": 12})]
    point = result("run", *arguments, "-o", "estimate.h5")["points"][0]
    assert point["discharge_mean"] == pytest.approx(column("discharge").mean())
    assert point["flow_not_converged"] == 0
    assert column("discharge").std() > 0.1 * point["discharge_mean"]
    assert np.all(column("exit_gradient") > 0)
    for shard in (0, 1):
        slipfield("run", *arguments, "--shard", f"{shard}/2", "--threads", 1, "-o", f"{shard}.h5")
    slipfield("merge", "0.h5", "1.h5", "-o", "merged.h5")
    assert_same_bits("estimate.h5", "merged.h5")
    again = result("replay", "estimate.h5", "--realisation", 7, "--picture", "7.png")
    assert (again["fs"], again["discharge"]) == (column("fs")[7], column("discharge")[7])


def test_pf_is_given_at_each_time_and_over_the_event(dike):
    changes = IN_TIME | {"materials.silt.friction_angle.mean": 22, "reliability.realisations": 100}
    point = estimate(dike, changes)
    each, times = column("fs_at_time"), column("time")
    assert [own["pf"] for own in point["times"]] == pytest.approx((each < 1).mean(axis=0))
    assert column("fs") == pytest.approx(each.min(axis=1))
    assert np.array_equal(column("critical_time"), times[each.argmin(axis=1)])
    assert point["times"][0]["pf"] < point["pf"] == (each < 1).any(axis=1).mean() < 1
    with package.open("estimate.h5") as results:
        assert len(results.to_pandas()) == 100
        assert "At each time" in package.report(results)
    screened = estimate(dike, changes | {"reliability.resolve": "failures"})
    assert [own["pf"] for own in screened["times"]] == [own["pf"] for own in point["times"]]


@pytest.mark.slow
@pytest.mark.parametrize("analysis", ["fem", "bishop"])
def test_every_sampling_estimator_agrees_on_a_random_flow(random_dike, analysis):
    level = {"mean": 4.5, "sd": 0.4, "distribution": "normal"}
    changes = {"analysis.method": analysis, f"{SEEPAGE}.levels.0.level": level}
    changes |= {"materials.silt.cohesion.mean": 6, "reliability.resolve": "failures"}
    counts = {"monte-carlo": 6000, "latin-hypercube": 2000, "importance": 600, "subset": 500}
    plain, *others = [
        estimate(random_dike, changes | {"reliability.method": name, "reliability.realisations": n})
        for name, n in counts.items()
    ]
    assert 0.002 < plain["pf"] < 0.05
    for other in others:
        assert other["pf_low"] < plain["pf_high"]
        assert plain["pf_low"] < other["pf_high"]


def test_the_mesh_error_is_measured_with_the_flow_on_each_mesh(random_dike):
    point = estimate(random_dike, {"analysis.mesh_error": True, "analysis.element_size": 1.5})
    assert point["pf_refined_low"] <= point["pf_refined"] <= point["pf_refined_high"]
    assert 0 < abs(point["fs_mesh_error"]) < 0.15


def test_a_model_takes_permeability_and_gives_its_gradient(dike):
    model = package.Model(dike)
    upstream = model.centroids[:, 0] < 19.5
    rows = [np.where(upstream, share, 1.0) for share in (0.9, 1, 1.1)]
    solved = model.solve(permeability=rows, gradient=True)
    assert solved.fs[1] == pytest.approx(model.solve().fs[0], rel=2e-3)
    assert np.all(np.diff(solved.discharge) > 0)
    foretold = 0.2 * solved.gradient["permeability"][1, upstream].sum()
    assert foretold == pytest.approx(solved.fs[2] - solved.fs[0], rel=0.25)


def test_a_flow_that_does_not_converge_has_its_own_status_and_counts_both_ways(random_dike):
    short = {f"{SEEPAGE}.iteration_ceiling": 2}
    for found in (seep(random_dike, short), fs(random_dike, short)):
        assert found["status"] == "flow_not_converged"
        assert "flow did not converge" in " ".join(found["warnings"])
    point = estimate(random_dike, short | {"reliability.resolve": "failures"})
    assert point["flow_not_converged"] == point["undecided"] == 40
    assert (point["pf_low"], point["pf_high"]) == (0, 1)
    assert "flow not converged" in slipfield("summary", "estimate.h5").stdout
    with package.open("estimate.h5") as results:
        assert set(results.to_pandas()["status"]) == {"flow_not_converged"}


REFUSED = {
    "fix no head": {SEEPAGE: {}},
    "fix no head;": {SEEPAGE: {"rain": 0.1, "levels": [{"x": [0, 18], "level": -1}]}},
    "different heads, 5.000 and 4.000": {f"{SEEPAGE}.sides.left": 4},
    "the other is levels.": {
        f"{SEEPAGE}.levels": [{"x": [0, 9], "level": 5}, {"x": [5, 18], "level": 4}]
    },
    "this drain is at zero pressure": {f"{SEEPAGE}.drains": [[[3, 0], [20, 0]]]},
    "drain is nowhere in the soil": {f"{SEEPAGE}.drains": [[[3, 20], [20, 20]]]},
    "not on the ground": {f"{SEEPAGE}.levels.0.x": [50, 60]},
    'needs "times"': {f"{SEEPAGE}.levels.0.level": FLOOD},
    "in order of time": IN_TIME | {f"{SEEPAGE}.rain": [[1, 0], [0, 1]]},
    "later than the one before": {f"{SEEPAGE}.times": [1, 1]},
    "the limit is 200": {f"{SEEPAGE}.times": list(range(201))},
    "evaporation": {f"{SEEPAGE}.rain": -0.1},
    'in place of "table"': {"slope.water.table": [[0, 1], [42, 1]]},
    "permeability: this key is missing": {"materials.silt.permeability": None},
    "drainable_porosity: this key": IN_TIME | {"materials.silt.drainable_porosity": None},
    "retention.n: this key": {"materials.silt.retention": {"model": "van-genuchten", "alpha": 1}},
    "no such parameter": {"materials.silt.retention": {"model": "linear", "alpha": 1}},
    "suction would grow": {"materials.silt.suction_angle": 10},
    "falling level": {"slope.drawdown.table": [[0, 1], [42, 1]], "analysis.method": "bishop"},
}


@pytest.mark.parametrize(("cause", "changes"), REFUSED.items(), ids=REFUSED)
def test_bad_boundaries_are_refused_with_the_cause(dike, cause, changes):
    for command in ("seep", "run"):
        assert cause in slipfield(command, save(dike), *settings(changes), status=2).stderr
    assert sorted(path.name for path in Path().iterdir()) == ["study.json"]


BLANKET = {"unit_weight": 16, "cohesion": 30, "permeability": 1e-4}
AT_ITS_TIMES = IN_TIME | {f"{SEEPAGE}.whole_event": False}
WARNED = {
    "does not spill over": {f"{SEEPAGE}.levels.0.level": 6.5},
    "is under all of its ground": {f"{SEEPAGE}.levels.0.level": -1, f"{SEEPAGE}.sides.right": -2},
    "no water stands on that ground": {f"{SEEPAGE}.sides.right": 2},
    "may heave": {
        "materials.clay": BLANKET,
        "slope.zones": [{"material": "clay", "polygon": [[22, -1], [42, -1], [42, 7], [22, 7]]}],
    },
    "one unit of time": IN_TIME | {"materials.silt.permeability": 1e-5},
    "add 6, 8 to": AT_ITS_TIMES | {f"{SEEPAGE}.times": [1, 7, 30]},
    "add 6 to": AT_ITS_TIMES | {f"{SEEPAGE}.times": [0, 2, 8, 30]},
    "falls at once": AT_ITS_TIMES | {f"{SEEPAGE}.levels.0.level": [[0, 5], [0, 1]]},
    "no specific_storage": IN_TIME | {"materials.silt.specific_storage": None},
    "still falling": AT_ITS_TIMES | {f"{SEEPAGE}.times": [0, 2, 4, 6]},
}


@pytest.mark.parametrize(("doubt", "changes"), WARNED.items(), ids=WARNED)
def test_a_doubtful_flow_is_warned_of(dike, doubt, changes):
    dike["analysis"]["method"] = "bishop"
    assert doubt in " ".join(fs(dike, changes)["warnings"])
    assert doubt not in " ".join(fs(dike, IN_TIME)["warnings"])


def test_level_ground_and_soil_with_no_strength_have_a_flow_but_no_fs(dike):
    block = json.loads((CASES / "seep-square-dam.json").read_text())
    assert "only seep takes it" in slipfield("fs", save(block), status=2).stderr
    dike["materials"]["silt"] = {"unit_weight": 19, "permeability": 1}
    assert seep(dike)["discharge"] > 0
    assert "no strength" in slipfield("fs", save(dike), status=2).stderr
    assert "not in the soil" in slipfield("seep", "study.json", "--at", "2,4", status=2).stderr
    dry = settings({"slope.water": None, "materials.silt.cohesion": 9})
    assert "no flow to find" in slipfield("seep", "study.json", *dry, status=2).stderr


@pytest.mark.parametrize("level", [[[0, 10], [0.3, 6.5]], [[0, 10], [0.3, 10], [0.3, 6.5]]])
@pytest.mark.parametrize("rounded", [0.1 + 0.2, 0.7 - 0.4])
def test_a_time_that_misses_a_corner_only_by_rounding_changes_nothing(level, rounded):
    def flow(time):
        changes = {"levels.0.level": level, "times": [0, time, 3]}
        changes = {f"slope.water.seepage.{key}": value for key, value in changes.items()}
        study = ROOT / "tests/data/studies/falling-pond.json"
        return result("seep", study, "--no-picture", *settings(changes))

    found, exact = flow(rounded), flow(0.3)
    assert (found["status"], found["steps"]) == ("converged", pytest.approx(exact["steps"], abs=2))
    assert found["discharge"] == pytest.approx(exact["discharge"], rel=1e-3)
