"""The default mesh, on slopes whose slips are small against them, and the minimum depth."""

import json
from math import pi
from pathlib import Path

import h5py
import pytest
from conftest import assert_same_bits, result, save, settings, slipfield
from sections import BENCHES, DITCH, fs, points, section

GRADED = {"analysis.method": "fem"}
BANK = section(
    points(
        [0, 20, 50, 60, 76, 81, 85.5, 86.9, 86.95, 87, 90],
        [0, 0, 1, 1, -2.5, -2.5, -0.8, -0.6, -0.35, 0.45, 0.5],
    ),
    -15,
    (17, 4, 24),
    water={"table": [[0, 0], [90, 0]]},
)
STRIP = section(
    [[0, 6], [60, 6], [72, 0], [90, 0]], -8, (18, 40, 0), loads=[{"x": [15, 15.5], "pressure": 200}]
)


def test_a_small_ditch_in_a_long_section_is_as_on_a_fine_mesh_of_the_ditch_alone():
    alone = [[158.5, 2], [160, 2], [160.2, 0.6], [161, 0.6]]
    fine = fs(
        DITCH, GRADED | {"slope.surface": alone, "slope.base": 0, "analysis.element_size": 0.04}
    )
    found = fs(DITCH, GRADED)
    assert found["fs"] == pytest.approx(fine["fs"], rel=0.015)
    assert found["fs"] < 0.95
    assert found["exit_x"] == pytest.approx(160.2, abs=0.05)
    assert found["warnings"] == []


def test_a_small_bank_is_found():
    found = fs(BANK, GRADED)
    assert 1.546 < found["fs"] < 1.63
    assert found["elements"] <= 10_000


def test_the_skin_of_the_steepest_bench_is_found():
    exact = (515 - 460.6) / (97.9 - 65.3)
    assert fs(section(BENCHES, 0, (20.4, 0, 45)), GRADED)["fs"] == pytest.approx(exact, rel=0.015)


def test_a_narrow_load_gives_prandtls_value_and_a_coarse_size_is_warned_of():
    found = fs(STRIP, GRADED)
    assert found["fs"] == pytest.approx((2 + pi) * 40 / 200, rel=0.01)
    assert found["warnings"] == []
    said = result("check", save(STRIP), *settings(GRADED | {"analysis.element_size": 1}))
    assert "coarse against the load about x = 15.25, 0.50 wide" in " ".join(said["warnings"])


def test_a_bank_that_is_safe_anyway_costs_no_elements():
    ground = [[0, 10], [15, 10], [35, 0], [70, 0], [70.1, -0.3], [80, -0.3]]
    assert fs(section(ground, -3, (19, 30, 0)), GRADED).get("smallest_element_size", 0.5) > 0.1


def test_a_mirror_image_in_other_units_gets_the_same_fs():
    ground = [[0, 6], [12, 6], [16, 0], [30, 0]]
    turned = [[-3 * x, 3 * y + 100] for x, y in reversed(ground)]
    own, other = (
        fs(section(ground, -3, (19, 9, 25)), GRADED),
        fs(section(turned, 91, (19, 27, 25)), GRADED),
    )
    assert own["smallest_element_size"] < own["element_size"]
    assert own["fs"] == pytest.approx(other["fs"], rel=0.002)


@pytest.mark.slow
def test_a_run_on_it_replays_and_extends(clay):
    clay["analysis"] = {"mesh_error": False}
    clay["materials"]["clay"] |= {"cohesion": {"mean": 4, "cov": 0.3}, "friction_angle": 22}
    path = save(clay | {"field": {"theta": 4}, "reliability": {"realisations": 6}})
    slipfield("run", path, "-o", "grown.h5")
    for name in ["grown.h5", "whole.h5"]:
        slipfield("run", path, "-o", name, "--set", "reliability.realisations=12")
    assert_same_bits("grown.h5", "whole.h5")
    with h5py.File("whole.h5") as file:
        assert "element_size" not in json.loads(file.attrs["study"])["analysis"]
        assert result("replay", "whole.h5", "--realisation", 7)["fs"] == file["points/0/fs"][7]


def test_init_leaves_the_size_out():
    slipfield("init", "new.json")
    assert "element_size" not in Path("new.json").read_text()


def test_a_minimum_depth_does_not_raise_the_fs_of_a_deep_slide():
    """A steep bank far off needs cohesion lent to the sand, which the deep slide crosses too."""
    layers = [{"material": "soil"}, {"material": "clay", "top": [[0, 0], [60, 0]]}]
    study = section([[0, 6], [15, 6], [30, 0], [60, 0]], -5, (20, 0, 35), layers=layers)
    study["materials"]["clay"] = {"unit_weight": 18, "cohesion": 25}
    study["analysis"] = {"element_size": 0.5}
    plain = fs(study)
    study["slope"]["surface"][-1:] = [[52, 0], [53, 1.2], [60, 1.2]]
    assert fs(study)["fs"] < 0.75 * plain["fs"]
    deep = fs(study, {"analysis.minimum_depth": 3})
    assert deep["fs"] == pytest.approx(plain["fs"], rel=0.005)
    assert deep["slip_depth"] > 3


def test_screening_with_a_minimum_depth_misses_no_failure():
    study = section([[0, 10], [10, 10], [24, 0], [34, 0]], -2, (19, 0, {"mean": 35, "cov": 0.12}))
    study["analysis"] = {"element_size": 1, "minimum_depth": 2, "mesh_error": False}
    study |= {"field": {"theta": 12}, "reliability": {"realisations": 60}}
    failed = []
    for way in ["all", "failures"]:
        slipfield("run", save(study), "-o", f"{way}.h5", "--set", f"reliability.resolve={way}")
        with h5py.File(f"{way}.h5") as file:
            failed.append(file["points/0/failed"][:].tolist())
    assert failed[0] == failed[1]
    assert 5 < sum(failed[0]) < 55
