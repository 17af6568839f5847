"""`init`, `check`, `schema`, completions, `import`, and study files as people type them."""

import json
import math
import re
import subprocess
from pathlib import Path

import jsonschema
import pytest
from conftest import BENCHMARK, CASES, ROOT, result, save, slipfield

from project import workbook

PROGRAM_64 = "20 20 20 10 5\n20 10 10 5\n1\n20 15 0 20 1.d5 0.3\n0.0001 500\n3\n1.0 1.5 1.6\n"


@pytest.mark.parametrize("soil", ["clay", "silt", "sand"])
def test_init_gives_a_study_that_stands(soil):
    slipfield("init", "study.json", "--soil", soil, "--height", 12, "--angle", 28)
    found = result("fs", "study.json")
    assert 1.1 < found["fs"] < 1.7
    assert not found["warnings"]
    assert "--force" in slipfield("init", "study.json", status=2).stderr


def test_check_echoes_the_lognormal_parameters_and_the_correlation(study):
    upper = result("check", study)["random_values"][0]
    assert upper["log_sd"] == pytest.approx(math.sqrt(math.log(1.09)))
    assert upper["log_mean"] == pytest.approx(math.log(80 / math.sqrt(1.09)))
    assert upper["correlation"] == "exp(-2 tau / 24)"
    assert "<svg" in Path("study.check.svg").read_text()


def test_the_schema_accepts_every_config_and_refuses_a_wrong_key():
    validator = jsonschema.Draft202012Validator(json.loads(slipfield("schema").stdout))
    for path in (ROOT / "configs").rglob("*.json"):
        validator.validate(json.loads(path.read_text()))
    assert not validator.is_valid(json.loads(BENCHMARK.read_text()) | {"feild": {}})


def test_every_command_has_an_example_and_a_completion():
    commands = re.findall(r"^  ([a-z]+) {2,}", slipfield("--help").stdout, re.MULTILINE)
    script = slipfield("completions", "bash").stdout
    subprocess.run(["bash", "-n"], input=script, text=True, check=True)
    assert len(commands) > 12
    for command in set(commands) - {"help"}:
        assert f"slipfield {command}" in slipfield(command, "--help").stdout.split("Example")[1]
        assert command in script


def test_a_profile_from_right_to_left_with_repeats_in_any_script_changes_nothing(study):
    clean = result("run", study)["points"]
    typed = json.loads(study.read_text().replace("upper", "粘土").replace("lower", "Глина"))
    typed["slope"]["surface"] = [point for point in typed["slope"]["surface"][::-1] for _ in "ab"]
    assert result("run", save(typed), "--force")["points"] == clean


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"base": 0', '"base": 0, "base": 1', "repeated"),
        ('"unit_weight"', '"gamma"', 'did you mean "unit_weight"'),
        (
            '"base": 0',
            '"base": 0, "zones": [{"material": "upper", "polygon": [[97, 0], [99, 0], [99, 3]]}]',
            "outside",
        ),
        ('"cov": 0.3', '"cov": 30', "percentage"),
        ('"cov": 0.3', '"cov": 0,3', "decimal comma"),
        ('"cov": 0.3', '"cov": "0,3"', "decimal comma"),
        ('"unit_weight": 19', '"unit_weight": 19, "friction_angle": 0.52', "radians"),
        ('"base": 0', '"base": ' + "[" * 100_000, "nesting"),
        ('"base": 0', '"base": 0' + " " * 9_000_000, "limit of 8 MB"),
    ],
    ids=lambda text: text[:20],
)
def test_what_is_ambiguous_or_too_large_is_named(study, old, new, cause):
    study.write_text(study.read_text().replace(old, new, 1))
    assert cause in slipfield("fs", study, status=2).stderr


def test_the_books_data_file_gives_the_books_displacements():
    Path("p64.dat").write_text(PROGRAM_64)
    assert "mesh" in slipfield("import", "p64.dat", "-o", "study.json").stderr
    trials = result("fs", "study.json")["trials"]
    assert [trial["stable"] for trial in trials] == [True, True, False]
    assert [trial["max_displacement"] for trial in trials[:2]] == pytest.approx(
        [0.01711, 0.02283], rel=0.01
    )
    Path("p64.dat").write_text(PROGRAM_64[:30])
    assert "ends before" in slipfield("import", "p64.dat", status=2).stderr


def test_each_elements_soil_becomes_layers_and_zones():
    soils = "2\n0 120 0 19 1e5 0.3\n0 160 0 19 1e5 0.3\n"
    Path("p64.dat").write_text(
        f"30 32 30 24 4\n4 2 4 1\n{soils}4*1\n1 2 1 1\n4*1\n4*2\n6*2\n1e-4 500\n0\n"
    )
    slope = result("import", "p64.dat")["study"]["slope"]
    assert slope["layers"][1] == {"material": "soil 2", "top": [[0, -18], [92, -18]]}
    assert slope["zones"] == [
        {"material": "soil 2", "polygon": [[9.5, -6], [11.5, -12], [23, -12], [19, -6]]}
    ]


@pytest.mark.parametrize("case", ["acads-1c", "fredlund-krahn-wet"])
def test_an_xslope_workbook_gives_the_same_slope(case):
    path = CASES / f"{case}.json"
    book = workbook.write(Path("slope.xlsx"), workbook.cells_of(json.loads(path.read_text())))
    notes = result("import", book, "-o", "study.json")["notes"]
    assert notes == [
        "The starting surfaces and search limits are not carried over; the search needs none."
    ]
    direct = result("fs", path, "--set", "analysis.surface.search=circular")
    assert result("fs", "study.json")["fs"] == pytest.approx(direct["fs"], rel=1e-3)


def test_what_a_workbook_cannot_carry_over_is_listed():
    cells = workbook.cells_of(json.loads((CASES / "acads-1a.json").read_text()))
    cells["main"] |= {"D11": 2, "D13": 0.1}
    cells["mat"] |= {"D11": 21, "AB11": 0.5}
    cells["dloads"] = {"B7": 55, "C7": 35, "D7": 10, "B8": 60, "C8": 35, "D8": 20}
    cells["reinforce"] = {"C5": 35, "D5": 27, "E5": 45, "F5": 27}
    found = result("import", workbook.write(Path("slope.xlsx"), cells))
    slope = found["study"]["slope"]
    assert slope["loads"] == [{"x": [55, 60], "pressure": [10, 20]}]
    assert (slope["seismic"]["kh"], slope["tension_crack"]["depth"]) == (0.1, 2)
    assert found["study"]["materials"]["soil"]["cohesion"]["sd"] == 0.5
    assert all(word in " ".join(found["notes"]) for word in ["gsat", "reinforce"])
