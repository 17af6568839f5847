"""Tables, pictures and folders that a user meets around a run."""

import csv
import json
import os
import re
from pathlib import Path

import h5py
import numpy as np
import pytest
import xxhash
from conftest import ROOT, result, save, slipfield, start

import slipfield as package

STUDIES = ROOT / "tests/data/studies"
WATER = "#2b7bba"


def test_the_summary_of_a_flow_in_time_has_plain_columns():
    (point,) = result("run", STUDIES / "falling-pond.json", "-o", "pond.h5")["points"]
    (row,) = csv.DictReader(slipfield("summary", "pond.h5", "--csv").stdout.splitlines())
    assert None not in row
    assert not [cell for cell in row.values() if cell.startswith(("[", "{"))]
    for place, moment in enumerate(point["times"]):
        assert {key: float(row[f"times.{place}.{key}"]) for key in moment} == moment
    assert row["warnings"] == " ".join(point["warnings"])


def test_a_sweep_holds_a_long_record_once(clay):
    def peak(study):
        with start("run", save(study), "--force") as process:
            _, status, usage = os.wait4(process.pid, 0)
        assert status == 0
        return usage.ru_maxrss

    times = np.arange(10_000) * 0.004
    clay["slope"]["seismic"] = {"record": np.c_[times, 0.3 * np.sin(8 * times)].tolist()}
    circle = {"circle": {"centre": [21, 15], "radius": 12}}
    clay |= {"analysis": {"method": "bishop", "surface": circle}}
    clay["reliability"]["realisations"] = 4
    few, many = (
        peak(clay | {"sweep": {"materials.clay.cohesion.mean": np.linspace(20, 30, n).tolist()}})
        for n in (2, 50)
    )
    # A copy of the record in each point took ten megabytes.
    assert many - few < 48 * 2_000


def test_a_water_table_at_the_ground_is_drawn_and_water_leaves_by_the_ground():
    storm = STUDIES / "storm.json"
    given = ["--set", 'analysis.surface={"circle": {"centre": [38, 28], "radius": 28.3}}']
    slipfield("fs", storm, *given, "--picture", "storm.svg")
    paths = [
        tag for tag in re.findall(r"<path[^>]*>", Path("storm.svg").read_text()) if WATER in tag
    ]
    pieces = re.findall(r"M([\d.]+)[ ,][\d.]+ ?L? ?([\d.]+)[ ,]", "".join(paths))
    ends = np.array(pieces, dtype=float)
    assert np.abs(np.diff(ends)).sum() > 0.95 * np.ptp(ends)
    for state in result("seep", storm, "--no-picture")["times"]:
        x, y = state["exit"]
        assert 0 < x < 65
        assert y == pytest.approx(np.interp(x, [20, 42], [10, 0]), abs=0.01)


def test_trials_are_kept_under_a_published_digest():
    study = {"formula": "x", "variables": {"x": {"mean": 2, "cov": 0.2}}}
    study["reliability"] = {"method": "form"}
    aim = ["--vary", "variables.x", "--between", "1.5,4", "--beta", 3, "--no-picture"]
    slipfield("design", save(study), *aim, "--folder", "trials")
    kept = sorted(Path("trials").glob("*.h5"))
    assert len(kept) > 2
    for path in kept:
        with h5py.File(path) as file:
            text, revision = file.attrs["study"], int(file.attrs["numerics_revision"])
        written_out = json.dumps(json.loads(text), indent=2).encode()
        assert path.stem == xxhash.xxh3_64_hexdigest(written_out, seed=revision)


def test_the_plot_of_pf_shows_the_whole_refined_interval(clay):
    clay["sweep"] = {"materials.clay.cohesion.mean": [23, 36]}
    results = package.run(clay, progress=False)
    ax = package.plot.pf(results)
    bars = np.array(ax.containers[0][2][0].get_segments())[:, :, 1]
    wanted = results.summary[["pf_refined_low", "pf_refined_high"]].to_numpy()
    assert bars == pytest.approx(wanted)
    assert ax.get_ylim()[0] < wanted.min()


def test_by_importance_each_mode_has_its_own_height_and_plain_normals_are_refused(clay):
    clay["materials"]["clay"]["cohesion"]["mean"] = 28
    clay["slope"]["surface"] = [[0, 7], [15, 7], [22, 1], [38, 1]]
    clay |= {"field": {"theta": 5}, "reliability": {"method": "importance", "realisations": 300}}
    results = package.run(clay, progress=False)
    table = results.to_pandas()
    shares = table.groupby("mode", observed=True).weight.sum() / len(table)
    assert len(shares) > 1
    patches = package.plot.histogram(results).patches
    outlines = {patch.get_label(): patch for patch in patches if patch.get_label() in shares}
    for mode, share in shares.items():
        assert outlines[mode].get_xy()[1:-1:2, 1].sum() == pytest.approx(share)
    with pytest.raises(package.BadInputError, match="other realisations"):
        package.Model(clay).normals([0])
