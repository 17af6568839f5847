"""Kills, signals, extension, shards and merging."""

import json
import os
import random
import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path

import h5py
import pytest
from conftest import (
    assert_same_bits,
    datasets,
    result,
    save,
    saved,
    settings,
    slipfield,
    start,
    wait_until,
)

import slipfield as package

LONG = ["--set", "reliability.realisations=1000000"]


def kill_and_resume(runs, kills, seed):
    """Each of `runs` is a command and its file. Gives how many kills left new work behind."""
    moments, advances = random.Random(seed), 0
    for kill in range(kills):
        arguments, path = moments.choice(runs)
        before = saved(path)
        with start(*arguments, "-o", path, "--threads", 1) as process:
            while kill == 0 and saved(path) == before:
                assert process.poll() is None
            time.sleep(moments.uniform(0, 1) * (kill > 0))
            process.kill()
        assert saved(path) >= before
        advances += process.returncode == -signal.SIGKILL and saved(path) > before
    for arguments, path in runs:
        slipfield(*arguments, "-o", path)
    return advances


@pytest.mark.parametrize("shards", [1, 3])
@pytest.mark.slow
def test_twenty_kills_change_no_bit(study, shards):
    run = ["run", study, "--set", "reliability.realisations=6000"]
    slipfield(*run, "-o", "calm.h5")
    if shards == 1:
        runs = [(run, "killed.h5")]
    else:
        runs = [([*run, "--shard", f"{k}/{shards}"], f"{k}.h5") for k in range(shards)]
    assert kill_and_resume(runs, 20, seed=shards) > 0
    if shards > 1:
        slipfield("merge", "2.h5", "0.h5", "1.h5", "-o", "killed.h5")
    assert_same_bits("calm.h5", "killed.h5")
    assert not [name for name in os.listdir() if name.endswith((".journal", ".part"))]


@pytest.mark.slow
def test_subset_simulation_resumes(study):
    changes = {
        "field.theta_over_height": 1,
        "reliability.method": "subset",
        "reliability.realisations": 2000,
    }
    run = [
        "run",
        study,
        *settings(
            changes | {"materials.upper.cohesion.mean": 130, "materials.lower.cohesion.mean": 170}
        ),
    ]
    calm = result(*run, "-o", "calm.h5")
    # One kill comes in the first level, and one among the chains that follow it.
    for reached in (1, 2000):
        with start(*run, "-o", "killed.h5", "--threads", 1) as process:
            wait_until(lambda reached=reached: saved("killed.h5") >= reached)
            time.sleep(0.6 * (reached > 1))
            process.kill()
        assert process.returncode == -signal.SIGKILL
        assert not result("summary", "killed.h5")["complete"]
    slipfield(*run, "-o", "killed.h5")
    assert len(calm["points"][0]["levels"]) > 2
    assert result("summary", "killed.h5") == calm
    assert_same_bits("calm.h5", "killed.h5")


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_a_readable_incomplete_file(study, stop):
    with start("run", study, *LONG) as process:
        try:
            wait_until(lambda: saved("study.h5") > 0)
            assert "another run" in slipfield("run", study, *LONG, status=1).stderr
        finally:
            process.send_signal(stop)
    assert process.returncode == 130
    with h5py.File("study.h5") as file:
        assert file.attrs["complete"] == 0
        assert len(file["points/0/fs"]) == saved("study.h5") > 0
    assert "Incomplete" in slipfield("summary", "study.h5").stdout


FORMULA = {
    "formula": "R / S",
    "variables": {"R": {"mean": 2, "cov": 0.2}, "S": {"mean": 1, "cov": 0.2}},
    "reliability": {"realisations": 10**8},
}


# A formula's record takes nine bytes of the journal, and each block a few more.
RECORD_BYTES = 10


def stop_past(count, *arguments):
    """Gives the point that a run prints when it is stopped with more than `count` saved."""
    journal = Path("study.h5.journal")
    with start("run", *arguments, "--json", "--threads", 1, stdout=subprocess.PIPE) as process:
        try:
            wait_until(lambda: journal.exists() and journal.stat().st_size > RECORD_BYTES * count)
        finally:
            process.terminate()
        printed = json.loads(process.stdout.read())
    assert (process.returncode, printed["complete"]) == (130, False)
    return printed["points"][0]


