"""The error sources of docs/method.md, laid over the readings of scikit-rf's bench.

The arithmetic is plain, so the draws may be GTC's uncertain numbers or NumPy's arrays.
"""

import numpy as np
from skrf_bench import POWER, paper_estimate

# Each source's column, whether it is uniform or normal, and its draws in one trial.
SOURCES = {
    "standard.tolerance": ("_pct", "uniform", 1),
    "generator.tolerance": ("_pct", "uniform", 1),
    "generator.drift": ("_pct", "normal", 1),
    "meter.nonlinearity": ("_pct", "uniform", 1),
    "meter.zero": ("_w", "normal", 1),
    "meter.noise": ("_pct", "normal", 6),
    "meter.floor": ("_w", "normal", 6),
    "meter.linearity": ("_pct", "uniform", 6),
    "fixture.repeatability": ("_ohm", "normal", 6),
    "switch.imbalance": ("_db", "uniform", 3),
    "switch.repeatability": ("_db", "normal", 6),
    "switch.isolation": ("_db", "normal", 6),
}

IDEAL = {"dut.resistance_ohm": 10, "dut.inductance_h": 50e-9}
LOSSY = IDEAL | {
    "dut.inductance_h": 10e-9,
    "matching.loss_db": 0.083,
    "matching.far_loss_db": 0.096,
    "switch.loss_db": 0.08,
}
RESONATED = LOSSY | {"dut.inductance_h": 50e-9, "fixture.shunt_ohm": 15, "resonator.q": 500}

SEVEN = {
    "standard.tolerance_pct": 1,
    "generator.tolerance_pct": 5,
    "generator.drift_pct": 0.2,
    "meter.nonlinearity_pct": 2,
    "meter.zero_w": 1e-6,
    "meter.noise_pct": 0.3,
    "meter.floor_w": 1e-7,
}
TWELVE = SEVEN | {
    "meter.linearity_pct": 0.23,
    "fixture.repeatability_ohm": 0.05,
    "switch.imbalance_db": 0.005,
    "switch.repeatability_db": 0.003,
    "switch.isolation_db": 90,
}


def drawn(keys, draw):
    """Each source's draws. `draw` takes a shape, and its half-width or σ."""
    draws = {}
    for key, (unit, shape, count) in SOURCES.items():
        size = keys.get(key + unit, 0) / (100 if unit == "_pct" else 1)
        if key == "switch.isolation" and size:
            # Only the leak's part in phase with the signal acts to first order.
            size = 10 ** (-size / 20) / 2**0.5
        if key in ("meter.noise", "meter.floor"):
            size /= keys.get("meter.averages", 1) ** 0.5
        if key == "standard.tolerance" and keys.get("standard.distribution") == "normal":
            shape, size = "normal", size / 2
        draws[key] = [draw(shape, size) if size else 0 for _ in range(count)]
    return draws


def response(readings_at, reach, is_needed):
    """The relative change of reading k with x, by a polynomial through x within ±reach."""
    if not is_needed:
        return lambda k, x: 0
    nodes = np.linspace(-reach, reach, 5)
    readings = np.array([readings_at(x) for x in nodes])
    coefficients = np.polyfit(nodes, readings / readings[2] - 1, 4)[:-1].T.tolist()

    def change(k, x):
        total = 0
        for coefficient in coefficients[k]:
            total = (total + coefficient) * x
        return total

    return change


def noisy_readings(bench, draws, mismatch=(1,) * 6):
    unknown, standard, direct = bench.arms()
    by_standard = response(
        lambda x: bench.readings([unknown, standard + x * standard.real, direct]),
        0.05,
        "standard.tolerance_pct" in bench.keys,
    )
    by_contact = response(
        lambda ohms: bench.readings([unknown + ohms, standard + ohms, direct + ohms]),
        0.3,
        "fixture.repeatability_ohm" in bench.keys,
    )
    [tolerance], [power] = draws["standard.tolerance"], draws["generator.tolerance"]
    [drift], [bend], [zero] = (
        draws["generator.drift"],
        draws["meter.nonlinearity"],
        draws["meter.zero"],
    )
    readings = []
    for k, nominal in enumerate(bench.readings().tolist()):
        moved = 1 + by_standard(k, tolerance) + by_contact(k, draws["fixture.repeatability"][k])
        switch_db = draws["switch.imbalance"][k % 3] + draws["switch.repeatability"][k]
        gain = nominal / POWER * moved * mismatch[k] * 10 ** (switch_db / 10)
        amplitude = gain**0.5 + draws["switch.isolation"][k]
        incident = POWER * amplitude**2 * (1 + power) * (1 + drift * k / 5)
        sensed = incident * (1 + bend * incident / POWER) * (1 + draws["meter.linearity"][k])
        readings.append(sensed * (1 + draws["meter.noise"][k]) + draws["meter.floor"][k] + zero)
    return readings


def percent_errors(bench, trials, seed=1):
    """A plain Monte Carlo run of the paper's estimator. A failed trial gives NaN."""
    random = np.random.default_rng(seed)

    def draw(shape, size):
        return size * (
            random.uniform(-1, 1, trials) if shape == "uniform" else random.normal(size=trials)
        )

    def mismatch(k):
        """The transducer gain of a matched two-port between two small reflections."""
        parts = random.normal(size=(2, 2, trials)) * bench.number("matching.residual") / 2**0.5
        source, load = parts[0] + 1j * parts[1]
        loop = np.sqrt(nominal[k % 3] * nominal[k % 3 + 3]) / POWER * source * load
        return (1 - abs(source) ** 2) * (1 - abs(load) ** 2) / abs(1 - loop) ** 2

    nominal = bench.readings()
    factors = [mismatch(k) if "matching.residual" in bench.keys else 1 for k in range(6)]
    readings = noisy_readings(bench, drawn(bench.keys, draw), factors)
    positive = [np.where(reading > 0, reading, np.nan) for reading in readings]
    unknown, known, direct = (positive[arm] * positive[arm + 3] / POWER**2 for arm in range(3))
    has_estimate = (unknown < 1) & (known < direct) & (direct < 1)
    ratio = paper_estimate(positive, bench.part("standard").real) / bench.part("dut").real
    return np.where(has_estimate, 100 * (ratio - 1), np.nan)
