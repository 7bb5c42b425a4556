"""A tuned Numba peer for `rollett sweep --preset improved`: 1,440 points of 100,000 trials.

    pip install numpy numba
    python race_improved.py

Prints one JSON line. The clock leaves out imports and compilation. Like rollett, it works in single
precision on every core, shares its draws between points, reads the standard's and the direct arm
once for each frequency, and tabulates the correction. No point of this grid is beyond the tuners'
reach, so it leaves that out.
"""

import itertools
import json
import time
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
from race import CORES, Statistics, Values, statistics

TRIALS = 100_000
FREQUENCIES = np.linspace(0.1e9, 1e9, 10)
PACKAGES = [(0.1209e-9, 0.0392e-12), (0.0267e-9, 0.0403e-12)]
INDUCTANCES = [3e-9, 5e-9, 10e-9, 20e-9, 35e-9, 50e-9]
RESISTANCES = np.linspace(10, 120, 12)

PAD_DB, FAR_GAIN, RATIO = 0.083 + 0.08, 10 ** (-2 * 0.096 / 10), 10 ** (19 / 20)
SHUNT, RESONATOR_Q, STANDARD_TOLERANCE = 15.0, 500.0, 0.01
IMBALANCE, REPEATABILITY, LINEARITY = 0.005 * np.log(10) / 10, 0.003 * np.log(10) / 10, 0.0023

f32 = np.float32
# Readings are in units of the generator's power.
NOISE, FLOOR, LEAK, CORRECTION = f32(0.003), f32(1e-5), f32(10 ** (-90 / 20) / 2**0.5), f32(0.2)
RELATIVE = NOISE**2 + LINEARITY**2 / 3 + REPEATABILITY**2
LEAK_WEIGHT, FLOOR_WEIGHT, ONE = f32(4 * LEAK**2 / RELATIVE), f32(FLOOR**2 / RELATIVE), f32(1)

inlined = numba.njit(fastmath=True, error_model="numpy", inline="always")
compiled = numba.njit(fastmath=True, error_model="numpy", nogil=True)


def chain(s11: complex, s12: complex, s21: complex) -> Values:
    """The ABCD matrix of a symmetric two-port at 50 Ω."""
    both = s12 * s21
    outer = (1 + s11) * (1 - s11) + both
    rows = [[outer, 50 * ((1 + s11) ** 2 - both)], [((1 - s11) ** 2 - both) / 50, outer]]
    return np.array(rows) / (2 * s21)


class Bench:
    """The rig at one frequency."""

    def __init__(self, frequency: float) -> None:
        self.omega = 2 * np.pi * frequency
        turn, through = np.exp(-1j * self.omega * 1e-9), 10 ** (-PAD_DB / 20)
        isolator = chain(0.2 / 2.2, 0.1 * turn, 10 ** (-1 / 20) * turn)
        pad = chain(0, through, through)
        back = np.array([[1, 0], [1 / SHUNT, 1]]) @ isolator @ pad
        self.direct, self.per_ohm = pad @ back, pad @ np.array([[0, 1], [0, 0]]) @ back
        self.standard = self.chip(50, PACKAGES[0])

    def chip(self, ohms: float, package: tuple[float, float]) -> Values:
        film = ohms + 1j * self.omega * package[0]
        return film / (1 + film * 1j * self.omega * package[1])

    def gain(self, arm: Values) -> Values:
        """The geometric mean of both directions' gains at the conjugate match."""
        a, b, c, d = (
            t + arm * dt for t, dt in zip(self.direct.flat, self.per_ohm.flat, strict=True)
        )
        k = (a * np.conj(d) + b * np.conj(c)).real * RATIO
        return FAR_GAIN / (k + np.sqrt(k * k - 1))

    def shown(self, arm: Values) -> Values:
        k = [(1 + g * g) / (2 * g) for g in map(self.gain, [arm, self.standard, 0])]
        return self.standard.real * (k[0] - k[2]) / (k[1] - k[2])


# Numba vectorises a loop only if it reads few arrays, so a trial takes three passes.
@compiled
def readings(roots: Values, leak: Values, quadrature: Values, path: Values, n: Values) -> Values:
    """Readings from the roots of their gains: one for all trials, or one for each."""
    gain = ((roots + leak) ** 2 + quadrature) * path
    for i in range(TRIALS):
        gain[i] += n[i] * np.sqrt(NOISE * NOISE * gain[i] * gain[i] + FLOOR * FLOOR)
    return gain


