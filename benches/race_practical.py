"""A tuned Numba peer for `rollett sweep --preset practical`: 1,440 points of 100,000 trials.

    pip install numpy numba
    python race_practical.py

Prints one JSON line. It has every shortcut of race_improved.py. Like rollett, it also replaces the
uncertain circuit by polynomials in the draws, and reports their miss on draws that they were not fitted to.
Its polynomials are full quadratics by least squares, evaluated as one matrix product for twelve
points. Unlike rollett, it still reads the standard's and the direct arm once for each frequency.
"""

import os

# The pool below has a thread for each core already.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import itertools
import json
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from race import CORES, Statistics, Values, statistics
from race_improved import (
    FAR_GAIN,
    FREQUENCIES,
    INDUCTANCES,
    PACKAGES,
    RATIO,
    RESISTANCES,
    SHUNT,
    TRIALS,
    arm_draws,
    chain,
    compiled,
    f32,
    ratios,
    readings,
)

# Each is uniform on ±1. The standard's tolerance is the last.
HOLDER, Q, STRAY, TUNER, SWITCH, INDUCTANCE, TUNING, TOLERANCE = range(8)


def basis(draws: Values) -> Values:
    """The 45 terms of a quadratic, a row for each. The circuit is nearly linear in 1/Q, but not in Q."""
    x = draws.copy()
    x[Q] = (1 / (1 + 0.2 * draws[Q]) - 1) / 0.2
    pairs = itertools.combinations_with_replacement(x, 2)
    return np.array([np.ones_like(x[0]), *x, *(a * b for a, b in pairs)])


NODES, CHECKS = (np.random.default_rng(seed).uniform(-1, 1, (8, 90)) for seed in (2, 3))
FIT, CENTRE = np.linalg.pinv(basis(NODES)), np.zeros((8, 1))


class Bench:
    """The rig at one frequency, for several draws of its uncertain values at once."""

    def __init__(self, frequency: float, draws: Values) -> None:
        self.omega, self.draws = 2 * np.pi * frequency, draws
        turn = np.exp(-1j * self.omega * 1e-9)
        isolator = chain(0.2 / 2.2, 0.1 * turn, 10 ** (-1 / 20) * turn)
        decibels = 0.083 * (1 + 0.3 * draws[TUNER]) + 0.08 * (1 + 0.3 * draws[SWITCH])
        nepers = decibels * np.log(10) / 20
        cosh, sinh = np.cosh(nepers), np.sinh(nepers)
        self.pad = np.moveaxis(np.array([[cosh, 50 * sinh], [sinh / 50, cosh]]), -1, 0)
        self.back = np.array([[1, 0], [1 / SHUNT, 1]]) @ isolator @ self.pad
        self.standard = self.chip(50, PACKAGES[0])

    def chip(self, ohms: Values, package: tuple[float, float]) -> Values:
        film = ohms + 1j * self.omega * package[0]
        return film / (1 + film * 1j * self.omega * package[1])

    def held(self, part: Values) -> Values:
        return part / (1 + 1j * self.omega * 20e-15 * (1 + 0.25 * self.draws[HOLDER]) * part)

    def gain(self, arm: tuple[Values, Values, Values, Values]) -> Values:
        """The geometric mean of both directions' matched gains, for an arm's A, B, C and D."""
        (pa, pb), (pc, pd) = np.moveaxis(self.pad, 0, -1)
        (e, f), (g, h) = np.moveaxis(self.back, 0, -1)
        a, b, c, d = arm
        a, b, c, d = pa * a + pb * c, pa * b + pb * d, pc * a + pd * c, pc * b + pd * d
        a, b, c, d = a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h
        k = (a * np.conj(d) + b * np.conj(c)).real * RATIO
        return FAR_GAIN / (k + np.sqrt(k * k - 1))

    def of_unknown(self, part: Values) -> Values:
        held = self.held(part)
        stray = self.omega * 0.1e-12 * (1 + 0.3 * self.draws[STRAY])
        cancelled = (1 + 0.02 * self.draws[TUNING]) * held.imag / (1 - stray * held.imag)
        resonator = abs(cancelled) / (500 * (1 + 0.2 * self.draws[Q])) - 1j * cancelled
        a = 1 + resonator * 1j * stray
        return self.gain((a, a * held + resonator, 1j * stray, 1 + 1j * stray * held))

    def of_others(self) -> list[Values]:
        standard = self.standard + self.standard.real * 0.01 * self.draws[TOLERANCE]
        return [self.gain((1, self.held(standard), 0, 1)), self.gain((1, 0, 0, 1))]

    def of_parts(self, package: tuple[float, float], henries: float) -> Values:
        """A row for each resistance."""
        reactance = self.omega * henries * (1 + 0.05 * self.draws[INDUCTANCE])
        return self.of_unknown(self.chip(RESISTANCES[:, None], package) + 1j * reactance)

    def shown(self, gain: Values) -> Values:
        k = [(1 + g * g) / (2 * g) for g in [gain, *self.of_others()]]
        return self.standard.real * (k[0] - k[2]) / (k[1] - k[2])


