"""Threads, progress and Ctrl-C. Most runs here would take hours if it were not stopped."""

import io
import os
import signal
import subprocess
import sys
import threading
import time

import pytest

import rollett

ENDLESS = {"trials": 10**11, "threads": 2}
PATIENCE = 30
"""Seconds to wait for what should happen at once, on however busy a machine."""

posix = pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")


@pytest.fixture(autouse=True)
def interruptible():
    """A shell's background job starts with SIGINT ignored, and so would its children."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


class Enough(Exception):
    pass


def test_results_do_not_depend_on_the_threads():
    one, three = (rollett.sweep(set={"frequency": 1e9}, trials=500, threads=n) for n in [1, 3])
    assert one.equals(three)


def test_progress_advances_and_an_exception_of_its_own_ends_the_run():
    def watch(stage, done, total):
        if done > 0:
            raise Enough(stage, total)

    with pytest.raises(Enough) as stopped:
        rollett.sweep("data/corner.toml", progress=watch, **ENDLESS)
    assert stopped.value.args == ("Trials", ENDLESS["trials"])


def test_other_python_threads_run_meanwhile():
    def count():
        while not is_over.wait(0.001):
            ticks.append(None)

    def watch(*_):
        seen.append(len(ticks))
        if len(seen) == 6:
            raise Enough

    ticks, seen, is_over = [], [], threading.Event()
    threading.Thread(target=count).start()
    with pytest.raises(Enough):
        rollett.sweep("data/corner.toml", progress=watch, **ENDLESS)
    is_over.set()
    # A run that kept the GIL would let in about one tick for each call of `watch`.
    assert seen[-1] - seen[0] > 25


@pytest.mark.skipif(sys.platform != "linux", reason="counts threads in /proc")
@pytest.mark.parametrize(
    ("study", "options"),
    [
        (rollett.sweep, {}),
        (rollett.verify, {}),
        (rollett.budget, {}),
        (rollett.simulate, {"trials": 20_000_000}),
        (rollett.compare, {}),
        (rollett.solve, {"key": "meter.noise"}),
        (rollett.optimize, {"vary": {"standard.resistance": (5, 500)}}),
    ],
)
def test_ctrl_c_ends_a_study_and_its_threads(study, options):
    before, deadline = set(os.listdir("/proc/self/task")), time.monotonic() + PATIENCE
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
        study("data/corner.toml", **(ENDLESS | options))
    while set(os.listdir("/proc/self/task")) - before:
        assert time.monotonic() < deadline
        time.sleep(0.01)


@posix
def test_ctrl_c_ends_the_command(command):
    arguments = [command.path, "simulate", "data/corner.toml", "--trials", "100000000000"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        try:
            assert process.wait(PATIENCE) == -signal.SIGINT
        finally:
            process.kill()


def test_a_terminal_gets_a_bar(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

        def write(self, text):
            if "left" in text:
                raise Enough(text)
            return len(text)

    monkeypatch.setattr(sys, "stderr", Terminal())
    with pytest.raises(Enough, match=r"Trials .* 0 %"):
        rollett.sweep("data/corner.toml", **ENDLESS)
