"""`fit`, tables as people save them, and conditioned fields."""

from pathlib import Path

import gstools
import numpy as np
import openpyxl
import pytest
from conftest import ROOT, assert_same_bits, datasets, estimate, result, save, slipfield
from scipy import stats

SOUNDINGS = ROOT / "configs/site/synthetic-all.csv"
ROWS = [[1.5, 0.5 * k, round(30 + 9 * np.sin(k) + 0.1 * k, 2)] for k in range(1, 19)]
LOG_SD = np.sqrt(np.log(1.09))


def lines(rows=ROWS, delimiter=",", mark=".", header=("x", "y", "cohesion")):
    body = [delimiter.join(str(cell).replace(".", mark) for cell in row) for row in rows]
    return [delimiter.join(header), *body]


def write(table, name="table.csv", **options):
    Path(name).write_text("\n".join(table) + "\n", **options)
    return name


def fit(path, *options):
    return result("fit", path, "--column", "cohesion", "--no-picture", *options)


def test_a_fit_has_the_samples_moments_and_its_block_runs(clay):
    found, values = (
        fit(SOUNDINGS, "--x", "x", "--y", "y"),
        np.loadtxt(SOUNDINGS, delimiter=",", skiprows=2)[:, 2],
    )
    assert [found[key] for key in ("count", "mean", "sd", "skew")] == pytest.approx(
        [len(values), values.mean(), values.std(ddof=1), stats.skew(values, bias=False)]
    )
    clay["materials"]["clay"] |= found["material"]
    assert estimate(clay)["fs_sd"] > 0


def test_a_trend_and_two_populations_are_reported():
    rng = np.random.default_rng(3)
    rising = [[0, -k / 10, 20 + 0.3 * k + rng.normal()] for k in range(100)]
    trend = fit(write(lines(rising)), "--y", "y")["trend"]
    assert trend["significant"]
    assert trend["per_depth"] == pytest.approx(3, abs=0.1)
    mixed = [[0, k, rng.normal(30 + 60 * (k % 2), 4)] for k in range(200)]
    assert "two populations" in fit(write(lines(mixed)))["warnings"][0]


@pytest.mark.slow
def test_intervals_cover_both_scales_of_lognormal_soundings():
    rng, places = (
        np.random.default_rng(0),
        np.loadtxt(SOUNDINGS, delimiter=",", skiprows=2)[::3, :2],
    )
    factor = np.linalg.cholesky(
        np.exp(-2 * np.linalg.norm((places[:, None] - places) / [30, 2], axis=2))
    )
    covered = []
    for _ in range(60):
        values = 40 * np.exp(LOG_SD * factor @ rng.normal(size=len(places)))
        found = fit(write(lines(np.column_stack([places, values]))), "--x", "x", "--y", "y")
        ends = zip(found["theta_low"], [30, 2], found["theta_high"], strict=True)
        covered.append([(low or 0) < truth < (high or np.inf) for low, truth, high in ends])
    assert np.mean(covered, axis=0).min() > stats.binom.ppf(0.005, 60, 0.95) / 60


def test_independent_readings_seldom_seem_to_fix_theta():
    said = []
    for values in np.random.default_rng(0).normal(50, 5, (40, 60)):
        table = write(lines([[0, k, value] for k, value in enumerate(values)]))
        said.append(
            slipfield("fit", table, "--column", "cohesion", "--y", "y", "--no-picture").stdout
        )
    assert sum("Vertical theta: the data cannot fix it" in text for text in said) >= 36


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (lines(), {"encoding": "utf-16", "newline": "\r\n"}),
        (lines(), {"encoding": "utf-8-sig"}),
        (lines(delimiter="\t"), {}),
        ([lines()[0], "-,-,-", *lines()[1:]], {}),
        (lines(mark="\N{FULLWIDTH FULL STOP}"), {}),
        (lines(delimiter=";", mark=","), {}),
        (
            ["Forêt, sondage 3", "", *lines(header=("X (m)", " Y", "Cohesion [kPa]"))],
            {"encoding": "cp1252"},
        ),
        ([lines()[0], "m,m,kPa", *lines()[1:9], "", ",,", *lines()[9:]], {}),
    ],
)
def test_a_table_as_people_save_it_reads_as_the_clean_one(clay, table, options):
    clean, other = write(lines(), "clean.csv"), write(table, **options)
    assert figures(other) == figures(clean)
    clay |= {"field": {"theta": 8}, "reliability": {"realisations": 5}}
    by_table = [
        estimate(clay, {"materials.clay.observations": name})["fs_mean"] for name in (clean, other)
    ]
    assert by_table[0] == by_table[1]


def test_a_workbook_reads_as_the_clean_table():
    book = openpyxl.Workbook()
    sheet = book.create_sheet("CPT")
    for row in [["A title"], [], ["x", "y", "COHESION"], ["m", "m", "kPa"], *ROWS]:
        sheet.append(row)
    book.save("table.xlsx")
    assert figures("table.xlsx") == figures(write(lines()))
    assert 'the remark "A title"' in " ".join(fit("table.xlsx")["assumptions"])


def figures(table):
    """All of a fit but the sentence that names a title, and the columns that were not asked for."""
    found = fit(table, "--y", "y")
    return found | {
        "assumptions": [text for text in found["assumptions"] if "Not used" not in text]
    }


