"""Results, shards and journals that a release wrote, and the revision of the numerics."""

import json
import shutil
from pathlib import Path

import h5py
import pytest
from conftest import ROOT, assert_same_bits, datasets, result, save, saved, settings, slipfield
from scipy.stats import norm

import slipfield as package

MORE = ["--set", "reliability.realisations=30"]


@pytest.fixture(autouse=True)
def released(in_scratch_folder):
    for release in (ROOT / "tests/data").glob("release-*"):
        shutil.copytree(release, ".", dirs_exist_ok=True)


def edit_studies(path, change):
    with h5py.File(path, "r+") as file:
        for group in [file, *file["points"].values()]:
            study = json.loads(group.attrs["study"])
            change(study)
            group.attrs["study"] = json.dumps(study)


def test_a_results_file_reads_replays_and_extends():
    stored, points = datasets("results.h5"), result("summary", "results.h5")["points"]
    assert [point["failures"] for point in points] == [
        stored[f"points/{k}/failed"].sum() for k in (0, 1)
    ]
    assert points[1]["fs_mean"] == pytest.approx(stored["points/1/fs"].mean())
    replayed = result("replay", "results.h5", "--point", 1, "--realisation", 3)
    assert replayed["fs"] == pytest.approx(stored["points/1/fs"][3], rel=0.005)
    extended = result("run", "results.json", *MORE)
    assert (datasets("results.h5")["points/1/fs"][:20] == stored["points/1/fs"]).all()
    assert "revision" not in json.dumps(extended)
    with h5py.File("results.h5") as file:
        assert file.attrs["numerics_revision"] == 1


def test_a_results_file_replays_by_the_other_solver():
    chosen = ["replay", "results.h5", "--point", 1, "--realisation", 3]
    other = result(*chosen, "--set", "analysis.solver=viscoplastic")
    assert other["trials"]
    assert other["fs"] == pytest.approx(result(*chosen)["fs"], rel=0.04)


def test_shards_merge_with_each_other_and_with_new_ones():
    slipfield("merge", "shard-0.h5", "shard-1.h5", "-o", "old.h5")
    slipfield("run", "results.json", "--shard", "1/2", "-o", "new.h5")
    slipfield("merge", "shard-0.h5", "new.h5", "-o", "mixed.h5")
    first, second, merged, mixed = (
        datasets(f"{name}.h5")["points/1/fs"] for name in ["shard-0", "shard-1", "old", "mixed"]
    )
    assert (merged[::2] == first).all()
    assert (merged[1::2] == second).all()
    assert mixed == pytest.approx(merged, rel=0.005)


def test_a_journal_is_read_and_carried_on():
    point = result("summary", "sampled.h5")["points"][0]
    assert (point["realisations"], point["failures"]) == (329, 36)
    slipfield("merge", "sampled.h5", "--partial", "-o", "before.h5")
    assert result("run", "sampled.json")["complete"]
    slipfield("run", "sampled.json", "-o", "calm.h5")
    before, after, calm = (datasets(f"{name}.h5") for name in ["before", "sampled", "calm"])
    assert (after["points/0/fs"][:329] == before["points/0/fs"]).all()
    assert (after["points/0/fs"][329:] == calm["points/0/fs"][329:]).all()
    assert after["points/0/fs"] == pytest.approx(calm["points/0/fs"], rel=0.01)
    assert not Path("sampled.h5.journal").exists()


def test_a_journal_of_subset_simulation_is_finished_from_its_trials():
    journal = Path("subset.h5.journal")
    journal.write_bytes(journal.read_bytes()[:-2000])
    assert not result("summary", "subset.h5")["complete"]
    point = result("run", "subset.json")["points"][0]
    assert point["complete"]
    assert point["pf_on_mesh"] == pytest.approx(2.97e-5, rel=0.5)


def test_a_key_that_an_older_file_lacks_does_not_make_it_another_study():
    slipfield("run", "results.json", "--force")
    edit_studies("results.h5", lambda study: study["reliability"].pop("resolve"))
    slipfield("run", "results.json", *MORE)
    assert saved("results.h5") == 60
    slipfield("run", "results.json", *MORE, "-o", "fresh.h5")
    assert_same_bits("results.h5", "fresh.h5")


def test_a_correction_is_told_of_only_where_it_may_matter():
    about_zero = {"mean": 0, "sd": 3, "distribution": "normal"}
    run = ["run", "results.json", *settings({"materials.upper.friction_angle": about_zero})]
    assert "revision" not in slipfield(*run, "--force").stdout
    with h5py.File("results.h5", "r+") as file:
        for group in [file, *file["points"].values()]:
            del group.attrs["numerics_revision"]
    assert "before revision 2" in slipfield("summary", "results.h5").stdout
    assert "before revision 2" in slipfield(*run, *MORE).stdout
    assert saved("results.h5") == 60
    assert "revision" not in slipfield(*run, *MORE, "--force").stdout


