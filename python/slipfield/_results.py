"""Views of a results file."""

import json
import os
from html import escape
from pathlib import Path
from types import TracebackType
from typing import Any

import h5py
import pandas as pd
import xarray as xr

from slipfield import _native
from slipfield._command import call
from slipfield._errors import BadInputError

ON_MESH = ["pf_on_mesh", "pf_on_mesh_low", "pf_on_mesh_high"]
REFINED = ["pf_refined", "pf_refined_low", "pf_refined_high"]
ESTIMATE = ["realisations", "failures", "pf", "pf_low", "pf_high", "beta"]
HEADLINE = [*ESTIMATE, "pf_on_mesh", "fs_mean", "fs_sd"]
NUMERIC = [*ESTIMATE, *ON_MESH, *REFINED, "fs_mean", "fs_sd"]


class Results:
    """A results file. Only its summary is read at once; arrays are read when they are used."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path).absolute()
        printed = call(["summary", "--json", str(self.path)])
        self.name: str | None = printed["name"]
        self.complete: bool = printed["complete"]
        #: As `slipfield summary --json` gives them.
        self.points: list[dict[str, Any]] = printed["points"]
        #: With a `hazard`: pf over all its levels. None with several curves.
        self.hazard: dict[str, Any] | None = printed.get("hazard")
        #: One for each fragility curve.
        self.hazards: list[dict[str, Any]] = (
            [self.hazard] if self.hazard else printed.get("hazards", [])
        )
        self._groups: dict[str, xr.Dataset] = {}

    @property
    def study(self) -> dict[str, Any]:
        """The study with its defaults written out; `run` accepts it."""
        with h5py.File(self._written()) as file:
            text = file.attrs["study"]
        return dict(json.loads(_native.migrated_study(text) if self._is_first_format() else text))

    @property
    def summary(self) -> pd.DataFrame:
        """One row for each point of the sweep, with its swept values first."""
        rows = [
            point["parameters"]
            | {key: value for key, value in point.items() if key != "parameters"}
            for point in self.points
        ]
        table = pd.json_normalize(rows, max_level=0).rename_axis("point")
        table[NUMERIC] = table.reindex(columns=NUMERIC).apply(pd.to_numeric)
        return table

    def to_xarray(self, point: int | None = None) -> xr.Dataset:
        """One point's realisations; with no point, the summary on the dimension `point`."""
        if point is not None:
            return self._group(f"points/{self._index(point)}")
        root = self._group("/")
        if not self._is_first_format():
            return root
        # That format's headline was the mesh's own pf.
        rows = self.summary.iloc[: root.sizes["point"]]
        names = ["pf", "pf_low", "pf_high", "beta", *ON_MESH]
        return root.assign({name: ("point", rows[name].to_numpy(float)) for name in names})

    def to_pandas(self, point: int = 0) -> pd.DataFrame:
        """One row for each realisation of a point, with `mode` and `status` in words.

        In three dimensions, `slide_volume`, `slide_length` and `slide_z` are those of the largest.
        """
        arrays = self.to_xarray(point)
        table = arrays.drop_dims(["material", "time", "slide"], errors="ignore").to_dataframe()
        for name in ("mode", "status"):
            meanings = arrays[name].attrs["flag_meanings"].split()
            table[name] = pd.Categorical.from_codes(table[name].to_numpy(), categories=meanings)
        if "weight" not in table:
            table["weight"] = 1.0
        table["failed"] = table["failed"].astype(bool)
        for index, material in enumerate(arrays["material"].values if "material" in arrays else []):
            table[f"dissipation_share.{material}"] = arrays["dissipation_share"][:, index].values
        for name in ("slide_volume", "slide_length", "slide_z") if "slide" in arrays else ():
            table[name] = arrays[name][:, 0].values
        return table

    def mesh(self, point: int = 0) -> xr.Dataset:
        """The finite elements of a point."""
        with h5py.File(self._written()) as file:
            names = [name for name in (f"points/{self._index(point)}/mesh", "mesh") if name in file]
        if not names:
            raise BadInputError(f"{self.path.name} has no finite elements")
        return self._group(names[0])

    def close(self) -> None:
        """Lets go of the file. A view that is used later opens it again."""
        while self._groups:
            self._groups.popitem()[1].close()

    def __enter__(self) -> "Results":
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        self.close()

    def __repr__(self) -> str:
        return "\n".join([self._title(), self._headline().to_string(), *self._notes()])

    def _repr_html_(self) -> str:
        table = self._headline().to_html(float_format="{:.4g}".format, na_rep="-")
        notes = "".join(f"<p>{escape(note)}</p>" for note in self._notes())
        return f"<p><b>{escape(self._title())}</b></p>{table}{notes}"

    def _is_first_format(self) -> bool:
        with h5py.File(self._written()) as file:
            return bool(file.attrs["format_version"] == 1)

    def _title(self) -> str:
        return (self.name or self.path.name) + ("" if self.complete else " (incomplete)")

    def _headline(self) -> pd.DataFrame:
        swept = dict.fromkeys(path for point in self.points for path in point["parameters"])
        return self.summary[[*swept, *HEADLINE]].dropna(axis="columns", how="all")

    def _notes(self) -> list[str]:
        parts = [*self.points, *self.hazards]
        return [
            f"{label}: {text}"
            for key, label in [("assumptions", "Assumption"), ("warnings", "Warning")]
            for text in dict.fromkeys(text for part in parts for text in part.get(key, []))
        ]

    def _index(self, point: int) -> int:
        if not -len(self.points) <= point < len(self.points):
            raise BadInputError(f"there is no point {point}; the last is {len(self.points) - 1}")
        return point % len(self.points)

    def _written(self) -> Path:
        if not self.path.exists():
            raise BadInputError(f"{self.path.name} has only a summary until its run stops or ends")
        return self.path

    def _group(self, name: str) -> xr.Dataset:
        if name not in self._groups:
            with h5py.File(self._written()) as file:
                if name not in file:
                    raise BadInputError(f"{self.path.name} lacks {name} until its run ends")
            self._groups[name] = xr.open_dataset(self._written(), group=name, engine="h5netcdf")
        return self._groups[name]


def open(path: str | os.PathLike[str]) -> Results:
    """Opens a results file, even one whose run is still going."""
    return Results(path)
