"""Bricks against Clarabel's semidefinite program, on small random problems."""

import h5py
import numpy as np
import pytest
from conftest import estimate, slipfield

from project import semidefinite

GROUND = [[0, 10], [8, 10], [18, 4], [24, 4]]
TABLE = [[0, 8], [18, 4], [24, 4]]
WEIGHT = 19
LOAD = {"x": [4, 8], "z": [6, 12], "pressure": 40}
CLAY = {"unit_weight": {"mean": WEIGHT, "cov": 0.08}, "cohesion": {"mean": 25, "cov": 0.4}}
SILT = CLAY | {"cohesion": {"mean": 8, "cov": 0.4}, "friction_angle": {"mean": 25, "cov": 0.15}}
SAND = SILT | {"cohesion": {"mean": 2, "cov": 0.4}, "friction_angle": {"mean": 36, "cov": 0.1}}
DAMP = SILT | {"unit_weight": WEIGHT}
LENS = {"material": "lens", "polygon": [[-1, -1], [25, -1], [25, 11], [-1, 11]], "z": [6, 12]}

CASES = {
    "clay": ({}, {"soil": CLAY}),
    "silt": ({"ends": ["rough", "smooth"]}, {"soil": SILT}),
    "sand": ({"ends": "smooth"}, {"soil": SAND}),
    "shaken and loaded": ({"seismic": {"kh": 0.15}, "loads": [LOAD]}, {"soil": CLAY}),
    "wet and loaded": ({"water": {"table": TABLE}, "loads": [LOAD]}, {"soil": SILT}),
    "a lens with ru": (
        {"zones": [LENS], "ends": "smooth"},
        {"soil": DAMP, "lens": DAMP | {"ru": 0.4}},
    ),
    "clay in silt": ({"zones": [LENS]}, {"soil": SILT, "lens": CLAY}),
}


def forces(mesh, slope, weights):
    x, y, z = np.moveaxis(mesh.points(), -1, 0)
    pressures = np.zeros_like(x)
    if "water" in slope:
        pressures = 9.81 * np.maximum(np.interp(x, *np.transpose(TABLE)) - y, 0)
    if slope["ends"] == "smooth" and "zones" in slope:
        pressures = (abs(z - 9) < 3) * 0.4 * WEIGHT * (np.interp(x, *np.transpose(GROUND)) - y)
    kh = slope.get("seismic", {}).get("kh", 0)
    nodal = mesh.forces(np.outer(weights, [kh, -1, 0]), pressures)
    for brick in mesh.bricks if "loads" in slope else []:
        x, y, z = mesh.nodes[brick].T
        is_under = (y > 9.999) & (abs(x - 6) < 2.001) & (abs(z - 9) < 3.001)
        if is_under.sum() == 8:
            # An even pressure on an eight-node face pulls its corners back.
            shares = np.where((semidefinite.LOCAL[is_under] == 0).any(axis=1), 1 / 3, -1 / 12)
            nodal[brick[is_under], 1] -= 40 * np.ptp(x[is_under]) * np.ptp(z[is_under]) * shares
    return nodal


def errors(name, count):
    """Of FS and of its bound, against the program's."""
    slope, materials = CASES[name]
    slope = {
        "surface": GROUND,
        "base": 0,
        "layers": [{"material": "soil"}],
        "length": 18,
        "ends": "rough",
    } | slope
    study = {
        "slope": slope,
        "materials": materials,
        "field": {"theta": [12, 6, 9]},
        "analysis": {"element_size": 3, "mesh_error": False, "small_slips": False},
        "reliability": {"realisations": count, "seed": 2},
    }
    estimate(study)
    slipfield("field", "estimate.json", "-n", count, "-o", "field.h5", "--force")
    found = []
    with h5py.File("estimate.h5") as results, h5py.File("field.h5") as file:
        mesh = semidefinite.Bricks.read(file)
        for index in range(count):
            zeros = np.zeros(len(mesh.bricks))
            soil = {
                key: file["field"][key][index].ravel().astype(float)
                for key in ("cohesion", "friction_angle", "unit_weight")
                if key in file["field"]
            }
            fs, lower = (results[f"points/0/{key}"][index] for key in ("fs", "fs_lower"))
            assert results["points/0/status"][index] == 0
            load = forces(mesh, slope, soil.get("unit_weight", zeros + WEIGHT))
            tans = np.tan(np.radians(soil.get("friction_angle", zeros)))
            exact = semidefinite.factor_of_safety(mesh, load, soil["cohesion"], tans, fs)
            found.append([fs / exact - 1, lower / exact - 1])
    print(name, len(mesh.bricks), np.round(100 * np.transpose(found), 3).tolist())
    return np.transpose(found)


def check(name, count):
    of_fs, of_bound = errors(name, count)
    assert abs(of_fs).max() < 0.005
    assert of_bound.max() < 0


def test_one_soil_without_friction():
    check("clay", 1)


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_fs_is_within_half_a_percent_and_the_bound_never_above(name):
    check(name, 3)
