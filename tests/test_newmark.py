"""Yield coefficients and Newmark's displacement."""

import math
import re
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import estimate, result, save, slipfield
from scipy import stats

PULSE = [[0, 0.3], [0.5, 0.3]]
SINE = [[k / 200, round(0.3 * math.sin(math.pi * k / 100), 7)] for k in range(601)]


def slid(ky):
    """Under the pulse (Newmark 1965)."""
    return 9.81 * 0.5**2 * 0.3 * (0.3 - ky) / (2 * ky)


def wedge(ky, record, cov=0):
    """A plane at 1 in 4 through clay, whose FS is 17 c / (4 gamma (1 + 4 kh))."""
    cohesion = 4 * 20 * (1 + 4 * ky) / 17
    return {
        "slope": {
            "surface": [[-10, 4], [8, 4], [16, 0], [30, 0]],
            "base": -5,
            "layers": [{"material": "clay"}],
            "seismic": {"record": record},
        },
        "materials": {"clay": {"unit_weight": 20, "cohesion": {"mean": cohesion, "cov": cov}}},
        "analysis": {"method": "janbu", "surface": {"polyline": [[0, 4], [16, 0]]}},
    }


def test_the_pulse():
    found = result("fs", save(wedge(0.1, PULSE)))
    assert found["yield_coefficient"] == pytest.approx(0.1, rel=1e-3)
    assert found["displacement_by_sign"] == pytest.approx([0.73575, 0], rel=5e-3)
    upside_down = result("fs", save(wedge(0.2, [[0, -0.3], [0.5, -0.3]])))
    assert upside_down["displacement"] == pytest.approx(0.18394, rel=5e-3)


@pytest.mark.parametrize(
    ("units", "printed"), [("si", r"0\.73\d+ m "), ("imperial", r"2\.41\d+ ft ")]
)
def test_a_displacement_is_printed_with_its_unit(units, printed):
    study = wedge(0.1, PULSE) | {"units": units}
    assert re.search("Displacement: " + printed, slipfield("fs", save(study)).stdout)


@pytest.mark.parametrize(("units", "unit"), [("si", "m"), ("imperial", "ft")])
def test_the_table_of_displacements_names_their_unit(units, unit):
    study = wedge(0.1, PULSE, cov=0.1) | {"reliability": {"realisations": 20}}
    assert "length_unit" not in estimate(study)["newmark"]
    assert f"displacement ({unit})" in slipfield("run", save(study | {"units": units})).stdout
    assert result("summary", "study.h5")["points"][0]["newmark"]["length_unit"] == unit


def test_three_sine_cycles():
    found = result("fs", save(wedge(0.15, SINE)))
    assert found["displacement_by_sign"][0] == pytest.approx(0.2831, rel=5e-3)


@pytest.mark.parametrize("method", ["monte-carlo", "importance"])
def test_the_probability_of_a_displacement(method):
    study = wedge(0.15, PULSE, cov=0.15)
    study["slope"]["seismic"]["displacements"] = [slid(0.05), slid(0.2)]
    study["reliability"] = {"method": method, "realisations": 4000}
    spread = math.sqrt(math.log(1 + 0.15**2))
    rows = estimate(study)["newmark"]["exceedance"]
    for row, ky in zip(rows, [0.2, 0.05], strict=True):
        exact = stats.norm.cdf(math.log((1 + 4 * ky) / 1.6) / spread + spread / 2)
        assert row["probability_low"] < exact < row["probability_high"]
    with h5py.File("estimate.h5") as file:
        fs, ky, displacement = (
            file[f"points/0/{name}"][()] for name in ("fs", "yield_coefficient", "displacement")
        )
    assert ky == pytest.approx(np.maximum(fs - 1, 0) / 4, abs=6e-4)
    assert np.array_equal(np.isinf(displacement), ky == 0)


