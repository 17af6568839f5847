"""The Python package, and the notebooks."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import nbclient
import nbformat
import numpy as np
import pandas as pd
import pytest
from conftest import ROOT, datasets, result, saved, wait_until, without_unused
from conftest import slipfield as command

import slipfield


@pytest.fixture
def results(study):
    with slipfield.run(study, progress=False) as found:
        yield found
    plt.close("all")


@pytest.fixture(autouse=True)
def package_on_the_path(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "python"))


def test_views_agree_with_plain_h5py(results):
    stored = datasets("study.h5")
    assert results.summary["field.theta_over_height"].tolist() == [1, 8]
    assert (
        results.summary.pf.tolist()
        == stored["pf"].tolist()
        == results.to_xarray().pf.values.tolist()
    )
    assert not results.to_xarray(1).fs.variable._in_memory
    table = results.to_pandas(1)
    assert (table.fs == stored["points/1/fs"]).all()
    assert (table["mode"] == "deep").mean() == results.points[1]["modes"]["deep"]
    assert (results.mesh().nodes == stored["mesh/nodes"]).all()


def test_a_dict_runs_with_numpy_values_and_progress(clay, capsys):
    clay["name"] = "<b>mine</b>"
    clay["slope"]["surface"] = np.array(clay["slope"]["surface"])
    found = slipfield.run(clay, settings={"sweep": {"field.theta": np.array([2.0, 20.0])}})
    assert "realisations" in capsys.readouterr().err
    assert found.points == result("summary", found.path)["points"]
    assert "&lt;b&gt;mine" in found._repr_html_()
    assert slipfield.run(clay, settings={"reliability.seed": 2}).path != found.path
    assert slipfield.factor_of_safety(clay)["fs"] == pytest.approx(1.35, abs=0.02)


def test_bad_input_raises_with_its_cause(clay):
    with pytest.raises(slipfield.BadInputError, match='did you mean "field"'):
        slipfield.run(clay | {"feild": {}})
    with pytest.raises(slipfield.BadInputError, match="absent"):
        slipfield.open("absent.h5")
    assert not os.listdir()


def test_an_interrupt_stops_the_run_and_keeps_its_work(study):
    code = """import signal, slipfield
signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job inherits it ignored.
slipfield.run("study.json", "out.h5", settings={"reliability.realisations": 10**7})"""
    with subprocess.Popen(
        [sys.executable, "-c", code], stderr=subprocess.PIPE, text=True
    ) as process:
        wait_until(lambda: saved("out.h5") > 0)
        process.send_signal(signal.SIGINT)
        assert "KeyboardInterrupt" in process.communicate()[1]
    assert not slipfield.open("out.h5").complete
    assert len(slipfield.open("out.h5").to_pandas()) > 0


def test_each_plot_shows_the_files_numbers(results):
    first = results.points[0]
    assert slipfield.plot.pf(results).lines[0].get_ydata().tolist() == results.summary.pf.tolist()
    bars = slipfield.plot.histogram(results).patches
    assert sum(bar.get_height() for bar in bars) == 120
    assert sum(bar.get_height() for bar in bars if bar.get_x() < 1 - 1e-9) == first["failures"]
    assert slipfield.plot.convergence(results).lines[0].get_ydata()[-1] == first["pf"]
    assert f"{results.to_pandas().fs.min():.3f}" in slipfield.plot.realisation(results).get_title()
    given = plt.subplots()[1]
    assert slipfield.plot.slip_map(results, failures=True, ax=given) is given
    assert 0.2 < given.collections[0].get_array().max() <= 1


def test_slices_and_formulas_have_views_too(clay):
    by_slices = slipfield.run(clay, settings={"analysis.method": "bishop", "field.theta": 5})
    assert slipfield.plot.realisation(by_slices).lines[0].get_ydata().min() < 5
    formula = slipfield.run({"formula": "x", "variables": {"x": {"mean": 2, "cov": 0.3}}})
    assert formula.to_pandas().fs.mean() == pytest.approx(formula.summary.fs_mean[0])
    assert len(slipfield.plot.histogram(formula).patches) > 5


def test_check_fit_and_report_give_what_the_commands_do(results):
    table = ROOT / "configs/site/synthetic-all.csv"
    expected = result("fit", table, "--column=cohesion", "--x=x", "--y=y", "--picture=fit.svg")
    frame = pd.read_csv(table, skiprows=1).assign(remark='a "note", with; marks')
    checked = result("check", "study.json", "--point=1", "--picture=check.svg")
    command("report", "study.h5")
    files = os.listdir()

    for given in (table, frame, frame.set_index("y"), frame.to_dict("list")):
        found = slipfield.fit(given, "cohesion", x="x", y="y")
        assert without_unused(found) == without_unused(expected)
    assert found.svg == Path("fit.svg").read_text()
    found = slipfield.check("study.json", point=1)
    assert found | {"estimated_seconds": 0} == checked | {"estimated_seconds": 0}
    assert found.svg == Path("check.svg").read_text()
    assert slipfield.report(results) == Path("study.html").read_text()
    assert os.listdir() == files

    assert slipfield.fit({"su": [30, np.nan, 41, 35, 28, 52, 33]}, "su")["skipped"] == 1
    with pytest.raises(slipfield.BadInputError, match="no column 'su'"):
        slipfield.fit(frame, "su")
    with pytest.raises(slipfield.BadInputError, match="must end in"):
        slipfield.report(results, "study.h5")


@pytest.mark.parametrize(
    ("units", "length", "stress"), [("si", "m", "kPa"), ("Imperial", "ft", "psf")]
)
def test_plots_show_the_studys_units(clay, units, length, stress):
    clay |= {"units": units, "field": {"theta": 5}}
    clay["materials"]["clay"]["unit_weight"] = 32
    found = slipfield.run(clay, progress=False)
    model = slipfield.Model(clay)
    for ax in (
        slipfield.plot.realisation(found),
        slipfield.plot.field(model, model.areas, "cohesion"),
    ):
        assert ax.get_xlabel() == f"x ({length})"
        assert ax.child_axes[0].get_ylabel() == f"cohesion ({stress})"
    page = slipfield.report(found)
    assert f"Cohesion ({stress})" in page
    assert f"sliding area ({length}²)" in page


def test_imperial_units_set_the_weight_of_water(clay):
    clay["materials"]["clay"] = {"unit_weight": 120, "cohesion": 100, "friction_angle": 25}
    clay["slope"]["water"] = {"table": [[0, 8], [25, 5], [38, 5]]}
    named = slipfield.factor_of_safety(clay | {"units": "imperial"})["fs"]
    given = slipfield.factor_of_safety(clay, settings={"slope.water.unit_weight": 62.4})["fs"]
    assert named == given
    with pytest.raises(slipfield.BadInputError, match="does not fit"):
        slipfield.factor_of_safety(clay)


def test_the_convergence_band_ends_at_the_files_interval(results):
    (band,) = slipfield.plot.convergence(results, -1).collections[0].get_paths()
    ends = band.vertices[band.vertices[:, 0] == 120, 1]
    last = results.points[-1]
    assert [ends.min(), ends.max()] == [last["pf_low"], last["pf_high"]]


@pytest.mark.parametrize("name", ["benchmark", "own-slope"])
@pytest.mark.slow
def test_a_notebook_runs_and_draws(name, monkeypatch):
    monkeypatch.delenv("MPLBACKEND")
    Path("notebooks").mkdir()
    Path("results").symlink_to(ROOT / "results")
    notebook = nbformat.read(ROOT / f"notebooks/{name}.ipynb", as_version=4)
    nbclient.execute(notebook, cwd="notebooks", kernel_name="python3")
    shown = [
        output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])
    ]
    assert sum("image/png" in data for data in shown) >= 3
