"""The verification cases: what to run, and what others found."""

from dataclasses import dataclass, field
from math import cos, radians, sin, tan

from project.command import Changes


@dataclass(frozen=True)
class Case:
    label: str
    study: str
    #: A value, or the ends of a quoted range.
    expected: float | tuple[float, float]
    #: How far outside that a result may lie, as a share of it.
    tolerance: float
    changes: Changes = field(default_factory=dict)
    #: A key of the JSON of `fs`, or else of `run`.
    quantity: str = "fs"
    #: Why the case misses, if it does.
    reason: str = ""


def by(method: str) -> dict[str, object]:
    return {"analysis.method": method}


def along(polyline: list[list[float]]) -> dict[str, object]:
    return {"analysis.surface": {"polyline": polyline}}


def pool(level: float, width: float) -> dict[str, object]:
    return {"slope.water.table": [[0, level], [width, level]]}


def band(ratio: float) -> dict[str, object]:
    return {"materials.band.cohesion": 50 * ratio}


def layers(upper: float, lower: float) -> dict[str, object]:
    return {"materials.upper.cohesion": upper, "materials.lower.cohesion": lower, "sweep": None}


def face(angle: float) -> dict[str, object]:
    return {"slope.surface": [[0, 15], [20, 15], [20 + 10 / tan(radians(angle)), 5], [40, 5]]}


FEM = by("fem")
NO_DILATION = "RS2 has no dilation. Its FS lies between associated flow and Davis's rule."
PAPERS_FOUR = {(120, 160): 1.97, (45, 160): 0.89, (120, 30): 0.76, (46, 75): 0.89}
POOLS = {-0.2: 1.85, 0: 1.85, 0.4: 1.40, 0.7: 1.30, 1: 1.40}

ELEMENTS = [
    *(
        Case(f"Two layers, cu {upper} over {lower}", "../two-layer", fs, 0.03, layers(upper, lower))
        for (upper, lower), fs in PAPERS_FOUR.items()
    ),
    Case("Smith & Griffiths 6.4", "smith-griffiths", (1.5, 1.6), 0.03),
    Case("Griffiths & Lane 1", "griffiths-lane-1", (1.35, 1.40), 0.03),
    Case("Griffiths & Lane 2", "griffiths-lane-2", 1.4, 0.03),
    Case("Griffiths & Lane 3, band ratio 1", "griffiths-lane-3", 1.47, 0.03, band(1)),
    Case("Griffiths & Lane 3, band ratio 0.6", "griffiths-lane-3", (1.35, 1.40), 0.03, band(0.6)),
    Case("Griffiths & Lane 3, band ratio 0.2", "griffiths-lane-3", (0.45, 0.60), 0.03),
    *(
        Case(
            f"Griffiths & Lane 5, L/H {ratio}",
            "griffiths-lane-5",
            fs,
            0.03,
            pool(10 - 10 * ratio, 32),
        )
        for ratio, fs in POOLS.items()
    ),
    Case("Cho, undrained", "cho", (1.324, 1.356), 0.03),
    Case("ACADS 1(a)", "acads-1a", 0.99, 0.03, FEM),
    Case("ACADS 1(b), against Spencer", "acads-1b", 1.592, 0.03, FEM),
    Case("ACADS 1(c)", "acads-1c", 1.36, 0.03, FEM),
    Case("ACADS 3(a)", "acads-3a", 1.26, 0.03, FEM),
    Case("ACADS 4, against slices", "acads-4", (0.69, 0.78), 0.03, FEM),
    Case("Arai & Tagyo", "arai-tagyo", 1.40, 0.03, FEM),
    Case("Zoned dam, minimum depth 30", "zoned-dam", 1.53, 0.03, reason=NO_DILATION),
    Case("Submerged, against slices", "submerged", 1.60, 0.03, FEM),
    Case("Loukidis, yield kh, against Spencer", "loukidis", 0.432, 0.03, FEM, "yield_coefficient"),
]

DRY_SLOPE = tan(radians(35)) * 2.5
# Taylor's stability numbers c / (F gamma H); these slopes have c / (gamma H) = 0.2.
CLOSED_FORMS = [
    Case("Infinite slope, dry", "infinite-slope", DRY_SLOPE, 0.01),
    Case("Infinite slope, seepage", "infinite-slope-seepage", DRY_SLOPE * (1 - 9.81 / 20), 0.01),
    Case("Taylor, 60 degrees (N = 0.191)", "taylor", 0.2 / 0.191, 0.03),
    Case("Taylor, 75 degrees (N = 0.219)", "taylor", 0.2 / 0.219, 0.03, face(75)),
    Case("Vertical cut (gamma H / c from 3.635 to 3.83)", "vertical-cut", (3.635 / 4, 3.83 / 4), 0),
]


def wedge(kh: float) -> float:
    """A plane at 30 degrees under a 10 m face at 45, with c = 10, phi = 30 and gamma = 20."""
    dip = radians(30)
    weight = 20 * 10**2 / 2 * (1 / tan(dip) - 1)
    resistance = 10 * 10 / sin(dip) + weight * (cos(dip) - kh * sin(dip)) * tan(dip)
    return resistance / (weight * (sin(dip) + kh * cos(dip)))


