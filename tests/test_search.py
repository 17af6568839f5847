"""The searches of slices on awkward ground, their limits, and circles that meet the base."""

import numpy as np
import pytest
from conftest import datasets, estimate, result, save, settings, slipfield


def section(surface, base, soil, **slope):
    weight, cohesion, angle = soil
    return {
        "slope": {"surface": surface, "base": base, "layers": [{"material": "soil"}], **slope},
        "materials": {
            "soil": {"unit_weight": weight, "cohesion": cohesion, "friction_angle": angle}
        },
        "analysis": {"method": "bishop"},
    }


def fs(study, changes=None):
    return result("fs", save(study), *settings(changes or {}))


def points(xs, ys):
    return [[x, y] for x, y in zip(xs, ys, strict=True)]


DITCH = section(
    points(
        [0, 30, 65, 70, 75, 80, 154, 160, 160.2, 162, 166, 169, 245, 250, 260],
        [9, 9, 2, 2, 2.3, 2, 2, 2, 0.6, 0.6, 2, 2, 1.8, 2.3, 2],
    ),
    -6,
    (18, 3, 26),
)
SMALL_BANK = section(
    points(
        [0, 20, 50, 60, 76, 81, 85.5, 86.9, 86.95, 87, 90],
        [0, 0, 1, 1, -2.5, -2.5, -0.8, -0.6, -0.35, 0.45, 0.5],
    ),
    -15,
    (17, 4, 24),
    water={"table": [[0, 0], [90, 0]]},
)
HALF = points([0, 60, 82, 92, 114, 118, 121.22], [12, 12, 24, 24, 36, 36, 48])
TWO_FACES = section(HALF + [[362.44 - x, y] for x, y in reversed(HALF)], 0, (20, 26, 25))
SEAM_ON_BASE = {
    "slope": {
        "surface": [[0, 60], [60, 60], [140, 20], [180, 20]],
        "base": 15,
        "layers": [{"material": "clay"}, {"material": "seam", "top": [[0, 16], [180, 16]]}],
    },
    "materials": {
        "clay": {"unit_weight": 120, "cohesion": 600, "friction_angle": 20},
        "seam": {"unit_weight": 120, "friction_angle": 10},
    },
    "analysis": {"method": "spencer"},
}


@pytest.mark.parametrize(
    ("study", "most"), [(DITCH, 0.871), (SMALL_BANK, 1.546), (TWO_FACES, 0.917)]
)
def test_a_small_face_is_found_and_its_circle_holds_with_more_slices(study, most):
    found = fs(study)
    assert found["fs"] <= most
    pasted = fs(study, {"analysis.surface": found["surface"], "analysis.slices": 1000})
    assert pasted["fs"] == pytest.approx(found["fs"], rel=0.003)
    free = {"analysis.method": "janbu", "analysis.surface.search": "non-circular"}
    assert abs(fs(study, free)["exit_x"] - 181.22) == pytest.approx(
        abs(found["exit_x"] - 181.22), abs=0.5
    )


def test_every_realisation_finds_the_ditch():
    changes = {"materials.soil.cohesion": {"mean": 3, "cov": 0.2}, "field.theta": 6}
    estimate(DITCH, changes | {"reliability.realisations": 30})
    assert np.abs(datasets("estimate.h5")["points/0/exit_x"] - 160.2).max() < 0.5


@pytest.mark.parametrize("search", ["circular", "non-circular"])
@pytest.mark.parametrize("crack", [None, {"depth": 0.8}])
@pytest.mark.parametrize(("entry", "out"), [([20, 24], [66, 72]), ([27, 27], [65, 65])])
def test_a_search_keeps_to_its_limits_and_tells_of_worse_outside_them(search, crack, entry, out):
    surface = {"search": search, "entry": entry, "exit": out}
    changes = {"analysis.method": "spencer", "slope.tension_crack": crack}
    found = fs(DITCH, changes | {"analysis.surface": surface})
    assert entry[0] - 1e-4 <= found["entry_x"] <= entry[1] + 1e-4
    assert out[0] - 1e-4 <= found["exit_x"] <= out[1] + 1e-4
    assert "Outside the limits" in " ".join(found["warnings"])
    pasted = fs(DITCH, changes | {"analysis.surface": found["surface"]})
    assert pasted["fs"] == pytest.approx(found["fs"], rel=1e-3)


def test_limits_that_hold_the_worst_circle_change_nothing():
    limited = fs(DITCH, {"analysis.surface": {"exit": [170, 150]}})
    assert limited["fs"] == pytest.approx(fs(DITCH)["fs"], rel=0.002)
    assert "Outside" not in " ".join(limited["warnings"])
    beyond = settings({"analysis.surface.entry": [300, 310]})
    assert "outside the section" in slipfield("fs", save(DITCH), *beyond, status=2).stderr


def test_a_circle_follows_the_base_as_in_fredlund_and_krahns_example():
    given = fs(SEAM_ON_BASE, {"analysis.surface.circle": {"centre": [120, 90], "radius": 80}})
    # Slide2's verification problem 22.
    assert given["fs"] == pytest.approx(1.382, rel=0.005)
    assert "runs along the base" in " ".join(given["warnings"])
    plain, following = (
        fs(SEAM_ON_BASE, {"analysis.surface.follow_base": k}) for k in (False, True)
    )
    assert following["fs"] <= given["fs"] < plain["fs"]
    assert "follow_base" in " ".join(plain["warnings"])
    pasted = fs(SEAM_ON_BASE, {"analysis.surface": following["surface"], "analysis.slices": 400})
    assert pasted["fs"] == pytest.approx(following["fs"], rel=0.003)


