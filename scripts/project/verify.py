"""Runs the verification cases, and writes their tables into docs/theory/verification.md."""

import json
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from project import cases, convergence, flows, published
from project.cases import Case
from project.command import ROOT, Changes, slipfield
from project.markdown import fill, table

PAGE = ROOT / "docs" / "theory" / "verification.md"


def path_of(study: str) -> Path:
    return ROOT / "configs" / "verification" / f"{study}.json"


def link(label: str, study: str) -> str:
    return f"[{label}](../../{path_of(study).resolve().relative_to(ROOT)})"


def estimate(study: str, changes: Changes) -> dict[str, Any]:
    return convergence.estimate(path_of(study), changes)


@dataclass(frozen=True)
class Outcome:
    case: Case
    printed: dict[str, Any]

    @property
    def value(self) -> float:
        return float(self.printed[self.case.quantity])

    @property
    def interval(self) -> tuple[float, float]:
        """A sampled pf is compared by its 95% interval."""
        if self.printed.get("pf_high"):
            return self.printed["pf_low"], self.printed["pf_high"]
        return self.value, self.value

    @property
    def miss(self) -> float:
        """How far it lies outside what was expected, as a share of that."""
        expected = self.case.expected
        low, high = expected if isinstance(expected, tuple) else (expected, expected)
        return min(self.interval[1] / low - 1, 0) + max(self.interval[0] / high - 1, 0)

    @property
    def agrees(self) -> bool:
        return abs(self.miss) <= self.case.tolerance


def run(case: Case) -> Outcome:
    if case.quantity not in ("fs", "yield_coefficient"):
        return Outcome(case, estimate(case.study, case.changes))
    flags = ["--yield-coefficient"] * (case.quantity != "fs")
    return Outcome(case, slipfield("fs", path_of(case.study), *flags, changes=case.changes))


def row(case: Case) -> list[str]:
    found, study = run(case), json.loads(path_of(case.study).read_text())
    method = case.changes.get("analysis.method", study.get("analysis", {}).get("method"))
    if "method" in found.printed:
        method = f"{found.printed['method']}: {case.quantity}"
    ends = case.expected if isinstance(case.expected, tuple) else (case.expected,)
    low, high = found.interval
    return [
        link(case.label, case.study),
        found.printed.get("flow_rule", method),
        " to ".join(f"{end:.4g}" for end in ends),
        f"{found.value:.4g}" + (f" ({low:.3g} to {high:.3g})" if low < high else ""),
        f"{found.miss:+.1%}" if found.miss else "inside",
        "" if found.agrees else f"Outside the tolerance. {case.reason}",
    ]


def li_indices() -> dict[str, float]:
    """On the critical circle at the mean values, since his own surface is not known."""
    surface = {"analysis.surface": slipfield("fs", path_of("li"))["surface"]}
    field = {"field": {"theta": 5, "correlation": "markov-separable"}}
    variants: dict[str, Changes] = {
        "Li's method": {},
        "Rosenblueth's method": {"reliability.method": "rosenblueth"},
        "Li's method, random fields": field,
        "The same, orthogonal form": {**field, "reliability.orthogonal": True},
    }
    return {name: estimate("li", {**surface, **more})["beta"] for name, more in variants.items()}


def fixed_circle() -> dict[str, Any]:
    surface = slipfield("fs", path_of("../two-layer"), changes=cases.ONE_VARIABLE)["surface"]
    return estimate("../two-layer", cases.ONE_VARIABLE | {"analysis.surface": surface})


def acads_3a() -> dict[str, tuple[float, float]]:
    """Spencer's FS, ours and xslope's, on the surface that each program's search finds."""
    from project import peer

    path = path_of("acads-3a")
    study = json.loads(path.read_text())
    # The search starts from the surface of 3(b), and not from the block that it should find.
    first, *inner, last = cases.ACADS_GIVEN
    start = [first, *([x, cases.ACADS_BLOCK[1][1]] for x, _ in inner), last]
    surfaces = {
        "xslope's search of blocks": peer.best_block(study, start),
        "slipfield's non-circular search": slipfield("fs", path)["surface"]["polyline"],
    }
    return {
        name: (slipfield("fs", path, changes=cases.along(line))["fs"], peer.spencer_on(study, line))
        for name, line in surfaces.items()
    }


