"""The figures of results/."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

import slipfield as package
from project.command import slipfield
from project.runs import RESULTS, STUDY, Run

REGIONS = {"1: cu1 alone": "#0072b2", "2: cu2 alone": "#009e73", "3: both": "#e69f00"}


def save(figure: Figure, name: str) -> None:
    figure.savefig(RESULTS / name, dpi=130, metadata={"Software": None})
    plt.close(figure)


def contour() -> None:
    """Without friction, FS is in proportion to the two strengths together, so one solve for each
    ratio of the two gives the whole plane."""
    ratios = np.geomspace(1 / 20, 20, 121)
    sweep = {"materials.lower.cohesion": (100 * ratios).tolist()}
    points = slipfield("fs", STUDY, changes={"materials.upper.cohesion": 100, "sweep": sweep})[
        "points"
    ]
    upper, lower = np.meshgrid(*[np.linspace(10, 200, 400)] * 2)

    def along_ratio(values: list[float]) -> np.ndarray:
        return np.interp(np.log(lower / upper), np.log(ratios), values)

    fs = upper / 100 * along_ratio([point["fs"] for point in points])
    logs = np.log([point["fs"] for point in points])
    on_lower = along_ratio(np.gradient(logs, np.log(ratios)).tolist())
    region = np.select([on_lower < 0.1, on_lower > 0.9], [0, 1], 2)
    figure, ax = plt.subplots(figsize=(6.4, 6.2), layout="constrained")
    for index, colour in enumerate(REGIONS.values()):
        ax.contourf(
            upper, lower, (fs < 1) & (region == index), [0.5, 1.5], colors=colour, alpha=0.4
        )
    lines = ax.contour(
        upper, lower, fs, [0.5, 1, 1.5, 2], colors="black", linewidths=[0.7, 2, 0.7, 0.7]
    )
    ax.clabel(lines, manual=[(25, 150), (50, 150), (150, 100), (170, 140)])
    ax.plot(120, 160, "k+", markersize=12)
    ax.annotate("means", (120, 160), xytext=(7, 5), textcoords="offset points")
    patches = [Patch(color=colour, alpha=0.4, label=name) for name, colour in REGIONS.items()]
    figure.legend(handles=patches, title="FS < 1, and set by", loc="outside lower center", ncols=3)
    ax.set(
        xlabel="cu1, upper layer (kPa)",
        ylabel="cu2, lower layer (kPa)",
        aspect="equal",
        title="Factor of safety",
    )
    save(figure, "fs-contour.png")


def single_variable(path: Path) -> None:
    with package.open(path) as results:
        for name, plot in [
            ("pf-against-n", package.plot.convergence),
            ("fs-histogram", package.plot.histogram),
        ]:
            figure, ax = plt.subplots(figsize=(7, 4), layout="constrained")
            plot(results, ax=ax).set_title("One random variable per layer")
            save(figure, f"{name}.png")


def _failure(results: package.Results, point: int, index: int, ax: Axes) -> None:
    package.plot.realisation(results, point, index, ax=ax)
    # The study names no units, but they are the paper's.
    ax.set(xlabel="x (m)", ylabel="y (m)")
    ax.child_axes[0].set_ylabel("cohesion (kPa)")


def typical_failures(table: Run, point: int) -> None:
    """The first failure of each mode."""
    with package.open(table.path) as results:
        firsts = results.to_pandas(point).query("failed").drop_duplicates("mode").index
        figure, axes = plt.subplots(
            len(firsts), figsize=(8, 2.7 * len(firsts)), layout="constrained", squeeze=False
        )
        for index, ax in zip(firsts, axes[:, 0], strict=True):
            _failure(results, point, index, ax)
    save(figure, "typical-failures.png")


def table_two(table: pd.DataFrame, importance: Run) -> None:
    figure, ax = plt.subplots(figsize=(7.5, 4.6), layout="constrained")
    theta = table.theta.fillna(2048).to_numpy()
    for name, style, shift in [
        ("paper", "ks", 1),
        ("viscoplastic", "C1o-", 0.95),
        ("collapse", "C0o-", 1.05),
    ]:
        pf, low, high = (table[name + ending].to_numpy() for ending in ("", "_low", "_high"))
        shown = np.where(pf > 0, pf, np.nan)
        ax.errorbar(
            theta * shift,
            shown,
            [shown - low, high - shown],
            fmt=style,
            capsize=2,
            ms=4,
            label=name,
        )
        ax.plot(theta[pf == 0] * shift, high[pf == 0], f"{style.rstrip('so-')}v")
    keys = ["pf", "pf_low", "pf_high"]
    pf, low, high = np.transpose([[point[key] for key in keys] for point in importance.points])
    label = "collapse, refined, by importance sampling"
    ax.errorbar(theta * 1.15, pf, [pf - low, high - pf], fmt="C2D", capsize=2, ms=4, label=label)
    ax.set(xscale="log", yscale="log", xlabel="Theta", ylabel="probability of failure")
    ax.set_xticks(theta, [*(f"{value:g}" for value in theta[:-1]), "one\nvariable"])
    ax.set_xticks([], minor=True)
    ax.legend(title="95% intervals; a triangle is an upper limit")
    save(figure, "table-2.png")


def for_readme(table: Run, point: int) -> None:
    with package.open(table.path) as results:
        first = int(results.to_pandas(point).query("failed").index[0])
        figure, ax = plt.subplots(figsize=(8, 2.9), layout="constrained")
        _failure(results, point, first, ax)
    ax.plot([], [], color="#d90d0d", linewidth=5, label="where it slips")
    ax.legend(loc="upper right", frameon=False)
    save(figure, "readme.png")
