"""Where finite elements could mislead: small slips, cracks, dilation and the iteration ceiling."""

import pytest
from conftest import estimate
from sections import BENCHES, DITCH, fs, points, section


@pytest.mark.slow
def test_elements_tell_of_a_slip_that_is_too_small_for_them():
    changes = {"analysis.method": "fem", "analysis.element_size": 1.5}
    assert "an FS of 0.871" in " ".join(fs(DITCH, changes)["warnings"])
    random = {"materials.soil.cohesion": {"mean": 3, "cov": 0.2}, "reliability.realisations": 2}
    assert "too coarse for it" in " ".join(estimate(DITCH, changes | random)["warnings"])

    coarse = {"analysis.method": "fem", "analysis.element_size": 8}
    said = " ".join(fs(section(BENCHES, 0, (20.4, 0, 45)), coarse)["warnings"])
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
    found = fs(
        study, {"analysis.method": "fem", "analysis.element_size": 1.5, "slope.extend": False}
    )
    assert "no tension crack there" in " ".join(found["warnings"])


def test_without_dilation_both_bounds_are_given_and_viscoplastic_warns():
    study = section([[0, 40], [10, 40], [70, 10], [80, 10]], 0, (18, 10.8, 40))
    study["materials"]["soil"] |= {"ru": 0.5}
    study["analysis"] = {"element_size": 2.5}
    associated, davis = fs(study), fs(study, {"materials.soil.dilation_angle": 0})
    assert "fs_associated" not in associated
    assert davis["fs_associated"] == associated["fs"] > 1.5 * davis["fs"]
    assert "cautious bound" in " ".join(davis["assumptions"])
    trials = fs(study, {"analysis.solver": "viscoplastic"})
    assert "does not settle" in " ".join(trials["warnings"])
    dilating = fs(study, {"analysis.solver": "viscoplastic", "materials.soil.dilation_angle": 40})
    assert dilating["fs"] == pytest.approx(associated["fs"], rel=0.03)


def test_viscoplastic_settles_where_wet_sand_is_pulled_past_its_apex():
    ground = [[0, 60], [60, 60], [140, 20], [200, 20]]
    water = {"table": [[0, 40], [100, 30], [140, 20], [200, 20]], "unit_weight": 62.4}
    layers = [{"material": "soil"}, {"material": "sand", "top": [[0, 20], [200, 20]]}]
    study = section(ground, 0, (125, 600, 25), water=water, layers=layers)
    study["materials"]["sand"] = {"unit_weight": 132, "friction_angle": 30}
    study["analysis"] = {"solver": "viscoplastic", "element_size": 2.857}
    # RS2's value for verification problem 82.
    assert fs(study)["fs"] == pytest.approx(1.51, rel=0.05)


@pytest.mark.parametrize("ceiling", [20, 500])
def test_a_ceiling_that_decides_the_failures_is_warned_of(ceiling):
    study = section([[0, 15], [20, 15], [40, 5], [60, 5]], 0, (20, {"mean": 45, "cov": 0.3}, 0))
    study["analysis"] = {"solver": "viscoplastic", "iteration_ceiling": ceiling, "element_size": 1}
    point = estimate(study, {"field.theta": [20, 2], "reliability.realisations": 16})
    is_warned = "ceiling, not collapse" in " ".join(point["warnings"])
    assert is_warned == (point["pf"] > 0.5) == (ceiling == 20)
