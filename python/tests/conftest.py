import io
import os
import shlex
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).parents[2]


class Command:
    """The `rollett` command that the package installed."""

    path = shutil.which("rollett", path=sysconfig.get_path("scripts"))

    def run(self, line):
        # readline exports a width, to which the command would wrap its text.
        env = {name: value for name, value in os.environ.items() if name != "COLUMNS"}
        arguments = [self.path, *shlex.split(line)]
        return subprocess.run(
            arguments, capture_output=True, encoding="utf-8", check=False, env=env
        )

    def agrees(self, line, table):
        """Asserts that the command's CSV has the table's columns, and its values to the bit."""
        done = self.run(line)
        assert done.returncode in (0, 1), done.stderr
        written = pd.read_csv(io.StringIO(done.stdout), dtype=str, keep_default_na=False)
        assert list(written) == list(table)
        assert len(written) == len(table) > 0
        for name, column in table.reset_index(drop=True).items():
            expected = written[name]
            if pd.api.types.is_numeric_dtype(column):
                expected = expected.map(lambda cell: float(cell or "nan"))
            pd.testing.assert_series_equal(column, expected, check_dtype=False, check_exact=True)
        return done


@pytest.fixture
def command():
    return Command()


@pytest.fixture
def root():
    return ROOT


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    """Each test runs in a folder of its own, with a copy of data/."""
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    return tmp_path
