"""A plain Monte Carlo run in NumPy, against the package and against the Rust tests' cases."""

import pathlib

import numpy as np
import pytest
import skrf
from error_sources import IDEAL, LOSSY, RESONATED, TWELVE, percent_errors
from scipy import stats
from skrf_bench import Bench, isolator

import rollett

tomllib = pytest.importorskip("tomllib")

FIXTURES = pathlib.Path(__file__).parents[3] / "tests/fixtures"
TRIALS, SIGMAS = 200_000, 4.5

# Each unit of the cases, as a column's ending and a factor.
UNITS = {"ohm": ("_ohm", 1), "nH": ("_h", 1e-9), "pF": ("_f", 1e-12), "MHz": ("_hz", 1e6)}
UNITS |= {"dB": ("_db", 1), "%": ("_pct", 1), "uW": ("_w", 1e-6)}


def stored(kind):
    """The cases of both files, less those that need the correction or many searches."""
    for file in ["cases.toml", "bench-cases.toml"]:
        for case in tomllib.loads((FIXTURES / file).read_text("utf-8"))[kind]:
            scenario = case["scenario"]
            is_hard = "correction" in scenario or "vswr" in scenario.get("matching", {})
            if kind == "exact" or not is_hard:
                yield pytest.param(case, id=case["name"])


def ohms(text):
    return complex(text.removesuffix(" ohm"))


def bench_of(scenario):
    keys = {}
    for table, content in scenario.items():
        for leaf, value in content.items() if isinstance(content, dict) else [(None, content)]:
            key = f"{table}.{leaf}" if leaf else table
            number, _, unit = str(value).partition(" ")
            if key in ("matching.source", "matching.load", "matching.centre"):
                keys[key] = ohms(value)
            elif unit in UNITS:
                keys[key + UNITS[unit][0]] = float(number) * UNITS[unit][1]
            else:
                keys[key] = value
    rated = [keys.get(f"two_port.{name}") for name in ["insertion_loss_db", "isolation_db", "vswr"]]
    two_port = isolator(keys.get("frequency_hz", 1e9), *(rated if all(rated) else []))
    if "two_port.z" in keys:
        two_port.s = skrf.network.z2s(np.vectorize(ohms)([keys["two_port.z"]]))
    return Bench(keys | {"two_port.touchstone": two_port})


def check(errors, found, their_trials):
    """Each share is binomial, so the standard errors need no assumption about the shape."""
    weight = np.sqrt(1 / len(errors) + 1 / their_trials)

    def assert_share(events, share):
        spread = np.sqrt(max(share * (1 - share), 1 / len(errors)))
        assert events.mean() == pytest.approx(share, abs=SIGMAS * spread * weight)

    assert_share(abs(errors) <= found["bound_pct"], 0.95)
    if "within_pct" in found:
        assert_share(abs(errors) <= 5, found["within_pct"] / 100)
    assert_share(np.isnan(errors), found.get("failed_pct", 0) / 100)
    if not found.get("failed_pct"):
        # The files have four or five decimals.
        error = SIGMAS * errors.std() * weight
        assert errors.mean() == pytest.approx(found["bias_pct"], abs=error + 5e-6)
        error *= np.sqrt(stats.kurtosis(errors) + 2) / 2
        assert errors.std() == pytest.approx(found["std_pct"], abs=error + 5e-6)


@pytest.mark.parametrize("case", list(stored("exact")))
def test_stored_readings(case):
    bench = bench_of(case["scenario"])
    tolerance = 1e-6 if "matching.vswr" in bench.keys else 1e-9
    assert bench.readings() == pytest.approx(case["readings"], rel=tolerance, abs=0)


@pytest.mark.parametrize("case", list(stored("random")))
def test_stored_statistics(case):
    check(percent_errors(bench_of(case["scenario"]), TRIALS), case, 1_000_000)


@pytest.mark.parametrize("rig", [IDEAL, LOSSY, RESONATED], ids=["ideal", "lossy", "resonated"])
@pytest.mark.filterwarnings("ignore:the reverse readings sink")
def test_statistics_of_twelve_sources(rig):
    row = rollett.sweep(rollett.Scenario(), set=rig | TWELVE, trials=TRIALS).iloc[0].to_dict()
    row["failed_pct"] = 100 * row["failed"] / TRIALS
    check(percent_errors(Bench(rig | TWELVE), TRIALS), row, TRIALS)
