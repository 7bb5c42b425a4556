"""What stands for the library's objects in a pickle."""

from __future__ import annotations

import copyreg
import pathlib
import tempfile
from dataclasses import dataclass

from . import _native
from ._values import Path


@dataclass(frozen=True)
class SavedReport:
    """The files that a report writes."""

    files: list[tuple[str, bytes]]

    @classmethod
    def of(cls, report: _native.Report) -> SavedReport:
        with tempfile.TemporaryDirectory() as name:
            folder = pathlib.Path(name)
            report.save(folder)
            paths = sorted(path for path in folder.rglob("*") if path.is_file())
            named = [(path.relative_to(folder).as_posix(), path.read_bytes()) for path in paths]
        # Hidden files are locks, and no part of the report.
        return cls([own for own in named if not own[0].startswith(".")])

    def to_html(self) -> str:
        return dict(self.files)["report.html"].decode()

    def save(self, folder: Path) -> pathlib.Path | None:
        return _native.save_files(folder, self.files)


def network(name: str, text: str) -> _native.Network:
    return _native.network_of_text(name, text)


copyreg.pickle(_native.Network, lambda own: (network, _native.network_text(own)))