def free_surfaces() -> Iterator[list[str]]:
    """Spencer's two searches beside finite elements, which assume no forces between slices."""
    searches = ["circular", "non-circular"]
    for study in cases.FREE_SURFACES:
        path = path_of(study)
        elements = slipfield("fs", path, changes=cases.FEM)["fs"]
        cells = [link(json.loads(path.read_text())["name"], study), f"{elements:.3f}"]
        for search in searches:
            fs = slipfield(
                "fs", path, changes=cases.by("spencer") | {"analysis.surface": {"search": search}}
            )["fs"]
            cells.append(f"{fs:.3f} ({fs / elements - 1:+.0%})")
        yield cells


def dilation() -> Iterator[list[str]]:
    """`viscoplastic` with and without dilation, beside RS2 and the two bounds of `collapse`."""
    trials: dict[str, object] = {"analysis.solver": "viscoplastic"}
    for study, by_rs2 in {"wet-frictional": "0.98", "steep-frictional": "0.98"}.items():
        path = path_of(study)
        given = json.loads(path.read_text())
        friction = given["materials"]["soil"]["friction_angle"]
        variants: list[Changes] = [
            {},
            {"materials.soil.dilation_angle": 0},
            trials | {"materials.soil.dilation_angle": friction},
            trials,
            trials | {"analysis.tolerance": 1e-3},
        ]
        found = (slipfield("fs", path, changes=changes)["fs"] for changes in variants)
        yield [link(given["name"], study), by_rs2, *(f"{fs:.3f}" for fs in found)]


def sections() -> Iterator[tuple[str, str]]:
    for name, heading, group in [
        ("elements", "Flow rule", cases.ELEMENTS),
        ("closed-forms", "Flow rule", cases.CLOSED_FORMS),
        ("slices", "Method", cases.SLICES),
        ("reliability", "Estimator", cases.RELIABILITY),
    ]:
        headings = ["Case", heading, "Expected", "slipfield", "Difference", ""]
        yield name, table(headings, map(row, group))
    by_li = ["1.882", "1.880", "3.144", "3.144"]
    rows = zip(li_indices().items(), by_li, strict=True)
    yield (
        "li",
        table(["", "Li's beta", "slipfield"], ([n, his, f"{b:.3f}"] for (n, b), his in rows)),
    )
    point = fixed_circle()
    interval = f"{point['pf_low']:.4f} to {point['pf_high']:.4f}"
    yield (
        "fixed-circle",
        f"The one critical circle alone gives pf = {point['pf']:.4f} ({interval}).\n",
    )
    both = ([name, *(f"{fs:.3f}" for fs in pair)] for name, pair in acads_3a().items())
    yield "acads-3a", table(["The surface from", "FS by slipfield", "FS by xslope"], both)
    yield (
        "free-surfaces",
        table(["Case", "Finite elements", "Circles", "Non-circular"], free_surfaces()),
    )
    solvers = ["`collapse`", "Davis's rule", "`viscoplastic`, associated", "No dilation"]
    yield "dilation", table(["Case", "RS2", *solvers, "And `tolerance` 1e-3"], dilation())
    book = {1: 0.01711, 1.2: 0.01889, 1.4: 0.02115, 1.5: 0.02283, 1.55: 0.02446, 1.6: 0.03761}
    trials = slipfield("fs", path_of("smith-griffiths"))["trials"]
    lines = [
        [factor, theirs, f"{trial['max_displacement']:.5f}", trial["iterations"], trial["stable"]]
        for (factor, theirs), trial in zip(book.items(), trials, strict=True)
    ]
    yield "program-6.4", table(["F", "Program 6.4", "slipfield", "Iterations", "Stands"], lines)


if __name__ == "__main__":
    parts = {
        "cases": sections,
        "published": published.sections,
        "flows": flows.sections,
        "pf": convergence.sections,
    }
    for part in sys.argv[1:] or parts:
        for name, text in parts[part]():
            fill(PAGE, name, text)