def test_a_file_on_the_old_default_mesh_carries_on_with_it():
    run = ["run", "default-mesh.json", "-o", "default-mesh.h5"]
    before = datasets("default-mesh.h5")
    assert "keeps them: analysis.element_size = 0.25" in slipfield(*run).stdout
    (point,) = result(*run, "--set", "reliability.realisations=30")["points"]
    after = datasets("default-mesh.h5")
    assert (after["mesh/nodes"] == before["mesh/nodes"]).all()
    assert after["points/0/fs"][:20].tobytes() == before["points/0/fs"].tobytes()
    assert (after["points/0/weight"] == 1).all()
    # Its first realisations were screened at an FS of one, which hides failures of a finer mesh.
    assert point["pf_refined"] is None
    assert "screened before" in " ".join(point["warnings"])
    assert result(*run, "--force")["points"][0]["pf_refined"] is not None
    assert len(datasets("default-mesh.h5")["mesh/nodes"]) > len(before["mesh/nodes"])


# What the release that made each file gave when it carried on: its last five FS, and its pf.
CARRIED_ON = json.loads((ROOT / "tests/data/release-3/carried-on.json").read_text())


@pytest.mark.parametrize(
    ("name", "count", "kept"),
    [
        ("layers", 20, ["group", "proportional = false"]),
        ("sides", 5, ["slope.extend = false"]),
        ("storm", 5, ["rain_before = 0.03", "whole_event = false", '"seeps"']),
        ("bank", 3, ['slope.ends = "rough"']),
        ("survived", 100, ["permanent = true"]),
    ],
)
def test_a_file_keeps_the_defaults_that_it_was_begun_with(name, count, kept):
    stored = datasets(f"{name}.h5")["points/0/fs"]
    assert result("replay", f"{name}.h5", "--realisation", 1)["fs"] == pytest.approx(
        stored[1], rel=0.002
    )
    point = result("run", f"{name}.json", "--set", f"reliability.realisations={count + 5}")[
        "points"
    ][0]
    after = datasets(f"{name}.h5")["points/0/fs"]
    assert (after[:count] == stored).all()
    assert after[count:] == pytest.approx(CARRIED_ON[name]["fs"], rel=0.002)
    assert point["pf_on_mesh"] == pytest.approx(CARRIED_ON[name]["pf"])
    warning = point["warnings"][point["warning_codes"].index("earlier_defaults")]
    assert all(key in warning for key in kept), warning
    # The file is now of today's format, and still means the same.
    assert result("replay", f"{name}.h5", "--realisation", 1)["fs"] == pytest.approx(
        stored[1], rel=0.002
    )


def test_an_old_summary_has_the_refined_pf_as_its_headline():
    stored, point = datasets("layers.h5"), result("summary", "layers.h5")["points"][1]
    assert (point["pf_on_mesh"], point["pf"]) == (stored["pf"][1], stored["pf_refined"][1])
    assert point["beta"] == pytest.approx(-norm.ppf(point["pf"]))
    assert point["warning_codes"] == ["uncoded"] * len(point["warnings"])
    with package.open("layers.h5") as results:
        assert results.to_xarray().pf[1] == point["pf"]
        again = results.study
    slipfield("run", save(again, "again.json"))
    assert datasets("again.h5")["points/1/fs"] == pytest.approx(stored["points/1/fs"], rel=0.002)


def test_force_starts_an_old_file_again_with_todays_defaults():
    before = result("summary", "layers.h5")["points"][0]
    point = result("run", "layers.json", "--force")["points"][0]
    assert "earlier_defaults" not in point["warning_codes"]
    assert point["fs_sd"] > 1.5 * before["fs_sd"]


def test_old_shards_merge_and_a_missing_one_is_submitted_as_they_were():
    slipfield("merge", "layers-0.h5", "layers-1.h5", "-o", "merged.h5")
    assert (datasets("merged.h5")["points/1/fs"] == datasets("layers.h5")["points/1/fs"]).all()
    assert result("replay", "merged.h5")["fs"] == result("replay", "layers.h5")["fs"]
    Path("new.h5.shards").mkdir()
    shutil.copy("layers-0.h5", "new.h5.shards/shard-0-of-2.h5")
    script = slipfield("submit", "layers.json", "--shards", 2, "-o", "new.h5", "--dry-run").stdout
    assert '"proportional": false' in script
    assert "--array=1\n" in script


@pytest.mark.slow
def test_an_old_journal_is_finished_though_its_study_is_now_refused():
    assert "bond" in slipfield("fs", "drawdown.json", status=2).stderr
    assert saved("drawdown.h5") == 137
    assert result("run", "drawdown.json")["complete"]
    found = datasets("drawdown.h5")["points/0/fs"]
    assert found[-5:] == pytest.approx(CARRIED_ON["drawdown"]["fs"], rel=0.002)
