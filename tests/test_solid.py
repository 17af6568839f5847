"""Slopes in three dimensions, through the commands."""

import json
import os
import re
from pathlib import Path

import h5py
import meshio
import numpy as np
import pytest
from conftest import CASES, estimate, result, save, settings, slipfield

import slipfield as package
from slipfield import plot

WHOLE = [[-1, -1], [40, -1], [40, 20], [-1, 20]]


@pytest.fixture
def bank():
    return {
        "slope": {
            "surface": [[0, 10], [10, 10], [18, 2], [24, 2]],
            "base": 0,
            "layers": [{"material": "clay"}],
            "length": 24,
            "ends": "smooth",
        },
        "materials": {"clay": {"unit_weight": 19, "cohesion": {"mean": 31, "cov": 0.3}}},
        "field": {"theta": [20, 8, 16]},
        "analysis": {"element_size": 3, "mesh_error": False},
        "reliability": {"realisations": 48},
    }


def fs(study, changes=None, *more):
    path = save(study) if isinstance(study, dict) else study
    return result("fs", path, *settings(changes or {}), *more)


def column(name, path="estimate.h5"):
    with h5py.File(path) as file:
        return file[f"points/0/{name}"][()]


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("acads-1a", {"analysis.element_size": 2}),
        ("fredlund-krahn-wet", {"analysis.element_size": 8}),
        *(
            pytest.param(*case, marks=pytest.mark.slow)
            for case in [
                ("loukidis", {"analysis.element_size": 5}),
                ("submerged", {"analysis.element_size": 3}),
                ("acads-1c", {"analysis.element_size": 1.5}),
                ("griffiths-lane-3", {"analysis.element_size": 1.5}),
                ("seep-homogeneous-dam", {"analysis.element_size": 2}),
            ]
        ),
    ],
)
def test_smooth_ends_give_plane_strain(name, changes):
    changes = changes | {"analysis.method": "fem", "analysis.minimum_depth": None}
    plane = fs(CASES / f"{name}.json", changes)
    length = 4 * changes["analysis.element_size"]
    solid = fs(CASES / f"{name}.json", changes | {"slope.length": length, "slope.ends": "smooth"})
    assert solid["elements"] == 2 * plane["elements"]
    assert solid["fs"] == pytest.approx(plane["fs"], rel=0.005)
    assert solid["fs_plane_strain"] == pytest.approx(plane["fs"], rel=1e-3)
    (slide,) = solid["slides"]
    assert slide["z"] == [0, length]
    assert slide["volume"] == pytest.approx(plane["sliding_area"] * length, rel=0.25)


@pytest.mark.parametrize(
    "changes",
    [
        {"materials.clay.ru": 0.3, "materials.clay.friction_angle": 20},
        {"materials.clay.friction_angle": 25, "materials.clay.dilation_angle": 0},
        {"materials.clay": {"unit_weight": 19, "strength_ratio": {"ratio": 0.3, "pop": 60}}},
        {"slope.loads": [{"x": [5, 9], "pressure": 40, "angle": 20}]},
        {
            "slope.surface": [[0, 2], [4, 2], [14, 10], [18, 10], [26, 2], [30, 2]],
            "slope.seismic.kh": 0.2,
        },
    ],
    ids=["ru", "dilation", "overburden", "load", "two faces"],
)
def test_all_that_a_section_knows_holds_in_a_slab(bank, changes):
    solid = fs(bank, changes | {"slope.length": 12})
    assert solid["fs"] == pytest.approx(fs(bank, changes | {"slope.length": None})["fs"], rel=0.005)


def test_rough_ends_matter_less_as_the_slope_grows_and_a_smooth_end_is_a_mirror(bank):
    found = {
        length: fs(bank, {"slope.length": length, "slope.ends": "rough"})
        for length in (24, 48, 192)
    }
    excess = [own["fs"] / own["fs_plane_strain"] - 1 for own in found.values()]
    assert excess[0] > excess[1] > excess[2] > 0
    assert excess[2] < excess[1] / 3
    half = fs(bank, {"slope.length": 24, "slope.ends": ["smooth", "rough"]})
    assert half["fs"] == pytest.approx(found[48]["fs"], rel=1e-3)
    assert half["slides"][0]["volume"] == pytest.approx(
        found[48]["slides"][0]["volume"] / 2, rel=0.03
    )


def test_ends_that_are_smooth_only_by_default_are_an_assumption(bank):
    for ends in (None, "smooth"):
        assumptions = fs(bank, {"slope.ends": ends})["assumptions"]
        assert any("smooth" in own for own in assumptions) == (ends is None)