METHODS = ["ordinary", "bishop", "spencer", "morgenstern-price"]
FREDLUND_KRAHN = {"": [1.928, 2.080, 2.073, 2.076], "-wet": [1.693, 1.834, 1.830, 1.832]}
BETTER_SURFACE = "The published search is of blocks alone, and a curved surface is less safe."
# The block that the published search of ACADS 3(a) ends on, and the surface that 3(b) prescribes.
ACADS_BLOCK = [[41.39, 27.75], [43.43, 26.55], [62.02, 26.55], [74.46, 40]]
ACADS_GIVEN = [[41.85, 27.75], [44, 26.5], [63.5, 27], [73.31, 40]]

SLICES = [
    *(
        Case(
            f"Fredlund & Krahn{state.replace('-', ', ')}",
            f"fredlund-krahn{state}",
            fs,
            0.01 / fs,
            by(method),
        )
        for state, values in FREDLUND_KRAHN.items()
        for method, fs in zip(METHODS, values, strict=True)
    ),
    Case("ACADS 1(a)", "acads-1a", 0.987, 0.015, by("bishop")),
    Case("ACADS 1(a)", "acads-1a", 0.984, 0.015),
    Case("ACADS 1(b)", "acads-1b", 1.596, 0.015, by("bishop")),
    Case("ACADS 1(b)", "acads-1b", 1.592, 0.015),
    Case("ACADS 1(b)", "acads-1b", 1.489, 0.015, by("janbu-corrected")),
    Case("ACADS 1(c)", "acads-1c", 1.405, 0.015, by("bishop")),
    Case("ACADS 1(c)", "acads-1c", 1.375, 0.015),
    Case("ACADS 3(a), the published block", "acads-3a", 1.258, 0.015, along(ACADS_BLOCK)),
    Case("ACADS 3(a), free search", "acads-3a", 1.258, 0.015, reason=BETTER_SURFACE),
    Case("ACADS 3(b), its given surface", "acads-3a", 1.277, 0.015, along(ACADS_GIVEN)),
    Case("ACADS 4, non-circular", "acads-4", (0.69, 0.78), 0.015),
    Case("Arai & Tagyo", "arai-tagyo", (1.404, 1.417), 0.015),
    Case("Loukidis, yield kh", "loukidis", 0.432, 0.015, quantity="yield_coefficient"),
    Case(
        "Seismic wedge, kh 0.1 (closed form)",
        "seismic-wedge",
        wedge(0.1),
        1e-4,
        {"slope.seismic.kh": 0.1},
    ),
    Case("Seismic wedge, yield kh", "seismic-wedge", 0.2366, 0.001, quantity="yield_coefficient"),
    Case("Submerged, pool at 75", "submerged", 1.60, 0.015),
    Case("Submerged, pool at 105", "submerged", 1.60, 0.015, pool(105, 140)),
    Case("Rapid drawdown", "drawdown", 1.44, 0.015),
    Case("Griffiths & Lane 2", "griffiths-lane-2", 1.37, 0.015, by("spencer")),
    *(
        Case(
            f"Guo & Griffiths, cu {cu}, non-circular",
            "guo-griffiths",
            fs,
            0.015,
            {"materials.foundation.cohesion": cu},
        )
        for cu, fs in [(84, 1.215), (90, 1.290), (96, 1.32)]
    ),
    Case("Two layers", "../two-layer", 1.99, 0.015, by("bishop")),
    Case("Cho, undrained", "cho", 1.356, 0.015, by("bishop")),
    Case("Chowdhury & Xu", "chowdhury-xu", 1.160, 0.015),
    Case("Duncan, LASH", "duncan-lash", (1.145, 1.17), 0.015),
]

FREE_SURFACES = [
    "acads-1c",
    "arai-tagyo",
    "acads-3a",
    "guo-griffiths",
    "cho",
    "zoned-dam",
    "griffiths-lane-3",
    "acads-4",
]

ONE_VARIABLE = by("bishop") | {"field": None, "sweep": None, "reliability.realisations": 100_000}

RELIABILITY = [
    Case("Settlement", "settlement", 0.25, 1e-6, quantity="fs_mean"),
    Case("Settlement", "settlement", 0.0625, 1e-6, quantity="fs_sd"),
    Case("Bearing factor", "bearing-factor", 7.33, 0.015, quantity="fs_mean"),
    Case("Bearing factor", "bearing-factor", 2.34, 0.015, quantity="fs_sd"),
    Case("Shear strength", "shear-strength", 18.94, 0.015, quantity="fs_mean"),
    Case("Shear strength", "shear-strength", 5.09, 0.015, quantity="fs_sd"),
    Case("Infinite slope", "infinite-slope-formula", 0.053, 0.015, quantity="pf"),
    Case("Chowdhury & Xu", "chowdhury-xu", (0.20, 0.21), 0, quantity="pf"),
    Case("Duncan, LASH", "duncan-lash", (0.14, 0.18), 0, quantity="pf_lognormal"),
    Case("Cho, by Bishop", "cho", 0.079, 0.015, by("bishop"), "pf"),
    Case("Cho, by finite elements", "cho", (0.079, 1), 0, quantity="pf"),
    Case(
        "Two layers, one variable each, by Bishop",
        "../two-layer",
        (0.0040, 0.0044),
        0,
        ONE_VARIABLE,
        "pf",
    ),
]
