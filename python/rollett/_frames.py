"""The library's tables as DataFrames, and DataFrames as its columns."""

from __future__ import annotations

import os
from collections.abc import Collection, Hashable
from typing import Any, Protocol, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _foreign, _native, _quantities, _values
from ._errors import warn
from ._values import Path

CLAIM = ("limit_pct", "coverage_pct")
"""The names under which `DataFrame.attrs` keeps the claim, for figures."""

LARGEST_EXACT = 2**53

PLAIN_NUMBER = r"-?(?:0|[1-9][0-9]{0,14})(?:\.[0-9]+)?(?:[eE][-+]?[0-9]{1,2})?"
"""A leading zero marks a name, such as 0402."""

KNOWN_NAMES = {"p1x", "p10", "p1", "p2x", "p20", "p2", "pg", "r0", "g0", "design"}
KNOWN_NAMES |= {name for key, column, *_ in _native.key_fields() for name in (key, column)}
"""They show which level of a header holds the names."""


class Columns(Protocol):
    """Another library's table, or a dict of columns."""

    def __getitem__(self, name: Any, /) -> Any: ...


Table: TypeAlias = pd.DataFrame | Path | Columns


def frame(answer: _native.Answer, given: object = None) -> pd.DataFrame:
    """The answer's table, with its sentences and its claim in `attrs`. Its warnings are issued.

    `given` is the user's own table, if some of its columns pass through.
    """
    warn(answer.warnings)
    named, given = {}, flat(given)
    for name, cells in answer.columns:
        column = pd.Series(cells, dtype=str if isinstance(cells, list) else float, copy=False)
        if name in answer.passed:
            column = typed(column, name, given)
        if name in answer.counts:
            column = column.astype("Int64" if column.hasnans else "int64")
        named[name] = column
    table = pd.DataFrame(named, copy=False)
    table.attrs = {name: value for name, value in zip(CLAIM, answer.claim) if value is not None}
    if answer.rig:
        table.attrs["rig"] = answer.rig
    if answer.sentences:
        table.attrs["summary"] = "\n".join(answer.sentences)
    return table


def holds_numbers(column: pd.Series) -> bool:
    """Whether doubles can hold its cells. They would merge long serial numbers."""
    if pd.api.types.is_integer_dtype(column):
        return not (column.abs() > LARGEST_EXACT).any()
    return pd.api.types.is_float_dtype(column)


def cells(column: pd.Series) -> NDArray[np.float64] | list[str | float]:
    """A missing value becomes NaN."""
    name = column.name
    if isinstance(column.dtype, pd.CategoricalDtype):
        column = column.astype(object)
    column = _foreign.column(name, column).infer_objects()
    if holds_numbers(column):
        is_single = getattr(column.dtype, "itemsize", 8) == 4 and column.dtype.kind == "f"
        numbers = column.to_numpy(dtype=np.float32 if is_single else float, na_value=np.nan)
        return np.ascontiguousarray(_quantities.widened(numbers))
    plain = (
        None if is_missing else _foreign.cell(name, cell)
        for cell, is_missing in zip(column.tolist(), column.isna())
    )
    return [np.nan if c is None else c if isinstance(c, float) else text(c) for c in plain]


def text(cell: object) -> str:
    return _values.text("a cell", cell) if _quantities.quantity(cell) else str(cell)


def flat(table: object, own_names: Collection[str] = ()) -> Any:
    """Any library's table as a DataFrame with one level of columns. All else stays as it is."""
    found = None if isinstance(table, str | os.PathLike) else _foreign.data_frame(table)
    if found is None:
        return table
    if found.columns.nlevels == 1:
        return found
    known = KNOWN_NAMES | {name.lower() for name in own_names}
    return found.set_axis(_foreign.one_level(found.columns, known), axis="columns")


def index_columns(table: pd.DataFrame) -> list[Hashable]:
    """The named levels of the index, which count as columns."""
    return [name for name in table.index.names if name is not None and name not in table.columns]


def columns(table: pd.DataFrame) -> _native._Frame:
    """Each column's name and cells."""
    table = flat(table)
    whole = table.reset_index(index_columns(table))
    return [(str(name), cells(column)) for name, column in whole.items()]


def source(role: str, given: Table) -> Path | _native._Frame:
    """A user's table, which messages call `role`."""
    table = flat(given)
    if isinstance(table, pd.DataFrame):
        return columns(table)
    if not isinstance(table, str | os.PathLike):
        raise TypeError(f"{role} are a DataFrame or a path, not {type(table).__name__}")
    return table


def typed(column: pd.Series, name: str, given: object) -> pd.Series:
    """A column that passed through as text, as numbers if that is what the user gave."""
    texts = column[column != ""]
    if isinstance(given, pd.DataFrame) and name in given.columns:
        is_numeric = holds_numbers(given.loc[:, given.columns == name].iloc[:, 0])
    elif isinstance(given, pd.DataFrame) and name in given.index.names:
        is_numeric = holds_numbers(given.index.get_level_values(name).to_series())
    else:
        is_numeric = len(texts) > 0 and bool(texts.str.fullmatch(PLAIN_NUMBER).all())
        # As numbers, the labels 1.1 and 1.10 would become one.
        is_numeric = is_numeric and texts.map(float).nunique() == texts.nunique()
    if not is_numeric:
        return column
    if len(texts) == len(column) and texts.str.fullmatch(r"-?[0-9]{1,18}").all():
        return column.astype("int64")
    # pandas's own parser may be off by a bit.
    return texts.map(float).reindex(column.index).astype(float)