def test_each_weak_stretch_slides(bank):
    bank["materials"] = {
        "clay": {"unit_weight": 19, "cohesion": 70},
        "weak": {"unit_weight": 19, "cohesion": 20},
    }
    spans = [[18, 42], [78, 102]]
    bank["slope"] |= {
        "length": 120,
        "zones": [{"material": "weak", "polygon": WHOLE, "z": z} for z in spans],
    }
    found = fs(bank)
    assert sorted(round(slide["centre"][2]) for slide in found["slides"]) == [30, 90]
    assert all(15 <= slide["length"] <= 27 for slide in found["slides"])
    assert found["mode"] == "multiple"
    assert found["fs"] > found["fs_plane_strain"]
    assert found["dissipation_share"]["weak"] > 0.8


def buttressed(bank, gap):
    bank["materials"] = {
        "clay": {"unit_weight": 19, "cohesion": 6},
        "strong": {"unit_weight": 19, "cohesion": 60},
    }
    zones = [
        {"material": "strong", "polygon": WHOLE, "z": z} for z in ([0, 6], [6 + gap, 12 + gap])
    ]
    bank["slope"] |= {"length": 12 + gap, "zones": zones}
    return bank


def test_soil_between_buttresses_does_not_lock(bank):
    usual, fine = (
        fs(buttressed(bank, 3), {"analysis.element_length": own}) for own in (None, 0.375)
    )
    assert fine["fs"] < usual["fs"] < 1.2 * fine["fs"] < 1
    assert any(
        "From z = 6 to 6.2 is too short" in own for own in fs(buttressed(bank, 0.2))["warnings"]
    )


@pytest.mark.slow
def test_coarser_meshes_see_the_error_in_a_short_stretch(bank):
    bank = buttressed(bank, 3)
    bank["materials"]["clay"]["cohesion"] = {"mean": 8, "cov": 0.2}
    bank |= {"analysis": {"element_size": 1.9}, "field": {"theta": 40}}
    point = result(
        "run", save(bank), "--threads", 1, env=os.environ | {"SLIPFIELD_MEMORY_GB": "0.15"}
    )["points"][0]
    assert point["fs_mesh_error"] > 0.05


def test_a_slip_that_the_mesh_hides_in_any_section_counts(bank):
    bank["materials"]["sand"] = {"unit_weight": 19, "friction_angle": 43}
    bank["slope"]["zones"] = [{"material": "sand", "polygon": WHOLE, "z": [18, 24]}]
    changes = {"materials.clay.cohesion": 24, "analysis.iteration_ceiling": 300}
    found = fs(bank, changes)
    assert (found["mode"], found["fs"]) == ("local", pytest.approx(0.93, abs=0.01))
    warnings = fs(bank, changes | {"analysis.small_slips": False})["warnings"]
    assert any("at z = 18" in own and "skin slide with an FS of 0.93" in own for own in warnings)


def test_a_survived_state_may_have_more_slabs(bank):
    loads = [{"x": [4, 9], "pressure": 20, "z": [z, z + 3]} for z in (3, 15)]
    changes = {"field.theta": 8, "reliability.realisations": 16, "materials.clay.cohesion.mean": 27}
    point = estimate(bank, changes | {"reliability.survived": {"slope.loads": loads}})
    assert point["pf"] < point["pf_prior"]
    replayed = result(
        "replay", "estimate.h5", "--set", "slope.length=null", "--set", "reliability.survived=null"
    )
    assert any("not the same soil" in own for own in replayed["warnings"])


def test_a_shorter_load_is_safer_and_the_slide_is_under_it(bank):
    load = lambda z: {"slope.length": 72, "slope.loads": [{"x": [4, 10], "pressure": 90, "z": z}]}  # noqa: E731
    short, long, whole = (fs(bank, load(z)) for z in ([48, 60], [36, 72], [-5, 99]))
    assert (
        short["fs"] > long["fs"] > whole["fs"] == pytest.approx(whole["fs_plane_strain"], rel=0.005)
    )
    assert 48 < short["section_z"] < 60


def test_a_field_that_is_the_same_along_the_slope_gives_each_sections_own_fs(bank):
    estimate(bank, {"field.theta": [20, 8, 1e8], "slope.length": 12, "reliability.realisations": 3})
    for index, stored in enumerate(column("fs")):
        replayed = result("replay", "estimate.h5", "--realisation", index)
        assert replayed["fs"] == stored == pytest.approx(replayed["fs_plane_strain"], rel=0.005)


