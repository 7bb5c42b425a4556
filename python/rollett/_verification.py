"""`verify`, and its answer."""

from __future__ import annotations

import html
import pathlib
from functools import cached_property

import pandas as pd

from . import _native
from ._designs import Designs
from ._errors import warn
from ._frames import frame
from ._pickled import SavedReport
from ._progress import Progress, running
from ._scenario import Axes, Scenario, Settings, prepared
from ._values import Path

TEXT_WIDTH = 100


class Verification:
    """The answer of `verify`. A notebook shows it as the report, and `print` as the command does."""

    def __init__(self, report: _native.Report) -> None:
        self._report = report
        self._files: _native.Report | SavedReport = report
        self._verdict, self._text = report.verdict(), report.text(TEXT_WIDTH).rstrip()

    @property
    def verdict(self) -> str:
        """That of the worst point: "holds", "undecided" or "fails"."""
        return self._verdict

    @property
    def holds(self) -> bool:
        """Whether the claim holds at every point."""
        return self.verdict == "holds"

    @cached_property
    def results(self) -> pd.DataFrame:
        """One row for each point, as `sweep` gives them."""
        return frame(self._report.results())

    @cached_property
    def requirements(self) -> pd.DataFrame:
        """For each error source, the largest `value` that keeps the claim, in its `unit`."""
        return frame(self._report.requirements())

    @cached_property
    def presets(self) -> pd.DataFrame:
        """The verdicts of the method's three rigs, without strays and with them.

        Like `statements` and `instruments`, it is empty unless the scenario is the paper's.
        """
        return frame(self._report.presets())

    @cached_property
    def statements(self) -> pd.DataFrame:
        """Each thing that the paper says, with its `verdict`: "yes", "ideal" or "no"."""
        return frame(self._report.statements())

    @cached_property
    def instruments(self) -> pd.DataFrame:
        """The worst bounds of the method and of its rivals, in the same holder and resonator."""
        return frame(self._report.instruments())

    @cached_property
    def budget(self) -> pd.DataFrame | None:
        """The budget at the worst point. None if that point cannot be measured."""
        answer = self._report.budget()
        return None if answer is None else frame(answer)

    def to_html(self) -> str:
        """The report, as one page that needs no other file."""
        return self._files.to_html()

    def save(self, folder: Path = "rollett-out") -> pathlib.Path | None:
        """Writes the files that `rollett verify` writes.

        Returns the subfolder that an earlier, different run was moved to.
        """
        return self._files.save(folder)

    def __getstate__(self) -> dict[str, object]:
        """The tables and the files, in place of the library's report that they come from."""
        members = vars(Verification).items()
        tables = [name for name, member in members if isinstance(member, cached_property)]
        state = vars(self) | {name: getattr(self, name) for name in tables}
        if "_report" in state:
            state["_files"] = SavedReport.of(state.pop("_report"))
        return state

    def __bool__(self) -> bool:
        """`holds`, so that `assert verify(...)` cannot pass on a failed claim."""
        return self.holds

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles out of the notebook.
        style = "width: 100%; height: 48rem; border: 1px solid #d4d4d4; resize: vertical"
        page = html.escape(self.to_html())
        return f'<iframe title="Report" sandbox style="{style}" srcdoc="{page}"></iframe>'


def verify(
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
) -> Verification:
    """Says whether the claim holds at every point, on what assumptions, and with what to spare.

    Nothing is written before `save`. `help(rollett)` explains the arguments.

    >>> rig = Scenario(set={"dut.resistance": "10 ohm", "meter.noise": "0.5 %"})
    >>> found = verify(rig, trials=2000)
    >>> found.holds, found.budget["source"].tolist()
    (False, ['meter.noise'])
    """
    native = prepared(
        scenario, preset, set, sweep, designs, trials=trials, seed=seed, precision=precision
    )
    with running(threads, progress) as runner:
        report = _native.verify(runner, native)
    warn(report.warnings())
    return Verification(report)
