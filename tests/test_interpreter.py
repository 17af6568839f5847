"""The native module among threads, processes and signals."""

import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
from pathlib import Path

import dask
import numpy as np
import pytest
from conftest import BENCHMARK, ROOT, save

import slipfield

pytestmark = pytest.mark.filterwarnings("ignore::slipfield.SolverWarning")


@pytest.fixture(autouse=True)
def package_on_the_path(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "python"))


@pytest.fixture
def model(clay):
    return slipfield.Model(clay, {"field.theta": 5})


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_other_processes_give_the_same_bits(model, start):
    normals = model.normals(range(40))
    expected = model.factor_of_safety(normals)
    with multiprocessing.get_context(start).Pool(2) as pool:
        parts = pool.map_async(model.factor_of_safety, np.split(normals, 4)).get(timeout=120)
    np.testing.assert_array_equal(np.concatenate(parts), expected)


@pytest.mark.parametrize("scheduler", ["threads", "processes"])
def test_dask_shares_a_model(model, scheduler):
    normals = model.normals(range(40))
    tasks = [dask.delayed(model.evaluate)(part, screen=True) for part in np.split(normals, 4)]
    parts = dask.compute(*tasks, scheduler=scheduler)
    expected = model.evaluate(normals, screen=True).fs
    np.testing.assert_array_equal(np.concatenate([part.fs for part in parts]), expected)


def test_a_pickle_needs_none_of_the_studys_files(clay):
    Path("cpt.csv").write_text("x,y,cohesion\n12,4,12\n12,7,14\n")
    clay["materials"]["clay"]["observations"] = "cpt.csv"
    clay |= {"field": {"theta": 5}, "sweep": {"materials.clay.unit_weight": [20, 15]}}
    model = slipfield.Model(save(clay), point=1)
    pickled = pickle.dumps(model)
    for name in ("cpt.csv", "study.json"):
        os.remove(name)
    normals = model.normals(range(5))
    assert (
        pickle.loads(pickled).factor_of_safety(normals) == model.factor_of_safety(normals)
    ).all()


def test_other_threads_run_during_a_batch(model):
    normals, turns = model.normals(range(2000)), 0
    batch = threading.Thread(target=model.factor_of_safety, args=[normals])
    # No thread is now made to give up the lock, so this one runs only if the batch lets go of it.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        batch.start()
        while batch.is_alive():
            batch.join(0.001)
            turns += 1
    finally:
        sys.setswitchinterval(interval)
    assert turns > 10


def test_ctrl_c_stops_a_batch_and_leaves_the_model_sound():
    code = f"""import signal, threading, numpy, slipfield
signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job inherits it ignored.
model = slipfield.Model({str(BENCHMARK)!r}, {{"field": None, "sweep": None}})
before = model.solve().fs
hours = numpy.broadcast_to([0.5, -0.5], (10**7, 2))
try:
    threading.Timer(1, print, ["started"], {{"flush": True}}).start()
    model.factor_of_safety(hours)
except KeyboardInterrupt:
    print("stopped", model.solve().fs == before)"""
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE, text=True) as child:
        try:
            assert child.stdout.readline() == "started\n"
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=120)[0] == "stopped [ True]\n"
        finally:
            child.kill()


def test_the_packages_command_is_the_same_and_imports_nothing_heavy(study):
    def run(*program):
        return subprocess.run([*program, "fs", study], capture_output=True, text=True, check=True)

    done = run(sys.executable, "-X", "importtime", "-m", "slipfield")
    assert done.stdout == run("slipfield").stdout
    assert "numpy" not in done.stderr
    assert subprocess.call([sys.executable, "-m", "slipfield", "fs", "absent.json"]) == 2


@pytest.mark.slow
def test_the_stubs_match_the_native_module():
    command = [sys.executable, "-m", "mypy.stubtest", "slipfield._native"]
    environment = os.environ | {"MYPYPATH": str(ROOT / "python")}
    config = ["--mypy-config-file", ROOT / "pyproject.toml"]
    done = subprocess.run([*command, *config], env=environment, capture_output=True, check=False)
    assert done.returncode == 0, done.stdout.decode()