@inlined
def project(f: Values, r: Values, q: Values) -> Values:
    """The fitted forward reading of an arm, and its weight."""
    own = f * f + LEAK_WEIGHT * f + FLOOR_WEIGHT
    weight = ONE / (q * q * (own + f * f) + q * LEAK_WEIGHT * f + FLOOR_WEIGHT)
    return f + q * own * weight * (r - q * f), weight


@inlined
def ratio(fx: Values, rx: Values, f0: Values, r0: Values, fd: Values, rd: Values) -> Values:
    """Re Z_X / Re Z_0 by the weighted fit."""
    q = (rx + r0 + rd) / (fx + f0 + fd)
    (x, wx), (s, ws), (d, wd) = project(fx, rx, q), project(f0, r0, q), project(fd, rd, q)
    q = (wx * x * rx + ws * s * r0 + wd * d * rd) / (wx * x * fx + ws * s * f0 + wd * d * fd)
    x, s, d = project(fx, rx, q)[0], project(f0, r0, q)[0], project(fd, rd, q)[0]
    return s * (d - x) * (ONE - q * x * d) / (x * (d - s) * (ONE - q * s * d))


@compiled
def ratios(fx: Values, rx: Values, f0: Values, r0: Values, fd: Values, rd: Values) -> Values:
    for i in range(TRIALS):
        fx[i] = ratio(fx[i], rx[i], f0[i], r0[i], fd[i], rd[i])
    return fx


@compiled
def errors(found: Values, point: Values, u: Values, v: Values) -> Values:
    standard, actual, resonator, centre, c3, c2, c1, c0 = point
    for i in range(TRIALS):
        raw = standard * found[i]
        t = raw - centre
        solved = ((c3 * t + c2) * t + c1) * t + c0
        own = resonator * u[i] + (raw - resonator - solved) * v[i]
        found[i] = (solved - CORRECTION * own - actual) / actual
    return found


def arm_draws(rng: np.random.Generator) -> list[Values]:
    """For each direction, the draws that `readings` takes."""
    imbalance = IMBALANCE * rng.uniform(-1, 1, TRIALS)

    def direction() -> Values:
        n = rng.standard_normal((4, TRIALS), f32)
        path = np.exp(imbalance + REPEATABILITY * n[2]) * (
            1 + LINEARITY * rng.uniform(-1, 1, TRIALS)
        )
        return np.array([LEAK * n[0], (LEAK * n[1]) ** 2, path, n[3]], f32)

    return [direction(), direction()]


def arm(gain: Values, draws: list[Values]) -> list[Values]:
    """The forward and the reverse readings."""
    ways = zip([RATIO, 1 / RATIO], draws, strict=True)
    return [readings(np.sqrt(gain * way).astype(f32), *own) for way, own in ways]


def run(frequencies: Values) -> list[Statistics]:
    rng = np.random.Generator(np.random.SFC64(1))
    unknown, standard, direct = (arm_draws(rng) for _ in range(3))
    uniform = rng.uniform(-1, 1, (3, TRIALS)).astype(f32)

    def at(frequency: float) -> list[Statistics]:
        bench = Bench(frequency)
        drawn = bench.standard + bench.standard.real * STANDARD_TOLERANCE * uniform[2]
        others = [*arm(bench.gain(drawn), standard), *arm(bench.gain(0), direct)]

        def summarise(package: tuple[float, float], henries: float, ohms: float) -> Statistics:
            part = bench.chip(ohms, package) + 1j * bench.omega * henries
            resonator = abs(part.imag) / RESONATOR_Q
            nodes = part.real * np.array([1, 0.92, 0.96, 1.08])
            raws = bench.shown(nodes + resonator)
            cubic = np.linalg.solve(np.vander(raws - raws[0]), nodes)
            point = np.array([bench.standard.real, part.real, resonator, raws[0], *cubic], f32)
            found = ratios(*arm(bench.gain(part.real + resonator), unknown), *others)
            return statistics(errors(found, point, uniform[0], uniform[1]))

        return list(
            itertools.starmap(summarise, itertools.product(PACKAGES, INDUCTANCES, RESISTANCES))
        )

    with ThreadPoolExecutor(CORES) as pool:
        return [row for rows in pool.map(at, frequencies) for row in rows]


def main() -> None:
    run(FREQUENCIES[:1])
    start = time.perf_counter()
    results = run(FREQUENCIES)
    seconds = time.perf_counter() - start
    print(
        json.dumps({"seconds": seconds, "worst_bound_pct": 100 * float(max(r[3] for r in results))})
    )


if __name__ == "__main__":
    main()
