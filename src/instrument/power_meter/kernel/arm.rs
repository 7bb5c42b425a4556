//! One arm's two readings for a block of trials, in units of the stated power.

use super::meter::{distort, is_distorted, meter, read_sensed};
use super::mistuning::mistune;
use super::path_factors::PathFactors;
use super::polynomial::{MistunedTransfer, Polynomial};
use super::reading_draws::ReadingDraws;
use crate::arrays::Mapped;
use crate::instrument::power_meter::PowerMeter;
use crate::instrument::power_meter::reading_errors::ReadingErrors;
use crate::instrument::sources::ErrorSources;
use crate::measurement::Arm;
use crate::monte_carlo::simd::vectorized;
use crate::monte_carlo::{Block, Draws};
use crate::network::matched_gain;
use crate::scenario::spec::Source;
use crate::units::Real;

/// How g = √(G21·G12) follows from the draws of the contact and the standard.
#[derive(Clone, Copy, Debug, PartialEq)]
enum GainLaw {
    Constant(f64),
    /// From K. The port sign matters only where K can pass 1 a second time.
    Matched {
        k: Polynomial,
        port_sign: Option<Polynomial>,
    },
    /// From 1/g, between terminations that stay as they are.
    Held(Polynomial),
}

/// All that decides one arm's readings. Points whose kernels are equal can share the work.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ArmKernel {
    response: GainLaw,
    /// How a mistuning acts, where it is one off the best settings and not off the match.
    beyond_reach: Option<Box<MistunedTransfer>>,
    pub(super) arm: Arm,
    /// What turns g into the forward and the reverse gain, from the generator to the meter.
    scales: [f64; 2],
    sources: ErrorSources,
    /// Whether no source acts between the cascade and the meter's noise, floor and zero.
    has_only_meter_errors: bool,
}

impl ArmKernel {
    pub(crate) fn new(PowerMeter { circuit, sources, .. }: &PowerMeter, arm: Arm) -> Self {
        let sources = sources.of_arm(arm);
        let offset = sources[Source::StandardTolerance] * circuit.real_part(arm);
        let is_constant = offset == 0.0 && !sources.is_on(Source::Repeatability);
        let terms = || circuit.expansion(arm, sources[Source::Repeatability], offset);
        let asymmetry = circuit.asymmetry();
        let held = circuit.tuning(arm).held();
        let response = match held {
            _ if is_constant => GainLaw::Constant(circuit.nominal_gain(arm)),
            Some(ends) => GainLaw::Held(Polynomial::inverse_gain(&terms(), ends, asymmetry)),
            None => {
                let terms = terms();
                let k = Polynomial::stability_factor(&terms, asymmetry);
                GainLaw::Matched {
                    k,
                    port_sign: (!k.is_planar()).then(|| Polynomial::port_sign(&terms)),
                }
            }
        };
        let mistuned = held.filter(|_| sources.is_on(Source::Residual));
        let beyond_reach = mistuned.map(|ends| Box::new(MistunedTransfer::new(&terms(), ends)));
        let scales = [asymmetry.recip(), asymmetry].mapped(|scale| scale * circuit.far_gain());
        let has_only_meter_errors = sources.stated.is_empty()
            && sources.active().all(|source| {
                matches!(
                    source,
                    Source::StandardTolerance | Source::Noise | Source::Floor | Source::Zero
                )
            });
        Self { response, beyond_reach, arm, scales, sources, has_only_meter_errors }
    }

    /// The arm of an unknown whose exact readings show this K, in a rig without contact or mistuning.
    pub(super) fn showing(meter: &PowerMeter, k: f64) -> Self {
        let response = GainLaw::Constant(matched_gain(k) / meter.circuit.far_gain());
        Self { response, ..Self::new(meter, Arm::Unknown) }
    }

    /// A number that equal kernels share, and others seldom do.
    pub(crate) fn digest(&self) -> u64 {
        let [constant, slope, _] = match self.response {
            GainLaw::Constant(gain) => [gain; 3],
            GainLaw::Matched { k: polynomial, .. } | GainLaw::Held(polynomial) => {
                polynomial.in_offset()
            }
        };
        self.sources.digest([f64::from(self.arm as u8), constant, slope, self.scales[0]])
    }

