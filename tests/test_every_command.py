"""What holds for every command: it stops, shows progress, keeps to its threads and spares files."""

import os
import resource
import signal
import subprocess
import sys
from contextlib import suppress
from math import inf
from pathlib import Path

import pytest
from conftest import ROOT, assert_same_bits, save, slipfield, start, wait_until

DATA = ROOT / "tests/data"
SOLID = DATA / "studies/solid.json"
STORM = DATA / "studies/storm.json"
FINE = ["--set", "analysis.element_size=0.9"]
# Each of these takes minutes.
LONG_JOBS = {
    "compare": [SOLID],
    "fs": [SOLID, "--refine", *FINE],
    "check": [SOLID, *FINE],
    "field": [SOLID, *FINE, "--count", 1000],
    "seep": [STORM, "--set", "analysis.element_size=0.15"],
}
WITHOUT_THREADS = ["submit", "help"]
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it reads Linux's own limits")


def limited(kind, size):
    return {"preexec_fn": lambda: resource.setrlimit(kind, (size, size)), "restore_signals": False}


@pytest.mark.parametrize("command", LONG_JOBS)
def test_a_long_job_says_that_it_works_and_stops_when_told(command):
    allocated = os.environ | {"SLURM_CPUS_PER_TASK": "1"}
    with start(command, *LONG_JOBS[command], stderr=subprocess.PIPE, env=allocated) as process:
        try:
            assert process.stderr.readline().strip()
            assert process.poll() is None
            process.send_signal(signal.SIGINT)
            assert process.wait(timeout=10) == 130
        finally:
            process.kill()
    assert os.listdir() == []


def test_every_command_takes_threads():
    listing = slipfield("--help").stdout.split("Commands:")[1].split("Options:")[0]
    commands = [line.split()[0] for line in listing.strip().splitlines()]
    assert {"fs", "fit", "map", "report", "replay"} < set(commands)
    for command in set(commands) - set(WITHOUT_THREADS):
        assert "--threads" in slipfield(command, "--help").stdout


@on_linux
@pytest.mark.parametrize(
    ("options", "variables"), [(["--threads", 1], {}), ([], {"SLURM_CPUS_PER_TASK": "1"})]
)
def test_fs_keeps_to_one_thread(options, variables):
    coarse = ["--set", "analysis.element_size=2.5"]
    before = os.times()
    slipfield("fs", SOLID, *coarse, *options, env=os.environ | variables)
    after = os.times()
    assert after.children_user - before.children_user < 1.1 * (after.elapsed - before.elapsed)


def test_a_run_that_is_stopped_again_and_again_makes_no_pilot_twice():
    def journalled(name, stop_past=inf):
        """The size that the journal reaches in one sitting."""
        journal, sizes = Path(f"{name}.journal"), [0]

        def is_over():
            with suppress(FileNotFoundError):
                sizes.append(journal.stat().st_size)
            return process.poll() is not None or sizes[-1] > stop_past

        with start("run", DATA / "studies/solid-resume.json", "-o", name) as process:
            wait_until(is_over)
            process.send_signal(signal.SIGINT)
        return max(sizes)

    whole = journalled("whole.h5")
    assert whole > 1_000_000
    for share in (0.1, 0.6, 0.9):
        assert journalled("parts.h5", share * whole) > share * whole
    assert journalled("parts.h5") < 1.02 * whole
    assert_same_bits("whole.h5", "parts.h5")


@pytest.mark.parametrize(
    "command",
    [
        ["import", DATA / "drawings/hatch.dxf", "--force", "-o", "kept.json"],
        ["soundings", DATA / "soundings/trig-cu.ags", "--force", "-o", "kept.csv"],
        ["report", DATA / "release-3/bank.h5", "-o", "kept.html"],
        ["fs", "study.json", "--picture", "kept.svg"],
        ["fs", "study.json", "--picture", "kept.png"],
        ["fs", "study.json", "--vtk", "kept.vtu"],
    ],
    ids=lambda command: command[-1],
)
def test_a_full_disk_leaves_the_earlier_file_whole(clay, command):
    save(clay)
    slipfield(*command)
    earlier, names = Path(command[-1]).read_bytes(), sorted(os.listdir())
    refusal = slipfield(*command, status=1, **limited(resource.RLIMIT_FSIZE, 20))
    assert "too large" in refusal.stderr
    assert Path(command[-1]).read_bytes() == earlier
    assert sorted(os.listdir()) == names


@on_linux
@pytest.mark.parametrize("megabytes", [200, 250, 400, 500, 650, 750])
def test_bricks_that_do_not_fit_a_limit_on_addresses_are_refused(megabytes):
    limit = limited(resource.RLIMIT_AS, megabytes << 20)
    assert "memory" in slipfield("fs", SOLID, "--threads", 2, status=2, **limit).stderr
