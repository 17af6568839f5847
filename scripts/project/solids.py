"""The tables of docs/theory/three-dimensions.md, and their files in results/."""

from typing import Any

import matplotlib.pyplot as plt
import pandas as pd

from project import figures
from project.command import ROOT, Changes, slipfield
from project.markdown import fill, table
from project.runs import RESULTS, WORK

BANK = ROOT / "configs" / "long-bank.json"
LENGTHS = [25, 50, 100, 200, 400]
# The kind of ends, and theta along the bank.
CURVES = [("smooth", 20), ("smooth", 80), ("smooth", 320), ("smooth", 100_000), ("rough", 320)]
CASES = {"Smith & Griffiths 6.13": "solid-smith-griffiths", "Zhang": "solid-zhang"}
SIZES = [4, 2, 1.4, 1]


def _run(name: str, changes: Changes) -> list[dict[str, Any]]:
    WORK.mkdir(parents=True, exist_ok=True)
    return list(slipfield("run", BANK, "-o", WORK / f"{name}.h5", changes=changes)["points"])


def _figure(frame: pd.DataFrame, plane: dict[str, Any]) -> None:
    figure, ax = plt.subplots(figsize=(7, 4.6), layout="constrained")
    ax.axhspan(plane["pf_low"], plane["pf_high"], color="black", alpha=0.12, linewidth=0)
    ax.axhline(plane["pf"], color="black", linewidth=1, label="plane strain")
    for ends, theta in CURVES:
        own = frame[(frame.ends == ends) & (frame.theta_along == theta) & (frame.pf > 0)]
        ax.errorbar(
            own.length, own.pf, [own.pf - own.pf_low, own.pf_high - own.pf],
            fmt="o-" if ends == "smooth" else "s--", markersize=4, capsize=2, linewidth=1.2,
            label=f"theta along {theta:,} m, {ends} ends",
        )  # fmt: skip
    ax.set(xscale="log", yscale="log", xlabel="length (m)", ylabel="probability of failure")
    ax.set_xticks(LENGTHS, [str(length) for length in LENGTHS])
    ax.tick_params(axis="x", which="minor", bottom=False, labelbottom=False)
    figure.legend(fontsize=8, loc="outside lower center", ncols=2)
    figures.save(figure, "long-bank.png")


def long_bank() -> str:
    (plane,) = _run("bank-plane", {"slope.length": None, "reliability.realisations": 100_000})
    rows, lines = [], []
    for ends, theta in CURVES:
        changes = {"slope.ends": ends, "field.theta.2": theta, "sweep": {"slope.length": LENGTHS}}
        points = _run(f"bank-{ends}-{theta}", changes)
        for length, point in zip(LENGTHS, points, strict=True):
            keys = ["realisations", "pf", "pf_low", "pf_high", "failure_volume", "failure_length"]
            named = {"ends": ends, "theta_along": theta, "length": length}
            rows.append(named | {key: point.get(key) for key in keys})
        is_over = [point["pf_low"] > plane["pf_high"] for point in points]
        cells = [f"{point['pf']:.3f}" for point in points]
        cells = [f"**{cell}**" if over else cell for cell, over in zip(cells, is_over, strict=True)]
        slide = points[-1].get("failure_length")
        lines.append([ends, f"{theta:,}", *cells, f"{slide:.0f}" if slide else ""])
    frame = pd.DataFrame(rows)
    frame.to_csv(RESULTS / "long-bank.csv", index=False, float_format="%.4g")
    _figure(frame, plane)
    headings = ["Ends", "theta along (m)", *(f"{length} m" for length in LENGTHS)]
    return (
        f"In plane strain pf is {plane['pf']:.4f} ({plane['pf_low']:.4f} to "
        f"{plane['pf_high']:.4f}). A figure in bold is higher, beyond both intervals.\n\n"
        + table([*headings, f"Slide's length (m) in {LENGTHS[-1]} m"], lines)
    )


def convergence() -> str:
    rows = []
    for name, file in CASES.items():
        study = ROOT / "configs" / "verification" / f"{file}.json"
        found = [slipfield("fs", study, changes={"analysis.element_size": size}) for size in SIZES]
        rows.append([name, *(f"{own['fs']:.3f} ({own['elements']:,})" for own in found)])
    return table(["FS (bricks)", *(f"Size {size} m" for size in SIZES)], rows)


def write() -> None:
    for section in [convergence, long_bank]:
        fill(ROOT / "docs" / "theory" / "three-dimensions.md", section.__name__, section())


if __name__ == "__main__":
    write()
