"""The solver by itself: arrays in, arrays out."""

import json
import warnings
from collections.abc import Iterable
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from slipfield import _native
from slipfield._arrays import indices, rows, whole
from slipfield._solved import Solved, SolverWarning
from slipfield._source import Settings, Source, Study, source_of

if TYPE_CHECKING:
    import xarray as xr

# A worker is sent the model again with every task, and keeps this many so as to set each up once.
_MODELS_KEPT = 4


class Model:
    """A study's slope, meshed and factorised once, for any number of soils.

    The study is a path or a dict, and `settings` maps dotted paths to values, as `--set` does.
    `point` chooses a point of its sweep. A batch uses every core, or so many `threads`.
    """

    def __init__(
        self, study: Study, settings: Settings = None, *, point: int = 0, threads: int | None = None
    ) -> None:
        self._point = whole("point", point)
        self._threads = None if threads is None else whole("threads", threads, least=1)
        self._native = _native.Model(source_of(study, settings), self._point, self._threads)
        _warn(self.warnings, depth=1)

    @property
    def study(self) -> dict[str, Any]:
        """The study with its settings applied, needing no other file; `run` accepts it."""
        return dict(json.loads(self._native.study))

    @property
    def dimension(self) -> int:
        """The number of standard normals in a realisation."""
        return self._native.dimension

    @property
    def warnings(self) -> list[str]:
        """What an engineer should know of this study before trusting any result."""
        return self._native.warnings

    @property
    def warning_codes(self) -> list[str]:
        """The kind of each of those warnings."""
        return self._native.warning_codes

    @property
    def assumptions(self) -> list[str]:
        """The modelling defaults that act in this study."""
        return self._native.assumptions

    @property
    def material_names(self) -> list[str]:
        """In the order of the numbers in `materials`."""
        return self._native.material_names

    @property
    def materials(self) -> NDArray[np.intp]:
        """Each element's material."""
        return self._mesh["materials"]

    @property
    def centroids(self) -> NDArray[np.float64]:
        """Each element's centre of area, as (elements, 2)."""
        return self._mesh["centroids"]

    @property
    def areas(self) -> NDArray[np.float64]:
        """Each element's area."""
        return self._mesh["areas"]

    @property
    def mesh(self) -> "xr.Dataset":
        """`nodes`, `elements` and `material`, as a results file holds them."""
        import xarray as xr

        return xr.Dataset(
            {
                "nodes": (("node", "axis"), self._mesh["nodes"]),
                "elements": (("element", "element_node"), self._mesh["elements"]),
                "material": ("element", self.materials),
            },
            coords={"axis": ["x", "y"]},
            attrs={"material_names": self.material_names},
        )

    def solve(
        self,
        *,
        cohesion: ArrayLike | None = None,
        friction_angle: ArrayLike | None = None,
        tan_friction: ArrayLike | None = None,
        unit_weight: ArrayLike | None = None,
        ru: ArrayLike | None = None,
        permeability: ArrayLike | None = None,
        gradient: bool = False,
        mechanisms: bool = False,
        screen: bool | float = False,
    ) -> Solved:
        """Solves arrays of (realisations, elements). What is not given stays at its mean.

        `screen` stops a realisation once its FS is proved to be above 1, or above that number.
        As for `slipfield fs`, FS has no model factor.
        """
        given = {
            "cohesion": cohesion,
            "friction_angle": friction_angle,
            "tan_friction": tan_friction,
            "unit_weight": unit_weight,
            "ru": ru,
            "permeability": permeability,
        }
        arrays = {name: rows(name, values) for name, values in given.items() if values is not None}
        return _solved(self._native.solve(arrays, _wanted(gradient, mechanisms, screen)))

    def evaluate(
        self,
        normals: ArrayLike,
        *,
        gradient: bool = False,
        mechanisms: bool = False,
        screen: bool | float = False,
    ) -> Solved:
        """The same for standard normals, as (realisations, dimension), as `run` solves them."""
        wanted = _wanted(gradient, mechanisms, screen)
        return _solved(self._native.evaluate(rows("normals", normals), wanted))

    def factor_of_safety(self, normals: ArrayLike) -> NDArray[np.float64]:
        """The FS alone of `evaluate`."""
        wanted = _wanted(False, False, False)
        return _solved(self._native.evaluate(rows("normals", normals), wanted)).fs

    def soil(self, normals: ArrayLike) -> dict[str, NDArray[np.float32]]:
        """The cohesion that the normals give, and all else that is random, for `solve`."""
        return self._native.soil(rows("normals", normals))

    def normals(self, realisations: ArrayLike) -> NDArray[np.float32]:
        """The normals that `run` draws for the realisations with these indices.

        It is an error for a study by importance sampling, whose draws follow its pilot.
        """
        return self._native.normals(indices("realisations", realisations))

    def __getstate__(self) -> tuple[str, int, int | None]:
        return self._native.study, self._point, self._threads

    def __setstate__(self, state: tuple[str, int, int | None]) -> None:
        _, self._point, self._threads = state
        self._native = _set_up_again(*state)

    def __repr__(self) -> str:
        return f"<Model: {self.dimension} standard normals to a realisation>"

    @cached_property
    def _mesh(self) -> dict[str, NDArray[Any]]:
        arrays = self._native.mesh()
        for name in ("elements", "materials"):
            arrays[name] = arrays[name].astype(np.intp)
        # A change to one would not reach the solver.
        for array in arrays.values():
            array.flags.writeable = False
        return arrays


@lru_cache(maxsize=_MODELS_KEPT)
def _set_up_again(study: str, point: int, threads: int | None) -> _native.Model:
    return _native.Model(Source(None, study, []), point, threads)


def _wanted(
    gradient: bool, mechanisms: bool, screen: bool | float
) -> tuple[bool, bool, float | None]:
    is_off = isinstance(screen, bool | np.bool_) and not screen
    return bool(gradient), bool(mechanisms), None if is_off else float(screen)


def _solved(found: dict[str, Any]) -> Solved:
    _warn(found["warnings"], depth=2)
    for name in ("status", "mode"):
        found[name] = np.array(found[name], dtype=np.str_)
    return Solved(**found)


def _warn(texts: Iterable[str], depth: int) -> None:
    """`depth` counts this module's calls between the user's line and this one."""
    for text in texts:
        warnings.warn(text, SolverWarning, stacklevel=depth + 2)
