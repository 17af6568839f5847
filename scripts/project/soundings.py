"""Draws the synthetic soundings of configs/site, and writes the table of what one is worth."""

import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from project.command import ROOT, slipfield
from project.markdown import fill, table, with_interval

SITE = ROOT / "configs" / "site"
# Each sounding's x, and the ground's elevation there.
PLACES = {"crest": (25, 15), "face": (35, 10), "toe": (45, 5)}
MEAN, COV, THETA, SPACING = 40, 0.3, np.array([30, 2]), 0.1


def drawn_at(points: NDArray[np.float64], seed: int) -> NDArray[np.float64]:
    """An exact draw from the study's own field."""
    distances = np.linalg.norm((points[:, None] - points[None]) / THETA, axis=2)
    fresh = np.random.default_rng(seed).normal(size=len(points))
    normals = np.linalg.cholesky(np.exp(-2 * distances)) @ fresh
    log_sd = np.sqrt(np.log(1 + COV**2))
    return np.asarray(MEAN * np.exp(log_sd * normals - log_sd**2 / 2))


def write_soundings() -> None:
    """All three are of one site."""
    points = np.array(
        [(x, y) for x, top in PLACES.values() for y in np.arange(top - SPACING, 0.01, -SPACING)]
    )
    rows = np.column_stack([points, drawn_at(points, seed=1)])
    chosen = {name: rows[rows[:, 0] == x] for name, (x, _) in PLACES.items()} | {"all": rows}
    for name, readings in chosen.items():
        header = "Synthetic data: not from a real site\nx,y,cohesion"
        np.savetxt(
            SITE / f"synthetic-{name}.csv", readings, "%.1f", ",", header=header, comments=""
        )


def write_cones() -> None:
    """Another draw, as a cone would record it: every 2 cm, averaged over 10 cm, and by a grid."""
    step, window, nkt, unit_weight = 0.02, 5, 15, 19
    depths = {name: np.arange(0, top + 0.1, step) for name, (_, top) in PLACES.items()}
    points = np.array([(x, top - d) for name, (x, top) in PLACES.items() for d in depths[name]])
    strengths = drawn_at(points, seed=3)
    for name, (x, top) in PLACES.items():
        su = np.convolve(strengths[points[:, 0] == x], np.ones(window) / window, "valid")
        depth = depths[name][window // 2 : -(window // 2)]
        qc = (nkt * su + unit_weight * depth) / 1000
        header = [
            "GEFID= 1, 1, 0",
            "COMMENT= Synthetic data: not from a real site",
            f"TESTID= {name}",
            "COLUMNINFO= 1, m, penetration length, 1",
            "COLUMNINFO= 2, MPa, cone resistance, 2",
            "COLUMNINFO= 3, MPa, sleeve friction, 3",
            f"XYID= 31000, {1000 + 0.8 * x}, {2000 + 0.6 * x}",
            f"ZID= 31000, {top}",
            "EOH=",
        ]
        rows = np.column_stack([depth, qc, 0.04 * qc])[depth < top]
        path = SITE / f"synthetic-{name}.gef"
        np.savetxt(path, rows, "%.2f %.3f %.3f", header="\n".join(header), comments="#")


def main() -> None:
    write_soundings()
    write_cones()
    with tempfile.TemporaryDirectory() as folder:
        points = slipfield("run", SITE / "study.json", "-o", Path(folder) / "site.h5")["points"]
    rows = [
        [
            name,
            f"{p['fs_mean']:.3f}",
            f"{p['fs_sd']:.3f}",
            with_interval(p, "pf_on_mesh"),
            with_interval(p),
        ]
        for name, p in zip(["none", *PLACES, "all three"], points, strict=True)
    ]
    text = table(["Sounding", "Mean FS", "sd of FS", "On the mesh", "pf"], rows)
    fill(ROOT / "docs" / "how-to" / "site-data.md", "soundings", text)


if __name__ == "__main__":
    main()
