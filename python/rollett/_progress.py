"""Sets a run up, and shows its progress in a terminal or a notebook."""

from __future__ import annotations

import html
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

from . import _native
from ._errors import refusal
from ._estimator import Estimator, checked

MOST_THREADS = 1024

Report: TypeAlias = Callable[[str, int, int], object]
"""Takes the stage, its units of work that are done, and their total."""

Progress: TypeAlias = bool | Report | None


class TerminalBar:
    def __init__(self) -> None:
        self.bar: Any = None
        self.stage: tuple[str, int] | None = None

    def __call__(self, stage: str, done: int, total: int) -> None:
        from tqdm import tqdm

        if self.stage != (stage, total):
            self.close()
            layout = "{desc:12} {bar} {percentage:3.0f} %  {remaining} left"
            self.bar = tqdm(desc=stage, initial=done, total=total, leave=False, bar_format=layout)
            self.stage = (stage, total)
        self.bar.update(done - self.bar.n)

    def close(self) -> None:
        if self.bar is not None:
            self.bar.close()


class NotebookBar:
    """Plain HTML, because tqdm's bar for notebooks needs ipywidgets."""

    def __init__(self) -> None:
        self.ipython: Any = sys.modules["IPython"]
        self.output: Any = None

    def __call__(self, stage: str, done: int, total: int) -> None:
        self.show(f'<progress value="{done}" max="{total}"></progress> {html.escape(stage)}')

    def show(self, markup: str) -> None:
        content = {"text/html": markup, "text/plain": ""}
        if self.output is None:
            self.output = self.ipython.display.display(content, raw=True, display_id=True)
        else:
            self.output.update(content, raw=True)

    def close(self) -> None:
        if self.output is not None:
            self.show("")


def in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


@contextmanager
def reporter(progress: Progress) -> Iterator[Report | None]:
    """What the `progress` option stands for. A bar is taken away at the end."""
    if progress is None:
        progress = in_notebook() or (sys.stderr is not None and sys.stderr.isatty())
    if callable(progress):
        yield progress
    elif not progress:
        yield None
    else:
        bar = NotebookBar() if in_notebook() else TerminalBar()
        try:
            yield bar
        finally:
            bar.close()


@contextmanager
def running(
    threads: int | None, progress: Progress, estimator: Estimator | None = None
) -> Iterator[_native.Runner]:
    """What the `threads`, `progress` and `estimator` options stand for."""
    if threads is not None and not 1 <= threads <= MOST_THREADS:
        raise refusal(f"threads is {threads}", f"give 1 to {MOST_THREADS}, or None for every core")
    with reporter(progress) as report:
        yield _native.Runner(
            threads or 0, report, None if estimator is None else checked(estimator)
        )
