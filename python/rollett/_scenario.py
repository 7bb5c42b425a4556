"""Scenarios, and the list of their keys."""

from __future__ import annotations

import os
import pathlib
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import pandas as pd

from . import _designs, _native, _quantities, _values
from ._designs import Designs
from ._errors import refusal, warn
from ._native import Scenario as NativeScenario
from ._values import Path, Value

Settings: TypeAlias = Mapping[str, Any]
Axes: TypeAlias = Mapping[str, Any]
Ranges: TypeAlias = Mapping[str, str | Sequence[str | float]]
Step: TypeAlias = tuple[str, tuple[Any, ...]]
"""A method of the library's scenario, and its arguments."""


class Scenario:
    """A rig, a claim about it, and the points at which to test that claim.

    `Scenario()` is the ideal rig at one point, as an empty scenario file is. A scenario never
    changes; `replace` gives a new one. A pickle of it holds its networks and a copy of each file.

    >>> bench = Scenario.preset("bench")
    >>> quiet = bench.replace(set={"meter.noise": "0.1 %", "frequency_hz": 1e9})
    >>> quiet["meter.noise"], quiet["meter.noise_pct"], quiet.points
    ('0.1 %', 0.1, 144)
    """

    _native: NativeScenario
    _steps: tuple[Step, ...] | None
    """The calls that made it, which a pickle repeats. None if one of them read a file."""

    def __init__(self, *, set: Settings | None = None, sweep: Axes | None = None) -> None:
        made = self._of(_native.Scenario(), ())._then("replace", *changes(set, sweep))
        self._native, self._steps = made._native, made._steps

    @classmethod
    def _of(cls, native: NativeScenario, steps: tuple[Step, ...] | None = None) -> Scenario:
        scenario = cls.__new__(cls)
        scenario._native, scenario._steps = native, steps
        return scenario

    def _then(self, method: str, *arguments: Any) -> Scenario:
        steps = None if self._steps is None else (*self._steps, (method, arguments))
        return self._of(getattr(self._native, method)(*arguments), steps)

    @classmethod
    def from_file(cls, path: Path) -> Scenario:
        """Reads a scenario file. Paths in it are relative to its folder."""
        return cls._of(_native.Scenario.from_file(path))

    @classmethod
    def from_toml(cls, text: str) -> Scenario:
        """Reads a scenario's text. Paths in it are relative to the current folder."""
        return cls._of(_native.Scenario(), ())._then("from_toml", text)

    @classmethod
    def preset(cls, name: str) -> Scenario:
        """A built-in scenario: "paper", "bench", "improved", "practical", or that of a rival instrument."""
        return cls._of(_native.Scenario(), ())._then("preset", name)

    def replace(
        self,
        *,
        set: Settings | None = None,
        sweep: Axes | None = None,
        designs: Designs | None = None,
    ) -> Scenario:
        """A copy with these values, axes and designs. Setting a swept key ends its sweep."""
        changed = self._then("replace", *changes(set, sweep))
        return changed._with_designs(designs, None)

    def _with_designs(self, designs: Designs | None, cost: str | None) -> Scenario:
        """Of crossed tables, the columns `cost` are summed."""
        if designs is None:
            return self
        tables = _designs.catalogues(designs)
        changed = self._then("with_designs", tables, cost)
        is_in_memory = all(isinstance(table, list) for table, _ in tables)
        return changed if is_in_memory else self._of(changed._native)

    def sample(self, vary: Ranges, samples: int) -> Scenario:
        """A copy with `samples` designs that fill the ranges of `vary` evenly.

        >>> Scenario().sample({"meter.noise": "0.1%..1%:log", "resonator.q": (50, 500)}, 32).points
        32
        """
        if samples < 1:
            raise refusal(f"samples is {samples}", "give 1 or more")
        return self._then("with_samples", ranges(vary), samples)

    @property
    def points(self) -> int:
        """The number of points: the product of the axes' lengths."""
        return self._native.point_count()

    def __getitem__(self, name: str) -> str | float | None:
        """A key's value as text, or its column's as a number. None if it has none or is swept."""
        # A spread of a plain number may be in per cent, and its own column has no suffix.
        is_spread = _values.key_of(name) == name and _values.is_stated(name)
        if _values.is_numeric_column(name) and not is_spread:
            return self._native.number(name)
        return self._native.text(_values.key_of(name))

    def to_toml(self) -> str:
        """The scenario as a file's text, with every default written out."""
        return self._native.to_toml()

    def save(self, path: Path) -> pathlib.Path | None:
        """Writes a file that the command line can run, and each Network as a file beside it.

        Returns where an earlier, different file is kept.
        """
        return self._native.save(path)

    def __reduce__(self) -> tuple[Callable[..., Scenario], tuple[Any, ...]]:
        text, files, reads_the_disk = self._native.to_portable()
        if self._steps is None or reads_the_disk:
            return unpacked, (text, files)
        return repeated, (self._steps,)

    def __copy__(self) -> Scenario:
        return self

    def __deepcopy__(self, memo: object) -> Scenario:
        return self

    def __repr__(self) -> str:
        title = self["title"]
        named = "" if title is None else f" {title!r}"
        return f"<Scenario{named} of {self.points:,} point{'' if self.points == 1 else 's'}>"