def test_a_long_run_stops_with_a_short_file_and_loses_nothing():
    study = save(FORMULA)
    point = stop_past(400_000, study)
    assert point["realisations"] == saved("study.h5") > 400_000
    assert "merge --partial" in point["warnings"][0]
    with h5py.File("study.h5") as file:
        assert file.attrs["complete"] == 0
        assert (len(file["points/0/fs"]), file["pf"][0]) == (250_000, point["pf"])
    slipfield("merge", "study.h5", "--partial", "-o", "all.h5")
    slipfield(
        "run",
        study,
        *settings({"reliability.realisations": point["realisations"]}),
        "-o",
        "calm.h5",
    )
    assert_same_bits("calm.h5", "all.h5")


@pytest.mark.slow
def test_a_stop_in_a_long_sweep_writes_its_first_points():
    sweep = {"variables.R.mean": [2 + k / 1000 for k in range(300)]}
    study = save(FORMULA | {"reliability": {"realisations": 50_000}, "sweep": sweep})
    stop_past(120 * 50_000, study)
    written = datasets("study.h5")
    assert 4 <= len(written["variables.R.mean"]) == len(written["pf"]) <= 100
    assert saved("study.h5") > 120 * 50_000
    with pytest.raises(package.BadInputError, match="until its run ends"):
        package.open("study.h5").to_xarray(110)
    slipfield("report", "study.h5")


@pytest.mark.slow
def test_a_signal_ends_a_run_that_is_too_busy_to_look():
    sweep = {"variables.R.mean": [2 + k / 1000 for k in range(3000)]}
    study = save(FORMULA | {"reliability": {"realisations": 2}, "sweep": sweep})
    with start("run", study) as process:
        wait_until(lambda: saved("study.h5") == 6000)
        process.terminate()
    assert (process.returncode, saved("study.h5")) == (130, 6000)


def test_a_stop_leaves_a_long_file_that_was_being_extended_as_it_is():
    study = save(FORMULA)
    slipfield("run", study, "--set", "reliability.realisations=300000")
    before = Path("study.h5").read_bytes()
    assert stop_past(10_000, study)["realisations"] == saved("study.h5") > 310_000
    assert Path("study.h5").read_bytes() == before


@pytest.mark.slow
def test_a_signal_while_the_file_is_written_is_heeded_and_the_run_carries_on():
    run = ["run", save(FORMULA), "--set", "reliability.realisations=3000000"]
    part = Path("study.h5.part")
    with start(*run) as process:
        wait_until(lambda: saved("study.h5") > 0)
        wait_until(part.exists)
        process.terminate()
    assert process.returncode == 130
    assert len(datasets("study.h5")["points/0/fs"]) == 250_000
    assert result(*run)["complete"]
    assert len(datasets("study.h5")["points/0/fs"]) == 3_000_000


def test_a_partial_merge_takes_a_killed_shard_from_its_journal(study):
    with start("run", study, *LONG, "--shard", "1/2", "-o", "1.h5") as process:
        wait_until(lambda: saved("1.h5") > 0)
        process.kill()
    assert "1/2 is incomplete" in slipfield("merge", "1.h5", "-o", "out.h5", status=2).stderr
    slipfield("merge", "1.h5", "--partial", "-o", "out.h5")
    assert datasets("out.h5")["points/0/realisation"].tolist() == list(
        range(1, 2 * saved("1.h5"), 2)
    )
    assert (
        "partial merge"
        in slipfield("merge", "out.h5", "--partial", "-o", "again.h5", status=2).stderr
    )


@pytest.mark.slow
def test_a_torn_journal_loses_only_its_end(study):
    run = ["run", study, "--set", "reliability.realisations=5000"]
    with start(*run, "--threads", 1) as process:
        wait_until(lambda: saved("study.h5") > 0)
        process.kill()
    before, journal = saved("study.h5"), Path("study.h5.journal")
    journal.write_bytes(journal.read_bytes()[:-5] + b"\xff" * 40)
    assert saved("study.h5") < before
    slipfield(*run)
    slipfield(*run, "-o", "calm.h5")
    assert_same_bits("calm.h5", "study.h5")


