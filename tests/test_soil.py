"""Random properties, awkward ground, warnings, replay and exports."""

import json
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest
from conftest import CASES, datasets, estimate, result, save, settings, slipfield
from matplotlib.image import imread
from scipy import stats
from sections import fs


def fields(study, count, changes=None):
    slipfield("field", save(study), "-n", count, "--force", *settings(changes or {}))
    return datasets("study.field.h5")


@pytest.mark.parametrize(
    ("given", "exact"),
    [
        ({"mean": 30, "sd": 4, "distribution": "normal"}, stats.norm(30, 4)),
        ({"mean": 30, "cov": 0.5}, stats.lognorm(np.sqrt(np.log(1.25)), scale=30 / 1.25**0.5)),
        ({"distribution": "uniform", "min": 10, "max": 40}, stats.uniform(10, 30)),
        (
            {"mean": 20, "sd": 6, "distribution": "beta", "min": 8, "max": 38},
            stats.beta(2, 3, 8, 30),
        ),
    ],
)
def test_values_follow_their_distribution(clay, given, exact):
    drawn = fields(clay, 4000, {"materials.clay.cohesion": given})["field/cohesion"][:, 0]
    assert stats.kstest(drawn, exact.cdf).pvalue > 0.001


def test_properties_are_cross_correlated_and_a_material_may_have_its_own_field(clay):
    clay["materials"]["clay"] |= {
        "friction_angle": {"mean": 20, "cov": 0.2},
        "unit_weight": {"mean": 20, "cov": 0.1},
        "cohesion_gradient": {"rate": {"mean": 1, "cov": 0.3}, "below": 8},
        "correlations": [["cohesion", "friction_angle", -0.6]],
        "field": {"theta": [1000, 3]},
    }
    found = fields(clay, 3000, {"field.theta": 1e6})
    names = ["cohesion", "friction_angle", "unit_weight", "cohesion_gradient"]
    between = np.corrcoef([np.log(found[f"field/{name}"][:, 7]) for name in names])
    assert between[0, 1:] == pytest.approx([-0.6, 0, 0], abs=0.06)
    centres = found["mesh/nodes"][found["mesh/elements"][:, :4]].mean(axis=1)
    near = [np.argmin(np.hypot(*(centres - at).T)) for at in ([1, 1], [30, 1], [1, 9])]
    across, up = np.corrcoef(np.log(found["field/cohesion"][:, near].T))[0, 1:]
    assert across > 0.9
    assert abs(up) < 0.08


@pytest.mark.parametrize("model", ["markov", "markov-separable", "gaussian"])
@pytest.mark.parametrize("theta", [1e4, 1e6, 1e9])
def test_a_huge_theta_gives_one_variable(clay, model, theta):
    drawn = np.log(
        fields(clay, 1000, {"field": {"theta_over_height": theta, "correlation": model}})[
            "field/cohesion"
        ]
    )
    assert drawn.std(axis=1).mean() < 0.01
    assert drawn.std() == pytest.approx(np.sqrt(np.log(1.09)), rel=0.07)


def test_a_value_out_of_range_is_moved_to_its_edge_and_counted(clay):
    wide = {
        "materials.clay.cohesion": {"mean": 10, "sd": 10, "distribution": "normal"},
        "materials.clay.friction_angle": 35,
    }
    point = estimate(clay, wide)
    assert (
        point["clipped_values"] == (fields(clay, 100, wide)["field/cohesion"][:, 0] == 0).sum() > 5
    )
    assert any("physical range" in warning for warning in point["warnings"])


@pytest.mark.parametrize("method", ["fem", "spencer"])
def test_a_survey_of_a_thousand_points_far_from_the_origin_changes_nothing(clay, method):
    clay["analysis"] = {"method": method}
    plain, (across, up) = fs(clay)["fs"], np.transpose(clay["slope"]["surface"])
    x = np.linspace(0, 38, 1000)
    y = np.interp(x, across, up) + np.random.default_rng(1).normal(0, 0.003, 1000)
    surface = np.column_stack([4_500_000 - x, y + 2000]).tolist()
    assert fs(clay, {"slope.surface": surface, "slope.base": 2000})["fs"] == pytest.approx(
        plain, rel=0.005
    )


@pytest.mark.parametrize(
    "analysis", [{"solver": "collapse"}, {"solver": "viscoplastic"}, {"method": "bishop"}]
)
def test_water_and_earthquakes_have_their_exact_equivalents(clay, analysis):
    clay["analysis"] |= analysis
    clay["materials"]["clay"] = {"unit_weight": 20, "cohesion": 8, "friction_angle": 20}
    drowned = fs(clay, {"slope.water.table": [[0, 14], [38, 14]]})["fs"]
    assert drowned == pytest.approx(fs(clay, {"materials.clay.unit_weight": 10.19})["fs"], rel=0.01)
    pressed = fs(clay, {"slope.seismic.kv": 0.25})["fs"]
    assert pressed == pytest.approx(fs(clay, {"materials.clay.unit_weight": 25})["fs"], rel=0.01)
    by_ru = fs(clay, {"materials.clay.ru": 9.81 / 20})["fs"]
    assert by_ru == pytest.approx(
        fs(clay, {"slope.water.table": clay["slope"]["surface"]})["fs"], rel=0.01
    )


