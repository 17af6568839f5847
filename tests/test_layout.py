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
