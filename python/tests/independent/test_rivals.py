"""The rival instruments, against models that share no formula with rollett's."""

import numpy as np
import pytest
import skrf
from scipy import stats

import rollett

HERTZ = 1e9
OMEGA = 2 * np.pi * HERTZ
TRIALS = 20_000

PARTS = [10 + 0j, 22 + 60j, 120 - 200j]


def errors(ohms, keys):
    part = {"dut.resistance_ohm": ohms.real, "dut.reactance_ohm": ohms.imag}
    table = rollett.simulate(rollett.Scenario(), set=part | keys, trials=200_000, errors=True)
    return table["error_pct"].to_numpy() / 100


def assert_same_distribution(found, expected):
    """One false alarm in 10,000."""
    assert stats.ks_2samp(found, expected).pvalue > 1e-4


def in_disc(random, size, count=TRIALS):
    """Normal, with the variance of a point drawn evenly from a disc of this radius."""
    return size * (random.normal(size=count) + 1j * random.normal(size=count)) / 2


def network(s11, s12, s21, s22):
    """One trial at each of its frequencies."""
    s = np.stack(np.broadcast_arrays(s11, s12, s21, s22, np.zeros(TRIALS))[:4], axis=1)
    return skrf.Network(f=np.arange(1, TRIALS + 1), f_unit="Hz", s=s.reshape(-1, 2, 2), z0=50)


def part_in_series(ohms):
    media = skrf.media.DefinedGammaZ0(network(0, 1, 1, 0).frequency, z0=50)
    return media, media.resistor(ohms)


@pytest.mark.parametrize("ohms", PARTS)
def test_an_analyser_in_reflection_is_an_error_network_before_the_part(ohms):
    random = np.random.default_rng(1)
    media, part = part_in_series(ohms)
    tracking = 1 + in_disc(random, 10 ** (0.2 / 20) - 1)
    box = network(in_disc(random, 10 ** (-35 / 20)), 1, tracking, in_disc(random, 10 ** (-25 / 20)))
    shown = (box**part ** media.short()).z[:, 0, 0].real
    keys = {
        "instrument": "network_analyser",
        "analyser.directivity_db": 35,
        "analyser.source_match_db": 25,
        "analyser.reflection_tracking_db": 0.2,
    }
    assert_same_distribution(errors(ohms, keys), shown / ohms.real - 1)


@pytest.mark.parametrize("ohms", PARTS)
def test_an_analyser_in_series_is_an_error_network_on_each_side(ohms):
    random = np.random.default_rng(2)
    tracking = 1 + in_disc(random, 10 ** (0.2 / 20) - 1)
    source = network(0, 1, tracking, in_disc(random, 10 ** (-25 / 20)))
    load = network(in_disc(random, 10 ** (-30 / 20)), 1, 1, 0)
    transmission = (source ** part_in_series(ohms)[1] ** load).s[:, 1, 0]
    keys = {
        "instrument": "network_analyser",
        "analyser.connection": "series",
        "analyser.source_match_db": 25,
        "analyser.load_match_db": 30,
        "analyser.transmission_tracking_db": 0.2,
    }
    assert_same_distribution(errors(ohms, keys), (100 / transmission - 100).real / ohms.real - 1)


WAVE_NUMBER = OMEGA / 299_792_458


def probe(reflections):
    """The VSWR of each standing wave, and the distance in metres to its first minimum."""
    metres = np.linspace(0, np.pi / WAVE_NUMBER, 256, endpoint=False)
    forward = np.exp(1j * WAVE_NUMBER * metres)
    step, found = metres[1], []
    for sign in (1, -1):
        # The probe is moved in ever finer steps to the least, and to the greatest, voltage.
        volts = abs(forward + reflections[:, None] / forward)
        place = metres[np.argmin(sign * volts, axis=1)]
        for width in step / 8.0 ** np.arange(7):
            places = place[:, None] + np.linspace(-width, width, 17)
            near = np.exp(1j * WAVE_NUMBER * places)
            volts = abs(near + reflections[:, None] / near)
            place = places[np.arange(len(place)), np.argmin(sign * volts, axis=1)]
        found.append((sign * np.min(sign * volts, axis=1), place))
    (least, minimum), (greatest, _) = found
    return greatest / least, minimum


def slotted_line(ohms, step, loss_db, short_henries, vswr_error=0, position_error=0):
    """The textbook's procedure: the VSWR, and how far the minimum moves when a short replaces the part."""
    media, part = part_in_series(ohms)
    through = np.sqrt(1 - abs(step) ** 2)
    line = media.attenuator(-loss_db, db=True) ** network(step, through, through, -np.conj(step))
    vswr, minimum = probe((line**part ** media.short()).s[:, 0, 0])
    short = 1j * OMEGA * short_henries
    _, reference = probe(np.array([(short - 50) / (short + 50)]))
    vswr, tangent = (
        vswr * (1 + vswr_error),
        np.tan(WAVE_NUMBER * (minimum + position_error - reference)),
    )
    return (50 * (1 - 1j * vswr * tangent) / (vswr - 1j * tangent)).real / ohms.real - 1


LINE = {
    "instrument": "slotted_line",
    "slotted_line.loss_db": 0.05,
    "slotted_line.short_inductance_h": 0.5e-9,
}


@pytest.mark.parametrize("ohms", PARTS)
def test_a_slotted_lines_bias_is_that_of_a_sampled_standing_wave(ohms):
    assert errors(ohms, LINE)[0] == pytest.approx(slotted_line(ohms, 0, 0.05, 0.5e-9)[0], abs=1e-6)


@pytest.mark.parametrize("ohms", PARTS)
def test_a_slotted_lines_scatter_is_that_of_a_sampled_standing_wave(ohms):
    random = np.random.default_rng(3)
    step, (accuracy, position) = in_disc(random, 0.05 / 2.05), random.uniform(-1, 1, (2, TRIALS))
    expected = slotted_line(ohms, step, 0.05, 0.5e-9, 0.03 * accuracy, 5e-4 * position)
    keys = {
        "slotted_line.vswr": 1.05,
        "slotted_line.accuracy_pct": 3,
        "slotted_line.position_m": 5e-4,
    }
    assert_same_distribution(errors(ohms, LINE | keys), expected)
