"""`submit`, against a real one-node Slurm on loopback where one is installed."""

import getpass
import os
import re
import shutil
import socket
import subprocess
import tempfile
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, assert_same_bits, result, save, settings, slipfield, wait_until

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
PartitionName=other Nodes={host}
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
@pytest.mark.slow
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


@pytest.mark.usefixtures("slurm")
def test_queued_jobs_are_neither_doubled_nor_taken_for_another_studys(study, monkeypatch):
    submit = ["submit", study, "--shards", 4, "--sbatch=--hold"]
    assert result(*submit)["shards"] == [0, 1, 2, 3]
    edited = slipfield(*submit, "--set", "materials.lower.unit_weight=20", status=2)
    assert "materials.lower.unit_weight is 19" in edited.stderr
    assert "--shards is 4" in slipfield("submit", study, "--shards", 2, status=2).stderr
    hiding = os.environ | {"SQUEUE_STATES": "RUNNING", "SQUEUE_PARTITION": "other"}
    assert result(*submit, env=hiding)["shards"] == []

    queued = output_of("squeue", "-h", "-r")
    Path("broken").mkdir()
    Path("broken/squeue").write_text("#!/bin/sh\necho 'Socket timed out' >&2\nexit 1\n")
    Path("broken/squeue").chmod(0o755)
    with monkeypatch.context() as patch:
        patch.setenv("PATH", str(Path("broken").resolve()), prepend=os.pathsep)
        assert "Socket timed out" in slipfield(*submit, status=1).stderr
    assert output_of("squeue", "-h", "-r").count("\n") == queued.count("\n")


@pytest.mark.usefixtures("slurm")
def test_flags_beat_the_environment_and_only_the_tasks_are_throttled(study):
    submit = ["submit", study, "--shards", 4, "--sbatch=--hold"]
    assert "--max-running" in slipfield(*submit, "--sbatch=--array=0-3%2", status=2).stderr
    given = ["--partition", "main", "--account", "mine", "--time", "7", "--max-running", 2]
    inherited = {
        "SBATCH_PARTITION": "other",
        "SBATCH_ACCOUNT": "theirs",
        "SBATCH_TIMELIMIT": "99",
        "SBATCH_ARRAY_INX": "0-1",
    }
    jobs = result(*submit, *given, "--sbatch=--comment two words", env=os.environ | inherited)
    listed = [
        output_of("squeue", "-h", "-o", "%P %a %l %K %k", f"--jobs={jobs[job]}")
        for job in ("array_job", "merge_job")
    ]
    assert listed == ["main mine 7:00 0-3%2 two words", "main mine 7:00 N/A two words"]


@pytest.mark.slow
@pytest.mark.usefixtures("slurm")
def test_a_sweep_over_long_tables_is_submitted(clay):
    rng = np.random.default_rng(0)
    for k in range(60):
        rows = rng.uniform([0, 0, 15], [38, 5, 35], (3000, 3))
        np.savetxt(f"{k}.csv", rows, "%.4f", ",", header="x,y,cohesion", comments="")
    sweep = {"materials.clay.observations": [f"{k}.csv" for k in range(60)]}
    study = save(clay | {"field": {"theta": 8}, "sweep": sweep})
    submit = ["submit", study, "--shards", 2, "--sbatch=--hold"]
    assert [result(*submit)["shards"] for _ in range(2)] == [[0, 1], []]


@pytest.mark.usefixtures("slurm")
@pytest.mark.slow
def test_tasks_with_a_minute_to_run_and_a_swept_table_give_the_runs_own_file(clay):
    for name, value in [("weak", 15), ("strong", 35)]:
        Path(f"{name}.csv").write_text(f"x,y,cohesion\n20,3,{value}\n")
    sweep = {"materials.clay.observations": ["weak.csv", "strong.csv"]}
    study = save(clay | {"field": {"theta": 8}, "sweep": sweep})
    submit = ["submit", study, "--shards", 2, "--time", 1, "-o", "cluster.h5"]
    assert "--signal" not in slipfield(*submit, "--dry-run").stdout
    slipfield(*submit)
    wait_until(lambda: not output_of("squeue", "-h"))
    slipfield("run", study)
    assert_same_bits("study.h5", "cluster.h5")
    assert "is complete" in slipfield(*submit).stdout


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


def test_jobs_on_another_cluster_are_asked_for_there(study, monkeypatch):
    stand_ins = {
        "sbatch": "echo '71;other'",
        "squeue": "case $* in *--clusters=other*) printf 'CLUSTER: other\\n0 PENDING\\n';; esac",
    }
    Path("bin").mkdir()
    for name, script in stand_ins.items():
        Path("bin", name).write_text(f"#!/bin/sh\n{script}\n")
        Path("bin", name).chmod(0o755)
    monkeypatch.setenv("PATH", str(Path("bin").resolve()), prepend=os.pathsep)
    submit = ["submit", study, "--shards", 2, "--sbatch=--clusters=other"]
    assert [result(*submit)["shards"] for _ in range(2)] == [[0, 1], [1]]


def test_the_pbs_examples_name_their_schedulers():
    manual = (ROOT / "docs/how-to/clusters.md").read_text()
    assert re.search(r"PBS Pro.*\s+```bash\n#PBS -J[^`]*PBS_ARRAY_INDEX", manual)
    assert re.search(r"Torque.*\s+```bash\n#PBS -t[^`]*PBS_ARRAYID", manual)