def test_skipped_cells_are_counted_and_bad_ones_named():
    found = fit(write([*lines(), "1.5,9.6,n/a", "1.5,9.7,", "1.5,9.8,-9999"]))
    assert (found["count"], found["skipped"]) == (len(ROWS), 3)
    for row, cause in [("1.5,9.6,<5", "not a number"), ("1,5,9,6,31,2", "decimal commas")]:
        said = slipfield("fit", write([*lines(), row]), "--column", "cohesion", status=2).stderr
        assert "row 20" in said
        assert cause in said


def test_stray_and_contradictory_observations_are_reported(clay):
    clay["field"] = {"theta": 8}
    clay["materials"]["clay"]["observations"] = write([*lines(), "30,9,25"])
    assert "outside" in " ".join(estimate(clay)["warnings"])
    write([*lines(), "1.5,0.5,99"])
    assert "row 20: contradictory repeat" in slipfield("run", save(clay), status=2).stderr


def test_fs_says_that_it_is_given_the_observations(clay):
    clay["field"] = {"theta": 8}
    assert "given them" not in slipfield("fs", save(clay)).stdout
    clay["materials"]["clay"]["observations"] = write(lines())
    assert "at its mean given them" in slipfield("fs", save(clay)).stdout


@pytest.mark.parametrize("error", [0, 3])
def test_the_ensemble_matches_the_kriging_equations_and_gstools(clay, error):
    places, values = (
        np.array([[8, 8], [8, 5], [8, 2], [20, 6], [27, 3]]),
        np.array([15, 30, 36, 20, 26]),
    )
    rows = np.column_stack([places, values, np.full(5, error)])
    clay["materials"]["clay"]["observations"] = write(
        lines(rows, header=("x", "y", "cohesion", "cohesion_sd"))
    )
    clay["field"] = {"theta": [24, 8]}
    slipfield("field", save(clay), "-n", 6000)
    found = datasets("study.field.h5")
    drawn = (np.log(found["field/cohesion"] / 23) + LOG_SD**2 / 2) / LOG_SD
    observed, noise = (np.log(values / 23) + LOG_SD**2 / 2) / LOG_SD, (error / values / LOG_SD) ** 2

    # Each element as 8 x 8 points.
    s, t = (axis.ravel() for axis in np.meshgrid(*[(np.arange(8) + 0.5) / 8] * 2))
    shapes = np.column_stack([(1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t])
    clouds = shapes @ found["mesh/nodes"][found["mesh/elements"][:, :4]]

    def covariance(a, b):
        return np.exp(
            -2 * np.linalg.norm((a[..., :, None, :] - b[..., None, :, :]) / [24, 8], axis=-1)
        )

    with_data = covariance(clouds, places).mean(axis=1)
    weights = np.linalg.solve(covariance(places, places) + np.diag(noise), with_data.T).T
    variance = covariance(clouds, clouds).mean(axis=(1, 2)) - (weights * with_data).sum(axis=1)
    assert drawn.mean(axis=0) == pytest.approx(weights @ observed, abs=0.06)
    assert drawn.var(axis=0) == pytest.approx(variance, abs=0.07)
    assert drawn.var(axis=0).mean() == pytest.approx(variance.mean(), rel=0.025)

    model = gstools.Exponential(dim=2, len_scale=[12, 4])
    kriging = gstools.krige.Simple(model, places.T, observed, cond_err=noise)
    mean, at_points = (field.reshape(len(clouds), -1) for field in kriging(clouds.reshape(-1, 2).T))
    averaged_away = 1 - covariance(clouds, clouds).mean(axis=(1, 2))
    assert drawn.mean(axis=0) == pytest.approx(mean.mean(axis=1), abs=0.06)
    assert drawn.var(axis=0) == pytest.approx(at_points.mean(axis=1) - averaged_away, abs=0.07)


@pytest.mark.parametrize("analysis", ["fem", "bishop"])
@pytest.mark.parametrize("method", ["monte-carlo", "latin-hypercube", "subset"])
def test_observations_narrow_fs_with_every_method(clay, analysis, method):
    clay["field"] = {"theta": [60, 4]}
    changes = {"analysis.method": analysis, "reliability.method": method}
    sounding = write(lines([[14, y, 17] for y in np.arange(0.5, 10, 0.5)]))
    before, after = (
        estimate(clay, changes),
        estimate(clay, changes | {"materials.clay.observations": sounding}),
    )
    assert after["fs_mean"] < 0.87 * before["fs_mean"]
    assert after["fs_sd"] < 0.5 * before["fs_sd"]


def test_the_results_file_holds_the_observations(clay):
    clay["field"] = {"theta": 8}
    clay["materials"]["clay"]["observations"] = write(lines())
    slipfield("check", save(clay), "--picture", "check.svg")
    assert "Conditional standard deviation" in Path("check.svg").read_text()
    slipfield("run", "study.json")
    for k in range(2):
        slipfield("run", "study.json", "--shard", f"{k}/2", "-o", f"{k}.h5")
    Path("table.csv").unlink()
    slipfield("merge", "0.h5", "1.h5", "-o", "merged.h5")
    assert_same_bits("study.h5", "merged.h5")
    assert (
        result("replay", "merged.h5", "--realisation", 7)["fs"]
        == datasets("study.h5")["points/0/fs"][7]
    )