@pytest.mark.parametrize(
    ("study", "changes", "warning"),
    [
        (
            "cho",
            {"slope.surface": [[8, 10], [10, 10], [20, 5], [21, 5]], "slope.extend": False},
            "side boundary",
        ),
        ("acads-3a", {"analysis.method": "fem", "analysis.element_size": 1.5}, "the seam"),
        ("infinite-slope", {"analysis.element_size": 2}, "skin slide"),
        (
            "cho",
            {"slope.loads": [{"x": [3, 4], "pressure": 5000}], "analysis.minimum_depth": 3},
            "is shallower",
        ),
        (
            "submerged",
            {"materials.soil.ru": 0.3, "materials.soil.water": "none"},
            "ponded water still supports",
        ),
        ("cho", {"materials.clay.unit_weight": 2000}, "units may be mixed"),
        ("cho", {"units": "si", "materials.clay.unit_weight": 2}, "far less than water"),
        ("cho", {"materials.clay.cohesion.mean": 23000}, "so high that the units"),
    ],
)
def test_warnings(study, changes, warning):
    assert warning in " ".join(
        result("fs", CASES / f"{study}.json", *settings(changes))["warnings"]
    )


def test_a_minimum_depth_passes_over_the_skin_and_a_sound_study_has_no_warning():
    for method in ["fem", "spencer"]:
        changes = {
            "analysis.method": method,
            "analysis.minimum_depth": 3,
            "analysis.element_size": 1,
        }
        found = result("fs", CASES / "infinite-slope.json", *settings(changes))
        assert found["slip_depth"] >= 0.9 * 3
        assert 1.76 < found["fs"] < 1.9
    assert result("fs", CASES / "griffiths-lane-2.json")["warnings"] == []


@pytest.mark.parametrize(
    ("centre", "radius", "cause"),
    [([20, 40], 5, "does not pass through"), ([20, 12], 14, "below the base")],
)
def test_an_inadmissible_surface_says_why(clay, centre, radius, cause):
    clay["analysis"] = {
        "method": "bishop",
        "surface": {"circle": {"centre": centre, "radius": radius}, "follow_base": False},
    }
    assert cause in slipfield("fs", save(clay), status=2).stderr


def test_a_minimum_depth_changes_nothing_where_the_slide_is_deeper(clay):
    clay["materials"]["clay"] = {"unit_weight": 20, "cohesion": 3, "friction_angle": 22}
    clay["analysis"]["element_size"] = 0.4
    assert fs(clay, {"analysis.minimum_depth": 1.5})["fs"] == pytest.approx(
        fs(clay)["fs"], rel=0.005
    )


def test_water_in_a_crack_behind_a_vertical_face_pushes_off_no_sliver():
    study = json.loads((CASES / "vertical-cut.json").read_text())
    study["slope"]["tension_crack"] = {"depth": 2, "water_filled": True}
    by_elements = fs(study, {"analysis.element_size": 0.5})["fs"]
    assert fs(study, {"analysis.method": "bishop"})["fs"] == pytest.approx(by_elements, rel=0.06)


def test_stiff_rock_hardly_changes_the_viscoplastic_fs(study):
    changes = {"analysis.solver": "viscoplastic", "materials.lower.cohesion": 2000, "sweep": None}
    soft, stiff = (
        fs(json.loads(study.read_text()), changes | {"materials.lower.youngs_modulus": modulus})[
            "fs"
        ]
        for modulus in (1e5, 1e8)
    )
    assert stiff == pytest.approx(soft, rel=0.015)


def test_two_slides_that_meet_under_an_embankment_are_multiple(clay):
    clay["slope"] |= {
        "surface": [[0, 0], [20, 0], [40, 10], [46, 10], [66, 0], [86, 0]],
        "base": -5,
    }
    assert fs(clay, {"analysis.element_size": 1})["mode"] == "multiple"


def test_refinement_closes_on_the_exact_answer():
    refine = ["fs", CASES / "vertical-cut.json", "--set", "analysis.element_size=1", "--refine"]
    found = [mesh["fs"] for mesh in result(*refine)["refinement"]]
    # Every second mesh halves the elements, and so halves an error of first order.
    early, late = (2 * found[k + 2] - found[k] for k in (0, 1))
    assert early == pytest.approx(late, rel=0.005)
    # The classical bounds on gamma H / c; here it is 4 FS.
    assert 3.635 < 4 * late < 3.83 < 4 * found[-1]


