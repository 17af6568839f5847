"""`submit`, against a real one-node Slurm on loopback where one is installed."""

import getpass
import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import ExitStack
from pathlib import Path

import pytest
from conftest import assert_same_bits, result, settings, slipfield, wait_until

AWKWARD = 'it\'s a $(touch hacked) "run" `touch hacked` %j'
SEARCHED = f"{os.environ['PATH']}:/usr/sbin"
PROGRAMS = {
    name: shutil.which(name, path=SEARCHED)
    for name in ["mungekey", "munged", "slurmctld", "slurmd", "sbatch"]
}


def output_of(*command):
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout.strip()


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture
def slurm(monkeypatch):
    if not all(PROGRAMS.values()):
        pytest.skip("Slurm is not installed, so the test against a real Slurm was skipped")
    with ExitStack() as stack:
        state = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        state.chmod(0o755)
        host, user = socket.gethostname().split(".")[0], getpass.getuser()
        (state / "slurm.conf").write_text(f"""
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={free_port()}
SlurmdPort={free_port()}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={state}/munge.socket
StateSaveLocation={state}/state
SlurmdSpoolDir={state}/spool
SlurmctldPidFile={state}/slurmctld.pid
SlurmdPidFile={state}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MpiDefault=none
MailProg=/bin/true
ReturnToService=2
NodeName={host} NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes={host} Default=YES
""")
        monkeypatch.setenv("SLURM_CONF", str(state / "slurm.conf"))

        def serve(name, *options):
            daemon = subprocess.Popen([PROGRAMS[name], *options], stderr=subprocess.DEVNULL)
            stack.enter_context(daemon)
            stack.callback(daemon.terminate)

        subprocess.run([PROGRAMS["mungekey"], "--create", f"--keyfile={state}/key"], check=True)
        files = [
            f"--{option}={state}/munge.{option}" for option in ["socket", "pid-file", "seed-file"]
        ]
        serve("munged", "-F", f"--key-file={state}/key", *files)
        wait_until((state / "munge.socket").exists)
        serve("slurmctld", "-D", "-c")
        serve("slurmd", "-D")
        stack.callback(output_of, "scancel", f"--user={user}")
        wait_until(lambda: output_of("sinfo", "-h", "-o", "%T") == "idle")
        yield


@pytest.mark.usefixtures("slurm")
def test_a_cancelled_task_is_the_only_one_submitted_again(study):
    output = Path(AWKWARD) / f"{AWKWARD}.h5"
    output.parent.mkdir()
    changes = settings({"name": AWKWARD, "reliability.realisations": 900})
    submit = [
        "submit",
        study,
        *changes,
        "--shards",
        3,
        "-o",
        output,
        "--partition",
        "main",
        "--time",
        "10",
    ]
    first = result(*submit, "--sbatch=--hold", f"--sbatch=--comment={AWKWARD}")
    assert output_of("squeue", "-h", "-o", "%k", f"--jobs={first['merge_job']}") == AWKWARD
    output_of("scancel", f"{first['array_job']}_1")
    output_of("scontrol", "release", f"{first['array_job']},{first['merge_job']}")
    wait_until(lambda: not output_of("squeue", "-h"))
    assert "shard 1/3 is missing" in Path(f"{output}.shards/merge.log").read_text()
    assert not output.exists()

    assert (first["shards"], result(*submit, "--cpus", 2)["shards"]) == ([0, 1, 2], [1])
    wait_until(lambda: not output_of("squeue", "-h"))
    slipfield("run", study, *changes)
    assert_same_bits("study.h5", output)
    assert result(*submit)["shards"] == []
    assert not list(Path().rglob("hacked"))


def test_a_dry_run_prints_the_scripts_and_writes_nothing(study):
    options = ["--partition=p", "--account=a", "--time=1:00:00", "--mem=2G", "--cpus-per-task=8"]
    printed = slipfield(
        "submit", study, "--shards", 4, *options, "--sbatch=--qos=long", "--dry-run"
    ).stdout
    for option in [*options, "--qos=long", "--array=0-3"]:
        assert f"#SBATCH {option}\n" in printed
    assert "afterany" in printed
    assert os.listdir() == ["study.json"]


def test_threads_follow_the_allocation(study):
    allocated = os.environ | {"SLURM_CPUS_PER_TASK": "3"}
    assert result("check", study, "--no-picture", env=allocated)["threads"] == 3
