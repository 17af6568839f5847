"""What a batch gives."""

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray


class SolverWarning(UserWarning):
    """Something that an engineer should know before trusting a result."""


@dataclass(frozen=True, eq=False, repr=False)
class Solved:
    """A row for each realisation, with the meanings of a results file. NaN is what is not known."""

    fs: NDArray[np.float64]
    #: A proven lower bound on the FS of the mesh.
    fs_lower: NDArray[np.float64]
    failed: NDArray[np.bool_]
    #: `converged`, `screened`, `not_converged` or `flow_not_converged`.
    status: NDArray[np.str_]
    #: `shallow`, `toe`, `deep`, `multiple`, `local` or `unresolved`.
    mode: NDArray[np.str_]
    iterations: NDArray[np.uint32]
    slip_depth: NDArray[np.float64]
    entry_x: NDArray[np.float64]
    exit_x: NDArray[np.float64]
    sliding_area: NDArray[np.float64]
    discharge: NDArray[np.float64]
    exit_gradient: NDArray[np.float64]
    critical_time: NDArray[np.float64]
    #: If asked for, the derivative of FS by each element's value of a property, or by `normals`.
    gradient: dict[str, NDArray[np.float32]]
    #: If asked for, each node's velocity, to any scale: (realisations, nodes, 2).
    velocity: NDArray[np.float32] | None
    #: With it, each element's share of the plastic work: (realisations, elements).
    dissipation: NDArray[np.float32] | None
    warnings: list[str]
    #: The kind of each of those warnings.
    warning_codes: list[str]

    def __len__(self) -> int:
        return len(self.fs)

    def __repr__(self) -> str:
        names = [field.name for field in fields(self) if getattr(self, field.name) is not None]
        return f"<Solved: {len(self)} realisations, with {', '.join(names)}>"
