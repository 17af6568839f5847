"""Problems from Rocscience's verification manuals, as xslope (Apache-2.0) transcribes them."""

import json
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from project.cases import NO_DILATION
from project.command import ROOT, Changes, slipfield
from project.markdown import table

FOLDER = ROOT / "configs" / "verification"

FLOOR = "Most likely the mesh: the slip runs along a stronger soil, where a coarse mesh errs high."
OVER_THE_SHEET = (
    "A slide that stays in the fill, over the sheet, is less safe than the published one."
)
SLIPPING_SHEET = (
    "Most likely the flow rule: the published run has no dilation, and its sheet slips."
)
CAUSES = {
    "vp057-fem": NO_DILATION,
    "vp076b-fem": NO_DILATION,
    "rs2_58a-fem": NO_DILATION,
    "rs2_59-fem": FLOOR,
    "vp075-bishop": "The search finds a less safe circle; xslope's gives 1.424 too.",
    "vp076b-spencer": "The search finds a less safe circle; xslope's gives 1.078.",
    "vp027-spencer-circle": "Most likely the water: with `phreatic` set, FS is 1.391.",
    "sheet-under-clay-fem": OVER_THE_SHEET,
    "borges-7m-fem": SLIPPING_SHEET,
    "borges-8.75m-fem": SLIPPING_SHEET,
    "piles-at-3-diameters-fem": "Ito and Matsui's force is more than piles take in 3D.",
    "vp099-spencer": "The cause is not known. xslope gives 1.527, between the two.",
    "vp075-spencer-free": "The non-circular search is lower, as in other undrained clays.",
}


@dataclass(frozen=True)
class Problem:
    case: str
    expected: float
    by: str
    study: dict[str, Any]

    @property
    def is_by_elements(self) -> bool:
        return bool(self.study["analysis"]["method"] == "fem")

    @property
    def tolerance(self) -> float:
        return 0.03 if self.is_by_elements else 0.02 if self in REPAIRED else 0.015

    def fs(self, changes: Changes | None = None) -> float:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "study.json"
            path.write_text(json.dumps(self.study))
            return float(slipfield("fs", path, changes=changes)["fs"])

    def without_dilation(self) -> float:
        """By Davis's rule."""
        return self.fs({f"materials.{name}.dilation_angle": 0 for name in self.study["materials"]})

    def on_a_coarse_mesh(self) -> float:
        """With six elements to the height."""
        elevations = [y for _, y in self.study["slope"]["surface"]]
        return self.fs({"analysis.element_size": (max(elevations) - min(elevations)) / 6})


def read(name: str) -> list[Problem]:
    return [Problem(**json.loads(line)) for line in (FOLDER / name).read_text().splitlines()]


PLAIN = sorted(read("published.jsonl"), key=lambda problem: problem.case)
REPAIRED = read("repaired.jsonl")
PROBLEMS = PLAIN + REPAIRED


def row(problem: Problem) -> list[object]:
    known = [problem.case, problem.by, problem.expected]
    fs = problem.fs()
    miss = fs / problem.expected - 1
    cause = CAUSES.get(problem.case, "")
    if cause == NO_DILATION:
        cause += f" Davis's rule gives {problem.without_dilation():.3f}."
    if cause in (OVER_THE_SHEET, SLIPPING_SHEET):
        cause += f" Spencer's search gives {problem.fs({'analysis.method': 'spencer'}):.3f}."
    if cause == FLOOR:
        cause += f" With six elements to the height, FS is {problem.on_a_coarse_mesh():.3f}."
    note = "" if abs(miss) <= problem.tolerance else f"Outside the tolerance. {cause}"
    return [*known, f"{fs:.3f}", f"{miss:+.1%}", note]


def sections() -> Iterator[tuple[str, str]]:
    headings = ["Problem", "Published by", "Expected", "slipfield", "Difference", ""]
    for name, is_by_elements in [("published-elements", True), ("published-slices", False)]:
        problems = (problem for problem in PLAIN if problem.is_by_elements == is_by_elements)
        yield name, table(headings, map(row, problems))
    yield "published-repaired", table(headings, map(row, REPAIRED))
