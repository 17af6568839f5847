"""Writes results/, and the tables of benchmark.md and three-dimensions.md in docs/theory."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.stats import binomtest, skew

import slipfield as package
from project import convergence, figures, runs, solids
from project.cases import PAPERS_FOUR, layers
from project.command import ROOT, slipfield
from project.markdown import fill, probability, table, with_interval
from project.runs import PAPER, RESULTS, STUDY

SOLVERS = ["viscoplastic", "collapse"]
# The paper gives pf on its own mesh, so that is what is set beside it.
ON_MESH = "pf_on_mesh"
# The rows of Table 2 at Theta = 2 and 8.
ROWS = {2: 2, 8: 4}
# So many of each row's failures by the ceiling are solved again by `collapse`.
TRACED = 250


def deterministic() -> str:
    rows = []
    for (upper, lower), paper in PAPERS_FOUR.items():
        changes = layers(upper, lower) | {"name": f"cu1 = {upper}, cu2 = {lower}"}
        picture = f"mechanism-{upper}-{lower}.png"
        found = slipfield("fs", STUDY, "--refine", "--picture", RESULTS / picture, changes=changes)
        ceiling = slipfield("fs", STUDY, changes=changes | {"analysis.solver": "viscoplastic"})
        factors = [found["fs"], found["fs_refined"], ceiling["fs"]]
        rows.append(
            [
                f"{upper}, {lower}",
                paper,
                *(f"{fs:.3f}" for fs in factors),
                f"[{found['mode']}](../../results/{picture})",
            ]
        )
    return table(
        [
            "cu1, cu2",
            "Paper",
            f"`collapse`, {found['elements']:,} elements",
            "Refined",
            "`viscoplastic`",
            "Mode",
        ],
        rows,
    )


def table_two() -> str:
    columns, lines = [], []
    solved = zip(*(runs.table_two(solver).points for solver in SOLVERS), strict=True)
    for (theta, pf, count), ours in zip(PAPER, solved, strict=True):
        low, high = binomtest(round(pf * count), count).proportion_ci()
        points = [{ON_MESH: pf, f"{ON_MESH}_low": low, f"{ON_MESH}_high": high}, *ours]
        named = zip(["paper", *SOLVERS], points, strict=True)
        columns.append(
            {"theta": theta, "n": count}
            | {name + end: p[ON_MESH + end] for name, p in named for end in ("", "_low", "_high")}
        )
        ratio = f"{ours[0][ON_MESH] / pf:.2f}" if pf else ""
        lines.append(
            [
                theta or "one variable",
                f"{count:,}",
                probability(pf),
                with_interval(ours[0], ON_MESH),
                ratio,
                with_interval(ours[1], ON_MESH),
            ]
        )
    frame = pd.DataFrame(columns)
    frame.to_csv(RESULTS / "table-2.csv", index=False, float_format="%.4g")
    figures.table_two(frame, runs.importance())
    return table(
        ["Theta", "n", "Paper", "`viscoplastic`", "Ratio to the paper", "`collapse`"], lines
    )


def refined() -> str:
    rows = [
        [
            theta or "one variable",
            probability(paper),
            with_interval(point, ON_MESH),
            with_interval(point),
            f"{point['fs_mesh_error']:.1%}",
            f"{point['evaluations']:,}",
            f"{convergence.cost(point):.0f}",
        ]
        for (theta, paper, _), point in zip(PAPER, runs.importance().points, strict=True)
    ]
    headings = ["Theta", "Paper", "`pf_on_mesh`", "`pf`", "Error in FS", "Analyses"]
    return table([*headings, "COV² x analyses"], rows)


def subset() -> str:
    rows = [
        [
            PAPER[k][0],
            with_interval(p, ON_MESH),
            f"{p['evaluations']:,}",
            f"{convergence.cost(p):.0f}",
        ]
        for k, p in enumerate(runs.subset().points)
    ]
    return table(["Theta", "Subset simulation", "Analyses", "COV² x analyses"], rows)


def causes() -> str:
    """Each change against `collapse` on the same realisations, as far as both runs go."""
    base, rows = runs.table_two("collapse"), []
    variants = [
        (
            "The iteration ceiling: `viscoplastic`",
            runs.table_two("viscoplastic"),
            list(ROWS.values()),
        ),
        ("The mesh: `element_size` 0.5", runs.finer_mesh(), [0, 1]),
        ("The generator: `exact` (other realisations)", runs.exact_generator(), [0, 1]),
    ]
    for name, run, points in variants:
        cells = []
        for point, row in zip(points, ROWS.values(), strict=True):
            failed = run.column("failed", point)
            changed, plain = failed.sum(), base.column("failed", row)[: len(failed)].sum()
            cells.append(f"{changed / plain:.2f} ({changed} against {plain} failures)")
        rows.append([name, *cells])
    return table(["Change", *(f"Factor on pf at Theta = {theta}" for theta in ROWS)], rows)


def margin() -> str:
    collapse, ceiling = (
        np.concatenate([runs.unscreened(solver).column("fs", k) for k in range(3)])
        for solver in SOLVERS[::-1]
    )
    ratio, failed = collapse / ceiling, ceiling < 1
    edges = [0, 1, 1.025, 1.05, 1.075, 1.1, 1.125, 1.15, np.inf]
    groups = {f"Weakened slope, not screened ({len(failed)} runs)": collapse[failed]}
    groups |= {
        f"Table 2, Theta = {theta} (the first {TRACED})": np.array(
            runs.collapse_factors(row, TRACED)
        )
        for theta, row in ROWS.items()
    }
    rows = [[name, *np.histogram(values, edges)[0]] for name, values in groups.items()]
    return (
        f"Over {len(ratio)} paired runs, the collapse FS is above the `viscoplastic` one by "
        f"{np.median(ratio) - 1:.1%} at the median, {np.quantile(ratio, 0.99) - 1:.1%} at the 99th "
        f"percentile and {ratio.max() - 1:.1%} at most. "
        "The `viscoplastic` failures, by collapse FS:\n\n"
        + table(["Failures in", *(f"to {edge:g}" for edge in edges[1:-1]), "above"], rows)
    )


def modes() -> str:
    with package.open(runs.single_variable().path) as results:
        by_mode = results.to_pandas().groupby("mode", observed=True)
    rows = [
        [
            mode,
            f"{len(of):,}",
            f"{of.fs.mean():.2f}",
            f"{of.fs.std():.2f}",
            f"{skew(of.fs):.2f}",
            of.failed.sum(),
        ]
        for mode, of in by_mode
    ]
    return table(["Mode", "Realisations", "Mean FS", "sd", "Skew", "Failures"], rows)


def sections() -> Iterator[tuple[str, str]]:
    for section in [deterministic, table_two, refined, subset, causes, margin, modes]:
        yield section.__name__, section()


if __name__ == "__main__":
    RESULTS.mkdir(exist_ok=True)
    for name, text in sections():
        fill(ROOT / "docs" / "theory" / "benchmark.md", name, text)
    figures.contour()
    figures.single_variable(runs.single_variable().path)
    figures.typical_failures(runs.table_two("collapse"), ROWS[2])
    figures.for_readme(runs.table_two("collapse"), ROWS[2])
    solids.write()
