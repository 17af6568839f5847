"""The searches of slices on awkward ground, their limits, and circles that meet the base."""

import numpy as np
import pytest
from conftest import datasets, estimate, save, settings, slipfield
from sections import DITCH, fs, points, section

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
    assert "runs along the base" in " ".join(given["assumptions"])
    plain, following = (
        fs(SEAM_ON_BASE, {"analysis.surface": {"search": "circular", "follow_base": k}})
        for k in (False, True)
    )
    assert following["fs"] <= given["fs"] < plain["fs"]
    assert "lower_by_elements" in plain["warning_codes"]
    pasted = fs(SEAM_ON_BASE, {"analysis.surface": following["surface"], "analysis.slices": 400})
    assert pasted["fs"] == pytest.approx(following["fs"], rel=0.003)


def test_a_load_on_level_clay_fails_at_felleniuss_circle():
    study = section([[0, 5], [90, 5], [100, 4], [110, 4]], -10, (18, 20, 0))
    found = fs(
        study,
        {"slope.loads": [{"x": [30, 34], "pressure": 100}], "analysis.surface.search": "circular"},
    )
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
    deep = fs(
        dam,
        {
            "materials.core": undrained,
            "materials.soil.undrained": False,
            "analysis.surface.search": "circular",
            "analysis.method": "spencer",
        },
    )
    assert deep["slip_depth"] > 100
    assert "skin" not in " ".join(deep["warnings"])
