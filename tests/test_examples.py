"""The gallery runs, and its numbers are right."""

import runpy
from pathlib import Path

import h5py
import matplotlib.pyplot as plt
import numpy as np
import pytest
from conftest import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::slipfield.SolverWarning")


def run(number):
    (script,) = (ROOT / "examples").glob(f"{number:02}_*.py")
    names = runpy.run_path(str(script))
    plt.close("all")
    return names


def test_every_example_has_a_test_and_a_row_in_the_manual():
    scripts = [script.name for script in (ROOT / "examples").glob("*.py")]
    assert len(scripts) == 4
    assert all(name in (ROOT / "docs/how-to/python.md").read_text() for name in scripts)


@pytest.mark.slow
def test_a_gstools_field_weakens_the_slope():
    found = run(1)
    assert found["cohesion"].mean() == pytest.approx(38, rel=0.05)
    assert 0.85 < found["solved"].fs.mean() / found["model"].solve().fs[0] < 1
    assert Path("gstools-field.png").exists()


@pytest.mark.slow
def test_the_subset_simulation_of_openturns_agrees_with_ours():
    found = run(2)
    ours = found["ours"]
    spread = np.hypot(found["cov"], ours["pf_cov"])
    assert ours["pf"] < 0.01
    assert spread < 0.25
    assert abs(np.log(found["pf"] / ours["pf"])) < 2 * spread


def test_the_gradient_gives_back_an_undrained_fs():
    found = run(3)
    sums = (found["rise"] * found["soil"]["cohesion"]).sum(axis=1)
    assert sums == pytest.approx(found["solved"].fs, rel=0.005)
    assert Path("gradient-map.png").exists()


def test_the_training_set_is_whole():
    assert run(4)["error"] < 0.03
    with h5py.File("training.h5") as file:
        assert len(np.unique(file["fs"])) > 1990
        assert file["cohesion"][:].min() > 0