def test_threads_shards_resuming_and_screening_change_nothing(bank):
    point = estimate(bank)
    assert 0 < point["failures"] < 48
    failed = column("failed") == 1
    assert point["failure_volume"] == pytest.approx(column("sliding_volume")[failed].mean())
    assert np.nansum(column("slide_volume"), axis=1) == pytest.approx(column("sliding_volume"))
    assert np.isfinite(column("slide_z")).sum(axis=1).tolist() == column("slide_count").tolist()
    slipfield(
        "run",
        "estimate.json",
        "-o",
        "more.h5",
        "--threads",
        1,
        *settings({"reliability.realisations": 20}),
    )
    slipfield("run", "estimate.json", "-o", "more.h5")
    for shard in range(2):
        slipfield("run", "estimate.json", "-o", f"{shard}.h5", "--shard", f"{shard}/2")
    slipfield("merge", "0.h5", "1.h5", "-o", "merged.h5")
    for name in ("fs", "slide_length"):
        for path in ("more.h5", "merged.h5"):
            np.testing.assert_array_equal(column(name, path), column(name))
    with h5py.File("merged.h5") as file:
        assert file["mesh/z"][()].tolist() == [0, 6, 12, 18, 24]
    with package.open("merged.h5") as results:
        assert len(results.to_pandas().sliding_volume) == 48
    estimate(bank, {"reliability.resolve": "failures"})
    assert ((column("failed") == 1) == failed).all()
    assert (column("status") == 1).any()


@pytest.mark.slow
def test_importance_sampling_agrees_with_monte_carlo(bank):
    bank["materials"]["clay"]["cohesion"]["mean"] = 38
    plain = estimate(bank, {"reliability.realisations": 6000, "reliability.resolve": "failures"})
    steered = estimate(bank, {"reliability.method": "importance", "reliability.realisations": 1500})
    assert plain["failures"] > 20
    assert steered["pf_cov"] < plain["pf_cov"]
    assert plain["pf_low"] < steered["pf_high"]
    assert steered["pf_low"] < plain["pf_high"]


@pytest.mark.slow
def test_the_refined_pf_is_over_what_finer_meshes_give(bank):
    bank["reliability"] |= {"realisations": 600, "resolve": "failures"}
    bank["slope"] |= {"ends": ["rough", "smooth"], "length": 16}
    bank["materials"]["clay"]["cohesion"]["mean"] = 25
    coarse = estimate(bank, {"analysis.mesh_error": True, "analysis.element_size": 2})
    fine = estimate(bank, {"analysis.element_size": 1})
    assert coarse["pf_on_mesh"] < fine["pf"] < coarse["pf"]
    assert coarse["pf_low"] < 2 * fine["pf"] - coarse["pf_on_mesh"] < coarse["pf_high"]


@pytest.mark.slow
def test_where_a_finer_mesh_would_not_fit_the_error_comes_from_coarser_ones(bank):
    bank["analysis"] = {"element_size": 1.9}
    little = os.environ | {"SLIPFIELD_MEMORY_GB": "0.1"}
    point = result("run", save(bank), "--threads", 1, env=little)["points"][0]
    assert point["pf"] > point["pf_on_mesh"]
    assert "could not be checked" in " ".join(point["assumptions"])


@pytest.mark.parametrize("ending", ["vtu", "vtk"])
def test_paraview_gets_sound_bricks(bank, ending):
    found = fs(bank, {"slope.ends": "rough"}, "--vtk", f"out.{ending}")
    mesh = meshio.read(f"out.{ending}")
    bricks = mesh.cells_dict["hexahedron20"]
    assert len(bricks) == found["elements"]
    nodes = mesh.points[bricks]
    edges = [(k, (k + 1) % 4) for k in range(4)]
    edges += [(a + 4, b + 4) for a, b in edges] + [(k, k + 4) for k in range(4)]
    np.testing.assert_allclose(nodes[:, 8:], nodes[:, edges].mean(axis=2), atol=1e-9)
    assert (np.linalg.det(nodes[:, [1, 3, 4]] - nodes[:, [0]]) > 0).all()
    assert mesh.cell_data["dissipation"][0].sum() == pytest.approx(1, rel=1e-3)
    speed = np.linalg.norm(mesh.point_data["velocity"], axis=1)
    assert speed[mesh.points[:, 2] == 0].max() == 0
    assert abs(mesh.points[speed.argmax(), 2] - 12) <= 6
    assert ending == "vtk" or 'format="binary"' in Path("out.vtu").read_text()


