"""Plots of a results file. Each draws on `ax`, or on new axes, and returns them."""

from typing import TYPE_CHECKING, Any

import numpy as np

from slipfield._command import BadInputError
from slipfield._results import Results
from slipfield._section import Section, export, slip_line

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["convergence", "histogram", "pf", "realisation", "slip_map"]

_MODE_COLOURS = {"shallow": "#0072b2", "toe": "#e69f00", "deep": "#009e73", "multiple": "#cc79a7"}
_Z95 = 1.959964


def pf(results: Results, against: str | None = None, *, ax: "Axes | None" = None) -> "Axes":
    """pf and its 95% interval against a swept value, by default the one that varies most.

    There is a line for each combination of the other swept values. Where no failure was seen, a
    triangle marks the upper limit. A band shows the refined pf, where there is one.
    """
    swept = [point["parameters"] for point in results.points]
    paths = list(dict.fromkeys(path for values in swept for path in values))
    if against is None and paths:
        against = max(paths, key=lambda path: len({str(values.get(path)) for values in swept}))
    if against not in paths:
        raise BadInputError(f"pf is plotted against a swept value, and the study sweeps {paths}")
    kept = [index for index, values in enumerate(swept) if against in values]
    places = [swept[index][against] for index in kept]
    numbers = [place for place in places if isinstance(place, int | float)]
    is_numeric = len(numbers) == len(places)
    table = results.summary.iloc[kept].assign(place=places if is_numeric else [*map(_text, places)])
    others = [
        ", ".join(_text(f"{path} = {value}") for path, value in swept[k].items() if path != against)
        for k in kept
    ]
    ax = _axes(ax)
    for label, rows in table.assign(line=others).groupby("line", sort=False):
        rows = rows.sort_values("place") if is_numeric else rows
        seen, unseen = rows[rows.pf > 0], rows[rows.pf == 0]
        errors = np.nan_to_num([seen.pf - seen.pf_low, seen.pf_high - seen.pf])
        bars = ax.errorbar(seen.place, seen.pf, errors, fmt="o-", capsize=3, label=str(label))
        ax.plot(unseen.place, unseen.pf_high, "v", color=bars[0].get_color())
        _add_refined(ax, rows[rows.pf_refined > 0], bars[0].get_color())
    if is_numeric and 0 < 20 * min(numbers) < max(numbers):
        ax.set_xscale("log")
    ax.set(xlabel=_text(against), ylabel="probability of failure", yscale="log")
    if len(set(others)) > 1 or (table.pf_refined > 0).any():
        ax.legend()
    return ax


def histogram(results: Results, point: int = 0, *, ax: "Axes | None" = None) -> "Axes":
    """The factors of safety of one point, stacked by failure mode.

    After importance sampling the bars are probabilities, on a scale of logarithms.
    """
    table = _sample(results, point)
    resolved = table.dropna(subset="fs")
    if resolved.empty:
        raise BadInputError("no realisation of this point was resolved, so there is no FS to plot")
    modes = dict(list(resolved.groupby("mode", observed=True)))
    is_weighted = bool((table.weight != 1).any())
    ax = _axes(ax)
    ax.hist(
        [rows.fs for rows in modes.values()],
        weights=[rows.weight / len(table) for rows in modes.values()] if is_weighted else None,
        log=is_weighted,
        bins=int(np.clip(2 * len(resolved) ** (1 / 3), 5, 80)),
        stacked=True,
        label=list(modes),
        color=[_MODE_COLOURS.get(mode, "grey") for mode in modes],
    )
    if "slope" in results.study:
        ax.axvline(1, color="black", linewidth=0.8)
        ax.legend(title="mode")
    label = "realisations" if len(resolved) == len(table) else "resolved realisations only"
    ax.set(xlabel="factor of safety", ylabel=f"probability, from {label}" if is_weighted else label)
    return ax


