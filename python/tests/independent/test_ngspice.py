"""One bench as a circuit in ngspice: real resistors, inductors and capacitors throughout."""

import os
import re
import shutil
import subprocess

import numpy as np
import pytest
from skrf_bench import POWER, READINGS

import rollett

pytestmark = pytest.mark.skipif(
    not shutil.which("ngspice") and "CI" not in os.environ, reason="needs ngspice"
)

HERTZ = 7e8
OMEGA = 2 * np.pi * HERTZ
TUNER_DB, CENTRE, SWITCH_DB = 0.083, 61 - 21j, 0.08

# A π of resistors and capacitors, whose transconductance makes it non-reciprocal.
TWO_PORT = "Ri in 0 60\nCi in 0 1p\nRf in out 900\nCf in out 0.1p\nRo out 0 70\nGm out 0 in 0 0.02"
FEEDBACK = 1 / 900 + 0.1e-12j * OMEGA
Y = [[1 / 60 + 1e-12j * OMEGA + FEEDBACK, -FEEDBACK], [0.02 - FEEDBACK, 1 / 70 + FEEDBACK]]

# Each lies between the nodes "arm" and "in".
ARMS = [
    "Lx arm chip 50n\nRx chip lead 10\nLp lead in 0.1209n\nCp chip in 0.0392p",
    "Rstd arm in 50",
    "Vdirect arm in 0",
]
KEYS = {
    "frequency_hz": HERTZ,
    "two_port.z": np.linalg.inv(Y),
    "dut.resistance": "10 ohm",
    "dut.package": "0402",
    "dut.inductance": "50 nH",
    "fixture.resistance": "0.4 ohm",
    "fixture.inductance": "1 nH",
    "fixture.capacitance": "0.3 pF",
    "fixture.shunt": "120 ohm",
    "matching.loss_db": TUNER_DB,
    "matching.centre": CENTRE,
    "switch.loss_db": SWITCH_DB,
}


def pad(left, right, loss_db, reference):
    """A matched T."""
    ratio, middle = 10 ** (loss_db / 20), f"{left}_{right}"
    series, shunt = reference * (ratio - 1) / (ratio + 1), 2 * reference * ratio / (ratio**2 - 1)
    ends = [f"R{middle}_{end} {end} {middle} {series}" for end in (left, right)]
    return "\n".join([*ends, f"R{middle} {middle} 0 {shunt}"])


def reactance(left, right, ohms):
    kind, value = ("L", ohms / OMEGA) if ohms > 0 else ("C", -1 / (ohms * OMEGA))
    return f"{kind}{left}_{right} {left} {right} {value}"


def side(port, device, termination, volts):
    """An instrument with its transformer, the tuner's pad and reactance, and the switch."""
    return [
        f"V{port} {port}v 0 dc 0 ac {volts}",
        f"R{port} {port}v {port}r {termination.real}",
        reactance(f"{port}r", port, termination.imag),
        pad(port, f"{port}t", TUNER_DB, CENTRE.real),
        reactance(f"{port}t", f"{port}s", CENTRE.imag),
        pad(f"{port}s", device, SWITCH_DB, 50),
    ]


def drive(arm, ends, driven):
    """The impedance that the driven port shows, and the gain to the other port."""
    fixture = "Rfix fix coil 0.4\nLfix coil arm 1n\nCfix in 0 0.3p\nRshunt in 0 120"
    sides = side("a", "fix", ends[0], int(driven == 0)) + side("b", "out", ends[1], driven)
    control = f".control\nset numdgt=14\nac lin 1 {HERTZ} {HERTZ}\nprint i(va) i(vb)\nquit\n.endc"
    netlist = "\n".join(["bench", *sides, fixture, arm, TWO_PORT, control, ".end\n"])
    done = subprocess.run(
        ["ngspice", "-b"], input=netlist, capture_output=True, text=True, timeout=60, check=True
    )
    printed = re.findall(r"i\(v[ab]\) = (\S+),(\S+)", done.stdout)
    currents = [complex(float(real), float(imaginary)) for real, imaginary in printed]
    gain = 4 * ends[0].real * ends[1].real * abs(currents[1 - driven]) ** 2
    return -1 / currents[driven] - ends[driven], gain


def matched_gains(arm):
    """Tunes each side in turn to the conjugate of what ngspice shows there."""
    ends, gains = [50 + 1j, 50 + 1j], [0, 0]
    for _ in range(8):
        for driven in (0, 1):
            shown, gains[driven] = drive(arm, ends, driven)
            ends[driven] = shown.conjugate()
    return gains


def test_six_readings_of_a_lossy_bench():
    expected = POWER * np.transpose([matched_gains(arm) for arm in ARMS]).ravel()
    found = rollett.simulate(rollett.Scenario(), set=KEYS, exact=True)[READINGS].to_numpy()[0]
    assert found == pytest.approx(expected, rel=1e-9, abs=0)
