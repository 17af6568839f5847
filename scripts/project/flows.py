"""Published flows, and factors of safety in them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from project.command import ROOT, Changes, slipfield
from project.markdown import table

TOLERANCE = 0.03
SEEPAGE = "slope.water.seepage"
FEM = {"analysis.method": "fem", "analysis.surface": None}
BISHOP = {"analysis.method": "bishop"}


@dataclass(frozen=True)
class Flow:
    label: str
    study: str
    #: `discharge`, `fs`, or the x at which the water table is read.
    quantity: str | float
    expected: float
    by: str
    changes: Changes = field(default_factory=dict)
    #: The place among the study's times.
    moment: int | None = None
    #: Why it misses, if it does.
    reason: str = ""

    @property
    def path(self) -> str:
        return f"configs/verification/seep-{self.study}.json"

    def value(self) -> float:
        printed = run(self.path, self.quantity == "fs", self.changes)
        if isinstance(self.quantity, str):
            state = printed if self.moment is None else printed["times"][self.moment]
            return float(state[self.quantity])
        xs, ys = np.transpose(printed["water_table"])
        return float(np.interp(self.quantity, xs, ys))


_RUNS: dict[str, Any] = {}


def run(path: str, is_of_fs: bool, changes: Changes) -> Any:
    """Several rows share each run of a transient case."""
    command = ["fs"] if is_of_fs else ["seep", "--no-picture"]
    key = repr((command, path, changes))
    if key not in _RUNS:
        _RUNS[key] = slipfield(*command, ROOT / path, changes=changes)
    return _RUNS[key]


def in_time(
    label: str, study: str, by: str, changes: Changes, values: dict[int, float], reason: str = ""
) -> Iterator[Flow]:
    return (Flow(label, study, "fs", fs, by, changes, k, reason) for k, fs in values.items())


def suction(head: float) -> Changes:
    return {f"{SEEPAGE}.heads.1.head": head}


ONE_STEP = "The time step: one step to each time gives 0.824, and xslope's own steps give 0.941."
NO_DILATION = "RS2 has no dilation, and Davis's rule gives 0.894."
AT_ONCE = {f"{SEEPAGE}.levels.0.level": [[0, 8], [0, 0]]}
SLOPE_W_FAST = {0: 1.672, 2: 0.965, 4: 1.039, 7: 1.124, 10: 1.234}
SLOPE_W_SLOW = {2: 1.480, 4: 1.236, 6: 1.078, 10: 1.231}
SLIDE2 = {0: 1.745, 1: 1.804, 2: 1.867, 3: 2.092, 5: 2.373}

STEADY = [
    Flow("A sheet pile", "sheet-pile", "discharge", 5, "Pavlovsky, exact"),
    Flow("A square dam", "square-dam", "discharge", 6.076e-5, "Clement"),
    Flow("Rain between rivers", "two-rivers", "discharge", 2.5e-5, "exact"),
    Flow("Rain between rivers", "two-rivers", 4.22, 4.52, "RS2"),
    *(
        Flow("A toe drain", "toe-drain", x, y, "Kozeny")
        for x, y in {14: 2.814, 18: 2.007, 20: 1.444}.items()
    ),
    Flow("A toe drain", "toe-drain", "discharge", 5.49e-8, "xslope"),
    Flow("Bowles's dam", "bowles", "discharge", 4.23e-6, "Slide2, SEEP/W"),
    Flow("ACADS 5, Bishop", "acads-5", "fs", 1.498, "Slide2", BISHOP),
    Flow("ACADS 5, Spencer", "acads-5", "fs", 1.5, "Slide2"),
    Flow("ACADS 5, elements", "acads-5", "fs", 1.48, "RS2", FEM),
    Flow("A homogeneous dam, Bishop", "homogeneous-dam", "fs", 1.068, "Slide2", BISHOP),
    Flow("A homogeneous dam, Spencer", "homogeneous-dam", "fs", 1.075, "Slide2"),
    Flow(
        "A homogeneous dam, elements", "homogeneous-dam", "fs", 0.97, "RS2", FEM, reason=NO_DILATION
    ),
    Flow("A cored dam, Bishop", "cored-dam", "fs", 1.658, "Slide2", BISHOP),
    Flow("A cored dam, Spencer", "cored-dam", "fs", 1.724, "Slide2"),
    Flow("Uplift, Spencer", "uplift", "fs", 1.312, "Slide2"),
    *(
        Flow(f"Suction, a head of {head}, Bishop", "suction", "fs", fs, "Ng & Shi", suction(head))
        for head, fs in {61: 1.636, 62: 1.527, 63: 1.436}.items()
    ),
]
TRANSIENT = [
    *in_time("Drawdown at once", "drawdown", "SLOPE/W", AT_ONCE, SLOPE_W_FAST),
    *in_time("Drawdown at once", "drawdown", "SLOPE/W", AT_ONCE, {1: 0.829}, ONE_STEP),
    *in_time("Drawdown in 5 days", "drawdown", "SLOPE/W", {}, SLOPE_W_SLOW),
    *in_time("Huang & Jia's dam", "huang-jia", "Slide2", {}, SLIDE2),
]


def row(flow: Flow) -> list[object]:
    value, what = flow.value(), flow.quantity
    if flow.moment is not None:
        what = f"FS at time {run(flow.path, True, flow.changes)['times'][flow.moment]['time']:g}"
    elif not isinstance(what, str):
        what = f"water table at x = {what}"
    miss = value / flow.expected - 1
    return [
        f"[{flow.label}](../../{flow.path})",
        "FS" if what == "fs" else what,
        flow.by,
        f"{flow.expected:.4g}",
        f"{value:.4g}",
        f"{miss:+.1%}",
        "" if abs(miss) <= TOLERANCE else f"Outside the tolerance. {flow.reason}",
    ]


def sections() -> Iterator[tuple[str, str]]:
    headings = ["Case", "Quantity", "Published by", "Expected", "slipfield", "Difference", ""]
    yield "flows", table(headings, map(row, STEADY + TRANSIENT))
