"""Fits, quantiles and intervals, against SciPy. The Rust tests quote the values marked so."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, stats
from skrf_bench import POWER, READINGS, Bench, paper_estimate

import rollett

STANDARD = 50
CORNER = {"dut.resistance_ohm": 10, "dut.inductance_h": 50e-9}


def estimate(readings, keys):
    row = pd.DataFrame([readings], columns=READINGS).assign(pg_w=POWER, r0_ohm=STANDARD)
    return rollett.estimate(row, rollett.Scenario(), set=CORNER | keys).iloc[0]


def test_weighted_fit_and_its_consistency():
    readings = np.array([6.97e-3, 4.44e-3, 8.08e-3, 8.6e-5, 5.7e-5, 1.03e-4])
    sigma = np.hypot(0.003 * readings, 1e-6)

    def model(x):
        return np.concatenate([x[:3], x[3] * x[:3]])

    start = np.array([*readings[:3], 0.0126])
    fit = optimize.least_squares(
        lambda x: (model(x) - readings) / sigma, start, x_scale=start, xtol=1e-15
    )
    ohms, chance = paper_estimate(model(fit.x), STANDARD), stats.chi2.sf(2 * fit.cost, 2)
    assert (ohms, chance) == pytest.approx((9.833350, 0.07596), rel=1e-4)  # Quoted.

    row = estimate(
        readings, {"estimator": "weighted", "meter.noise": "0.3 %", "meter.floor": "1 uW"}
    )
    assert row["re_z_ohm"] == pytest.approx(ohms, rel=1e-4)
    # rollett takes the variances from the fit, and this takes them from the readings.
    assert row["consistency_p"] == pytest.approx(chance, rel=0.01)


def conditional_bound(ideal, seed):
    """The 95 % bound with 0.3 % noise, a 100 nW floor and a 1 % standard.

    The estimate falls as p1x rises, so the chance that it lies within a bound is a normal
    probability over that reading. Only the other six draws are sampled.
    """
    gains = np.sqrt(ideal[:3] * ideal[3:]) / POWER
    k_ideal = (1 + gains**2) / (2 * gains)

    def sigma(watts):
        return np.hypot(0.003 * watts, 1e-7)

    u = stats.qmc.Sobol(6, seed=seed).random_base2(17).clip(1e-12, 1 - 1e-12).T
    k_true = k_ideal[1] + (k_ideal[1] - k_ideal[2]) * 0.01 * (2 * u[0] - 1)
    scale = (k_true - np.sqrt(k_true**2 - 1)) / gains[1]
    true = [ideal[1] * scale, ideal[2], ideal[3], ideal[4] * scale, ideal[5]]
    p10, p1, p2x, p20, p2 = (p + sigma(p) * stats.norm.ppf(v) for p, v in zip(true, u[1:]))
    known, direct = ((POWER**2 + p) / (2 * POWER * np.sqrt(p)) for p in [p10 * p20, p1 * p2])

    def chance_below(error):
        k = direct + (known - direct) * 10 * (1 + error) / STANDARD
        p1x = (POWER * (k - np.sqrt(k**2 - 1))) ** 2 / p2x
        return stats.norm.sf(p1x, ideal[0], sigma(ideal[0])).mean()

    return optimize.brentq(lambda b: chance_below(b) - chance_below(-b) - 0.95, 0.03, 0.05)


def test_bound_of_the_corner():
    ideal = Bench(CORNER).readings()
    bounds = 100 * np.array([conditional_bound(ideal, seed) for seed in range(8)])
    assert bounds.mean() == pytest.approx(4.00605, abs=4.5 * stats.sem(bounds))  # Quoted.

    errors = {"meter.noise": "0.3 %", "meter.floor": "100 nW", "standard.tolerance": "1 %"}
    row = rollett.sweep(rollett.Scenario(), set=CORNER | errors, trials=4_000_000).iloc[0]
    standard_error = (row["bound_high_pct"] - row["bound_low_pct"]) / 3.92
    assert row["bound_pct"] == pytest.approx(bounds.mean(), abs=4.5 * standard_error)


def half_width(shape, sigma):
    """Of the 95 % interval of a shape on ±1 plus a normal."""

    def excess(x):
        def density(y):
            return shape.pdf(y) * stats.norm.cdf(x - y, scale=sigma)

        return integrate.quad(density, -1, 1, points=[0])[0] - 0.975

    return optimize.brentq(excess, 0, 3)


@pytest.mark.parametrize(
    ("name", "shape", "quoted"),
    [
        ("uniform", stats.uniform(-1, 2), 1.06897349),
        ("triangular", stats.triang(0.5, -1, 2), 0.87195132),
    ],
)
def test_interval_of_a_tolerance_plus_noise(name, shape, quoted):
    assert half_width(shape, 0.2) == pytest.approx(quoted, rel=1e-7)

    readings, noise = Bench(CORNER).readings(), {"meter.noise": "0.03 %"}
    row = estimate(readings, noise | {"standard.tolerance": "5 %", "standard.distribution": name})
    tolerance = 0.05 * 10
    expected = tolerance * half_width(shape, estimate(readings, noise)["u_ohm"] / tolerance)
    # An error in the standard divides the estimate, which skews the interval to second order.
    assert (row["high_ohm"] - row["low_ohm"]) / 2 == pytest.approx(expected, rel=0.005)