@pytest.mark.parametrize("method", ["fem", "bishop"])
def test_each_realisation_is_at_failure_at_its_yield_coefficient(clay, method):
    clay["field"] = {"theta": 6}
    clay["materials"]["clay"] |= {"cohesion": {"mean": 8, "cov": 0.4}, "friction_angle": 20}
    clay["slope"]["seismic"] = {"kh": 0.05, "record": SINE}
    clay["analysis"] |= {"method": method} | ({"mesh_error": False} if method == "fem" else {})
    clay["reliability"]["realisations"] = 24
    estimate(clay)
    with h5py.File("estimate.h5") as file:
        coefficients = file["points/0/yield_coefficient"][()]
    for index in np.argsort(coefficients)[[0, 8, 16, 23]]:
        kh = f"--set=slope.seismic.kh={coefficients[index]}"
        fs = result("replay", "estimate.h5", "--realisation", index, kh)["fs"]
        assert fs == pytest.approx(1, abs=0.006)
    slipfield("report", "estimate.h5")
    assert "mean yield coefficient" in Path("estimate.html").read_text()


def peer(heading, count=601):
    lines = ["".join(f"{value:14.7E}" for _, value in SINE[k : k + 5]) for k in range(0, count, 5)]
    top = ["PEER NGA STRONG MOTION DATABASE RECORD", "Sine, 1/1/2000, Bench, 90"]
    return "\r\n".join([*top, *heading, *lines])


IN_G = "ACCELERATION TIME SERIES IN UNITS OF G"
RECORDS = {
    "new.AT2": peer([IN_G, "NPTS=   601, DT=   .0050 SEC,"]),
    "old.at2": peer([f"{IN_G}. FILTER POINTS: HP=0.1 Hz", "  601    0.00500    NPTS, DT"]),
    "plain.csv": "time,acceleration\n" + "\n".join(f"{t},{a}" for t, a in SINE),
    "gal.csv": "\ufeffTime (s);Acc (cm/s²)\n"
    + "\n".join(f"{t};{981 * a:.8f}".replace(".", ",") for t, a in SINE),
}


@pytest.mark.parametrize("name", RECORDS)
def test_a_file_gives_what_its_rows_do(name):
    Path(name).write_text(RECORDS[name])
    expected = result("fs", save(wedge(0.15, SINE)))["displacement_by_sign"]
    assert result("fs", save(wedge(0.15, name)))["displacement_by_sign"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (peer([IN_G, "NPTS= 601, DT= .005 SEC"], count=300), "heading says 601"),
        (peer(["VELOCITY TIME SERIES IN UNITS OF CM/S", "NPTS= 601, DT= .005"]), "units of g"),
        ("time,acceleration\n0,0\n0.1,250\n", "name its unit"),
        ("time,acceleration (furlongs)\n0,0\n0.1,1\n", "is not one of"),
        ("time,acceleration\n0,0\n0.2,0.1\n0.1,0\n", "goes back"),
        ("time,acceleration\n0,0\n0.1,\n0.2,0\n", "lacks its"),
    ],
    ids=range(6),
)
def test_a_record_that_cannot_be_trusted_is_refused(text, cause):
    Path("record.txt").write_text(text)
    assert cause in slipfield("fs", save(wedge(0.1, "record.txt")), status=2).stderr


def test_a_suite_of_records_is_known_by_its_files():
    names = ["plain.csv", "new.AT2"]
    for name in names:
        Path(name).write_text(RECORDS[name])
    study = wedge(0.15, PULSE, cov=0.1) | {"sweep": {"slope.seismic.record": names}}
    first, second = result("run", save(study))["points"]
    assert [own["parameters"]["slope.seismic.record"] for own in (first, second)] == names
    assert first["newmark"] == second["newmark"]


@pytest.mark.parametrize("method", ["fem", "bishop"])
def test_no_side_holds_back_the_slide_at_a_high_yield_coefficient(method):
    bank = {
        "slope": {
            "surface": [[0, 10], [22, 10], [34, 4], [52, 4]],
            "base": 0,
            "layers": [{"material": "clay"}],
            "seismic": {"record": PULSE},
        },
        "materials": {"clay": {"unit_weight": 19, "cohesion": {"mean": 32, "cov": 0.001}}},
        "analysis": {"method": method, "element_size": 2, "mesh_error": False},
        "reliability": {"realisations": 8},
    }
    ky = result("fs", save(bank))["yield_coefficient"]
    assert estimate(bank)["newmark"]["yield_coefficient_mean"] == pytest.approx(ky, rel=0.02)
    bank["slope"] |= {
        "surface": [[-80, 10], [22, 10], [34, 4], [92, 4]],
        "seismic": {"kh": ky},
        "extend": False,
    }
    assert result("fs", save(bank))["fs"] == pytest.approx(1, abs=0.02)
