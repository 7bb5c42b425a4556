//! A tuner's states as a file gives them, and which of them can be real.

use num_complex::Complex64;

use crate::arrays::Mapped;
use crate::diagnostic::{Error, Place, Result, Warning};
use crate::network::Parameters;
use crate::units::Unit;
use crate::units::number::counted;

/// The gain in power that rounding to five digits, and angles to 0.01°, can give a lossless state.
const GAIN_FROM_ROUNDING: f64 = 3e-4;

/// The most lines that a warning lists.
const MOST_LISTED_LINES: usize = 5;

/// No tuner works above this, in hertz, so a higher frequency has the wrong unit.
const HIGHEST_FREQUENCY: f64 = 1e12;

/// The port of a calibration that faces the device.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum DevicePort {
    #[default]
    One,
    Two,
}

/// One position of the probes.
pub(super) struct State {
    /// At 50 Ω.
    pub(super) s: Parameters,
    pub(super) line: u64,
}

/// The states at one frequency.
pub(super) struct StateSet {
    pub(super) frequency: f64,
    pub(super) states: Vec<State>,
}

impl StateSet {
    pub(super) fn new(frequency: f64) -> Result<Self> {
        if frequency > 0.0 && frequency <= HIGHEST_FREQUENCY {
            return Ok(Self { frequency, states: Vec::new() });
        }
        let message = format!("{} is no frequency of a tuner", Unit::Hertz.show(frequency));
        Err(Error::input(message, "check the value and its unit, which is GHz unless stated"))
    }
}

impl State {
    /// The reflection that the device sees.
    pub(super) fn reflection(&self, device_port: DevicePort) -> Complex64 {
        self.s[device_port as usize][device_port as usize]
    }

    /// |S12 S21|, the power that passes between 50 Ω ends, averaged over both directions.
    pub(super) fn transmission(&self) -> f64 {
        (self.s[0][1] * self.s[1][0]).norm()
    }

    /// The power that leaves both ports for a unit wave into each one alone.
    fn outputs(&self) -> [f64; 2] {
        [0, 1].mapped(|port| self.s[0][port].norm_sqr() + self.s[1][port].norm_sqr())
    }

    /// Whether no pair of waves gains power: the larger eigenvalue of SᴴS is at most 1.
    fn is_passive(&self) -> bool {
        let [first, second] = self.outputs();
        let cross = self.s[0][0].conj() * self.s[0][1] + self.s[1][0].conj() * self.s[1][1];
        let largest = (first + second) / 2.0 + ((first - second) / 2.0).hypot(cross.norm());
        largest <= 1.0 + GAIN_FROM_ROUNDING
    }

    /// Whether its magnitudes, which are all that the law describes, can be those of a tuner.
    pub(super) fn can_be_fitted(&self) -> bool {
        let reflects_less_than_all = self.s[0][0].norm() < 1.0 && self.s[1][1].norm() < 1.0;
        reflects_less_than_all
            && self.transmission().is_normal()
            && self.outputs().iter().all(|&power| power <= 1.0 + GAIN_FROM_ROUNDING)
    }
}

/// The first few of some states, each given by its line and its frequency.
pub(super) fn listed_lines(states: &[(u64, f64)]) -> Option<String> {
    let name = |&(line, hertz): &(u64, f64)| format!("line {line} at {}", Unit::Hertz.show(hertz));
    let names: Vec<String> = states.iter().take(MOST_LISTED_LINES).map(name).collect();
    let more = if states.len() > names.len() { " and more" } else { "" };
    (!names.is_empty()).then(|| names.join(", ") + more)
}

/// Names the states that are not passive or pass nothing.
pub(super) fn passivity_warning(sets: &[StateSet], place: &Place) -> Option<Warning> {
    let states = sets.iter().flat_map(|set| set.states.iter().map(|state| (set.frequency, state)));
    let faulty: Vec<_> =
        states.filter(|(_, state)| !state.is_passive() || !state.can_be_fitted()).collect();
    let first_line = faulty.first()?.1.line;
    let lines: Vec<_> = faulty.iter().map(|(hertz, state)| (state.line, *hertz)).collect();
    let message = format!(
        "{} {} not passive{}: {}; the fit leaves out the {} whose magnitudes are impossible",
        counted(faulty.len() as u64, "state"),
        if faulty.len() == 1 { "is" } else { "are" },
        if faulty.iter().any(|(_, state)| state.is_passive()) {
            ", or without transmission"
        } else {
            ""
        },
        listed_lines(&lines)?,
        faulty.iter().filter(|(_, state)| !state.can_be_fitted()).count(),
    );
    let remedy = "check the analyser's calibration and any de-embedding, and measure them again";
    Some(Warning::new(message, remedy).at(&place.line(first_line)))
}
