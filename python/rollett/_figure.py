"""`plot`, and its figure."""

from __future__ import annotations

import os
import pathlib
from collections.abc import Callable, Mapping, Sequence
from typing import Literal, TypeAlias

import pandas as pd

from . import _frames, _native, _quantities, _values
from ._errors import refusal, warn
from ._scenario import entries
from ._values import Path, Value

Results: TypeAlias = pd.DataFrame | Path | Mapping[str, pd.DataFrame] | Sequence[Path]


class Figure:
    """A finished figure, which a notebook shows."""

    def __init__(self, figure: _native.Figure) -> None:
        self._figure, self._png_warnings = figure, figure.png_warnings()

    def to_svg(self) -> str:
        """The figure as SVG."""
        return self._figure.to_svg()

    def to_png(self) -> bytes:
        """The figure as a PNG file's bytes. A warning names any text that its font cannot show."""
        warn(self._png_warnings)
        return self._figure.to_png()

    def save(self, path: Path) -> pathlib.Path | None:
        """Writes an .svg or .png file. Returns where an earlier, different one is kept."""
        if pathlib.Path(path).suffix.lower() == ".png":
            warn(self._png_warnings)
        return self._figure.save(path)

    def __reduce__(self) -> tuple[Callable[[str, bytes], Figure], tuple[str, bytes], object]:
        state = {"_png_warnings": self._png_warnings}
        return of_images, (self.to_svg(), self._figure.to_png()), state

    def __repr__(self) -> str:
        return "<Figure; save() writes it as SVG or PNG>"

    def _repr_svg_(self) -> str:
        return self.to_svg()


def of_images(svg: str, png: bytes) -> Figure:
    """A figure that was pickled."""
    return Figure(_native.Figure(svg, png))


def plot(
    results: Results,
    x: str | None = None,
    *,
    y: str | None = None,
    by: str | None = None,
    value: str | None = None,
    where: Mapping[str, Value] | None = None,
    limit: str | None = None,
    title: str | None = None,
    x_range: str | tuple[Value, Value] | None = None,
    y_range: str | tuple[Value, Value] | None = None,
    size: tuple[int, int] | str | None = None,
    x_label: str | None = None,
    y_label: str | None = None,
    panels: bool = False,
    subtitle: str | None = None,
    x_scale: Literal["linear", "log"] | None = None,
    y_scale: Literal["linear", "log"] | None = None,
) -> Figure:
    """Draws the bound against the key `x`, at its worst over all keys that are not shown.

    A budget, a comparison, its influence and a boundary from `solve(per=…)` need no `x`.

    results           A study's DataFrame, which may be filtered, or a file that the command wrote.
                      A dict of DataFrames or a list of files gives one series for each.
    y, by             A second key: a heat map or a point for each sampled design, or one curve
                      for each of its values.
    value             Another column to show.
    where             Only the rows with these values, like {"frequency": "1 GHz"}.
    limit             Like "2 %", in place of the claim's.
    x_range, y_range  The ends of an axis, like "0..10 %" or (10, 50).
    size              Width and height in pixels, or a printed size: "88x66mm", "3.5in", "column".
    x_label, y_label  The name of an axis, to which its unit is added.
    panels            Draws a comparison as one panel for each key, as sampled designs are anyway.
    subtitle          Replaces the remarks under the title. "" leaves no line there.
    x_scale, y_scale  "linear" or "log", in place of the spacing that suits the values.

    >>> import rollett
    >>> table = rollett.sweep(set={"frequency": "1 GHz"}, trials=500)
    >>> plot(table, "dut.resistance", by="dut.package").to_svg()[:4]
    '<svg'
    """
    if y is not None and by is not None:
        raise refusal("both y and by are given", "give y for a heat map, or by for curves")
    texts = {"x": x, "y": y, "by": by, "value": value, "limit": limit, "title": title}
    texts |= {"x_range": range_text(x_range), "y_range": range_text(y_range)}
    texts |= {"x_label": x_label, "y_label": y_label, "size": size_text(size)}
    texts |= {"subtitle": subtitle, "x_scale": x_scale, "y_scale": y_scale}
    conditions = [(name, _values.text(name, own)) for name, own in entries("where", where).items()]
    request = {**_values.texts(texts), "conditions": conditions, "panels": bool(panels)}
    figure = _native.plot(tables(results), request)
    warn(figure.warnings())
    return Figure(figure)


def size_text(size: tuple[int, int] | str | None) -> str | None:
    if size is None or isinstance(size, str):
        return size
    if len(size) != 2 or min(size) < 1:
        raise refusal(f"size is {size}", "give a width and a height in pixels")
    return "x".join(str(pixels) for pixels in size)


def range_text(ends: str | tuple[Value, Value] | None) -> str | None:
    if ends is None or isinstance(ends, str):
        return ends
    return "..".join(_values.text("a range", end) for end in _quantities.items(ends))


def plain_columns(table: pd.DataFrame) -> _native._Frame:
    """Refuses a key's column that holds quantities, as a figure would take them for names."""
    for name, column in table.items():
        if _values.is_numeric_column(name) and (found := _quantities.quantity(column)):
            remedy = "give plain numbers in the unit that ends the column's name"
            raise refusal(f"{name} holds quantities in {found.unit}", remedy)
    return _frames.columns(table)


def tables(
    results: Results,
) -> list[Path] | list[tuple[str, _native._Frame, list[float | None], str]]:
    """The files, or each DataFrame with its name, its claim and its rig."""
    match results:
        case pd.DataFrame():
            return tables({"results": results})
        case str() | os.PathLike():
            return [results]
        case Mapping() if results and all(isinstance(t, pd.DataFrame) for t in results.values()):
            return [
                (
                    str(name),
                    plain_columns(table),
                    [table.attrs.get(n) for n in _frames.CLAIM],
                    str(table.attrs.get("rig", "")),
                )
                for name, table in results.items()
            ]
        case [_, *_] if all(isinstance(path, str | os.PathLike) for path in results):
            return list(results)
    raise TypeError("results are a DataFrame, a dict of them, a path or a list of paths")
