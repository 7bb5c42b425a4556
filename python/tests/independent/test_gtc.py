"""Uncertainty budgets, against GTC's propagation through the readings of scikit-rf's bench."""

import numpy as np
import pytest
from error_sources import IDEAL, LOSSY, RESONATED, SEVEN, TWELVE, drawn, noisy_readings
from GTC import component, dof, reporting, set_correlation, type_b, uncertainty, ureal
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
@pytest.mark.filterwarnings("ignore:the expanded uncertainty leaves out a bias")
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


def test_budget_with_correlations_and_degrees_of_freedom():
    """The hardware enters GTC through the slopes of scikit-rf's readings."""
    rig, step = LOSSY | {"standard.resistance_ohm": 50}, 1e-4
    values = {
        "matching.loss_db": ureal(0, 0.01, independent=False),
        "switch.loss_db": ureal(0, 0.02, independent=False),
        "standard.resistance_ohm": ureal(0, 1, df=5),
    }
    set_correlation(-0.6, values["matching.loss_db"], values["switch.loss_db"])
    readings = list(Bench(rig).readings())
    for column, value in values.items():
        above, below = (Bench(rig | {column: rig[column] + x}).readings() for x in (step, -step))
        readings = [own + float(s) * value for own, s in zip(readings, (above - below) / step / 2)]
    mismatches = [ureal(0, type_b.u_shaped(0.01)) for _ in range(3)]
    range_step = ureal(0, 0.008, df=3)
    readings = [own * 10 ** (mismatches[k % 3] / 10) for k, own in enumerate(readings)]
    readings[5] *= 1 + range_step
    percent = 100 * paper_estimate(readings, 50) / rig["dut.resistance_ohm"]

    stated = {
        "uncertain.matching.loss": "0.01 dB rms",
        "uncertain.switch.loss": "0.04 dB (k=2)",
        "uncertain.standard.resistance": {"sigma": "1 ohm", "dof": 5},
        "correlation": [{"keys": ["matching.loss", "switch.loss"], "r": -0.6}],
        "error.mismatch": {"half_width": "0.01 dB", "shape": "arcsine", "per": "arm"},
        "error.range_step": {"sigma": "0.8 %", "dof": 3, "on": ["p2"]},
    }
    with pytest.warns(rollett.RollettWarning, match="leaves out a bias"):
        budget = rollett.budget(rollett.Scenario(), set=rig | stated, trials=1000)
    rows, totals = budget.set_index("source"), budget.iloc[0]
    for column, value in values.items():
        row = rows.loc["uncertain." + column.rpartition("_")[0]]
        assert row["sensitivity"] == pytest.approx(reporting.sensitivity(percent, value), rel=1e-4)
        assert row["u_pct"] == pytest.approx(component(percent, value), rel=1e-4)
    of_mismatch = np.linalg.norm([component(percent, own) for own in mismatches])
    assert rows["u_pct"]["error.mismatch"] == pytest.approx(of_mismatch, rel=1e-4)
    squares = sum(
        component(percent, own) ** 2 for own in [*values.values(), *mismatches, range_step]
    )
    covariance_share = 100 * (1 - squares / uncertainty(percent) ** 2)
    assert rows["share_pct"]["correlations"] == pytest.approx(covariance_share, rel=1e-3)
    assert totals["combined_pct"] == pytest.approx(uncertainty(percent), rel=1e-4)
    assert totals["effective_dof"] == pytest.approx(dof(percent), rel=1e-3)
    assert totals["k"] == pytest.approx(reporting.k_factor(dof(percent)), rel=1e-4)
    expanded = reporting.k_factor(dof(percent)) * uncertainty(percent)
    assert totals["expanded_pct"] == pytest.approx(expanded, rel=2e-4)
