//! One arm's two readings for a block of trials, in real arithmetic.
//!
//! Each source before the meter is one pass over the block, skipped when the source is off.
//! Readings are in units of the stated power.

use std::f64::consts::FRAC_1_SQRT_2;

use num_complex::Complex64;

use super::plain::DRIFT_STEPS;
use super::surface::{MistunedTransfer, Surface};
use super::{ErrorSources, Rig};
use crate::input::readings::{Arm, Reading};
use crate::monte_carlo::simd::vectorized;
use crate::monte_carlo::{Block, Draws};
use crate::network::matched_gain;
use crate::scenario::spec::Source;

/// How g = √(G21·G12) follows from the draws of the contact and the standard.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Response {
    Constant(f64),
    /// From K. The port sign matters only where K can pass 1 a second time.
    Matched {
        k: Surface,
        port_sign: Option<Surface>,
    },
    /// From 1/g, between terminations that stay as they are.
    Held(Surface),
}

/// All that decides one arm's readings. Points whose kernels are equal can share the work.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ArmKernel {
    response: Response,
    /// How a mistuning acts, where it is one off the best settings and not off the match.
    beyond_reach: Option<Box<MistunedTransfer>>,
    arm: Arm,
    /// What turns g into the forward and the reverse gain, from the generator to the meter.
    scales: [f64; 2],
    sources: ErrorSources,
}

impl ArmKernel {
    pub(crate) fn new(Rig { circuit, sources }: &Rig, arm: Arm) -> Self {
        let sources = sources.of_arm(arm);
        let offset = sources[Source::StandardTolerance] * circuit.real_part(arm);
        let terms = circuit.expansion(arm, sources[Source::Repeatability], offset);
        let asymmetry = circuit.asymmetry();
        let held = circuit.tuning(arm).held();
        let response = match held {
            _ if terms.len() == 1 => Response::Constant(circuit.mean_gain(arm, 0.0)),
            Some(ends) => Response::Held(Surface::inverse_gain(&terms, ends, asymmetry)),
            None => {
                let k = Surface::stability_factor(&terms, asymmetry);
                Response::Matched {
                    k,
                    port_sign: (!k.is_planar()).then(|| Surface::port_sign(&terms)),
                }
            }
        };
        let mistuned = held.filter(|_| sources.is_on(Source::Residual));
        let beyond_reach = mistuned.map(|ends| Box::new(MistunedTransfer::new(&terms, ends)));
        let scales = [asymmetry.recip(), asymmetry].map(|scale| scale * circuit.far_gain());
        Self { response, beyond_reach, arm, scales, sources }
    }

    /// Writes what `finish` makes of the forward and the reverse reading. One that has no match
    /// is NaN. `finish` shares the meter's loop, where its divisions hide the meter's arithmetic.
    pub(crate) fn read(
        &self,
        draws: &Draws,
        [forward, reverse]: [&mut Block; 2],
        finish: impl Fn(f64, f64) -> (f64, f64),
    ) {
        let [first, second] = self.arm.readings();
        let [out, back] = self.scales;
        // Any source but these needs a pass over each reading.
        let is_steady = self.sources.active().all(|source| {
            matches!(
                source,
                Source::StandardTolerance | Source::Noise | Source::Floor | Source::Zero
            )
        });
        match self.response {
            Response::Constant(gain) if is_steady => {
                self.meter(
                    draws,
                    [forward, reverse],
                    move |_, _| [gain * out, gain * back],
                    finish,
                );
            }
            _ if is_steady => {
                self.gain(first, draws, forward);
                self.meter(
                    draws,
                    [forward, reverse],
                    move |gain, _| [gain * out, gain * back],
                    finish,
                );
            }
            _ => {
                self.gain(first, draws, forward);
                if !self.sources.is_on(Source::Repeatability) {
                    reverse.clone_from(forward);
                } else {
                    self.gain(second, draws, reverse);
                }
                for (reading, scale, gains) in
                    [(first, out, &mut *forward), (second, back, &mut *reverse)]
                {
                    self.mistune(reading, draws, gains);
                    self.switch(reading, scale, draws, gains);
                    self.distort(reading, scale, draws, gains);
                }
                self.meter(draws, [forward, reverse], move |f, r| [f * out, r * back], finish);
            }
        }
    }

