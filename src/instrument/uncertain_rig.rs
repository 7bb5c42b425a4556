//! A rig that is not quite what its scenario says.
//!
//! Each trial has true values of its own, and the rig is built anew from them. The estimator and
//! the correction know only the stated values.

use num_complex::Complex64;
use smallvec::SmallVec;

use super::failure::Failure;
use super::part::spell_out_package;
use super::power_meter::elements::two_port;
use super::random_source::{RandomSource, SourceKind};
use super::sources::Draw;
use super::unknown::UnknownArm;
use crate::arrays::Mapped;
use crate::diagnostic::{Error, Result};
use crate::measurement::Reading;
use crate::monte_carlo::{Distribution, Input, Variate, correlation_of_draws, mixing_matrix};
use crate::network::TwoPort;
use crate::scenario::spec::{InstrumentKind, Reference, RigSpec};
use crate::scenario::spread::{Correlation, Hardware, Spread};
use crate::scenario::{Key, PointSpec};
use crate::units::Unit;

/// A point cannot be measured if more than this share of a spread lies outside its key's range.
const MOST_OUTSIDE: f64 = 0.001;

/// The draw of each uncertain value in one trial, in the standard form of its distribution.
pub(crate) type ValueDraws = SmallVec<[f64; 16]>;

/// The names of two sources, and the correlation of their draws.
pub(crate) type CorrelatedPair = ([&'static str; 2], f64);

/// A number of the hardware whose true value is `centre` + `scale` × a draw.
#[derive(Clone, Debug)]
pub(crate) struct UncertainValue {
    spread: Spread,
    hardware: Hardware,
    /// The stated value plus the offset.
    centre: f64,
    scale: f64,
    pub(crate) variate: Variate,
}

impl UncertainValue {
    /// The least and the greatest draw that keep the value within its key's range.
    pub(super) fn allowed_draws(&self) -> [f64; 2] {
        Key::of_hardware(self.hardware).bounds().mapped(|bound| (bound - self.centre) / self.scale)
    }

    fn check_range(&self) -> Result<()> {
        let ([least, most], shape) = (self.allowed_draws(), self.spread.shape);
        let outside = shape.probability_below(least) + shape.probability_below(-most);
        if outside <= MOST_OUTSIDE {
            return Ok(());
        }
        let (key, share) = (Key::of_hardware(self.hardware), Unit::Ratio.show_rounded(outside, 2));
        Err(Error::unmeasurable(
            format!(
                "{share} of the draws of {} lie outside the range of {key}, {}; narrow the spread, or state the midpoint of the key's possible values",
                self.spread.name,
                key.range()
            ),
            "for example, a capacitance that is anywhere from 0 to 40 fF is 20 fF with a spread of 100 %",
        ))
    }
}

/// The hardware as it is in one trial.
pub(crate) struct TrueRig {
    pub(super) spec: RigSpec,
    pub(super) unknown: UnknownArm,
    /// What to add to the real part of the standard that `spec` describes.
    pub(super) standard_shift: f64,
    /// The two-port of `spec`, where it is the same in every trial.
    pub(super) two_port: Option<TwoPort>,
}

/// The uncertain keys of one point.
#[derive(Clone, Debug)]
pub(crate) struct UncertainRig {
    /// The point with every offset added.
    centre: PointSpec,
    pub(crate) values: Vec<UncertainValue>,
    /// Two positions in `values`, and the correlation of their copula.
    correlations: Vec<([usize; 2], f64)>,
    /// What real readings show the unknown and the standard to differ by from their description.
    shifts: (Complex64, f64),
    /// The two-port, unless it is uncertain itself. Building it is a large part of a trial.
    two_port: Option<TwoPort>,
}

impl UncertainRig {
    /// `None` if no spread or offset of the hardware has any effect at this point.
    pub(crate) fn new(spec: &PointSpec) -> Result<Option<Self>> {
        let rig = &spec.rig;
        let serves = |hardware: &Hardware| Key::of_hardware(*hardware).serves(rig.instrument);
        let spreads = rig.spreads.iter().filter(|spread| spread.is_random() || spread.has_offset());
        let mut spreads =
            spreads.filter_map(|spread| Some((spread.hardware.filter(serves)?, spread))).peekable();
        if spreads.peek().is_none() {
            return Ok(None);
        }
        let (mut centre, mut values, mut has_offset) =
            (with_every_number(spec)?, Vec::new(), false);
        for (hardware, spread) in spreads {
            let key = Key::of_hardware(hardware);
            let Some(number) = key.hardware_in(&mut centre).filter(|number| number.is_finite())
            else {
                continue;
            };
            let [scale, offset] =
                [spread.size, spread.offset].mapped(|amount| amount.beside(*number));
            *number += offset;
            has_offset |= offset != 0.0;
            if offset != 0.0 && !key.allows(*number) {
                return Err(Error::unmeasurable(
                    format!(
                        "its offset takes {key} to {}, outside its range",
                        key.unit().show_rounded(*number, 4)
                    ),
                    format!("keep it within {}", key.range()),
                ));
            }
            if scale > 0.0 {
                let variate = Variate::Independent(spread.input(Reading::ALL[0]));
                let value =
                    UncertainValue { spread: *spread, hardware, centre: *number, scale, variate };
                value.check_range()?;
                values.push(value);
            }
        }
        let correlations = correlate(&mut values, rig);
        let has_effect = has_offset || !values.is_empty();
        let is_of_two_port =
            |value: &UncertainValue| Key::of_hardware(value.hardware).is_of_two_port();
        let two_port = two_port(&centre.rig).ok().filter(|_| !values.iter().any(is_of_two_port));
        Ok(has_effect.then_some(Self {
            centre,
            values,
            correlations,
            shifts: Default::default(),
            two_port,
        }))
    }

    /// The same with these amounts added to the unknown and to the standard's real part.
    pub(crate) fn shifted(self, unknown: Complex64, standard: f64) -> Self {
        Self { shifts: (unknown, standard), ..self }
    }

    /// The derivative of `result` by the draw of the uncertain value at `position`, by a central
    /// difference. `result` gets the draws of the values up to that one.
    pub(crate) fn slope_by_value(
        position: usize,
        result: impl Fn(&[f64]) -> Result<f64, Failure>,
    ) -> Result<f64, Failure> {
        /// Small against any curvature that leaves a linear result meaningful.
        const STEP: f64 = 1.0 / 128.0;
        let mut draws = ValueDraws::from_elem(0.0, position + 1);
        let mut at = |draw: f64| {
            draws[position] = draw;
            result(&draws)
        };
        Ok((at(STEP)? - at(-STEP)?) / (2.0 * STEP))
    }

    pub(super) fn inputs(&self) -> impl Iterator<Item = Input> {
        self.values.iter().flat_map(|value| value.variate.inputs())
    }

    pub(super) fn random_sources(&self) -> impl Iterator<Item = RandomSource> {
        self.values.iter().enumerate().map(|(position, UncertainValue { spread, variate, .. })| {
            RandomSource::stated(spread, SourceKind::OfHardware(position), variate.inputs())
        })
    }

    pub(super) fn draws(&self, draw: Draw<'_>) -> ValueDraws {
        self.values.iter().map(|value| value.variate.value(draw)).collect()
    }

    /// The rig at these draws of the values. Any that are left out are 0.
    #[inline]
    pub(super) fn at(&self, draws: &[f64]) -> Result<TrueRig, Failure> {
        let mut spec = self.centre.clone();
        for (&UncertainValue { hardware, centre, scale, .. }, draw) in self.values.iter().zip(draws)
        {
            let (key, number) = (Key::of_hardware(hardware), centre + scale * draw);
            *key.hardware_in(&mut spec)
                .filter(|_| key.allows(number))
                .ok_or(Failure::ImpossibleRig)? = number;
        }
        let unknown = UnknownArm::new(&spec.rig).map_err(|_| Failure::ImpossibleRig)?;
        let unknown = unknown.with_part(unknown.part + self.shifts.0);
        Ok(TrueRig {
            spec: spec.rig,
            unknown,
            standard_shift: self.shifts.1,
            two_port: self.two_port,
        })
    }

    /// The value that a trial's error is relative to, if that follows the trial's own part.
    pub(super) fn reference_of(&self, rig: &TrueRig) -> Option<f64> {
        (self.centre.reference == Reference::Actual).then_some(rig.unknown.part.re)
    }

    /// Each correlated pair of sources by name, with the correlation that their draws have.
    pub(super) fn correlations_of_draws(&self) -> Vec<CorrelatedPair> {
        let of_draws = |&(pair, r): &([usize; 2], f64)| {
            let spreads = pair.mapped(|position| self.values[position].spread);
            (
                spreads.mapped(|spread| spread.name),
                correlation_of_draws(r, spreads.mapped(|spread| spread.shape)),
            )
        };
        self.correlations.iter().map(of_draws).collect()
    }
}

/// A point in which every number that can be uncertain stands in its own field, with only what
/// building its hardware needs.
fn with_every_number(spec: &PointSpec) -> Result<PointSpec> {
    let mut spec = PointSpec { title: None, ..spec.clone() };
    let rig = &mut spec.rig;
    (rig.spreads, rig.correlations) = (Vec::new(), None);
    spell_out_package(&mut rig.dut);
    spell_out_package(&mut rig.standard);
    if rig.instrument == InstrumentKind::PowerMeter {
        rig.matching.fix_law_at(rig.frequency)?;
    }
    Ok(spec)
}

/// Gives the correlated ones of `values` their mixed draws, and returns each correlated pair.
///
/// A key without any spread at this point still takes part in the mixing, so that the other keys
/// have the same draws at every point.
fn correlate(values: &mut [UncertainValue], rig: &RigSpec) -> Vec<([usize; 2], f64)> {
    let stated = rig.correlations.as_deref().unwrap_or_default();
    let members = Correlation::members(stated);
    let matrix = Correlation::matrix(stated, &members);
    let Some(mixing) = mixing_matrix(&matrix) else { return Vec::new() };
    let normal_of = |member: &Hardware| {
        let spread = rig.spreads.iter().find(|spread| spread.hardware == Some(*member))?;
        Some(Input { distribution: Distribution::Normal, ..spread.input(Reading::ALL[0]) })
    };
    let (mut rows, mut pairs) = (Vec::<(usize, usize)>::new(), Vec::new());
    for (position, value) in values.iter_mut().enumerate() {
        let Ok(row) = members.binary_search(&value.hardware) else { continue };
        let term = |(column, member)| Some((normal_of(member)?, mixing[(row, column)]));
        let terms = members.iter().enumerate().filter_map(term).filter(|term| term.1 != 0.0);
        value.variate = Variate::Correlated(value.spread.shape, terms.collect());
        pairs.extend(
            rows.iter().map(|&(earlier, column)| ([earlier, position], matrix[(row, column)])),
        );
        rows.push((position, row));
    }
    pairs.retain(|pair| pair.1 != 0.0);
    pairs
}
