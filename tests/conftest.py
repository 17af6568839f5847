import json
import os
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest

ROOT = Path(__file__).parent.parent
BINARY = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve() / "release/slipfield"
BENCHMARK = ROOT / "configs/two-layer.json"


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
def study():
    """The benchmark on a coarse mesh, weakened so that about a fifth of it fails."""
    study = json.loads(BENCHMARK.read_text())
    study["materials"]["upper"]["cohesion"]["mean"] = 80
    study["materials"]["lower"]["cohesion"]["mean"] = 100
    study["analysis"]["element_size"] = 3
    study["reliability"]["realisations"] = 120
    study["sweep"] = {"field.theta_over_height": [1, 8]}
    path = Path("study.json")
    path.write_text(json.dumps(study, indent=1))
    return path
