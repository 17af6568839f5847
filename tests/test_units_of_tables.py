"""A table's units are converted to the study's or refused, and its noise reaches the field."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT, estimate, result, save, settings, slipfield

import slipfield as package

STATISTICS = ROOT / "tests/data/statistics"
TABLES = ROOT / "tests/data/tables"
FIT = ["--column", "cohesion", "--x", "x", "--y", "y", "--no-picture"]
PSF = 0.04788026


def fitted(table, study):
    into = ["--study", study, "--material", "clay", "--write", "fitted.json", "--force"]
    slipfield("fit", table, *FIT, *into)
    return json.loads(Path("fitted.json").read_text())


def test_a_strength_in_psf_is_written_in_the_studys_units():
    mean = pd.read_csv(STATISTICS / "psf.csv").iloc[:, 2].mean()
    study = fitted(STATISTICS / "psf.csv", STATISTICS / "study.json")
    assert study["materials"]["clay"]["cohesion"]["mean"] == pytest.approx(PSF * mean, rel=0.01)
    alone = result("fit", STATISTICS / "psf.csv", *FIT)
    assert alone["mean"] == pytest.approx(mean)
    assert "are in psf" in " ".join(alone["assumptions"])
    unnamed = json.loads((STATISTICS / "study.json").read_text())
    del unnamed["units"]
    into = ["--study", save(unnamed), "--material", "clay"]
    assert '"units"' in slipfield("fit", STATISTICS / "psf.csv", *FIT, *into, status=2).stderr


def test_observations_and_pressures_are_the_same_in_any_units(clay):
    clay |= {"units": "si", "field": {"theta": [20, 3]}, "analysis": {"method": "bishop"}}
    clay["materials"]["clay"] |= {"friction_angle": 10, "observations": "su.csv"}
    clay["slope"]["water"] = {"pressures": "u.csv"}
    readings = pd.DataFrame(
        {"x": 18.0, "y": np.arange(1.0, 7), "cohesion": 15.0, "cohesion_sd": 2.0}
    )
    pressures = pd.DataFrame([(x, y, 9.81 * (4 - y)) for x in (0, 38) for y in (0, 10)])

    def fs(lengths, length, stresses, stress):
        sizes = np.array([length, length, stress, stress])
        names = [f"x ({lengths})", "y", f"cohesion_{stresses}", "cohesion_sd"]
        (readings / sizes).assign(moisture=30).to_csv(
            "su.csv", header=[*names, "moisture"], index=False
        )
        (pressures / sizes[:3]).to_csv("u.csv", header=[*names[:2], f"u [{stresses}]"], index=False)
        return result("fs", save(clay))

    plain = fs("m", 1, "kPa", 1)
    assert 'su.csv: the column "moisture"' in " ".join(plain["assumptions"])
    for units in (("ft", 0.3048, "psf", PSF), ("m", 1, "MPa", 1000)):
        assert fs(*units)["fs"] == pytest.approx(plain["fs"], rel=1e-4)
    for header, cause in (
        ("x,y,cohesion (N)", '"N" is not a unit'),
        ("x,y (m bgl),cohesion", "depths"),
    ):
        Path("su.csv").write_text(f"{header}\n18,2,20\n")
        assert cause in slipfield("fs", "study.json", status=2).stderr


def test_a_fit_takes_lengths_to_one_unit():
    table = pd.read_csv(STATISTICS / "noisy-readings.csv")
    plain = package.fit(table, "cohesion", x="x", y="y")
    table = table.assign(x=table.x / 1000, y=table.y * 100).set_axis(
        ["x (km)", "y (cm)", "su"], axis=1
    )
    mixed = package.fit(table, "su", x="x (km)", y="y (cm)")
    assert mixed["theta_low"][1] == pytest.approx(plain["theta_low"][1], rel=0.05)


def test_noise_does_not_shorten_theta():
    found = result("fit", STATISTICS / "noisy-theta.csv", *FIT)
    assert (found["theta_low"][1] or 0) < 3 < (found["theta_high"][1] or np.inf)
    assert found["noise_share"] > 0


def test_conditioning_carries_the_noise_that_a_fit_found():
    study = fitted(STATISTICS / "noisy-readings.csv", STATISTICS / "noisy-readings.json")
    clay = study["materials"]["clay"]
    study.pop("sweep", None)
    del clay["cohesion"]["mean_sd"]
    clay["field"]["theta"] = [60, 1.578]
    assert clay["cohesion"]["noise_share"] == pytest.approx(0.6, abs=0.1)
    assert estimate(study)["fs_sd"] == pytest.approx(0.047, rel=0.1)


def test_noise_is_an_error_of_each_reading(clay):
    """For a normal value and readings too sparse to be averaged, it is a column of errors."""
    clay["field"] = {"theta": [20, 3]}
    readings = {"x": [18] * 3, "y": [1, 4, 7], "cohesion": [15, 19, 17]}
    cohesion = {"mean": 23, "sd": 4, "distribution": "normal"}
    clay["materials"]["clay"] |= {"cohesion": cohesion, "observations": readings}
    keys = [{"cohesion.noise_share": 0.25}, {"observations.cohesion_sd": [2] * 3}, {}]
    noisy, with_errors, exact = (
        result("fs", save(clay), *settings({f"materials.clay.{k}": v for k, v in each.items()}))[
            "fs"
        ]
        for each in keys
    )
    assert noisy == pytest.approx(with_errors, rel=1e-6)
    assert noisy > 1.01 * exact


def displacement(clay, record, **expected):
    clay["analysis"] = {"method": "bishop"}
    clay["slope"]["seismic"] = {"record": record}
    if expected:
        return slipfield("fs", save(clay), **expected).stderr
    return result("fs", save(clay))["displacement"]


@pytest.mark.parametrize(
    ("name", "skipped", "seconds", "in_g"),
    [
        ("units-in-title.csv", 2, 1, 1 / 9.81),
        ("underscores.csv", 1, 1, 1 / 9.81),
        ("record-ms.csv", 1, 1e-3, 1),
        ("record-headless.csv", 0, 1, 1),
    ],
)
def test_a_record_is_read_in_the_units_that_it_states(clay, name, skipped, seconds, in_g):
    rows = np.loadtxt(TABLES / name, delimiter=",", skiprows=skipped) * [seconds, in_g]
    typed = displacement(clay, rows.tolist())
    assert typed > 0
    assert displacement(clay, str(TABLES / name)) == pytest.approx(typed)


def test_a_record_is_the_sheet_that_is_shown_and_needs_a_unit_if_it_is_large(clay):
    book = pd.ExcelFile(TABLES / "hidden-record.xlsx")
    (shown,) = (sheet.title for sheet in book.book if sheet.sheet_state == "visible")
    rows = book.parse(shown).to_numpy().tolist()
    found = displacement(clay, str(TABLES / "hidden-record.xlsx"))
    assert found == pytest.approx(displacement(clay, rows))
    assert found > 0
    assert "states no unit" in displacement(clay, str(TABLES / "record-no-unit.csv"), status=2)
