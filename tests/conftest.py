import json
import os
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np
import pytest

ROOT = Path(__file__).parent.parent
BINARY = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve() / "release/slipfield"
BENCHMARK = ROOT / "configs/two-layer.json"
CASES = ROOT / "configs/verification"
os.environ["PATH"] = f"{BINARY.parent}{os.pathsep}{os.environ['PATH']}"
os.environ["MPLBACKEND"] = "agg"


def settings(changes):
    return [
        word for path, value in changes.items() for word in ("--set", f"{path}={json.dumps(value)}")
    ]


def slipfield(*arguments, status=0, **options):
    done = subprocess.run(
        [BINARY, *map(str, arguments)], capture_output=True, text=True, check=False, **options
    )
    assert done.returncode == status, done.stderr
    assert "panic" not in done.stderr
    return done


def result(*arguments, **options):
    return json.loads(slipfield(*arguments, "--json", **options).stdout)


def without_unused(found):
    """A result without its list of what a table holds besides, which a frame is not asked for."""
    kept = [text for text in found["assumptions"] if not text.startswith("Not used")]
    return dict(found) | {"assumptions": kept}


def save(study, name="study.json"):
    Path(name).write_text(json.dumps(study, indent=1))
    return Path(name)


def estimate(study, changes=None):
    """The first point of a fresh run of a study, given as a dict or a path."""
    path = save(study, "estimate.json") if isinstance(study, dict) else study
    return result("run", path, "-o", "estimate.h5", "--force", *settings(changes or {}))["points"][
        0
    ]


def start(*arguments, **options):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    return subprocess.Popen([BINARY, *map(str, arguments)], **quiet | options)


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)


def saved(path):
    """How many realisations a file and its journal hold so far."""
    done = subprocess.run([BINARY, "summary", path, "--json"], capture_output=True, check=False)
    points = [] if done.returncode else json.loads(done.stdout)["points"]
    return sum(point["realisations"] for point in points)


def datasets(path):
    found = {}
    with h5py.File(path) as file:
        file.visititems(
            lambda name, item: found.update(
                {name: item[()]} if isinstance(item, h5py.Dataset) else {}
            )
        )
    return found


def assert_same_bits(first, second):
    first, second = datasets(first), datasets(second)
    assert first.keys() == second.keys()
    for name, values in first.items():
        same = (
            np.array_equal(values, second[name])
            if values.dtype == object
            else values.tobytes() == second[name].tobytes()
        )
        assert same, name


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def clay():
    """A small slope of one undrained soil, as a dict."""
    return {
        "slope": {
            "surface": [[0, 10], [15, 10], [25, 5], [38, 5]],
            "base": 0,
            "layers": [{"material": "clay"}],
        },
        "materials": {"clay": {"unit_weight": 20, "cohesion": {"mean": 23, "cov": 0.3}}},
        "analysis": {"element_size": 1.5},
        "reliability": {"realisations": 100},
    }


@pytest.fixture
def study():
    """The benchmark on a coarse mesh, weakened so that about a fifth of it fails."""
    study = json.loads(BENCHMARK.read_text())
    study["materials"]["upper"]["cohesion"]["mean"] = 80
    study["materials"]["lower"]["cohesion"]["mean"] = 100
    study["analysis"]["element_size"] = 3
    study["reliability"]["realisations"] = 120
    study["sweep"] = {"field.theta_over_height": [1, 8]}
    return save(study)