def unpacked(text: str, files: list[tuple[str, bytes]]) -> Scenario:
    return Scenario._of(_native.Scenario.from_portable(text, files))


def repeated(steps: tuple[Step, ...]) -> Scenario:
    scenario = Scenario._of(_native.Scenario(), ())
    for method, arguments in steps:
        scenario = scenario._then(method, *arguments)
    return scenario


def keys() -> pd.DataFrame:
    """Every built-in key of a scenario, with its column's name, its default, its range and its meaning.

    >>> keys().loc["meter.floor", ["column", "default"]].tolist()
    ['meter.floor_w', '0']
    """
    names = ["key", "column", "default", "range", "meaning"]
    return pd.DataFrame([fields[:-1] for fields in _native.key_fields()], columns=names).set_index(
        "key"
    )


def changes(set: Settings | None, sweep: Axes | None) -> tuple[list[Any], list[Any]]:
    """The values and the axes as the library takes them."""
    set, sweep = entries("set", set), entries("sweep", sweep)
    for key, count in Counter(map(_values.key_of, [*set, *sweep])).items():
        if count > 1:
            raise refusal(f"{key} is given twice", "give it once, under set or under sweep")
    return (
        [_values.setting(name, value) for name, value in set.items()],
        [_values.axis(name, values) for name, values in sweep.items()],
    )


def entries(option: str, given: Mapping[str, Any] | None) -> dict[str, Any]:
    """A dict, also of a pandas Series."""
    if given is None:
        return {}
    if not hasattr(given, "items"):
        raise TypeError(f"{option} takes a dict of keys and their values, not {given!r:.60}")
    return dict(given.items())


def ranges(vary: Ranges) -> list[tuple[str, str]]:
    """Each key of `vary`, with its range as the library takes it."""
    found = []
    for name, ends in entries("vary", vary).items():
        key = _values.key_of(name)
        if isinstance(ends, str):
            found.append((_values.name_for(name, [ends]), ends))
        elif _values.is_list(ends) and len(ends) == 2:
            ends = _quantities.items(ends)
            written = [_values.setting(name, end)[1] for end in ends]
            # Ends in decibels go on as they are written, so that the range is even in decibels.
            is_in_db = all(isinstance(end, str) and "db" in end.lower() for end in written)
            texts = (Scenario(set={name: end})._native.text(key) for end in ends)
            low, high = written if is_in_db else texts
            found.append((key, f"{low}..{high}"))
        else:
            raise refusal(f"{name}: {ends!r:.60} is not a range", 'give "LO..HI" or (LO, HI)')
    return found


def chosen(scenario: Path | Scenario | None, preset: str | None) -> Scenario:
    """What a study's first argument and its `preset` stand for."""
    if scenario is None:
        return Scenario.preset("paper" if preset is None else preset)
    if preset is not None:
        raise refusal("both a scenario and a preset are given", "keep one of the two")
    if isinstance(scenario, str | os.PathLike):
        return Scenario.from_file(scenario)
    if not isinstance(scenario, Scenario):
        raise TypeError(
            f"a scenario is a path or a Scenario, not {scenario!r:.60}; keys go in set="
        )
    return scenario


def prepared(
    scenario: Path | Scenario | None,
    preset: str | None,
    set: Settings | None,
    sweep: Axes | None,
    designs: Designs | None,
    **run: Value,
) -> _native.Scenario:
    """The valid scenario that a study's arguments describe. Its warnings are issued."""
    own = chosen(scenario, preset).replace(set=set, sweep=sweep, designs=designs)
    native = own.replace(set=run_keys(set, **run))._native
    warn(native.validate())
    return native


def run_keys(set: Settings | None, **run: Value) -> dict[str, Value]:
    """The keys that `trials`, `seed` and `precision` stand for, where they are given."""
    given: dict[str, Value] = {
        f"run.{name}": value for name, value in run.items() if value is not None
    }
    warn_replaced(
        "set", given.keys() & map(_values.key_of, entries("set", set)), "its own argument"
    )
    return given


def warn_replaced(argument: str, keys: Iterable[str], winner: str) -> None:
    """Says that `winner` replaces what `argument` gives these keys."""
    help = "help: keep one of the two"
    warn(f"{key} under {argument} is not used, as {winner} replaces it\n  {help}" for key in keys)
