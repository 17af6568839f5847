"""The source can be read in order: no circle of imports, and a sentence atop each module."""

import graphlib
import re

import pytest
from conftest import ROOT

CRATES = sorted((ROOT / "crates").glob("*/src"))
PATH = re.compile(r"\b(?:crate|super)(?:::\w+)*(?:::\{(?:[^{}]|\{[^{}]*\})*\})?")
EXPORT = re.compile(r"^(?:pub(?:\(\w+\))? )?use (\w+)::([^;]+);", re.MULTILINE)


def code_of(file):
    text = file.read_text().split("#[cfg(test)]")[0]
    return re.sub(r"//.*", "", text)


def modules_of(source):
    def name(file):
        parts = file.relative_to(source).with_suffix("").parts
        return parts[:-1] if parts[-1] in ("mod", "lib") else parts

    return {name(file): code_of(file) for file in source.rglob("*.rs") if file.stem != "main"}


def imported_by(module, modules):
    """The modules that define what `module` names through `crate::` and `super::`."""
    for path in PATH.findall(modules[module]):
        stem, _, group = path.partition("::{")
        for member in re.sub(r"::\{[^{}]*\}", "", group).rstrip("}").split(","):
            here = module
            for word in re.findall(r"\w+", f"{stem} {member}"):
                if word in ("crate", "super"):
                    here = here[:-1] if word == "super" else ()
                elif (*here, word) in modules:
                    here = (*here, word)
                else:
                    for child, names in EXPORT.findall(modules[here]):
                        if (*here, child) in modules and re.search(rf"\b{word}\b", names):
                            here = (*here, child)
                    break
            yield here


def find_circle(modules):
    """Among siblings. A module and the files in its own folder count as one."""
    needs = {}
    for module in modules:
        for other in imported_by(module, modules):
            pairs = enumerate(zip(module, other, strict=False))
            fork = next((k + 1 for k, (a, b) in pairs if a != b), None)
            if fork:
                needs.setdefault(module[:fork], set()).add(other[:fork])
    try:
        graphlib.TopologicalSorter(needs).prepare()
    except graphlib.CycleError as error:
        return " <- ".join("::".join(module) for module in error.args[1])
    return None


def test_a_circle_is_found_through_a_re_export():
    modules = {(): "pub use a::A;", ("a",): "use crate::b::B;", ("b",): "use crate::{A};"}
    assert find_circle(modules)
    assert not find_circle(modules | {("b",): ""})


@pytest.mark.parametrize("source", CRATES, ids=lambda source: source.parent.name)
def test_imports_run_one_way(source):
    assert find_circle(modules_of(source)) is None


def test_each_module_opens_with_what_it_is_for():
    files = [file for source in CRATES for file in source.rglob("*.rs")]
    assert [file for file in files if not file.read_text().startswith("//! ")] == []


def lines_of(source):
    return sum(len(file.read_text().splitlines()) for file in source.rglob("*.rs"))


def test_no_crate_holds_over_an_eighth_of_the_source():
    lines = {source.parent.name: lines_of(source) for source in CRATES}
    assert {name: count for name, count in lines.items() if 8 * count > sum(lines.values())} == {}


def dependencies(name):
    manifest = (ROOT / "crates" / f"slipfield-{name}" / "Cargo.toml").read_text()
    own = manifest.partition("[dev-dependencies]")[0]
    return set(re.findall(r"^slipfield-(\w+)", own, re.MULTILINE))


def known_to(name):
    """Every crate of the project that one depends on, directly or not."""
    return dependencies(name).union(*map(known_to, dependencies(name)))


SOLVERS = {"collapse", "fem", "solid", "lem", "seepage"}


@pytest.mark.parametrize(
    ("name", "unknown"),
    [
        ("mesh", SOLVERS | {"lanes"}),
        ("collapse", {"mesh", "fem", "solid"}),
        ("seepage", SOLVERS),
        ("reliability", {"slope", "field"}),
        ("study", SOLVERS | {"import", "store"}),
        ("import", SOLVERS),
        ("model", {"store", "report", "run"}),
        ("store", SOLVERS | {"study"}),
        ("report", SOLVERS | {"study", "store"}),
    ],
)
def test_a_crate_knows_only_what_its_job_needs(name, unknown):
    assert known_to(name) & unknown == set()


@pytest.mark.parametrize("name", ["model", "run"])
def test_only_the_methods_call_a_solver(name):
    assert dependencies(name) & SOLVERS == set()


def test_a_model_reads_no_file_and_no_clock():
    sources = [ROOT / "crates" / f"slipfield-{name}" / "src" for name in ("methods", "model")]
    files = [file for source in sources for file in source.rglob("*.rs")]
    assert [file for file in files if re.search(r"\bstd::(fs|time|path)\b", code_of(file))] == []


def walk_through(title):
    """The count of files that a section of CONTRIBUTING.md claims, and those its steps name."""
    section = (ROOT / "CONTRIBUTING.md").read_text().split(f"## {title}\n")[1].split("\n## ")[0]
    steps = re.findall(r"^\d+\. .*(?:\n +.*)*", section, re.MULTILINE)
    files = {ROOT / path for step in steps for path in re.findall(r"\]\((crates/.+?)\)", step)}
    return int(re.search(r"takes (\d+) files", section)[1]), files


def naming(pattern):
    files = (file for source in CRATES for file in source.rglob("*.rs"))
    return {file for file in files if re.search(pattern, code_of(file))}


def test_an_envelope_is_in_just_the_files_that_its_walk_through_names():
    count, files = walk_through("Adding an envelope")
    assert naming(r"HoekBrown|\bGsi\b") == files
    assert len(files) == count


def test_only_the_study_makes_a_state():
    count, files = walk_through("Adding a state")
    assert naming(r"\bState \{\s+case\b|pub survived:") == files
    assert len(files) == count
