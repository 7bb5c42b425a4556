"""`influence`: what a comparison says of its keys."""

from __future__ import annotations

import os

import pandas as pd

from . import _frames, _native
from ._errors import refusal, warn
from ._progress import Progress, running
from ._scenario import Axes, Scenario, Settings, chosen, run_keys
from ._values import Path


def influence(
    results: pd.DataFrame | Path,
    scenario: Path | Scenario | None = None,
    *,
    preset: str | None = None,
    set: Settings | None = None,
    sweep: Axes | None = None,
    trials: int | None = None,
    seed: int | None = None,
    precision: str | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> pd.DataFrame:
    """Gives each key's share of the variance in the designs' ranks, and its direction.

    `results` is a table of `compare`, whose keys are the columns before `bound_pct`. Given the
    scenario or preset of that run, with its `set` and `sweep`, the columns `keep_from` and `keep_to`
    are limits within which every mix that was run kept the claim. A file brings its own scenario.

    `attrs["summary"]` has the result in words. `help(rollett)` explains the other arguments.

    >>> import rollett
    >>> vary = {"standard.tolerance": "1%..10%", "generator.power": "1mW..9mW"}
    >>> study = Scenario(set={"run.trials": 5000}).sample(vary, 32)
    >>> influence(rollett.compare(study), study)[["key", "direction", "keep_from"]].head(2)
                      key direction keep_from
    0  standard.tolerance     lower       1 %
    1     generator.power      none      1 mW
    """
    run = run_keys(None, trials=trials, seed=seed, precision=precision)
    is_file = isinstance(results, str | os.PathLike)
    native = None
    if is_file and (scenario is not None or preset is not None or set or sweep or run):
        remedy = "give the file alone, or read it into a DataFrame"
        raise refusal("a file of results brings its own scenario", remedy)
    if scenario is not None or preset is not None:
        native = chosen(scenario, preset).replace(set=set, sweep=sweep).replace(set=run)._native
        warn(native.validate_each_design())
    elif set or sweep or run:
        raise refusal("there is no scenario to change", "give the scenario or the preset too")
    with running(threads, progress) as runner:
        answer = _native.influence(runner, _frames.source("results", results), native)
    return _frames.frame(answer)
