"""Designs in their Python forms, as tables that the library reads."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _foreign, _frames, _native, _quantities, _values
from ._errors import refusal
from ._values import Path

Catalogue: TypeAlias = pd.DataFrame | Path | Mapping[str, Any] | Sequence[Mapping[str, Any]]
Designs: TypeAlias = Catalogue | Sequence[Catalogue]


def is_one_design(given: object) -> bool:
    """Whether it is a dict with single values, and so no dict of columns."""
    if not isinstance(given, Mapping) or _quantities.is_xarray(given):
        return False
    return not (given and all(map(_values.is_list, given.values())))


def is_spread(name: object, value: object) -> bool:
    return isinstance(value, Mapping) and _values.is_stated(str(name))


def is_crossed(designs: object) -> bool:
    """Whether it is a list of tables, as opposed to a list of designs."""
    return isinstance(designs, list | tuple) and not all(map(is_one_design, designs))


def objects(cells: Sequence[Any]) -> NDArray[np.object_]:
    """pandas would take a Network for a list of its frequencies."""
    column = np.empty(len(cells), dtype=object)
    for row, cell in enumerate(cells):
        column[row] = cell
    return column


def of_rows(rows: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    def cell(name: str, value: Any) -> Any:
        is_spelt = _values.is_list(value) or isinstance(value, complex) or is_spread(name, value)
        return _values.text(name, value) if is_spelt else _foreign.cell(name, value)

    names = dict.fromkeys(name for row in rows for name in row)
    columns = {name: objects([cell(name, row.get(name)) for row in rows]) for name in names}
    return pd.DataFrame(columns, index=range(len(rows))).infer_objects()


def as_table(given: Any) -> Any:
    """One catalogue as a DataFrame. A path, or a list of catalogues, stays as it is."""
    if isinstance(given, list | tuple):
        return given if is_crossed(given) else of_rows(given)
    if not isinstance(given, Mapping) or _quantities.is_xarray(given):
        return _frames.flat(given)
    if given and all(
        isinstance(row, Mapping) and not is_spread(name, row) for name, row in given.items()
    ):
        return of_rows([{"design": str(name), **row} for name, row in given.items()])
    if is_one_design(given):
        if any(_values.is_list(own) for name, own in given.items() if name != "two_port.z"):
            raise refusal("designs has lists beside single values", "give each column as a list")
        return of_rows([given])
    if len({len(cells) for cells in given.values()}) > 1:
        raise refusal("the lists of designs differ in length", "give each a value for every design")
    has_networks = {name for name, own in given.items() if any(map(_values.is_network, own))}
    table = _frames.flat(
        {name: [None] * len(own) if name in has_networks else own for name, own in given.items()}
    )
    return table.assign(**{name: objects(list(given[name])) for name in has_networks})


def with_names(designs: pd.DataFrame) -> pd.DataFrame:
    """Names each design, so that a row that changes nothing still counts as one."""
    headings = [*designs.columns, *designs.index.names]
    if any(str(heading).strip().lower() == "design" for heading in headings):
        return designs
    index = designs.index
    has_labels = index.names == [None] and not pd.api.types.is_numeric_dtype(index)
    named = designs.copy()
    named["design"] = [str(name) for name in (index if has_labels else range(1, len(index) + 1))]
    return named


def networks_in(key: str, cells: Sequence[Any]) -> list[_native._Held]:
    """Each distinct network of a column, with the rows that hold it."""
    rows: dict[int, list[int]] = {}
    for row, cell in enumerate(cells):
        if _values.is_network(cell):
            rows.setdefault(id(cell), []).append(row)
    distinct = [cells[own[0]] for own in rows.values()]
    labelled = zip(distinct, _values.labels(distinct), rows.values())
    return [(key, _values.network(own, label), held) for own, label, held in labelled]


def catalogue(given: Any) -> _native._Catalogue:
    """A table with its networks' cells left empty, and those networks."""
    table = as_table(given)
    if isinstance(table, str | os.PathLike):
        return table, []
    if not isinstance(table, pd.DataFrame):
        kind = type(table).__name__
        raise TypeError(f"designs are a DataFrame, a dict, a list of dicts or a path, not {kind}")
    table, networks = with_names(table).copy(), []
    for position, (name, column) in enumerate(list(table.items())):
        if column.dtype == object and (held := networks_in(str(name).strip(), column.tolist())):
            networks += held
            others = [None if _values.is_network(cell) else cell for cell in column]
            table.isetitem(position, objects(others))
        elif column.dtype == object and any(is_spread(name, cell) for cell in column):
            spelt = [
                _values.text(str(name), own) if is_spread(name, own) else own for own in column
            ]
            table.isetitem(position, objects(spelt))
    return _frames.columns(table), networks


def catalogues(designs: Designs) -> list[_native._Catalogue]:
    """The tables that are to be crossed, which may be just one."""
    tables: Any = designs if is_crossed(designs) else [designs]
    return [catalogue(table) for table in tables]
