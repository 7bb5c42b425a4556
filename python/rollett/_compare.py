"""`compare`: scenarios and designs, each at its worst point."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import TypeAlias

import pandas as pd

from . import _native
from ._designs import Designs, as_table
from ._errors import refusal, warn
from ._estimator import Estimator
from ._frames import frame
from ._progress import Progress, running
from ._scenario import Axes, Ranges, Scenario, Settings, chosen, entries, run_keys
from ._values import Path, key_of

Scenarios: TypeAlias = Path | Scenario | Sequence[Path | Scenario] | Mapping[str, Path | Scenario]


def named(scenarios: Scenarios) -> list[tuple[str, Scenario]]:
    """A file goes by its path, and a Scenario by its position unless a dict names it."""
    if isinstance(scenarios, Mapping):
        return [(str(name), chosen(own, None)) for name, own in scenarios.items()]
    listed = [scenarios] if isinstance(scenarios, str | os.PathLike | Scenario) else scenarios
    return [
        (str(own) if isinstance(own, str | os.PathLike) else f"scenario {n}", chosen(own, None))
        for n, own in enumerate(listed, 1)
    ]


def compare(
    scenarios: Scenarios | None = None,
    *,
    preset: str | Sequence[str] = (),
    designs: Designs | None = None,
    per: Axes | None = None,
    vary: Ranges | None = None,
    samples: int | None = None,
    cost: str | None = None,
    out: Path | None = None,
    set: Settings | None = None,
    sweep: Axes | None = None,
    trials: int | None = None,
    seed: int | None = None,
    precision: str | None = None,
    threads: int | None = None,
    progress: Progress = None,
    estimator: Estimator | None = None,
) -> pd.DataFrame:
    """Gives one row for each design, scenario or preset, at its worst point.

    scenarios      One, a list, or a dict that names them. Without any and without `preset`, the
                   designs change the paper's; without designs too, the power meter's presets.
    designs        A DataFrame or a file with one design in each row. Its columns are keys, `design`
                   for the name, and any others, which pass through. It may also be a dict of
                   columns, a list of dicts, or a dict that names those. A list of tables gives
                   every combination of their rows, and sums their costs.
    per            Keys, each with its values as for `sweep`. Every combination is a design.
    vary, samples  In place of `designs`, that many which fill these ranges evenly.
    cost           The column that holds the cost. It adds the column `pareto`, and
                   `attrs["cheapest"]` names the cheapest design that keeps the claim, if one does.
    out            A folder for the report and the other files of `rollett compare --out`.

    `attrs["summary"]` has the result in words. `help(rollett)` explains the other arguments.

    >>> import pandas as pd
    >>> meters = pd.DataFrame({"design": ["fine", "plain", "coarse"], "price": [900, 300, 100]})
    >>> meters["meter.noise_pct"] = [0.1, 0.3, 1]
    >>> table = compare(Scenario(set={"dut.resistance": "10 ohm"}), designs=meters, cost="price")
    >>> table["verdict"].tolist(), table.attrs["cheapest"]
    (['holds', 'holds', 'fails'], 'plain')
    """
    if (vary is None) != (samples is None):
        raise refusal("only one of vary and samples is given", "give both")
    if vary is not None and designs is not None:
        raise refusal("both designs and vary are given", "keep one of the two")
    if vary is not None and per is not None:
        raise refusal("both per and vary are given", "keep one of the two")
    crossed = entries("per", per)
    for key in {key_of(name) for name in crossed} & {
        key_of(name) for name in entries("set", set) | entries("sweep", sweep)
    }:
        raise refusal(f"{key} is given twice", "give it once, under set, sweep or per")
    presets = [preset] if isinstance(preset, str) else list(preset)
    if scenarios is None and not presets:
        has_designs = designs is not None or vary is not None or bool(crossed)
        presets = ["paper"] if has_designs else ["paper", "bench", "improved"]
    given = [] if scenarios is None else named(scenarios)
    entrants = []
    for name, scenario in given + [(name, Scenario.preset(name)) for name in presets]:
        own = scenario.replace(set=set, sweep=sweep)._with_designs(designs, cost)
        own = own.replace(set=run_keys(set, trials=trials, seed=seed, precision=precision))
        if crossed:
            own = own.replace(sweep=crossed)._then("with_designs_per", [*map(key_of, crossed)])
        if vary is not None and samples is not None:
            own = own.sample(vary, samples)
        entrants.append((name, own._native))
    warn(dict.fromkeys(text for _, native in entrants for text in native.validate_each_design()))
    with running(threads, progress, estimator) as runner:
        answer, cost, cheapest = _native.compare(runner, entrants, cost, out)
    table = frame(answer, as_table(designs))
    if cost is not None:
        table.attrs["cheapest"] = cheapest
    return table