    /// The size of a source and the draws that a reading sees, if it is on.
    fn source<'d>(
        &self,
        source: Source,
        reading: Reading,
        draws: &'d Draws,
    ) -> Option<(f64, &'d Block<f32>)> {
        self.sources
            .is_on(source)
            .then(|| (self.sources[source], draws.of(self.sources.input(source, reading))))
    }

    /// The draws that a reading sees of a source; zeros if it is off.
    fn draws_of<'d>(&self, source: Source, reading: Reading, draws: &'d Draws) -> &'d Block<f32> {
        self.source(source, reading, draws).map_or(&Block::ZEROS, |source| source.1)
    }

    fn gain(&self, reading: Reading, draws: &Draws, gains: &mut Block) {
        let x = self.draws_of(Source::StandardTolerance, reading, draws);
        let contact = self.source(Source::Repeatability, reading, draws).map(|source| source.1);
        let c = contact.unwrap_or(&Block::ZEROS);
        vectorized! {
            match self.response {
                Response::Constant(gain) => gains.fill(gain),
                Response::Held(inverse) => gains.update(|i, _| inverse.at(c.at(i), x.at(i)).recip()),
                Response::Matched { k, port_sign } => {
                    match contact {
                        None => gains.update(|i, _| matched_gain(k.at_offset(x.at(i)))),
                        Some(_) => gains.update(|i, _| matched_gain(k.at(c.at(i), x.at(i)))),
                    }
                    if let Some(sign) = port_sign {
                        gains.update(|i, gain| if sign.at(c.at(i), x.at(i)) > 0.0 { gain } else { f64::NAN });
                    }
                }
            }
        }
    }

    /// Reflections ρs and ρl scale a matched gain by (1 − |ρs|²)(1 − |ρl|²)/|1 − g ρs ρl|²: the
    /// transducer gain of a two-port with S11 = S22 = 0 and S12·S21 = g.
    fn mistune(&self, reading: Reading, draws: &Draws, gains: &mut Block) {
        if !self.sources.is_on(Source::Residual) {
            return;
        }
        let variance = self.sources[Source::Residual].powi(2) / 2.0;
        let [a, b, c, d] = [0, 1, 2, 3]
            .map(|part| draws.of(self.sources.input_part(Source::Residual, reading, part)));
        if let Some(transfer) = &self.beyond_reach {
            let size = self.sources[Source::Residual] * FRAC_1_SQRT_2;
            let [contact, x] = [Source::Repeatability, Source::StandardTolerance]
                .map(|source| self.draws_of(source, reading, draws));
            return vectorized! {
                gains.update(#[inline(always)] |i, gain| {
                    let source = Complex64::new(size * a.at(i), size * b.at(i));
                    let load = Complex64::new(size * c.at(i), size * d.at(i));
                    let accepted = (1.0 - source.norm_sqr()) * (1.0 - load.norm_sqr());
                    gain * accepted * transfer.factor(contact.at(i), x.at(i), source, load)
                })
            };
        }
        vectorized! {
            gains.update(#[inline(always)] |i, gain| {
                let (a, b, c, d) = (a.at(i), b.at(i), c.at(i), d.at(i));
                let (re, im) = (1.0 - gain * variance * (a * c - b * d), gain * variance * (a * d + b * c));
                gain * (1.0 - variance * (a * a + b * b)) * (1.0 - variance * (c * c + d * d)) / (re * re + im * im)
            });
        }
    }

    /// The switches' leakage, imbalance and repeatability. `scale` turns g into this direction's gain.
    fn switch(&self, reading: Reading, scale: f64, draws: &Draws, gains: &mut Block) {
        if self.sources.is_on(Source::SwitchLeakage) {
            let size = self.sources[Source::SwitchLeakage] / scale.sqrt();
            let [re, im] = [0, 1].map(|part| {
                draws.of(self.sources.input_part(Source::SwitchLeakage, reading, part))
            });
            vectorized!(gains.update(
                |i, gain| (gain.sqrt() + size * re.at(i)).powi(2) + (size * im.at(i)).powi(2)
            ));
        }
        let paths = [Source::SwitchImbalance, Source::SwitchRepeatability];
        if paths.iter().any(|&source| self.sources.is_on(source)) {
            let [imbalance, repeatability] = paths.map(|source| self.sources[source]);
            let [u, n] = paths.map(|source| self.draws_of(source, reading, draws));
            vectorized!(
                gains.update(|i, gain| gain * exp(imbalance * u.at(i) + repeatability * n.at(i)))
            );
        }
    }

    /// The generator's errors and the meter's two kinds of nonlinearity, as in [`ErrorSources::displayed`]. `scale`
    /// turns g into this direction's gain.
    fn distort(&self, reading: Reading, scale: f64, draws: &Draws, gains: &mut Block) {
        let common = |source| self.source(source, reading, draws);
        let drift = common(Source::Drift)
            .map(|(size, n)| (size * reading.position() as f64 / DRIFT_STEPS, n));
        let factors = [common(Source::PowerTolerance), drift];
        let nonlinearity = common(Source::Nonlinearity).map(|(size, u)| (size * scale, u));
        vectorized! {
            for &(size, n) in factors.iter().flatten() {
                gains.update(|i, gain| gain * (1.0 + size * n.at(i)));
            }
            if let Some((size, u)) = nonlinearity {
                gains.update(|i, gain| gain * (1.0 + size * u.at(i) * gain));
            }
            if let Some((size, u)) = common(Source::Linearity) {
                gains.update(|i, gain| gain * (1.0 + size * u.at(i)));
            }
        }
    }

    /// The meter's noise, floor and zero, as in [`ErrorSources::displayed`]. `sensed` gives the two
    /// powers from what the blocks hold.
    fn meter(
        &self,
        draws: &Draws,
        [forward, reverse]: [&mut Block; 2],
        sensed: impl Fn(f64, f64) -> [f64; 2],
        finish: impl Fn(f64, f64) -> (f64, f64),
    ) {
        let both =
            |source| self.arm.readings().map(|reading| self.draws_of(source, reading, draws));
        let (noises, floors, zeros) =
            (both(Source::Noise), both(Source::Floor), both(Source::Zero)[0]);
        let [floor, zero] =
            [Source::Floor, Source::Zero].map(|source| self.sources[source] / self.sources.power);
        let noise = self.sources[Source::Noise];
        let is_joined = self.sources.joins_noise_and_floor();
        let joined =
            move |power: f64, n: f64| power + ((noise * power).powi(2) + floor * floor).sqrt() * n;
        let apart = move |power: f64, n: f64, m: f64| power + noise * power * n + floor * m;
        vectorized! {
            if is_joined {
                forward.update_with(reverse, #[inline(always)] move |i, f, r| {
                    let ([f, r], offset) = (sensed(f, r), zero * zeros.at(i));
                    finish(joined(f, noises[0].at(i)) + offset, joined(r, noises[1].at(i)) + offset)
                });
            } else {
                forward.update_with(reverse, #[inline(always)] move |i, f, r| {
                    let ([f, r], offset) = (sensed(f, r), zero * zeros.at(i));
                    let f = apart(f, noises[0].at(i), floors[0].at(i));
                    finish(f + offset, apart(r, noises[1].at(i), floors[1].at(i)) + offset)
                });
            }
        }
    }
}

/// eˣ without a call, so that loops vectorise: the 16th power of Taylor's series at x/16. It is
/// good to 10⁻¹⁴ for |x| < 1, and to 10⁻⁸ at 5.3, the most that the switches' keys allow.
#[inline(always)]
fn exp(x: f64) -> f64 {
    const INVERSE_FACTORIALS: [f64; 8] =
        [1.0 / 5040.0, 1.0 / 720.0, 1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0];
    let mut power = 1.0 / 40320.0;
    for coefficient in INVERSE_FACTORIALS {
        power = power * (x / 16.0) + coefficient;
    }
    for _ in 0..4 {
        power *= power;
    }
    power
}
