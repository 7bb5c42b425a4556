"""Random benches, against scikit-rf's cascade and matching."""

import numpy as np
import pytest
import skrf
from skrf_bench import READINGS, Bench, paper_estimate

import rollett

# A random bench need not be a sensible one.
pytestmark = pytest.mark.filterwarnings("ignore::rollett.RollettWarning")


def random_two_port(random):
    """Passive, hence stable, and neither matched nor reciprocal."""
    magnitudes = random.uniform([[0, 0.02], [0.5, 0]], [[0.3, 0.3], [0.95, 0.3]])
    s = magnitudes * np.exp(2j * np.pi * random.random((2, 2)))
    s /= max(1, np.linalg.norm(s, 2) / 0.97)
    hertz = random.uniform(1e8, 2e9)
    return skrf.Network(f=[hertz], f_unit="Hz", s=s[None], z0=50, name="random")


def random_bench(seed):
    random = np.random.default_rng(seed)
    draw, two_port = random.uniform, random_two_port(random)
    always = {
        "two_port.touchstone": two_port,
        "frequency_hz": two_port.f[0],
        "method": ["impedance", "admittance"][seed % 2],
        "dut.resistance_ohm": draw(5, 200),
        "dut.inductance_h": draw(1e-9, 30e-9),
        "standard.resistance_ohm": draw(20, 100),
    }
    sometimes = {
        "dut.package": random.choice(["0402", "0603"]),
        "dut.inductor_q": draw(20, 200),
        "dut.reactance_ohm": draw(-100, 100),
        "standard.package": random.choice(["0402", "0603"]),
        "fixture.resistance_ohm": draw(0, 2),
        "fixture.inductance_h": draw(0, 3e-9),
        "fixture.capacitance_f": draw(0, 1e-12),
        "fixture.shunt_ohm": draw(10, 200),
        "resonator.q": draw(50, 1000),
        "switch.loss_db": draw(0, 0.3),
        "matching.loss_db": draw(0, 0.3),
        "matching.far_loss_db": draw(0, 0.3),
        "matching.centre": complex(draw(35, 70), draw(-25, 25)),
    }
    return always | {key: value for key, value in sometimes.items() if random.random() < 0.7}


def check(keys, tolerance):
    bench = Bench(keys)
    expected = bench.readings()
    simulated = rollett.simulate(rollett.Scenario(), set=keys, exact=True)
    assert simulated[READINGS].to_numpy()[0] == pytest.approx(expected, rel=tolerance, abs=0)

    actual, recovered = ("actual_ohm", "re_z_ohm") if bench.is_series else ("actual_s", "re_y_s")
    assert simulated[actual][0] == pytest.approx(bench.part("dut").real, rel=1e-9, abs=0)
    return rollett.estimate(simulated)[recovered][0], expected, bench.part("standard").real


@pytest.mark.parametrize("seed", range(60))
def test_tuners_matched_for_each_reading(seed):
    estimate, readings, standard = check(random_bench(seed), 1e-9)
    assert estimate == pytest.approx(paper_estimate(readings, standard), rel=1e-6, abs=0)


def random_strays(seed):
    draw = np.random.default_rng(seed).uniform
    return {
        "holder.capacitance_f": draw(0, 1e-13),
        "holder.inductance_h": draw(0, 2e-9),
        "resonator.capacitance_f": draw(0, 1e-13),
        "fixture.delay_s": draw(0, 3e-10),
    }


@pytest.mark.parametrize("seed", range(400, 440))
def test_strays(seed):
    mode = {"matching.mode": "once"} if seed % 5 == 0 else {}
    check(random_bench(seed) | random_strays(seed) | mode, 1e-8)


@pytest.mark.parametrize("seed", range(100, 110))
def test_tuners_matched_once(seed):
    check(random_bench(seed) | {"matching.mode": "once"}, 1e-8)


@pytest.mark.parametrize("seed", range(200, 210))
def test_fixed_terminations(seed):
    ends = {"matching.mode": "fixed", "matching.source": 30 + 12j, "matching.load": 70 - 25j}
    check(random_bench(seed) | ends, 1e-9)


@pytest.mark.parametrize("seed", range(300, 304))
def test_tuners_out_of_reach(seed):
    unlimited = random_bench(seed) | {"fixture.inductance_h": 30e-9}
    keys = unlimited | {"matching.vswr": 2.5}
    _, readings, _ = check(keys, 1e-6)
    assert (readings < 0.99 * Bench(unlimited).readings()).any()
