"""What the command writes, as h5py and xarray see it."""

import json

import h5py
import numpy as np
import pytest
import xarray as xr
from conftest import BENCHMARK, CASES, assert_same_bits, datasets, result, settings, slipfield
from scipy.stats import binomtest, norm


@pytest.mark.parametrize("engine", ["h5netcdf", "netcdf4"])
def test_xarray_finds_named_dimensions(study, engine):
    slipfield("run", study)
    slipfield("field", study, "-n", 3)
    root = xr.load_dataset("study.h5", engine=engine)
    point = xr.load_dataset("study.h5", group="points/1", engine=engine)
    mesh = xr.load_dataset("study.h5", group="mesh", engine=engine)
    field = xr.load_dataset("study.field.h5", group="field", engine=engine)
    assert root["field.theta_over_height"].values.tolist() == [1, 8]
    assert root.pf.dims == ("point",)
    assert point.fs.dims == ("realisation",)
    assert point.dissipation_share.sel(material=["upper", "lower"]).sum(
        "material"
    ).values == pytest.approx(1, abs=1e-4)
    assert (mesh.nodes.dims, mesh.elements.dims) == (("node", "axis"), ("element", "element_node"))
    assert dict(field.cohesion.sizes) == {"realisation": 3, "element": mesh.sizes["element"]}
    for variable in [*root.data_vars.values(), *point.data_vars.values(), field.cohesion]:
        assert {"long_name", "units"} <= variable.attrs.keys()


def test_the_summary_follows_from_the_datasets(study):
    printed = result("run", study)
    assert printed == result("summary", "study.h5")
    with h5py.File("study.h5") as file:
        assert file.attrs["format_version"] == 2
        for index, summary in enumerate(printed["points"]):
            point = file[f"points/{index}"]
            fs, failed = point["fs"][:], point["failed"][:]
            assert point["fs"].compression == "gzip"
            assert point["fs"].dims[0].keys() == ["realisation"]
            assert (failed == (fs < 1)).all()
            assert (point["fs_lower"][:] <= fs).all()
            assert 0 < summary["failures"] == failed.sum()
            interval = binomtest(int(failed.sum()), len(fs)).proportion_ci()
            expected = [
                failed.mean(),
                *interval,
                -norm.ppf(summary["pf"]),
                fs.mean(),
                fs.std(ddof=1),
            ]
            for name, value in zip(
                ["pf_on_mesh", "pf_on_mesh_low", "pf_on_mesh_high", "beta", "fs_mean", "fs_sd"],
                expected,
                strict=True,
            ):
                assert summary[name] == pytest.approx(value) == file[name][index]
            meanings = np.array(point["mode"].attrs["flag_meanings"].split())
            for mode, share in summary["modes"].items():
                assert share == pytest.approx((meanings[point["mode"][:]] == mode).mean())


def test_the_stored_study_repeats_the_run(study):
    slipfield("run", study)
    with h5py.File("study.h5") as file:
        study.write_text(file.attrs["study"])
    assert json.loads(study.read_text())["analysis"]["solver"] == "collapse"
    slipfield("run", study, "-o", "again.h5")
    assert_same_bits("study.h5", "again.h5")


def test_a_realisation_depends_on_its_seed_and_index_alone(study):
    slipfield("run", study, "--threads", 1, "-o", "one.h5")
    slipfield("run", study, "--threads", 5, "-o", "five.h5")
    slipfield("run", study, "--set", "reliability.realisations=13", "-o", "few.h5")
    slipfield("run", study, "--set", "reliability.seed=2", "-o", "other.h5")
    assert_same_bits("one.h5", "five.h5")
    fs = {name: datasets(f"{name}.h5")["points/1/fs"] for name in ("one", "few", "other")}
    assert (fs["few"] == fs["one"][:13]).all()
    assert abs(np.corrcoef(fs["one"], fs["other"])[0, 1]) < 0.3