    /// Writes what `finish` makes of the forward and the reverse reading. One that has no match
    /// is NaN. `finish` shares the meter's loop, where its divisions hide the meter's arithmetic.
    pub(crate) fn read<F: Real>(
        &self,
        draws: &Draws,
        paths: &mut PathFactors<F>,
        [forward, reverse]: [&mut Block<F>; 2],
        finish: impl Fn(F, F) -> (F, F),
    ) {
        let reading_draws = ReadingDraws::of_arm(&self.sources, self.arm, draws);
        let blocks = [&mut *forward, &mut *reverse];
        let has_plain_path = !self.sources.is_on(Source::Residual) && !is_distorted(&self.sources);
        match self.response {
            GainLaw::Constant(gain) if self.has_only_meter_errors => {
                let readings = self.scales.mapped(|scale| F::of(gain * scale));
                meter(
                    reading_draws,
                    blocks,
                    #[inline(always)]
                    move |_, _, _| readings,
                    finish,
                );
            }
            _ if self.has_only_meter_errors => {
                self.gain(reading_draws[0], blocks[0]);
                let [out, back] = self.scales.mapped(F::of);
                meter(
                    reading_draws,
                    blocks,
                    #[inline(always)]
                    move |_, gain, _| [gain * out, gain * back],
                    finish,
                );
            }
            // Nearly all the work of a sweep between real switches is here, so it is one loop.
            GainLaw::Constant(gain) if has_plain_path => {
                let errors = ReadingErrors::<F>::new(&self.sources, reading_draws[0].reading);
                let [out, back] = self.scales.mapped(|scale| F::of((gain * scale).sqrt()));
                let [a, b] = reading_draws[0].parts(Source::SwitchLeakage);
                let [c, d] = reading_draws[1].parts(Source::SwitchLeakage);
                let [to_meter, from_meter] = paths.of(reading_draws);
                meter(
                    reading_draws,
                    blocks,
                    #[inline(always)]
                    move |i, _, _| {
                        [
                            errors.leaked(out, a.at(i), b.at(i)) * to_meter[i],
                            errors.leaked(back, c.at(i), d.at(i)) * from_meter[i],
                        ]
                    },
                    finish,
                );
            }
            _ => {
                self.gain(reading_draws[0], forward);
                if self.sources.is_on(Source::Repeatability) {
                    self.gain(reading_draws[1], reverse);
                } else {
                    reverse.clone_from(forward);
                }
                let factors = paths.of(reading_draws);
                self.sense(reading_draws[0], self.scales[0], &factors[0], forward);
                self.sense(reading_draws[1], self.scales[1], &factors[1], reverse);
                read_sensed(reading_draws, [forward, reverse], finish);
            }
        }
    }

    /// Turns a block of g into the powers that the meter senses, one pass for each source that is on.
    fn sense<F: Real>(
        &self,
        draws: ReadingDraws<'_>,
        scale: f64,
        factors: &Block<F>,
        gains: &mut Block<F>,
    ) {
        let (errors, scale) = (ReadingErrors::<F>::new(&self.sources, draws.reading), F::of(scale));
        if self.sources.is_on(Source::Residual) {
            mistune(draws, self.beyond_reach.as_deref(), gains);
        }
        if self.sources.is_on(Source::SwitchLeakage) {
            let [re, im] = draws.parts(Source::SwitchLeakage);
            // A mistuning beyond |ρ| = 1 gives a negative gain, which keeps its sign.
            vectorized!(gains.update(move |i, gain| {
                let gain = gain * scale;
                errors.leaked(gain.abs().sqrt(), re.at(i), im.at(i)).copysign(gain) * factors[i]
            }));
        } else {
            vectorized!(gains.update(move |i, gain| gain * scale * factors[i]));
        }
        distort(draws, gains);
    }

    fn gain<F: Real>(&self, draws: ReadingDraws<'_>, gains: &mut Block<F>) {
        let [c, x] =
            [Source::Repeatability, Source::StandardTolerance].mapped(|source| draws.of(source));
        match self.response {
            GainLaw::Constant(gain) => gains.fill(F::of(gain)),
            GainLaw::Held(inverse) => {
                let inverse = inverse.narrowed::<F>();
                vectorized! { gains.update(#[inline(always)] |i, _| inverse.at(c.at(i), x.at(i)).recip()) }
            }
            GainLaw::Matched { k, port_sign } => {
                let k = k.narrowed::<F>();
                vectorized! {
                    if self.sources.is_on(Source::Repeatability) {
                        gains.update(#[inline(always)] |i, _| matched_gain(k.at(c.at(i), x.at(i))));
                    } else {
                        gains.update(#[inline(always)] |i, _| matched_gain(k.at_offset(x.at(i))));
                    }
                }
                if let Some(sign) = port_sign.map(|sign| sign.narrowed::<F>()) {
                    vectorized! {
                        gains.update(#[inline(always)] |i, gain| {
                            if sign.at(c.at(i), x.at(i)) > F::zero() { gain } else { F::nan() }
                        });
                    }
                }
            }
        }
    }
}
