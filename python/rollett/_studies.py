"""The studies that answer with one table."""

from __future__ import annotations

from typing import Literal

import pandas as pd

from . import _native
from ._designs import Designs, as_table
from ._errors import refusal
from ._estimator import Estimator
from ._frames import frame
from ._progress import Progress, running
from ._scenario import Axes, Ranges, Scenario, Settings, entries, prepared, ranges, warn_replaced
from ._values import Path, is_stated, key_of

MOST_ROWS = 20_000_000
"""The most readings that `simulate` holds in memory, where they take a few gigabytes."""


def sweep(
    scenario: Path | Scenario | None = None,
    *,
    preset: str | None = None,
    set: Settings | None = None,
    sweep: Axes | None = None,
    designs: Designs | None = None,
    trials: int | None = None,
    seed: int | None = None,
    precision: str | None = None,
    threads: int | None = None,
    progress: Progress = None,
    estimator: Estimator | None = None,
) -> pd.DataFrame:
    """Runs the trials, and gives one row for each point. `help(rollett)` explains the arguments.

    `bound_pct` is the error that 95 % of measurements keep within, and `verdict` says whether that
    meets the claim.

    >>> rig = Scenario(set={"dut.resistance": "10 ohm"})
    >>> sweep(rig, sweep={"meter.noise_pct": [0.3, 0.5]})[["meter.noise_pct", "verdict"]]
       meter.noise_pct verdict
    0              0.3   holds
    1              0.5   fails
    """
    native = prepared(
        scenario, preset, set, sweep, designs, trials=trials, seed=seed, precision=precision
    )
    with running(threads, progress, estimator) as runner:
        answer = _native.sweep(runner, native)
    return frame(answer, as_table(designs))


def simulate(
    scenario: Path | Scenario | None = None,
    *,
    exact: bool = False,
    errors: bool = False,
    preset: str | None = None,
    set: Settings | None = None,
    sweep: Axes | None = None,
    designs: Designs | None = None,
    trials: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
    estimator: Estimator | None = None,
) -> pd.DataFrame:
    """Makes synthetic readings, one row for each trial, which `estimate` reads.

    Each point gets one trial unless `trials` is given. `exact` leaves out all randomness.
    `errors` gives each trial's `error_pct` instead, for any instrument. Unlike estimates from the
    readings, it includes the correction's own error.
    `help(rollett)` explains the other arguments.

    >>> readings = simulate(Scenario(set={"dut.resistance": "10 ohm"}), exact=True)
    >>> (1000 * readings[["p1x_w", "p10_w", "p1_w"]]).round(3)
       p1x_w  p10_w  p1_w
    0  6.953  4.456  8.09
    """
    if exact and errors:
        raise refusal("exact and errors exclude each other", "leave one of them out")
    if estimator is not None and not errors:
        raise refusal("readings do not depend on the estimator", "add errors=True, or leave it out")
    native = prepared(scenario, preset, set, sweep, designs, trials=trials, seed=seed)
    # A scenario's own trials are meant for statistics, and would make far too many rows.
    is_asked = trials is not None or "run.trials" in entries("set", set)
    count = int(native.number("run.trials") or 1) if is_asked else 1
    if (rows := count * native.point_count()) > MOST_ROWS:
        remedy = "use fewer trials or points, or `rollett simulate`, which streams its rows"
        raise refusal(f"{rows:,} rows are more than the limit of {MOST_ROWS:,}", remedy)
    with running(threads, progress, estimator) as runner:
        if errors:
            answer = _native.simulate_errors(runner, native, count)
        else:
            answer = _native.simulate(runner, native, count, exact)
    return frame(answer, as_table(designs))