def test_pictures_show_a_plan_and_a_section(bank):
    estimate(bank)
    slipfield("replay", "estimate.h5", "--picture", "worst.svg")
    slipfield("map", "estimate.h5", "-n", 8, "--picture", "map.svg", "--vtk", "map.vtu")
    slipfield("report", "estimate.h5")
    for name in ("worst.svg", "estimate.html"):
        assert all(
            text in Path(name).read_text()
            for text in ("Cohesion in plan", "Thickness of the sliding soil", "The section at z")
        )
    assert "the share of 8 slides" in Path("map.svg").read_text()
    assert meshio.read("map.vtu").cell_data["slip_share"][0].max() > 0.5
    with package.open("estimate.h5") as results:
        elements = results.mesh().sizes["element"]
        for ax in (plot.realisation(results), plot.slip_map(results, count=8)):
            assert len(ax.collections[0].get_array()) == elements


@pytest.mark.slow
def test_a_model_that_will_not_fit_is_refused_with_a_size_that_will(bank):
    little = os.environ | {"SLIPFIELD_MEMORY_GB": "0.15"}
    bank["analysis"]["element_size"] = 0.5
    for command in ("fs", "check", "run"):
        refusal = slipfield(command, save(bank), status=2, env=little).stderr
    assert [path.name for path in Path().iterdir()] == ["study.json"]
    size, length = re.search(
        r"element_size of (\S+) and an element_length of (\S+) would", refusal
    ).groups()
    smaller = settings(
        {"analysis.element_size": float(size), "analysis.element_length": float(length)}
    )
    check = result("check", "study.json", *smaller, env=little)
    assert 0.09 < check["estimated_gigabytes"] <= 0.15
    assert check["length"] == 24
    assert check["random_values"][0]["theta_along"] == 16


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"analysis.method": "bishop"}, "a method of slices is not supported in three"),
        ({"analysis.solver": "viscoplastic"}, "the viscoplastic solver is not"),
        ({"analysis.minimum_depth": 1}, "a minimum depth is not"),
        ({"slope.tension_crack.depth": 1}, "a tension crack is not"),
        (
            {"slope.reinforcement": [{"line": [[14, 6], [5, 5]], "strength": 50}]},
            "reinforcement is not",
        ),
        (
            {"slope.piles": [{"line": [[14, 6], [14, 0]], "spacing": 3, "shear": 50}]},
            "piles is not",
        ),
        ({"materials.clay.tension_cutoff": True}, "a tension cut-off is not"),
        ({"materials.clay.anisotropy.ratio": 0.6}, "anisotropic strength is not"),
        (
            {"materials.clay": {"unit_weight": 19, "power_curve": {"a": 2, "b": 0.7}}},
            "a curved envelope is not",
        ),
        (
            {"materials.clay.observations": {"x": [5], "y": [5], "cohesion": [30]}},
            "observations is not",
        ),
        ({"field.generator": "exact"}, "the exact generator is not"),
        ({"slope.length": 1e7}, "within the limits"),
        ({"slope.length": 5e4}, "and the limit is 200000"),
        ({"slope.loads": [{"x": [4, 8], "pressure": 9, "z": [30, 40]}]}, "runs from z = 0 to 24"),
        (
            {"slope.loads": [{"x": [4, 8], "pressure": 9, "z": [3, 9]}], "slope.length": None},
            "needs slope.length",
        ),
        (
            {"analysis.element_length": 1e-5},
            "an element_size of 3 and an element_length of 6 would fit",
        ),
        ({"reliability.survived": {"slope.length": None}}, "both states must have"),
        ({"slope.ends": "fixed"}, "rough"),
        ({"field.theta": [1, 2, 3, 4]}, "has 4"),
    ],
)
def test_what_it_cannot_do_is_refused_by_name(bank, changes, cause):
    assert cause in slipfield("run", save(bank), *settings(changes), status=2).stderr


def test_drill_and_arrays_refuse_a_solid(bank):
    assert "drill is not supported" in slipfield("drill", save(bank), status=2).stderr
    with pytest.raises(ValueError, match="three dimensions"):
        package.Model(bank)


def test_plane_strain_says_what_it_leaves_unused(bank):
    warnings = json.dumps(fs(bank, {"slope.length": None})["warnings"])
    assert "slope.ends or a third value of theta" in warnings