def test_sweep_points_share_their_random_numbers(study):
    slipfield(
        "run",
        study,
        *settings(
            {
                "sweep": [
                    {"field.theta": 24},
                    {"field.theta": 30},
                    {"field.theta": 24, "analysis.element_size": 2},
                ]
            }
        ),
    )
    found = datasets("study.h5")
    assert np.corrcoef([found[f"points/{k}/fs"] for k in range(3)]).min() > 0.98
    assert len(found["points/2/mesh/elements"]) > len(found["mesh/elements"])


def test_field_gives_the_soil_that_run_uses(study):
    one_variable = settings({"field": None, "reliability.realisations": 3})
    slipfield("run", study, *one_variable)
    slipfield("field", study, *one_variable, "-n", 3)
    fields = datasets("study.field.h5")
    for cohesion, fs in zip(
        fields["field/cohesion"], datasets("study.h5")["points/0/fs"], strict=True
    ):
        (upper,), (lower,) = (
            np.unique(cohesion[fields["mesh/material"] == k]).tolist() for k in range(2)
        )
        fixed = settings({"materials.upper.cohesion": upper, "materials.lower.cohesion": lower})
        assert result("fs", study, *fixed)["fs"] == pytest.approx(fs, rel=0.005)


@pytest.mark.parametrize("theta", [0.01, 1, 1e4])
def test_layers_are_independent_and_lognormal(theta):
    count = 300 if theta < 1 else 3000
    slipfield(
        "field",
        BENCHMARK,
        "-n",
        count,
        *settings({"field.theta_over_height": theta, "analysis.element_size": 2}),
    )
    found = datasets("two-layer.field.h5")
    log_sd = np.sqrt(np.log(1.09))
    layers = [
        np.log(found["field/cohesion"][:, found["mesh/material"] == k]).mean(axis=1)
        for k in range(2)
    ]
    for layer, mean in zip(layers, [120, 160], strict=True):
        assert abs(layer.mean() - (np.log(mean) - log_sd**2 / 2)) < 4 * layer.std() / np.sqrt(count)
        assert (layer.std() > 0.95 * log_sd) == (theta > 1)
    assert abs(np.corrcoef(layers)[0, 1]) < 4 / np.sqrt(count)


def test_no_failure_gives_an_upper_limit(study):
    strong = settings({"materials.upper.cohesion.mean": 900, "materials.lower.cohesion.mean": 900})
    assert "< 0.0303" in slipfield("run", study, *strong).stdout
    point = result("summary", "study.h5")["points"][0]
    assert (point["pf"], point["beta"], point["pf_cov"]) == (0, None, None)
    assert point["pf_high"] == pytest.approx(1 - 0.025 ** (1 / 120))


def test_unconverged_realisations_are_counted_and_widen_the_interval(study):
    table = slipfield("run", study, "--set", "analysis.iteration_ceiling=4").stdout
    assert "not converged" in table
    assert "Warning" in table
    point, found = result("summary", "study.h5")["points"][0], datasets("study.h5")
    assert point["not_converged"] == (found["points/0/status"] == 2).sum() > 100
    assert (
        point["undecided"]
        == ((found["points/0/status"] == 2) & (found["points/0/fs_lower"] < 1)).sum()
    )
    assert point["pf_low"] == 0
    assert point["pf_high"] > point["undecided"] / 120


@pytest.mark.parametrize("engine", ["h5netcdf", "netcdf4"])
@pytest.mark.parametrize("case", ["settlement", "duncan-lash", "chowdhury-xu"])
@pytest.mark.parametrize("shard", ["0/1", "1/2"])
def test_formulas_slices_and_empty_points_open_too(case, shard, engine):
    few = settings({"reliability.realisations": 1})
    point = result("run", CASES / f"{case}.json", *few, "--shard", shard, "-o", "out.h5")["points"][
        0
    ]
    assert len(datasets("out.h5")["points/0/fs"]) == point["evaluations"]
    assert (
        xr.load_dataset("out.h5", group="points/0", engine=engine).fs.size == point["evaluations"]
    )
    assert xr.load_dataset("out.h5", engine=engine).pf.size == 1