def test_more_realisations_and_points_extend_a_file_and_nothing_else_does(study):
    slipfield("run", study)
    more = settings(
        {"reliability.realisations": 200, "sweep": {"field.theta_over_height": [4, 8, 1]}}
    )
    slipfield("run", study, *more)
    slipfield("run", study, *more, "-o", "fresh.h5")
    assert_same_bits("study.h5", "fresh.h5")
    for path, value in [("materials.lower.unit_weight", 20), ("reliability.realisations", 50)]:
        assert path in slipfield("run", study, *more, *settings({path: value}), status=2).stderr
    assert_same_bits("study.h5", "fresh.h5")


def test_a_full_disk_leaves_earlier_results_whole(study):
    def limit_file_size():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, 30_000))

    slipfield("run", study)
    before, more = Path("study.h5").read_bytes(), ["--set", "reliability.realisations=1000"]
    assert (
        "cannot write"
        in slipfield("run", study, *more, status=1, preexec_fn=limit_file_size).stderr
    )
    assert Path("study.h5").read_bytes() == before
    slipfield("run", study, *more)
    slipfield("run", study, *more, "-o", "calm.h5")
    assert_same_bits("calm.h5", "study.h5")


def test_an_unwritable_path_is_refused_before_the_work(study):
    assert (
        "cannot write" in slipfield("run", study, *LONG, "-o", "no/such/folder.h5", status=1).stderr
    )


@pytest.mark.parametrize(
    "changes",
    [
        {"reliability.method": "latin-hypercube"},
        {"reliability.method": "subset"},
        {"reliability.target_cov": 0.2},
        {"reliability.resolve": "failures"},
    ],
)
def test_shards_of_any_estimator_merge_into_the_whole(study, changes):
    whole = result("run", study, *settings(changes))
    for k in range(3):
        slipfield("run", study, *settings(changes), "--shard", f"{k}/3")
    assert result("merge", *Path().glob("study.shard-*"), "-o", "merged.h5") == whole
    assert_same_bits("study.h5", "merged.h5")


def test_merge_names_what_is_wrong(study):
    def refusal(*files):
        return slipfield("merge", *files, "-o", "out.h5", status=2).stderr

    for k in range(3):
        slipfield("run", study, "--shard", f"{k}/3", "-o", f"{k}.h5")
    assert [saved(f"{k}.h5") for k in range(3)] == [80] * 3
    slipfield("run", study, "--shard", "2/3", "-o", "alien.h5", "--set", "reliability.seed=9")
    shutil.copy("1.h5", "copy.h5")
    Path("cut.h5").write_bytes(Path("2.h5").read_bytes()[:5000])
    with h5py.File("2.h5") as file:
        chunk = file["points/0/fs"].id.get_chunk_info(0)
    flipped = bytearray(Path("2.h5").read_bytes())
    flipped[chunk.byte_offset + chunk.size // 2] ^= 0xFF
    Path("flipped.h5").write_bytes(flipped)
    assert "shard 2/3 is missing" in refusal("0.h5", "1.h5")
    assert "repeated" in refusal("0.h5", "1.h5", "2.h5", "copy.h5")
    assert "reliability.seed" in refusal("0.h5", "1.h5", "alien.h5")
    for damaged in ["cut.h5", "flipped.h5"]:
        assert f"{damaged} is truncated or damaged" in refusal("0.h5", "1.h5", damaged)
    assert not Path("out.h5").exists()
    assert not result("merge", "0.h5", "2.h5", "--partial", "-o", "out.h5")["complete"]
    assert datasets("out.h5")["points/0/realisation"][:4].tolist() == [0, 2, 3, 5]


def test_an_incomplete_shard_is_refused(study):
    with start("run", study, *LONG, "--shard", "0/1", "-o", "0.h5") as process:
        wait_until(lambda: saved("0.h5") > 0)
        process.terminate()
    assert "incomplete" in slipfield("merge", "0.h5", "-o", "out.h5", status=2).stderr


def test_truncated_foreign_and_newer_files_say_so(study):
    slipfield("run", study)
    Path("cut.h5").write_bytes(Path("study.h5").read_bytes()[:-100])
    with h5py.File("foreign.h5", "w") as file:
        file["x"] = [1, 2]
    with h5py.File("study.h5", "r+") as file:
        file.attrs["format_version"] = 3
    causes = {
        "cut.h5": "truncated",
        "foreign.h5": "not the results",
        "study.h5": "newer",
        study: "not an HDF5",
    }
    for path, cause in causes.items():
        assert cause in slipfield("summary", path, status=2).stderr
