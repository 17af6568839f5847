"""The probability that a slope fails, by the random finite element method.

results = slipfield.run("study.json")
results.summary
slipfield.plot.histogram(results)
"""

from importlib import import_module
from typing import TYPE_CHECKING

from slipfield._errors import BadInputError, SlipfieldError

if TYPE_CHECKING:
    from slipfield import plot
    from slipfield._findings import Findings, check, report, seep
    from slipfield._model import Model
    from slipfield._results import Results, open
    from slipfield._site import Soundings, fit, soundings
    from slipfield._solved import Solved, SolverWarning
    from slipfield._studies import design, drill, factor_of_safety, run

__all__ = [
    "BadInputError",
    "Findings",
    "Model",
    "Results",
    "SlipfieldError",
    "Solved",
    "SolverWarning",
    "Soundings",
    "check",
    "design",
    "drill",
    "factor_of_safety",
    "fit",
    "open",
    "plot",
    "report",
    "run",
    "seep",
    "soundings",
]

# The command starts through this package, and must not wait for numpy and pandas.
_NAMES = {
    "_findings": ["Findings", "check", "report", "seep"],
    "_model": ["Model"],
    "_results": ["Results", "open"],
    "_site": ["Soundings", "fit", "soundings"],
    "_solved": ["Solved", "SolverWarning"],
    "_studies": ["design", "drill", "factor_of_safety", "run"],
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "plot":
            return import_module("slipfield.plot")
        for module, names in _NAMES.items():
            if name in names:
                return getattr(import_module(f"slipfield.{module}"), name)
        raise AttributeError(f"module 'slipfield' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*globals(), *__all__]
