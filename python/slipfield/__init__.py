"""The probability that a slope fails, by the random finite element method.

results = slipfield.run("study.json")
results.summary
slipfield.plot.histogram(results)
"""

from slipfield import plot
from slipfield._command import BadInputError, SlipfieldError
from slipfield._results import Results, open
from slipfield._studies import factor_of_safety, run

__all__ = ["BadInputError", "Results", "SlipfieldError", "factor_of_safety", "open", "plot", "run"]
