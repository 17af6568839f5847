"""The refined pf beside whole runs on finer meshes, and importance beside subset simulation."""

import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from project.command import ROOT, Changes, slipfield
from project.markdown import probability, table, with_interval

CLAY = ROOT / "configs" / "two-layer.json"
FRICTIONAL = ROOT / "configs" / "verification" / "cho-frictional.json"
IMPORTANCE = {"reliability.method": "importance", "reliability.resolve": "failures"}
THETA_TWO = {"sweep": None, "field.theta_over_height": 2, "reliability.realisations": 4000}


def estimate(study: Path, changes: Changes) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        found = slipfield("run", study, "-o", Path(folder) / "out.h5", changes=changes)
    return dict(found["points"][0])


@dataclass(frozen=True)
class Ladder:
    """Whole runs of one study by importance sampling, from the coarsest mesh to the finest."""

    sizes: Sequence[float]
    points: list[dict[str, Any]]

    @classmethod
    def run(cls, study: Path, changes: Changes, sizes: Sequence[float]) -> "Ladder":
        """Only the first measures the error of its mesh."""
        meshes = (
            {"analysis.element_size": size, "analysis.mesh_error": size == sizes[0]}
            for size in sizes
        )
        return cls(sizes, [estimate(study, {**IMPORTANCE, **changes, **mesh}) for mesh in meshes])

    @property
    def limit(self) -> float:
        """pf at a size of zero, on the line through the logarithms."""
        logs = np.log([point["pf_on_mesh"] for point in self.points])
        return float(np.exp(np.polyfit(self.sizes, logs, 1)[1]))


def ladders() -> str:
    exact = THETA_TWO | {"field.generator": "exact"}
    studies = {
        "Two layers of clay, Theta = 2": Ladder.run(CLAY, THETA_TWO, [1, 0.7, 0.5, 0.35]),
        "The same, `exact` generator": Ladder.run(CLAY, exact, [1.4, 1, 0.7]),
        "Cho's c-phi slope": Ladder.run(FRICTIONAL, {}, [0.5, 0.35, 0.25, 0.18]),
    }
    rows = [
        [
            name,
            ", ".join(
                f"{probability(p['pf_on_mesh'])} at {size}"
                for size, p in zip(found.sizes, found.points, strict=True)
            ),
            probability(found.limit),
            with_interval(found.points[0]),
        ]
        for name, found in studies.items()
    ]
    return table(
        ["Study", "`pf_on_mesh` by `element_size`", "Extrapolated", "`pf` of the first"], rows
    )


def cost(point: dict[str, Any]) -> float:
    """The analyses that it takes for a COV of one."""
    return float(point["pf_cov"] ** 2 * point["evaluations"])


def against_subset(size: float, level: int) -> dict[str, dict[str, Any]]:
    mesh = {"analysis.element_size": size, "analysis.mesh_error": False}
    subset = {"reliability.method": "subset", "reliability.realisations": level}
    return {"importance": estimate(FRICTIONAL, mesh), "subset": estimate(FRICTIONAL, mesh | subset)}


def sections() -> Iterator[tuple[str, str]]:
    rows = (
        [
            f"`{name}`",
            with_interval(p),
            f"{p['pf_cov']:.3f}",
            f"{p['evaluations']:,}",
            f"{cost(p):.0f}",
        ]
        for name, p in against_subset(0.5, 6000).items()
    )
    yield "against-subset", table(["Estimator", "pf", "COV", "Analyses", "COV² x analyses"], rows)
    yield "ladders", ladders()
