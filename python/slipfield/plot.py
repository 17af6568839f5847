"""Plots of a results file or a model. Each draws on `ax`, or on new axes, and returns them."""

import json
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from slipfield import _arrays, _native
from slipfield._errors import BadInputError
from slipfield._model import Model
from slipfield._results import Results
from slipfield._section import read_section, slip_line

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["convergence", "field", "histogram", "pf", "realisation", "slip_map"]

_MODE_COLOURS = {
    "shallow": "#0072b2",
    "toe": "#e69f00",
    "deep": "#009e73",
    "multiple": "#cc79a7",
    "local": "#56b4e9",
}
_PROPERTIES = ("cohesion", "friction_angle", "unit_weight")
# As in the command's pictures.
_DARK_IS_STRONG = "cividis_r"
# By element, corner and axis.
_Corners = NDArray[np.float64]


def pf(results: Results, against: str | None = None, *, ax: "Axes | None" = None) -> "Axes":
    """pf and its 95% interval against a swept value, by default the one that varies most.

    There is a line for each combination of the other swept values. Where no failure was seen, a
    triangle marks the upper limit. A dashed line shows pf on the study's own mesh.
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
        name = str(label) or "pf"
        bars = ax.errorbar(seen.place, seen.pf, errors, fmt="o-", capsize=3, label=name)
        ax.plot(unseen.place, unseen.pf_high, "v", color=bars[0].get_color())
        _add_on_mesh(ax, rows[(rows.pf_refined > 0) & (rows.pf_on_mesh > 0)], bars[0].get_color())
    if is_numeric and 0 < 20 * min(numbers) < max(numbers):
        ax.set_xscale("log")
    ax.set(xlabel=_text(against), ylabel="probability of failure", yscale="log")
    if len(set(others)) > 1 or (table.pf_refined > 0).any():
        ax.legend()
    return ax


def histogram(results: Results, point: int = 0, *, ax: "Axes | None" = None) -> "Axes":
    """The factors of safety of one point, stacked by failure mode.

    After importance sampling they are probabilities, on a scale of logarithms. A stack would
    misstate the shares there, so each mode has its own outline in front of the total.
    """
    table = _sample(results, point)
    resolved = table.dropna(subset="fs")
    if resolved.empty:
        raise BadInputError("no realisation of this point was resolved, so there is no FS to plot")
    modes = dict(list(resolved.groupby("mode", observed=True)))
    is_weighted = bool((table.weight != 1).any())
    edges = np.histogram_bin_edges(resolved.fs, int(np.clip(2 * len(resolved) ** (1 / 3), 5, 60)))
    if "slope" in results.study:
        # With an edge at FS = 1, no bar mixes failures with survivals.
        width = edges[1] - edges[0]
        edges = np.append(edges[0] - width, edges) + (1 - edges[0]) % width
    ax = _axes(ax)
    bins = edges.tolist()
    if is_weighted:
        shares = resolved.weight / len(table)
        ax.hist(resolved.fs, bins, weights=shares, log=True, color="0.85", label="all")
    ax.hist(
        [rows.fs for rows in modes.values()],
        bins,
        weights=[rows.weight / len(table) for rows in modes.values()] if is_weighted else None,
        histtype="step" if is_weighted else "bar",
        stacked=not is_weighted,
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
    """pf against the number of realisations so far, with its 95% interval, as in the report."""
    _sample(results, point)
    history = _native.convergence(str(results.path), point % len(results.points))
    count, found, low, high = np.reshape(history, (-1, 4)).T
    ax = _axes(ax)
    (line,) = ax.loglog(count, np.where(found > 0, found, np.nan))
    ax.fill_between(count, low, high, color=line.get_color(), alpha=0.2, linewidth=0)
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
    if quantity not in _PROPERTIES:
        raise BadInputError(f"{quantity!r} is not cohesion, friction_angle or unit_weight")
    which = None if index is None else _counted("index", index)
    printed, meshed = _native.replay(str(results.path), _counted("point", point), which)
    found = json.loads(printed)
    section = read_section(meshed)
    units = _units(results.study)
    ax = _section_axes(section.corners, units, ax)
    label = _heading(quantity, units)
    _colour(ax, section.corners, section.values[quantity], label, cmap=_DARK_IS_STRONG)
    if "slip_band" in section.values:
        strength = np.clip(section.values["slip_band"], 0, 1)
        red = np.column_stack([np.tile([0.85, 0.05, 0.05], (len(strength), 1)), 0.9 * strength])
        _add_elements(ax, section.corners, facecolors=red)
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
    section = read_section(
        _native.slip_map(
            str(results.path), _counted("point", point), _counted("count", count), failures
        )
    )
    ax = _section_axes(section.corners, _units(results.study), ax)
    shares = section.values["slip_share"]
    _colour(ax, section.corners, shares, "share of slip surfaces", cmap="YlOrRd")
    return ax


def field(
    model: Model, values: ArrayLike, label: str = "", *, ax: "Axes | None" = None, **style: Any
) -> "Axes":
    """A value for each element of a model. `style` is matplotlib's, such as `cmap` or `norm`.

    A `label` that names a property, such as `cohesion`, gains its unit.
    """
    mesh, given = model.mesh, _arrays.rows("values", values)
    corners = mesh.nodes.values[mesh.elements.values[:, :4]]
    if given.shape != (1, len(corners)):
        raise BadInputError(
            f"values has the shape {np.shape(values)}, but needs one for each of the "
            f"{len(corners)} elements"
        )
    units = _units(model.study)
    ax = _section_axes(corners, units, ax)
    _colour(ax, corners, given[0], _heading(label, units), **{"cmap": _DARK_IS_STRONG} | style)
    return ax


def _counted(name: str, number: int) -> int:
    if number < 0:
        raise BadInputError(f"{name} must not be negative, but is {number}")
    return number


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


def _add_on_mesh(ax: "Axes", rows: Any, colour: Any) -> None:
    name = "on the study's mesh"
    if not rows.empty:
        label = None if name in ax.get_legend_handles_labels()[1] else name
        ax.plot(rows.place, rows.pf_on_mesh, "--", color=colour, alpha=0.6, label=label)


def _units(study: Mapping[str, Any]) -> dict[str, str]:
    return _native.units(study.get("units"))


def _heading(name: str, units: Mapping[str, str]) -> str:
    """With the unit that the study gives that quantity, if any."""
    unit = units.get(name)
    words = name.replace("_", " ") if name in _PROPERTIES else name
    return f"{words} ({unit})" if unit else words


def _section_axes(corners: _Corners, units: Mapping[str, str], ax: "Axes | None") -> "Axes":
    width, height = np.ptp(corners, axis=(0, 1))
    ax = _axes(ax, (8, float(np.clip(1 + 6.5 * height / width, 2.5, 8))))
    ax.set(aspect="equal", xlabel=_heading("x", units), ylabel=_heading("y", units))
    return ax


def _add_elements(ax: "Axes", corners: _Corners, **style: Any) -> Any:
    from matplotlib.collections import PolyCollection

    style = {"linewidths": 0, "antialiased": False} | style
    elements = PolyCollection(list(corners), **style)
    ax.add_collection(elements)
    return elements


def _colour(ax: "Axes", corners: _Corners, values: NDArray[Any], label: str, **style: Any) -> None:
    elements = _add_elements(ax, corners, array=values, **style)
    ax.autoscale_view()
    ax.figure.colorbar(elements, cax=ax.inset_axes((1.02, 0, 0.025, 1)), label=label)