def budget(
    scenario: Path | Scenario | None = None,
    *,
    preset: str | None = None,
    set: Settings | None = None,
    sweep: Axes | None = None,
    designs: Designs | None = None,
    trials: int | None = None,
    seed: int | None = None,
    precision: str | None = None,
    threads: int | None = None,
    progress: Progress = None,
    estimator: Estimator | None = None,
) -> pd.DataFrame:
    """Gives the uncertainty budget at the worst point, one row for each source.

    `attrs["summary"]` says what it adds up to, and whether the linear result can be trusted.
    `help(rollett)` explains the arguments.

    >>> rig = Scenario(set={"standard.tolerance": "1 %", "meter.noise": "0.01 %"})
    >>> budget(rig, trials=2000)[["source", "u_pct"]].round(2)
                   source  u_pct
    0  standard.tolerance   0.58
    1         meter.noise   0.02
    """
    native = prepared(
        scenario, preset, set, sweep, designs, trials=trials, seed=seed, precision=precision
    )
    with running(threads, progress, estimator) as runner:
        answer = _native.budget(runner, native)
    return frame(answer, as_table(designs))


def solve(
    scenario: Path | Scenario | None = None,
    *,
    key: str,
    per: str | Axes | None = None,
    edge: Literal["largest", "smallest"] | None = None,
    preset: str | None = None,
    set: Settings | None = None,
    sweep: Axes | None = None,
    designs: Designs | None = None,
    trials: int | None = None,
    seed: int | None = None,
    precision: str | None = None,
    threads: int | None = None,
    progress: Progress = None,
    estimator: Estimator | None = None,
) -> pd.DataFrame:
    """Finds the limiting value of `key`, at which the claim still holds at every point.

    `per` solves at each value of a swept key; `{key: values}` sweeps that key too. Where the claim
    holds between two values, `edge` picks one. Where it holds in several ranges, the column
    `windows` lists them. `attrs["summary"]` has the result in words.
    `help(rollett)` explains the other arguments.

    >>> found = solve(Scenario(), key="standard.tolerance", per={"claim.limit_pct": [1, 2]})
    >>> found["standard.tolerance_pct"].round(1).tolist()
    [1.1, 2.1]
    """
    if per is not None and not isinstance(per, str):
        traced = entries("per", per)
        if len(traced) != 1:
            raise refusal(f"per has {len(traced)} keys", "give one key and its values")
        warn_replaced("sweep", traced.keys() & entries("sweep", sweep), "per")
        [per], sweep = traced, entries("sweep", sweep) | traced
    native = prepared(
        scenario, preset, set, sweep, designs, trials=trials, seed=seed, precision=precision
    )
    with running(threads, progress, estimator) as runner:
        answer = _native.solve(
            runner,
            native,
            key if is_stated(key_of(key)) else key_of(key),
            per and key_of(per),
            edge,
        )
    return frame(answer, as_table(designs))


def optimize(
    scenario: Path | Scenario | None = None,
    *,
    vary: Ranges,
    preset: str | None = None,
    set: Settings | None = None,
    sweep: Axes | None = None,
    designs: Designs | None = None,
    trials: int | None = None,
    seed: int | None = None,
    precision: str | None = None,
    threads: int | None = None,
    progress: Progress = None,
    estimator: Estimator | None = None,
) -> pd.DataFrame:
    """Finds the values that minimise the worst bound.

    `vary` gives each key its range, as "5..500 ohm" or as a pair of values. `attrs["summary"]` has
    the result in words. `help(rollett)` explains the other arguments.

    >>> rig = Scenario(set={"dut.resistance": "10 ohm", "meter.noise": "0.3 %"})
    >>> best = optimize(rig, vary={"fixture.shunt_ohm": (2, 200)}, trials=2000)
    >>> bool(best["bound_pct"][0] < best["bound_before_pct"][0])
    True
    """
    native = prepared(
        scenario, preset, set, sweep, designs, trials=trials, seed=seed, precision=precision
    )
    with running(threads, progress, estimator) as runner:
        answer = _native.optimize(runner, native, ranges(vary))
    return frame(answer, as_table(designs))