@compiled
def errors(found: Values, point: Values) -> Values:
    standard, actual, centre, c3, c2, c1, c0 = point
    for i in range(TRIALS):
        t = standard * found[i] - centre
        found[i] = (((c3 * t + c2) * t + c1) * t + c0 - actual) / actual
    return found


def arm(roots: Values, draws: list[Values]) -> list[Values]:
    """The forward and the reverse readings, from √g."""
    ways = zip([RATIO**0.5, RATIO**-0.5], draws, strict=True)
    return [readings(roots * f32(way), *of_reading) for way, of_reading in ways]


def run(frequencies: Values) -> tuple[list[Statistics], float]:
    """The statistics of each point, and the largest miss of the polynomials over the scatter."""
    rng = np.random.Generator(np.random.SFC64(1))
    unknown, standard, direct = (arm_draws(rng) for _ in range(3))
    terms, at_checks = basis(rng.uniform(-1, 1, (8, TRIALS)).astype(f32)), basis(CHECKS)

    def at(frequency: float) -> list[tuple[Statistics, float]]:
        nodes, checks, stated = (Bench(frequency, draws) for draws in (NODES, CHECKS, CENTRE))
        roots = (np.sqrt(nodes.of_others()) @ FIT).astype(f32) @ terms
        others = [*arm(roots[0], standard), *arm(roots[1], direct)]
        rows = []
        for package, henries in itertools.product(PACKAGES, INDUCTANCES):
            fitted = np.sqrt(nodes.of_parts(package, henries)) @ FIT
            exact = checks.shown(checks.of_parts(package, henries))
            misses = (checks.shown((fitted @ at_checks) ** 2) - exact).std(axis=1)
            parts = stated.chip(RESISTANCES, package) + 1j * stated.omega * henries
            for part, roots, miss in zip(parts, fitted.astype(f32) @ terms, misses, strict=True):
                ohms = part.real * np.array([1, 0.92, 0.96, 1.08])
                raws = stated.shown(stated.of_unknown(ohms + 1j * part.imag))
                cubic = np.linalg.solve(np.vander(raws - raws[0]), ohms)
                point = np.array([stated.standard.real, part.real, raws[0], *cubic], f32)
                found = statistics(errors(ratios(*arm(roots, unknown), *others), point))
                rows.append((found, miss / (part.real * found[1])))
        return rows

    with ThreadPoolExecutor(CORES) as pool:
        rows = [row for rows in pool.map(at, frequencies) for row in rows]
    return [row[0] for row in rows], float(max(row[1] for row in rows))


def main() -> None:
    run(FREQUENCIES[:1])
    start = time.perf_counter()
    results, miss = run(FREQUENCIES)
    seconds = time.perf_counter() - start
    worst = 100 * float(max(row[3] for row in results))
    print(json.dumps({"seconds": seconds, "worst_bound_pct": worst, "largest_miss": miss}))


if __name__ == "__main__":
    main()
