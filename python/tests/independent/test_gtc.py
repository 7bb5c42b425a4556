"""Uncertainty budgets, against GTC's propagation through the readings of scikit-rf's bench."""

import numpy as np
import pytest
from error_sources import IDEAL, LOSSY, RESONATED, SEVEN, TWELVE, drawn, noisy_readings
from GTC import component, type_b, uncertainty, ureal
from skrf_bench import Bench, paper_estimate

import rollett


def uncertain(shape, size):
    return ureal(0, type_b.uniform(size) if shape == "uniform" else size)


def raw_estimate(keys):
    """The paper's estimate, and the draws that it depends on."""
    draws = drawn(keys, uncertain)
    estimate = paper_estimate(noisy_readings(Bench(keys), draws), 50)
    return estimate, {key: own for key, own in draws.items() if uncertainty(own[0])}


def check(keys, estimate, draws):
    percent = 100 * estimate / keys["dut.resistance_ohm"]
    expected = {
        key: np.linalg.norm([component(percent, draw) for draw in draws[key]]) for key in draws
    }
    budget = rollett.budget(rollett.Scenario(), set=keys, trials=1000)
    assert dict(zip(budget["source"], budget["u_pct"])) == pytest.approx(expected, rel=1e-3)
    assert budget["combined_pct"][0] == pytest.approx(uncertainty(percent), rel=1e-3)
    return expected, uncertainty(percent)


def test_the_budget_that_the_rust_tests_quote():
    sources, combined = check(IDEAL | SEVEN, *raw_estimate(IDEAL | SEVEN))
    quoted = [0.5773503, 0.01485166, 0.4799616, 0.002927592, 0.3227644, 1.8928662, 0.512611]
    assert [*sources.values(), combined] == pytest.approx([*quoted, 2.124574], rel=1e-5)


@pytest.mark.parametrize("rig", [IDEAL, LOSSY, RESONATED], ids=["ideal", "lossy", "resonated"])
def test_budget_of_twelve_sources(rig):
    check(rig | TWELVE, *raw_estimate(rig | TWELVE))


def test_budget_with_the_correction():
    def shown(ohms):
        return paper_estimate(Bench(RESONATED | {"dut.resistance_ohm": ohms}).readings(), 50)

    raw, draws = raw_estimate(RESONATED | TWELVE)
    resonator = abs(Bench(RESONATED).part("dut").imag) / RESONATED["resonator.q"]
    rest, slope = shown(10) - resonator - 10, (shown(10.001) - shown(9.999)) / 0.002
    first, second = (uncertain("uniform", 0.2) for _ in range(2))
    corrected = 10 + (raw - shown(10)) / slope - resonator * first - rest * second
    keys = RESONATED | TWELVE | {"correction.mode": "model", "correction.tolerance": "20 %"}
    check(keys, corrected, draws | {"correction.tolerance": [first, second]})