def convergence(results: Results, point: int = 0, *, ax: "Axes | None" = None) -> "Axes":
    """pf against the number of realisations so far, with a 95% interval.

    That is Wilson's, for as many failures of equal weight as would be as sure.
    """
    table = _sample(results, point)
    is_counted = (table.status != "fails_statically").to_numpy()
    weights = table.weight.to_numpy()
    rows = np.unique(np.geomspace(min(10, len(table)), len(table), 400).round().astype(int)) - 1
    failed = weights * (table.failed.to_numpy() & is_counted)
    total, squares = np.cumsum(failed)[rows], np.cumsum(failed**2)[rows]
    trials = np.maximum(np.cumsum(np.where(is_counted, 1, 1 - weights))[rows], 1)
    typical = np.divide(squares, total, out=np.ones(len(rows)), where=total > 0)
    failures, counts = total / typical, trials / typical
    middle = (failures + _Z95**2 / 2) / (counts + _Z95**2)
    spread = np.maximum(failures * (1 - failures / counts), 0)
    reach = _Z95 * np.sqrt(spread + _Z95**2 / 4) / (counts + _Z95**2)
    ax = _axes(ax)
    (line,) = ax.loglog(rows + 1, np.where(total > 0, total / trials, np.nan))
    low = np.maximum(middle - reach, 0.3 / counts[-1])
    ax.fill_between(rows + 1, low, middle + reach, color=line.get_color(), alpha=0.2, linewidth=0)
    ax.set(xlabel="realisations", ylabel="probability of failure")
    return ax


def realisation(
    results: Results,
    point: int = 0,
    index: int | None = None,
    *,
    quantity: str = "cohesion",
    ax: "Axes | None" = None,
) -> "Axes":
    """Solves one realisation again, by default the least safe, and draws its soil and slip band.

    `quantity` is `cohesion`, `friction_angle` or `unit_weight`.
    """
    if quantity not in ("cohesion", "friction_angle", "unit_weight"):
        raise BadInputError(f"{quantity!r} is not cohesion, friction_angle or unit_weight")
    which = [] if index is None else [f"--realisation={index}"]
    section = export("replay", str(results.path), f"--point={point}", *which, "--json")
    found = section.printed
    ax = _draw(section, quantity, quantity.replace("_", " "), "cividis", ax)
    if "slip_band" in section.values:
        strength = np.clip(section.values["slip_band"], 0, 1)
        red = np.column_stack([np.tile([0.85, 0.05, 0.05], (len(strength), 1)), 0.9 * strength])
        _add_elements(ax, section, facecolors=red)
    elif "surface" in found:
        ax.plot(*slip_line(found).T, color="#d90d0d")
    ax.set_title(f"Realisation {found['realisation']}: FS = {found['fs']:.3f}, {found['mode']}")
    return ax


def slip_map(
    results: Results,
    point: int = 0,
    *,
    count: int = 200,
    failures: bool = False,
    ax: "Axes | None" = None,
) -> "Axes":
    """Where the slope slips, in the first `count` realisations or in that many of the failures."""
    options = [f"--point={point}", f"--count={count}"] + ["--failures"] * failures
    section = export("map", str(results.path), *options)
    return _draw(section, "slip_share", "share of slip surfaces", "YlOrRd", ax)


def _axes(ax: "Axes | None", size: tuple[float, float] | None = None) -> "Axes":
    # Imported late, so that reading results does not wait for matplotlib.
    from matplotlib import pyplot

    return ax or pyplot.figure(figsize=size, layout="constrained").add_subplot()


def _text(value: object) -> str:
    """matplotlib would take text between dollar signs for a formula."""
    return str(value).replace("$", r"\$")


def _sample(results: Results, point: int) -> Any:
    table = results.to_pandas(point)
    if not results.points[point]["realisations"] or table.empty:
        raise BadInputError("this point has no realisations to plot")
    return table


def _add_refined(ax: "Axes", rows: Any, colour: Any) -> None:
    if not rows.empty:
        is_named = "refined" in ax.get_legend_handles_labels()[1]
        low = np.maximum(rows.pf_refined_low, rows.pf_refined / 10)
        ax.plot(
            rows.place, rows.pf_refined, "s--", color=colour, label=None if is_named else "refined"
        )
        ax.fill_between(rows.place, low, rows.pf_refined_high, color=colour, alpha=0.2, linewidth=0)


def _add_elements(ax: "Axes", section: Section, **style: Any) -> Any:
    from matplotlib.collections import PolyCollection

    elements = PolyCollection(list(section.corners), linewidths=0, antialiased=False, **style)
    ax.add_collection(elements)
    return elements


def _draw(section: Section, name: str, label: str, colours: str, ax: "Axes | None") -> "Axes":
    width, height = np.ptp(section.corners, axis=(0, 1))
    ax = _axes(ax, (8, float(np.clip(1 + 6.5 * height / width, 2.5, 8))))
    elements = _add_elements(ax, section, array=section.values[name], cmap=colours)
    ax.set(aspect="equal", xlabel="x", ylabel="y")
    ax.autoscale_view()
    ax.figure.colorbar(elements, cax=ax.inset_axes((1.02, 0, 0.025, 1)), label=label)
    return ax
