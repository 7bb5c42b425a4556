//! The two-ports that every reading passes, in their order. The circuit and its diagram both follow these lists.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::arrays::Mapped;
use crate::diagnostic::{Error, Result};
use crate::network::{REFERENCE, Tuner, TwoPort};
use crate::scenario::spec::{Datasheet, RigSpec, TwoPortForm};
use crate::units::Unit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Element {
    InputTuner,
    Switch,
    /// The fixture's resistance and inductance.
    Series,
    Line,
    /// The fixture's capacitance and shunt resistor.
    Shunt,
    TwoPort,
    OutputTuner,
}

impl Element {
    /// From the generator to the arms.
    pub(crate) const BEFORE_ARMS: [Self; 3] = [Self::InputTuner, Self::Switch, Self::Series];

    /// From the arms to the meter.
    pub(crate) const AFTER_ARMS: [Self; 5] =
        [Self::Line, Self::Shunt, Self::TwoPort, Self::Switch, Self::OutputTuner];

    /// `None` if the rig does without it.
    #[inline(always)]
    fn network(self, spec: &RigSpec, tuner: &Tuner, two_port: &TwoPort) -> Option<TwoPort> {
        let (fixture, omega) = (&spec.fixture, TAU * spec.frequency);
        let unless_zero = |value: Complex64| (value != Complex64::ZERO).then_some(value);
        match self {
            Self::InputTuner => Some(tuner.to_device),
            Self::Switch => {
                (spec.switch_loss_db > 0.0).then(|| TwoPort::attenuator(spec.switch_loss_db))
            }
            Self::Series => {
                unless_zero(Complex64::new(fixture.resistance, omega * fixture.inductance))
                    .map(TwoPort::series)
            }
            Self::Line => (fixture.delay > 0.0).then(|| lossless_line(omega * fixture.delay)),
            Self::Shunt => {
                unless_zero(Complex64::new(fixture.shunt.recip(), omega * fixture.capacitance))
                    .map(TwoPort::shunt)
            }
            Self::TwoPort => Some(*two_port),
            Self::OutputTuner => Some(tuner.from_device),
        }
    }

    /// The cascade of `elements`.
    #[inline(always)]
    pub(super) fn cascade(
        elements: &[Self],
        spec: &RigSpec,
        tuner: &Tuner,
        two_port: &TwoPort,
    ) -> TwoPort {
        let mut whole: Option<TwoPort> = None;
        for element in elements {
            if let Some(next) = element.network(spec, tuner, two_port) {
                whole = Some(whole.map_or(next, |so_far| so_far.then(&next)));
            }
        }
        whole.unwrap_or_else(|| TwoPort::series(Complex64::ZERO))
    }
}

/// A 50 Ω line of θ radians: A = D = cos θ, B = j 50 Ω sin θ, C = j sin θ / 50 Ω (Pozar,
/// *Microwave Engineering*, table 4.1).
fn lossless_line(radians: f64) -> TwoPort {
    let (sin, cos) = (Complex64::new(0.0, radians.sin()), Complex64::from(radians.cos()));
    TwoPort::from_abcd([[cos, sin * REFERENCE], [sin / REFERENCE, cos]])
}

/// At 50 Ω, S21 = 10^(−loss/20) e^(−jωτ), S12 likewise from the isolation, and
/// S11 = S22 = (VSWR − 1)/(VSWR + 1).
fn from_datasheet(figures: Datasheet, frequency: f64) -> Option<TwoPort> {
    let phase = -TAU * frequency * figures.delay;
    let path = |loss_db: f64| Complex64::from_polar(10f64.powf(-loss_db / 20.0), phase);
    let reflection = ((figures.vswr - 1.0) / (figures.vswr + 1.0)).into();
    let [forward, reverse] = [figures.insertion_loss_db, figures.isolation_db].mapped(path);
    TwoPort::from_s([[reflection, reverse], [forward, reflection]], REFERENCE)
}

/// The two-port, which must be stable by itself.
pub(crate) fn two_port(spec: &RigSpec) -> Result<TwoPort> {
    let network = match spec.two_port.form() {
        TwoPortForm::Datasheet(figures) => from_datasheet(figures, spec.frequency),
        TwoPortForm::ZMatrix(z) => TwoPort::from_z(z),
        TwoPortForm::File { file, ports } => {
            TwoPort::from_s(file.data.s_parameters(spec.frequency, ports)?, REFERENCE)
        }
    };
    let network =
        network.filter(|network| network.determinant().norm().is_normal()).ok_or_else(|| {
            Error::unmeasurable(
                "the two-port passes nothing in one direction",
                "the method needs both S21 and S12",
            )
        })?;
    if network.is_stable() {
        return Ok(network);
    }
    let k = network.stability_factor();
    let cause = if k > 1.0 {
        ", but its port resistances are negative"
    } else {
        ", so it has no conjugate match"
    };
    Err(Error::unmeasurable(
        format!("the two-port is unstable: K = {}{cause}", Unit::Plain.show_rounded(k, 4)),
        "the method needs an unconditionally stable one; use a passive isolator or pad, or another frequency",
    ))
}
