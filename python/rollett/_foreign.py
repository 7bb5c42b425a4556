"""Other libraries' tables, told by their shape so that none is imported."""

from __future__ import annotations

import re
from collections.abc import Collection, Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from . import _quantities
from ._errors import refusal
from ._quantities import Quantity, quantity

UNIT = re.compile(r"(?:.*[(\[])?((?:[fpnuµμmkMG]?(?:W|Hz|[Oo]hm|Ω|H|F|S))|dBm?|%)[)\]]?")
"""A unit's symbol, alone or in brackets after a word."""

PER_CENT_HEADING = re.compile(r"(%|\bpct|_pct|per ?cent|ppm)\W*$", re.IGNORECASE)
"""The end of a heading whose numbers are not plain ratios."""

NO_LABEL = re.compile(r"|-|nan|None|No Unit|dimensionless|Unnamed: \d+_level_\d+")
"""What pandas and pint-pandas put in a level that has nothing to say of a column."""


def data_frame(table: Any) -> pd.DataFrame | None:
    """A table of pandas, polars, Arrow, astropy, Dask, xarray or NumPy, or one of plain Python."""
    if isinstance(table, pd.DataFrame):
        return table
    if _quantities.is_xarray(table):
        return of_xarray(table)
    for evaluate in ("collect", "to_dataframe", "compute"):
        if hasattr(type(table), evaluate):
            return data_frame(getattr(table, evaluate)())
    if isinstance(table, list | tuple) and table and all(isinstance(r, Mapping) for r in table):
        return pd.DataFrame([{name: cell(name, row[name]) for name in row} for row in table])
    names = column_names(table)
    if names is None:
        return None
    return pd.DataFrame({name: column(name, table[name]) for name in names})


def of_xarray(table: Any) -> pd.DataFrame:
    """xarray's own DataFrame, with the units that it drops put back into the cells."""
    plain = _quantities.without_pint(table)
    dataset = plain.to_dataset() if hasattr(type(plain), "to_dataset") else plain
    found = {name: held for name in dataset.variables if (held := quantity(dataset[name]))}
    bare = {
        name: (dataset[name].dims, held.magnitude)
        for name, held in found.items()
        if name not in dataset.indexes
    }
    frame: pd.DataFrame = dataset.assign(bare).to_dataframe()
    levels = frame.index.to_frame(index=False)
    for part in (frame, levels):
        for name in found.keys() & set(part.columns):
            part[name] = column(name, Quantity(part[name].to_numpy(), found[name].unit))
    if found.keys().isdisjoint(levels.columns):
        return frame
    return frame.set_axis(levels.set_index(list(levels.columns)).index)


def column_names(table: Any) -> list[Hashable] | None:
    if isinstance(table, Mapping):
        return list(table)
    if isinstance(table, np.ndarray):
        return list(table.dtype.names) if table.dtype.names else None
    for attribute in ("colnames", "column_names", "columns"):
        if hasattr(table, attribute):
            return list(getattr(table, attribute))
    return None


def check_ratio(name: Hashable, found: Quantity) -> None:
    """Refuses a plain ratio in a column in dB or per cent: 0.003 may mean 0.3 % or 0.003 %."""
    _quantities.check_not_for_decibels(str(name), found)
    if not found.unit and PER_CENT_HEADING.search(str(name)):
        raise refusal(f"{name} holds a dimensionless quantity", "convert it to percent")


def cell(name: Hashable, value: Any) -> Any:
    """A single value of the column `name` as pandas takes it: None, or with its unit as text."""
    if isinstance(value, str | float | int):
        return value
    if _quantities.is_missing(value):
        return None
    found = quantity(value)
    if found is None or np.ndim(found.magnitude) > 0:
        return value
    return column(name, Quantity(np.ravel(np.asarray(found.magnitude)), found.unit))[0]


def column(name: Hashable, cells: Any) -> Any:
    """A column as pandas takes it. pandas would drop a unit, so that goes into each cell."""
    if found := quantity(cells):
        check_ratio(name, found)
        numbers = _quantities.widened(np.asarray(column(name, found.magnitude)))
        written = np.frompyfunc(lambda n: None if pd.isna(n) else f"{n} {found.unit}", 1, 1)
        kept = written(numbers) if found.unit else numbers
        return pd.Series(kept, cells.index) if isinstance(cells, pd.Series) else kept
    if isinstance(cells, list | tuple):
        return [cell(name, value) for value in cells]
    if isinstance(cells, pd.Series) or not hasattr(cells, "__array__"):
        return cell(name, cells)
    array = _quantities.masked_array(cells)
    # astropy keeps the text of some files as bytes.
    data = np.char.decode(array.data, "utf-8", "replace") if array.dtype.kind == "S" else array.data
    is_missing = np.ma.getmaskarray(array)
    if not is_missing.any():
        return data
    if data.dtype.kind == "f":
        return np.where(is_missing, np.nan, data)
    return pd.Series(data.astype(data.dtype.newbyteorder("="))).mask(is_missing).to_numpy()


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
