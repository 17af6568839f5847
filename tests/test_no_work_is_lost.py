"""A run among other files, under limits, and after a hang-up."""

import os
import resource
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import (
    BINARY,
    assert_same_bits,
    estimate,
    result,
    save,
    saved,
    settings,
    slipfield,
    start,
    wait_until,
)

import slipfield as package

FORMULA = {
    "formula": "R / S",
    "variables": {"R": {"mean": 2, "cov": 0.2}, "S": {"mean": 1, "cov": 0.2}},
    "reliability": {"realisations": 3000},
}
MORE = ["--set", "reliability.realisations=4000"]
ENDLESS = ["--set", "reliability.realisations=1000000", "--threads", 1]


def test_a_journal_does_not_hide_another_studys_file(study):
    slipfield("run", save(FORMULA, "other.json"))
    with start("run", study, *ENDLESS) as process:
        wait_until(lambda: saved("study.h5") > 0)
        process.terminate()
    shutil.copy("other.h5", "study.h5")
    assert "another study" in slipfield("run", study, *ENDLESS, status=2).stderr
    assert Path("study.h5").read_bytes() == Path("other.h5").read_bytes()


def test_a_file_that_arrives_during_a_run_is_not_replaced(study):
    slipfield("run", save(FORMULA, "other.json"))
    with start("run", study, *ENDLESS) as process:
        wait_until(lambda: saved("study.h5") > 0)
        shutil.copy("other.h5", "study.h5")
        process.terminate()
    assert Path("study.h5").read_bytes() == Path("other.h5").read_bytes()
    assert Path("study.h5.journal").exists()


@pytest.mark.parametrize(
    ("add", "named"),
    [
        (lambda file: file.create_dataset("cost", data=[1, 2]), "/cost"),
        (lambda file: file["points/1"].create_group("notes"), "/points/1/notes"),
        (lambda file: file.attrs.create("author", "me"), "/@author"),
        (lambda file: file["mesh/nodes"].attrs.create("datum", "NAP"), "/mesh/nodes@datum"),
    ],
)
def test_what_a_user_added_to_a_file_is_not_lost(study, add, named):
    slipfield("run", study)
    with h5py.File("study.h5", "r+") as file:
        add(file)
    before = Path("study.h5").read_bytes()
    slipfield("run", study)
    assert f"holds {named}," in slipfield("run", study, *MORE, status=2).stderr
    assert Path("study.h5").read_bytes() == before


def test_a_link_is_written_through_and_a_read_only_file_is_kept():
    study = save(FORMULA)
    slipfield("run", study, "-o", "real.h5")
    Path("real.h5").chmod(0o640)
    Path("study.h5").symlink_to("real.h5")
    slipfield("run", study, *MORE)
    assert Path("study.h5").is_symlink()
    assert (saved("real.h5"), Path("real.h5").stat().st_mode & 0o777) == (4000, 0o640)
    Path("real.h5").chmod(0o440)
    assert "read-only" in slipfield("run", study, "--force", status=1).stderr
    assert saved("real.h5") == 4000


@pytest.mark.parametrize("disposition", [signal.SIG_IGN, signal.SIG_DFL])
def test_a_hang_up_stops_a_run_unless_nohup_started_it(study, disposition):
    def dispose():
        signal.signal(signal.SIGHUP, disposition)

    with start("run", study, *ENDLESS, preexec_fn=dispose) as process:
        try:
            wait_until(lambda: saved("study.h5") > 0)
            process.send_signal(signal.SIGHUP)
            before = saved("study.h5")
            wait_until(lambda: process.poll() is not None or saved("study.h5") > before + 4000)
            assert process.poll() == (None if disposition == signal.SIG_IGN else 130)
        finally:
            process.kill()