def test_a_load_on_level_clay_fails_at_felleniuss_circle():
    study = section([[0, 5], [90, 5], [100, 4], [110, 4]], -10, (18, 20, 0))
    found = fs(study, {"slope.loads": [{"x": [30, 34], "pressure": 100}]})
    assert found["fs"] == pytest.approx(5.52 * 20 / 100, rel=0.005)


def test_a_skin_slide_is_told_from_a_deep_one_in_sand():
    sand = section([[0, 10], [15, 10], [35, 0], [50, 0]], -5, (20, 0, 32))
    loaded = fs(sand, {"slope.loads": [{"x": [3, 12], "pressure": 12}]})
    assert loaded["slip_depth"] < 0.05
    assert "skin slide" in " ".join(loaded["warnings"])

    ground = [[0, -10], [265, 60], [320, 60], [490, 120], [550, 120], [700, 190], [770, 190]]
    core = [[1005, 290], [1030, 290], [1300, -10], *ground[:4], [870, 120]]
    dam = section(
        [*ground, [1005, 290], [1030, 290], [1800, -10]],
        -10,
        (142, 0, 37),
        zones=[{"material": "core", "polygon": core}],
        water={"table": [[0, 285], [1035, 285], [1300, 0], [1805, -10]], "unit_weight": 62.4},
        drawdown={"table": [[0, 120], [870, 120], [1300, 0], [1805, -10]]},
    )
    undrained = {"unit_weight": 140, "friction_angle": 36, "undrained": {"d": 2250, "psi": 20}}
    deep = fs(dam, {"materials.core": undrained, "analysis.method": "spencer"})
    assert deep["slip_depth"] > 100
    assert "skin" not in " ".join(deep["warnings"])


def test_elements_tell_of_a_slip_that_is_too_small_for_them():
    changes = {"analysis.method": "fem", "analysis.element_size": 1.5}
    assert "an FS of 0.871" in " ".join(fs(DITCH, changes)["warnings"])
    random = {"materials.soil.cohesion": {"mean": 3, "cov": 0.2}, "reliability.realisations": 2}
    assert "too small for this mesh" in " ".join(estimate(DITCH, changes | random)["warnings"])

    benches = [[0, 0], [315.5, 162], [327.6, 162], [386.9, 130.6], [394.1, 130.6], [453.4, 97.9]]
    benches += [[460.6, 97.9], [515, 65.3], [521.1, 65.3], [577.9, 31.4], [585.1, 31.4], [648, 0]]
    said = " ".join(fs(section(benches, 0, (20.4, 0, 45)), {"analysis.method": "fem"})["warnings"])
    assert f"a skin slide with an FS of {(515 - 460.6) / (97.9 - 65.3):.3f}" in said


@pytest.mark.parametrize(("width", "size"), [(1, None), (0.2, 1), (3, 0.8)])
def test_a_crack_in_elements_sheds_no_sliver_from_a_ditch_or_the_skin(width, size):
    ground = points(
        [0, 30, 50, 52, 54, 54 + width, 55 + width, 80], [25, 25, 15, 15, 12, 12, 15, 15]
    )
    study = section(ground, 0, (20, 60, 0), tension_crack={"depth": 4, "water_filled": True})
    by_elements = fs(study, {"analysis.method": "fem", "analysis.element_size": size})
    assert by_elements["status"] == "converged"
    assert by_elements["fs"] == pytest.approx(fs(study)["fs"], rel=0.04)


def test_elements_say_when_the_ground_is_too_steep_for_their_crack():
    study = section([[0, 30], [30, 5], [45, 5]], 0, (20, 20, 25), tension_crack={"depth": 2})
    found = fs(study, {"analysis.method": "fem", "analysis.element_size": 1.5})
    assert "no tension crack there" in " ".join(found["warnings"])


def test_without_dilation_both_bounds_are_given_and_viscoplastic_warns():
    study = section([[0, 40], [10, 40], [70, 10], [80, 10]], 0, (18, 10.8, 40))
    study["materials"]["soil"] |= {"ru": 0.5}
    study["analysis"] = {"element_size": 2.5}
    associated, davis = fs(study), fs(study, {"materials.soil.dilation_angle": 0})
    assert "fs_associated" not in associated
    assert davis["fs_associated"] == associated["fs"] > 1.5 * davis["fs"]
    assert "cautious bound" in " ".join(davis["warnings"])
    trials = fs(study, {"analysis.solver": "viscoplastic"})
    assert "does not settle" in " ".join(trials["warnings"])
    dilating = fs(study, {"analysis.solver": "viscoplastic", "materials.soil.dilation_angle": 40})
    assert dilating["fs"] == pytest.approx(associated["fs"], rel=0.03)


@pytest.mark.parametrize("ceiling", [20, 500])
def test_a_ceiling_that_decides_the_failures_is_warned_of(ceiling):
    study = section([[0, 15], [20, 15], [40, 5], [60, 5]], 0, (20, {"mean": 45, "cov": 0.3}, 0))
    study["analysis"] = {"solver": "viscoplastic", "iteration_ceiling": ceiling, "element_size": 1}
    point = estimate(study, {"field.theta": [20, 2], "reliability.realisations": 16})
    is_warned = "ceiling, not collapse" in " ".join(point["warnings"])
    assert is_warned == (point["pf"] > 0.5) == (ceiling == 20)
