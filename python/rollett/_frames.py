"""The library's tables as DataFrames, and DataFrames as its columns."""

from __future__ import annotations

import os
from collections.abc import Hashable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _native
from ._errors import warn
from ._values import Path

CLAIM = ("limit_pct", "coverage_pct")
"""The names under which `DataFrame.attrs` keeps the claim, for figures."""

LARGEST_EXACT = 2**53

PLAIN_NUMBER = r"-?(?:0|[1-9][0-9]{0,14})(?:\.[0-9]+)?(?:[eE][-+]?[0-9]{1,2})?"
"""A leading zero marks a name, such as 0402."""


def frame(answer: _native.Answer, given: object = None) -> pd.DataFrame:
    """The answer's table, with its sentences and its claim in `attrs`. Its warnings are issued.

    `given` is the user's own table, if some of its columns pass through.
    """
    warn(answer.warnings)
    named = {}
    for name, cells in answer.columns:
        column = pd.Series(cells, dtype=str if isinstance(cells, list) else float, copy=False)
        if name in answer.passed:
            column = typed(column, name, given)
        if name in answer.counts:
            column = column.astype("Int64" if column.hasnans else "int64")
        named[name] = column
    table = pd.DataFrame(named, copy=False)
    table.attrs = {name: value for name, value in zip(CLAIM, answer.claim) if value is not None}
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
    if isinstance(column.dtype, pd.CategoricalDtype):
        column = column.astype(object)
    column = column.infer_objects()
    if holds_numbers(column):
        return np.ascontiguousarray(column.to_numpy(dtype=float, na_value=np.nan))
    return [
        np.nan if is_missing else cell if isinstance(cell, float) else str(cell)
        for cell, is_missing in zip(column.tolist(), column.isna())
    ]


def index_columns(table: pd.DataFrame) -> list[Hashable]:
    """The named levels of the index, which count as columns."""
    return [name for name in table.index.names if name is not None and name not in table.columns]


def columns(table: pd.DataFrame) -> _native._Frame:
    """Each column's name and cells."""
    whole = table.reset_index(index_columns(table))
    return [(str(name), cells(column)) for name, column in whole.items()]


def source(role: str, table: pd.DataFrame | Path) -> Path | _native._Frame:
    """A user's table, which messages call `role`."""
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
    else:
        is_numeric = len(texts) > 0 and bool(texts.str.fullmatch(PLAIN_NUMBER).all())
    if not is_numeric:
        return column
    if len(texts) == len(column) and texts.str.fullmatch(r"-?[0-9]{1,18}").all():
        return column.astype("int64")
    # pandas's own parser may be off by a bit.
    return texts.map(float).reindex(column.index).astype(float)
