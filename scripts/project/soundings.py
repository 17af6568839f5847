"""Draws the synthetic soundings of configs/site, and runs the example of docs/site-data.md."""

import tempfile
from pathlib import Path

import numpy as np

from project.command import ROOT, slipfield
from project.markdown import fill, table

SITE = ROOT / "configs" / "site"
# Each sounding's x, and the ground's elevation there.
PLACES = {"crest": (25, 15), "face": (35, 10), "toe": (45, 5)}
MEAN, COV, THETA, SPACING = 40, 0.3, np.array([30, 2]), 0.1


def write_soundings() -> None:
    """All three are of one site: an exact draw at their points from the study's own field."""
    points = np.array(
        [(x, y) for x, top in PLACES.values() for y in np.arange(top - SPACING, 0.01, -SPACING)]
    )
    distances = np.linalg.norm((points[:, None] - points[None]) / THETA, axis=2)
    normals = np.linalg.cholesky(np.exp(-2 * distances)) @ np.random.default_rng(1).normal(
        size=len(points)
    )
    log_sd = np.sqrt(np.log(1 + COV**2))
    rows = np.column_stack([points, MEAN * np.exp(log_sd * normals - log_sd**2 / 2)])
    chosen = {name: rows[rows[:, 0] == x] for name, (x, _) in PLACES.items()} | {"all": rows}
    for name, readings in chosen.items():
        header = "Synthetic data: not from a real site\nx,y,cohesion"
        np.savetxt(
            SITE / f"synthetic-{name}.csv", readings, "%.1f", ",", header=header, comments=""
        )


def main() -> None:
    write_soundings()
    with tempfile.TemporaryDirectory() as folder:
        points = slipfield("run", SITE / "study.json", "-o", Path(folder) / "site.h5")["points"]
    rows = [
        [
            name,
            f"{p['fs_mean']:.3f}",
            f"{p['fs_sd']:.3f}",
            f"{p['pf']:.4f}",
            f"{p['pf_low']:.4f} to {p['pf_high']:.4f}",
        ]
        for name, p in zip(["none", *PLACES, "all three"], points, strict=True)
    ]
    text = table(["Sounding", "Mean FS", "sd of FS", "pf", "95% interval"], rows)
    fill(ROOT / "docs" / "site-data.md", "soundings", text)


if __name__ == "__main__":
    main()
