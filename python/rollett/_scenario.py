"""Scenarios, and the list of their keys."""

from __future__ import annotations

import os
import pathlib
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import pandas as pd

from . import _frames, _native, _values
from ._errors import refusal, warn
from ._values import Path, Value

Settings: TypeAlias = Mapping[str, Any]
Axes: TypeAlias = Mapping[str, Any]
Designs: TypeAlias = pd.DataFrame | Path
Ranges: TypeAlias = Mapping[str, str | Sequence[str | float]]


class Scenario:
    """A rig, a claim about it, and the points at which to test that claim.

    `Scenario()` is the ideal rig at one point, as an empty scenario file is. A scenario never
    changes; `replace` gives a new one.

    >>> bench = Scenario.preset("bench")
    >>> quiet = bench.replace(set={"meter.noise": "0.1 %", "frequency_hz": 1e9})
    >>> quiet["meter.noise"], quiet["meter.noise_pct"], quiet.points
    ('0.1 %', 0.1, 144)
    """

    def __init__(self, *, set: Settings | None = None, sweep: Axes | None = None) -> None:
        self._native = changed(_native.Scenario(), set, sweep)

    @classmethod
    def _of(cls, native: _native.Scenario) -> Scenario:
        scenario = cls.__new__(cls)
        scenario._native = native
        return scenario

    @classmethod
    def from_file(cls, path: Path) -> Scenario:
        """Reads a scenario file. Paths in it are relative to its folder."""
        return cls._of(_native.Scenario.from_file(path))

    @classmethod
    def from_toml(cls, text: str) -> Scenario:
        """Reads a scenario's text. Paths in it are relative to the current folder."""
        return cls._of(_native.Scenario.from_toml(text))

    @classmethod
    def preset(cls, name: str) -> Scenario:
        """A built-in scenario: "paper", "bench" or "improved"."""
        return cls._of(_native.Scenario.preset(name))

    def replace(
        self,
        *,
        set: Settings | None = None,
        sweep: Axes | None = None,
        designs: Designs | None = None,
    ) -> Scenario:
        """A copy with these values, axes and designs. Setting a swept key ends its sweep."""
        native = changed(self._native, set, sweep)
        if isinstance(designs, pd.DataFrame):
            for name, column in designs.items():
                if column.dtype == object and any(isinstance(c, _values.Network) for c in column):
                    remedy = "sweep over the networks, or compare one Scenario for each"
                    raise refusal(f"designs: {name} holds networks, not paths", remedy)
            designs = with_names(designs)
        if designs is not None:
            native = native.with_designs(_frames.source("designs", designs))
        return self._of(native)

    def sample(self, vary: Ranges, samples: int) -> Scenario:
        """A copy with `samples` designs that fill the ranges of `vary` evenly.

        >>> Scenario().sample({"meter.noise": "0.1%..1%:log", "resonator.q": (50, 500)}, 32).points
        32
        """
        if samples < 1:
            raise refusal(f"samples is {samples}", "give 1 or more")
        return self._of(self._native.with_samples(ranges(vary), samples))

    @property
    def points(self) -> int:
        """The number of points: the product of the axes' lengths."""
        return self._native.point_count()

    def __getitem__(self, name: str) -> str | float | None:
        """A key's value as text, or its column's as a number. None if it has none or is swept."""
        if name in _values.NUMERIC_COLUMNS:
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

    def __deepcopy__(self, memo: object) -> Scenario:
        return self

    def __repr__(self) -> str:
        title = self["title"]
        named = "" if title is None else f" {title!r}"
        return f"<Scenario{named} of {self.points:,} point{'' if self.points == 1 else 's'}>"


def keys() -> pd.DataFrame:
    """Every key of a scenario, with its column's name, its default, its range and its meaning.

    >>> keys().loc["meter.floor", ["column", "default"]].tolist()
    ['meter.floor_w', '0']
    """
    names = ["key", "column", "default", "range", "meaning"]
    return pd.DataFrame([fields[:-1] for fields in _native.key_fields()], columns=names).set_index(
        "key"
    )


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


def changed(base: _native.Scenario, set: Settings | None, sweep: Axes | None) -> _native.Scenario:
    set, sweep = entries("set", set), entries("sweep", sweep)
    for key, count in Counter(map(_values.key_of, [*set, *sweep])).items():
        if count > 1:
            raise refusal(f"{key} is given twice", "give it once, under set or under sweep")
    return base.replace(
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
            low, high = (Scenario(set={name: end})._native.text(key) for end in ends)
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
    native = own.replace(set=run_keys(**run))._native
    warn(native.validate())
    return native


def run_keys(**run: Value) -> dict[str, Value]:
    """The keys that `trials`, `seed` and `precision` stand for, where they are given."""
    return {f"run.{name}": value for name, value in run.items() if value is not None}
