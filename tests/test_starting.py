"""`init`, `check`, `schema`, completions, and study files as people type them."""

import json
import math
import re
import subprocess
from pathlib import Path

import jsonschema
import pytest
from conftest import BENCHMARK, ROOT, result, save, slipfield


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


def test_a_dash_is_standard_output():
    assert slipfield("init", "-").stdout == slipfield("init").stdout
    assert not Path("-").exists()
