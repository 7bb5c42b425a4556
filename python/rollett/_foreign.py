"""Other libraries' tables and quantities, told by their shape so that none is imported."""

from __future__ import annotations

import re
from collections.abc import Collection, Hashable, Mapping
from typing import Any, cast

import numpy as np
import pandas as pd

UNIT = re.compile(r"(?:.*[(\[])?((?:[fpnuµμmkMG]?(?:W|Hz|[Oo]hm|Ω|H|F|S))|dBm?|%)[)\]]?")
"""A unit's symbol, alone or in brackets after a word."""

NO_LABEL = re.compile(r"|-|nan|None|No Unit|dimensionless|Unnamed: \d+_level_\d+")
"""What pandas and pint-pandas put in a level that has nothing to say of a column."""


def quantity(value: Any) -> tuple[Any, str] | None:
    """The magnitude and the unit of a pint or an astropy quantity."""
    if hasattr(type(value), "magnitude") and hasattr(type(value), "units"):
        # The format D spells the unit out, whatever the registry's own format is.
        return value.magnitude, f"{value.units:D}".replace("dimensionless", "")
    unit = getattr(value, "unit", None)
    if unit is not None and isinstance(value, np.ndarray):
        return cast(Any, value).value, str(unit)
    return None


def widened(numbers: Any) -> Any:
    """Single precision as the decimals that it stands for: -99.99, not -99.98999786."""
    array = np.asarray(numbers)
    is_narrow = array.dtype.kind == "f" and array.dtype.itemsize < 8
    return array.astype(str).astype(float) if is_narrow else numbers


def data_frame(table: Any) -> pd.DataFrame | None:
    """A table of pandas, polars, Arrow, astropy, Dask, xarray or NumPy, or one of plain Python."""
    if isinstance(table, pd.DataFrame):
        return table
    for evaluate in ("collect", "to_dataframe", "compute"):
        if hasattr(type(table), evaluate):
            return data_frame(getattr(table, evaluate)())
    if isinstance(table, list | tuple) and table and all(isinstance(r, Mapping) for r in table):
        return pd.DataFrame(list(table))
    names = column_names(table)
    if names is None:
        return None
    return pd.DataFrame({name: column(table[name]) for name in names})


def column_names(table: Any) -> list[Hashable] | None:
    if isinstance(table, Mapping):
        return list(table)
    if isinstance(table, np.ndarray):
        return list(table.dtype.names) if table.dtype.names else None
    for attribute in ("colnames", "column_names", "columns"):
        if hasattr(table, attribute):
            return list(getattr(table, attribute))
    return None


def column(cells: Any) -> Any:
    """A column as pandas takes it. pandas would drop a unit, so that goes into each cell."""
    magnitudes, unit = quantity(cells) or (cells, "")
    if np.ma.isMaskedArray(magnitudes) and magnitudes.dtype.kind in "iuf":
        magnitudes = np.ma.filled(magnitudes.astype(float), np.nan)
    if unit:
        written = np.frompyfunc(lambda n: None if pd.isna(n) else f"{n!r} {unit}", 1, 1)
        return written(widened(magnitudes))
    if isinstance(magnitudes, pd.Series) or not hasattr(magnitudes, "__array__"):
        return magnitudes
    return np.asarray(magnitudes)


def one_level(columns: pd.Index, known: Collection[str]) -> list[str]:
    """Names for columns of several levels: `p1x (mW)` or `meter.noise`.

    The level of the names is that with the most `known` ones. Units stand under it, and groups
    above it, where a unit counts only if it is plainly one.
    """
    levels = [["" if NO_LABEL.fullmatch(str(part)) else str(part) for part in c] for c in columns]

    def count(level: int) -> int:
        return sum(re.split(r"[ (\[]|_(?=[a-z]+$)", c[level].lower())[0] in known for c in levels)

    of_names = max(range(columns.nlevels), key=count)

    def name(parts: list[str]) -> str:
        for start, end in np.ndindex(len(parts), len(parts) + 1):
            if end > start + 1 and (key := ".".join(parts[start:end])).lower() in known:
                return with_unit(key, parts[end:])
        if not parts[of_names]:
            return " ".join(filter(None, parts))
        above = [found[1] for part in parts[:of_names] if (found := UNIT.fullmatch(part))]
        return with_unit(parts[of_names], [*parts[of_names + 1 :], *above])

    return [name(parts) for parts in levels]


def with_unit(name: str, labels: list[str]) -> str:
    unit = next(filter(None, labels), "").strip("()[]")
    return f"{name} ({unit})" if unit else name
