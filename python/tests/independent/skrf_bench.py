"""The bench built from scikit-rf's own elements, with none of rollett's code.

A bench is a dict of rollett's column names and plain numbers, so the same dict is the `set` of a
run. The tuners are built from their parts, not from the gain law that rollett uses.
"""

import numpy as np
import skrf
from scipy import optimize

READINGS = ["p1x_w", "p10_w", "p1_w", "p2x_w", "p20_w", "p2_w"]
POWER = 0.01

# Series inductance and parallel capacitance, from Vishay's technical note 60107.
PACKAGES = {"ideal": (0, 0), "0402": (0.1209e-9, 0.0392e-12), "0603": (0.0267e-9, 0.0403e-12)}


def impedance(network):
    return network.z[0, 0, 0]


def paper_estimate(readings, standard):
    """Equations 5 and 9 to 11 of the paper. It takes GTC's uncertain numbers too."""
    gains = [(readings[arm] * readings[arm + 3]) ** 0.5 / POWER for arm in range(3)]
    unknown, known, direct = ((1 + gain * gain) / (2 * gain) for gain in gains)
    return standard * (unknown - direct) / (known - direct)


def isolator(hertz=1e9, forward_db=1, back_db=20, vswr=1.2):
    """A two-port from its datasheet, with a delay of 1 ns. The defaults are rollett's."""
    turn, reflection = np.exp(-2j * np.pi * hertz * 1e-9), (vswr - 1) / (vswr + 1)
    s = [[reflection, 10 ** (-back_db / 20) * turn], [10 ** (-forward_db / 20) * turn, reflection]]
    return skrf.Network(f=[hertz], f_unit="Hz", s=np.array([s]), z0=50, name="isolator")


def transducer_gain(network, source, load):
    """|S21|² of power waves that are referred to the terminations."""
    s = skrf.network.renormalize_s(network.s, network.z0, np.array([[source, load]]), "power")
    return abs(s[0, 1, 0]) ** 2