@pytest.mark.parametrize("command", ["run", "field"])
def test_the_observations_are_never_replaced(clay, command):
    Path("table.csv").write_text("x,y,cohesion\n20,3,25\n")
    study = save(
        clay | {"field": {"theta": 8}, "sweep": {"materials.clay.observations": ["table.csv"]}}
    )
    assert (
        "observations" in slipfield(command, study, "-o", "./table.csv", "--force", status=2).stderr
    )
    assert Path("table.csv").read_text() == "x,y,cohesion\n20,3,25\n"


def test_force_starts_afresh_over_a_damaged_journal():
    study, damaged = save(FORMULA), bytes(100) + b"the rest"
    Path("study.h5.journal").write_bytes(damaged)
    assert "--force" in slipfield("run", study, status=2).stderr
    assert Path("study.h5.journal").read_bytes() == damaged
    assert result("run", study, "--force")["complete"]
    assert sorted(os.listdir()) == ["study.h5", "study.json"]


def test_a_complete_run_gives_its_summary_in_a_read_only_folder():
    with tempfile.TemporaryDirectory() as folder:
        program, study = shutil.copy(BINARY, folder), save(FORMULA, f"{folder}/study.json")
        first = slipfield("run", study, cwd=folder).stdout
        os.chmod(folder, 0o555)
        # Root may write anywhere, so it runs the command as another user.
        user = 65534 if os.geteuid() == 0 else None
        again, more = (
            subprocess.run(
                [program, "run", study, *extra],
                cwd=folder,
                user=user,
                capture_output=True,
                text=True,
            )
            for extra in ([], MORE)
        )
        os.chmod(folder, 0o755)
    assert (again.returncode, again.stdout) == (0, first)
    assert "cannot write" in more.stderr


@pytest.mark.parametrize(("count", "files"), [(110, 100), (1100, 1024)])
@pytest.mark.slow
def test_more_shards_merge_than_files_may_be_open(clay, count, files):
    study = save(FORMULA | {"reliability": {"realisations": 200_000}} if count > 1000 else clay)
    slipfield("run", study, "-o", "whole.h5")
    for k in range(count):
        slipfield("run", study, "--shard", f"{k}/{count}", "-o", f"{k}.part.h5")

    def limit():
        resource.setrlimit(resource.RLIMIT_NOFILE, (files, files))

    shards = [f"{k}.part.h5" for k in reversed(range(count))]
    slipfield("merge", *shards, "-o", "merged.h5", preexec_fn=limit)
    assert_same_bits("whole.h5", "merged.h5")
    assert not list(Path().glob(".slipfield*"))


def test_subset_simulation_counts_what_did_not_converge_both_ways():
    normal = {"mean": 0, "sd": 1, "distribution": "normal"}
    study = {
        "formula": "5 - a + 0 * sqrt(2 - b)",
        "variables": {"a": normal, "b": normal},
        "reliability": {"method": "subset", "realisations": 2000},
    }
    point = estimate(study)
    # It has no value where b is over 2, which has a probability of 0.0228.
    assert point["pf_low"] < 3.1e-5 < 0.0228 < point["pf_high"] < 0.05
    assert point["undecided"] == point["not_converged"]


def test_python_gives_an_edited_file_new_results():
    options = {"settings": {"reliability.realisations": 100}, "progress": False}
    first = package.run(save(FORMULA), **options).summary
    second = package.run(save(FORMULA | {"formula": "R / S / 2"}), **options).summary
    assert second.fs_mean[0] == pytest.approx(first.fs_mean[0] / 2)
    assert len(list(Path().glob("study-*.h5"))) == 2


@pytest.mark.slow
def test_ten_thousand_readings_are_conditioned_in_under_a_gigabyte(clay):
    rng = np.random.default_rng(0)
    rows = np.column_stack([rng.uniform([0, 0], [38, 5], (10_000, 2)), rng.uniform(20, 26, 10_000)])
    np.savetxt("table.csv", rows, delimiter=",", header="x,y,cohesion", comments="")
    changes = {
        "field.theta": 8,
        "materials.clay.observations": "table.csv",
        "analysis.element_size": 0.5,
    }
    with start("run", save(clay), *settings(changes)) as process:
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    assert usage.ru_maxrss < 1_000_000