@pytest.mark.parametrize(
    "changes", [{}, {"analysis.solver": "viscoplastic"}, {"analysis.method": "spencer"}]
)
def test_replay_repeats_a_realisation_exactly(study, changes):
    slipfield("run", study, *settings(changes | {"reliability.realisations": 12}))
    stored = datasets("study.h5")["points/1/fs"]
    assert result("replay", "study.h5", "--point", 1, "--realisation", 9)["fs"] == stored[9]
    assert result("replay", "study.h5", "--point", 1)["realisation"] == stored.argmin()


def test_pictures_and_exports_open_in_other_programs(study):
    name = "<b>&'\"  土"
    drawn = ["--picture", "a.svg", "--picture", "a.png", *settings({"name": name})]
    found = result("fs", study, *drawn, "--vtk", "a.vtu")
    slipfield("fs", study, "--vtk", "a.vtk")
    assert name in "".join(ElementTree.parse("a.svg").getroot().itertext())
    assert imread("a.png").std() > 0.1
    for mesh in map(meshio.read, ["a.vtu", "a.vtk"]):
        assert mesh.cells_dict["quad8"].shape == (found["elements"], 8)
        assert set(mesh.cell_data["cohesion"][0].ravel()) == {80, 100}
        assert np.linalg.norm(mesh.point_data["velocity"], axis=1).max() == pytest.approx(1)


@pytest.mark.parametrize("name", ["friction_angle", "ru"])
def test_a_value_that_is_random_about_zero_acts(clay, name):
    clay["materials"]["clay"] = {"unit_weight": 20, "cohesion": 15}
    clay["materials"]["clay"] |= {"friction_angle": 20} if name == "ru" else {}
    path, sd = f"materials.clay.{name}", 0.2 if name == "ru" else 5
    random = {path: {"mean": 0, "sd": sd, "distribution": "normal"}, "reliability.realisations": 8}
    drawn = fields(clay, 8, random)[f"field/{name}"][:, 0]
    estimate(clay, random)
    largest = drawn.argmax()
    assert drawn[largest] > sd / 2
    assert datasets("estimate.h5")["points/0/fs"][largest] == pytest.approx(
        fs(clay, {path: float(drawn[largest])})["fs"], rel=0.005
    )


@pytest.mark.parametrize(
    ("first", "then"), [("collapse", "viscoplastic"), ("viscoplastic", "collapse")]
)
def test_replay_by_the_other_solver_is_that_solvers_own_run(study, first, then):
    for solver in (first, then):
        changes = {"analysis.solver": solver, "reliability.realisations": 4}
        slipfield("run", study, *settings(changes), "-o", f"{solver}.h5")
    replayed = result(
        "replay", f"{first}.h5", "--realisation", 2, "--set", f"analysis.solver={then}"
    )
    assert replayed["fs"] == datasets(f"{then}.h5")["points/0/fs"][2]


@pytest.mark.parametrize("generator", ["las", "exact"])
@pytest.mark.parametrize("change", ["analysis.element_size=1", "analysis.method=bishop"])
def test_replay_on_other_cells_keeps_the_field(clay, generator, change):
    clay["field"] = {"theta": 12, "generator": generator}
    estimate(clay)
    stored = datasets("estimate.h5")["points/0/fs"]
    for index in (stored.argmin(), stored.argmax()):
        replayed = result("replay", "estimate.h5", "--realisation", index, "--set", change)
        assert replayed["fs"] == pytest.approx(stored[index], rel=0.08)


@pytest.mark.parametrize("method", ["fem", "bishop"])
def test_a_field_file_holds_the_strength_that_is_solved(clay, method):
    clay["analysis"]["method"] = method
    clay["materials"]["clay"] |= {
        "cohesion_gradient": {"rate": 2, "below": 10, "proportional": False}
    }
    found = fields(clay, 1)
    depth = 10 - found["mesh/nodes"][found["mesh/elements"][:, :4], 1].mean(axis=1)
    assert np.polyfit(depth, found["field/cohesion"][0], 1)[0] == pytest.approx(2, rel=0.02)


def test_a_minimum_depth_leaves_the_soil_as_it_is():
    study = json.loads((CASES / "infinite-slope.json").read_text())
    (name,) = study["materials"]
    changes = {
        "analysis.element_size": 1,
        f"materials.{name}.cohesion": {"mean": 0.01, "cov": 0.1},
    }
    assert fields(study, 1, changes)["field/cohesion"].max() < 0.02
    assert fields(study, 1, changes | {"analysis.minimum_depth": 3})["field/cohesion"].max() < 0.02