class Bench:
    def __init__(self, keys):
        self.keys = keys
        self.two_port = keys.get("two_port.touchstone") or isolator()
        self.media = skrf.media.DefinedGammaZ0(self.two_port.frequency, z0=50)
        self.is_series = keys.get("method", "impedance") == "impedance"

    def number(self, column):
        return self.keys.get(column, 0)

    def pad(self, loss_db, reference=50):
        # scikit-rf renormalises through Z, which a plain connection does not have.
        if loss_db == 0:
            return self.media.thru()
        media = skrf.media.DefinedGammaZ0(self.two_port.frequency, z0=reference)
        pad = media.attenuator(-loss_db, db=True)
        pad.renormalize(50)
        return pad

    def part(self, name):
        """The part's impedance for the series method, or else its admittance."""
        media, omega = self.media, self.two_port.frequency.w[0]
        lead, across = PACKAGES[self.keys.get(f"{name}.package", "ideal")]
        inductance = self.number(f"{name}.inductance_h")
        coil_loss = omega * inductance / self.keys.get(f"{name}.inductor_q", np.inf)
        resistor = media.resistor(self.keys.get(f"{name}.resistance_ohm", 50))
        chip = media.shunt_capacitor(across) ** resistor ** media.inductor(lead) ** media.short()
        added = media.resistor(coil_loss + 1j * self.number(f"{name}.reactance_ohm"))
        whole = impedance(media.inductor(inductance) ** added**chip)
        return whole if self.is_series else 1 / whole

    def held(self, part):
        """A part's impedance, or its admittance, as the holder shows it. 0 is the direct arm."""
        media = self.media
        if part == 0 and not self.is_series:
            inside = media.open()
        else:
            inside = media.resistor(part if self.is_series else 1 / part) ** media.short()
        leads = media.inductor(self.number("holder.inductance_h"))
        whole = leads ** media.shunt_capacitor(self.number("holder.capacitance_f")) ** inside
        gamma = whole.s[0, 0, 0]
        return 50 * (1 + gamma) / (1 - gamma) if self.is_series else (1 - gamma) / (1 + gamma) / 50

    def element(self, value):
        """An impedance in series, or an admittance across the line."""
        if value == 0:
            return self.media.thru()
        return (
            self.media.resistor(value) if self.is_series else self.media.shunt_resistor(1 / value)
        )

    def unknown_arm(self):
        """The resonator, its stray and the held part. The resonator is tuned on the terminated arm."""
        arm = self.element(self.held(self.part("dut")))
        if "resonator.q" not in self.keys:
            return arm
        arm = self.media.shunt_capacitor(self.number("resonator.capacitance_f")) ** arm
        if self.is_series:
            reactance = self.held(self.part("dut")).imag
            omega = self.two_port.frequency.w[0]
            stray = self.media.shunt_capacitor(self.number("resonator.capacitance_f"))
            cancelled = impedance(
                stray ** self.media.inductor(reactance / omega) ** self.media.short()
            ).imag
        else:
            cancelled = (1 / impedance(arm ** self.media.open())).imag
        return self.element(abs(cancelled) / self.keys["resonator.q"] - 1j * cancelled) ** arm

    def arms(self):
        """Each arm as one number, which serves where there are no strays."""
        unknown = self.part("dut")
        if "resonator.q" in self.keys:
            unknown = unknown.real + abs(unknown.imag) / self.keys["resonator.q"]
        return [unknown, self.part("standard"), 0]

    def arm_networks(self):
        others = [self.element(self.held(part)) for part in (self.part("standard"), 0)]
        return [self.unknown_arm(), *others]

    def tuner(self):
        """What lies between a tuner's transformer and the device."""
        centre = complex(self.keys.get("matching.centre", 50))
        pad = self.pad(self.number("matching.loss_db"), centre.real)
        return pad ** self.media.resistor(1j * centre.imag)

    def cascade(self, arm):
        """All between the two transformers."""
        media, switch = self.media, self.pad(self.number("switch.loss_db"))
        chain = [self.tuner(), switch, media.resistor(self.number("fixture.resistance_ohm"))]
        chain.append(media.inductor(self.number("fixture.inductance_h")))
        chain.append(arm if isinstance(arm, skrf.Network) else self.element(arm))
        turn = np.exp(-1j * self.two_port.frequency.w[0] * self.number("fixture.delay_s"))
        chain.append(media.line(-np.angle(turn), unit="rad"))
        chain.append(media.shunt_capacitor(self.number("fixture.capacitance_f")))
        if "fixture.shunt_ohm" in self.keys:
            chain.append(media.shunt_resistor(self.keys["fixture.shunt_ohm"]))
        return skrf.network.cascade_list([*chain, self.two_port, switch, self.tuner().flipped()])

    def seen(self, network, termination):
        """The impedance at port 1, with port 2 terminated."""
        return impedance(network ** self.media.resistor(termination) ** self.media.short())

    def conjugate_match(self, network):
        """Tunes each side in turn, as an operator would."""
        source, load, flipped = 50, 50, network.flipped()
        for _ in range(1000):
            source, before = np.conj(self.seen(network, load)), source
            load = np.conj(self.seen(flipped, source))
            if abs(source - before) < 1e-11 * abs(source):
                return source, load
        raise AssertionError("the tuning does not settle")

    def best_within_reach(self, network):
        """Searches the transformers' settings at which neither tuner exceeds its VSWR."""
        vswr, tuner = self.keys["matching.vswr"], self.tuner().flipped()

        def terminations(reflections):
            gammas = np.tanh(np.hypot(*reflections)) * np.exp(1j * np.arctan2(*reflections[::-1]))
            return 50 * (1 + gammas) / (1 - gammas)

        def slack(x):
            presented = np.array([self.seen(tuner, z) for z in terminations(x.reshape(2, 2))])
            return (vswr - 1) / (vswr + 1) - abs((presented - 50) / (presented + 50))

        def loss(x):
            return -np.log(transducer_gain(network, *terminations(x.reshape(2, 2))))

        reach = {"type": "ineq", "fun": slack}
        best = optimize.minimize(loss, np.full(4, 0.01), constraints=reach, tol=1e-13)
        assert best.success, best.message
        return terminations(best.x.reshape(2, 2))

    def terminations(self, network):
        """The transformers' settings, or None where scikit-rf's maximum gain applies."""
        mode = self.keys.get("matching.mode", "each")
        if mode == "fixed":
            return self.keys["matching.source"], self.keys["matching.load"]
        if mode == "once":
            return self.conjugate_match(self.cascade(self.arm_networks()[2]))
        return self.best_within_reach(network) if "matching.vswr" in self.keys else None

    def readings(self, arms=None):
        """The six readings in watts, without noise."""
        gains = []
        for network in map(self.cascade, arms or self.arm_networks()):
            assert network.stability[0] > 1
            back, ends = network.flipped(), self.terminations(network)
            if ends is None:
                gains.append([network.max_gain[0], back.max_gain[0]])
            else:
                gains.append([transducer_gain(network, *ends), transducer_gain(back, *ends[::-1])])
        both_far_losses = 10 ** (-2 * self.number("matching.far_loss_db") / 10)
        return POWER * both_far_losses * np.transpose(gains).ravel()
