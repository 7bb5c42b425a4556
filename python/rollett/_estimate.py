"""`estimate`: from readings to Re Z."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Literal, SupportsFloat

import pandas as pd

from . import _frames, _native, _values
from ._progress import Progress, running
from ._scenario import Scenario, Settings, entries, prepared
from ._values import Path


def estimate(
    readings: _frames.Table,
    scenario: Path | Scenario | None = None,
    *,
    preset: str | None = None,
    set: Settings | None = None,
    unit: str | None = None,
    power: str | SupportsFloat | None = None,
    standard: str | SupportsFloat | None = None,
    columns: Mapping[str, str] | None = None,
    group: str | Sequence[str] = (),
    nominal: str | SupportsFloat | None = None,
    tolerance: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: Literal["comma", "point"] | None = None,
    progress: Progress = None,
) -> pd.DataFrame:
    """Recovers Re Z from each row of a DataFrame, a text file or a workbook.

    Tables of polars, Arrow and astropy serve too, and so do quantities of pint and astropy.

    The columns are p1x, p10, p1 (forward) and p2x, p20, p2 (reverse): with the unknown, with the
    standard, and direct. pg is the generator's power and r0 the standard. Other columns pass
    through. A row that has no estimate is kept, with the reason in its `note`; an empty one
    is left out. Each result has the index of its row.

    scenario, preset, set  The rig behind the readings, which gives each row an uncertainty.
    unit                   That of powers that have none, like "mW" or "dBm".
    power, standard        In place of the columns pg and r0, like "10 mW" and "50 ohm".
    columns                Your own names for columns, like {"p1x": "Fwd DUT"}.
    group                  Gives one row for each value of these columns, with its mean.
    nominal, tolerance     With a rig, these add a decision to each row.
    sheet, encoding        How to read a file. Sheets are counted from 1.
    decimal                The decimal mark of numbers that are text.

    >>> import pandas as pd
    >>> log = pd.DataFrame({"part": ["R7"], "p1x": 4.2122, "p10": 2.6868, "p1": 5.0119})
    >>> log = log.assign(p2x=4.2122, p20=2.6868, p2=5.0119)
    >>> found = estimate(log, unit="mW", power="10 mW", standard="50 ohm")
    >>> found[["part", "re_z_ohm"]].round(2)
      part  re_z_ohm
    0   R7      10.0
    """
    texts = {"unit": unit, "power": power, "standard": standard, "nominal": nominal}
    texts |= {"tolerance": tolerance, "sheet": sheet, "encoding": encoding, "decimal": decimal}
    request: dict[str, object] = {**_values.texts(texts)}
    has_rig = scenario is not None or preset is not None or bool(entries("set", set))
    request["scenario"] = prepared(scenario, preset, set, None, None) if has_rig else None
    request["columns"] = [(name, str(own)) for name, own in entries("columns", columns).items()]
    request["groups"] = [group] if isinstance(group, str) else list(group)
    readings = _frames.flat(readings, [str(own) for own in entries("columns", columns).values()])
    with running(1, progress) as runner:
        answer, lines = _native.estimate(runner, _frames.source("readings", readings), request)

    table = _frames.frame(answer, readings)
    if isinstance(readings, pd.DataFrame) and not request["groups"]:
        # Each result gets the index and the columns of its own row, as they were.
        own = readings.iloc[lines.astype(int) - 1]
        table = table.drop(columns=[n for n in _frames.index_columns(own) if n in answer.passed])
        table.index = own.index
        for name in own.columns.drop_duplicates(keep=False).intersection(answer.passed):
            table[name] = own[name].array.copy()
    return table
