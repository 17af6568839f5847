"""The command's manners: statuses, messages, and the files it leaves."""

import os
import pty
import subprocess
from pathlib import Path

import pytest
from conftest import BINARY, result, slipfield


@pytest.mark.parametrize("command", ["fs", "run", "field"])
@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("materials.upper.cohesion=-1", "must not be negative"),
        ("analysis.element_size=0.01", "the limit is 50000"),
        ("reliability.realisations=1e12", "the limit"),
        ('analysis={"solver":"viscoplastic","iteration_ceiling":10000}', "even a sliding slope"),
        (
            'slope.layers=[{"material":"upper"},{"material":"lower","top":[[0,0.001],[92,0.001]]}]',
            "thinner",
        ),
    ],
)
def test_bad_input_leaves_no_file(study, command, setting, cause):
    done = slipfield(command, study, "--set", setting, status=2)
    assert cause in done.stderr
    assert not done.stdout
    assert os.listdir() == ["study.json"]


def test_a_missing_study_is_bad_input():
    assert "absent.json" in slipfield("run", "absent.json", status=2).stderr


@pytest.mark.parametrize("command", ["run", "field"])
def test_another_studys_file_is_replaced_only_by_force(study, command):
    slipfield(command, study, "-o", "out.h5")
    before = Path("out.h5").read_bytes()
    other = [command, study, "-o", "out.h5", "--set", "reliability.seed=2"]
    assert "--force" in slipfield(*other, status=2).stderr
    assert Path("out.h5").read_bytes() == before
    slipfield(*other, "--force")
    assert Path("out.h5").read_bytes() != before
    assert sorted(os.listdir()) == ["out.h5", "study.json"]


def test_the_study_itself_is_never_replaced(study):
    before = study.read_text()
    slipfield("run", study, "-o", study, "--force", status=2)
    assert study.read_text() == before


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32"])
def test_wide_text_that_no_mark_tells_is_refused_with_its_cause(study, encoding):
    study.write_text(study.read_text(), encoding=encoding)
    assert "save it as UTF-8" in slipfield("fs", study, status=2).stderr


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("utf-8-sig", "argile grisâtre"),
        ("utf-16", "argile grisâtre"),
        ("cp1252", "argile grisâtre"),
        ("cp1251", "глина мягкопластичная"),
        ("shift_jis", "やわらかい粘土"),
    ],
)
def test_encodings_and_line_ends_change_nothing(study, encoding, name):
    text = study.read_text().replace("upper", name)
    study.write_text(text, encoding="utf-8")
    clean = result("fs", study)
    study.write_text(text, encoding=encoding, newline="\r\n")
    assert result("fs", study) == clean


def test_fs_lists_the_points_of_a_sweep_that_changes_it(study):
    assert "points" not in result("fs", study)
    swept = result("fs", study, "--set", 'sweep={"materials.lower.cohesion": [50, 100]}')
    assert swept["points"][0]["fs"] < swept["points"][1]["fs"] == swept["fs"]


def test_a_terminal_gets_a_bar_with_the_rate_and_the_time_left(study):
    screen, terminal = pty.openpty()
    command = [BINARY, "run", study, "--set", "reliability.realisations=2000000"]
    with subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=terminal, env=os.environ | {"TERM": "xterm"}
    ) as process:
        os.close(terminal)
        shown = b""
        while b"left" not in shown:
            shown += os.read(screen, 4096)
        process.kill()
    os.close(screen)
    for part in ["░", "/4,000,000", "/s"]:
        assert part in shown.decode(errors="ignore")
