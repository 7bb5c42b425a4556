//! One arm's two readings for a block of trials, in real arithmetic.
//!
//! Each source before the meter is one pass over the block, skipped when the source is off.
//! Readings are in units of the stated power.

use super::plain::DRIFT_STEPS;
use super::surface::Surface;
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
    arm: Arm,
    asymmetry: f64,
    sources: ErrorSources,
}

impl ArmKernel {
    pub(crate) fn new(Rig { circuit, sources }: &Rig, arm: Arm) -> Self {
        let sources = if arm == Arm::Standard { *sources } else { sources.with_exact_standard() };
        let offset = sources[Source::StandardTolerance] * circuit.real_part(arm);
        let terms = circuit.expansion(arm, sources[Source::Repeatability], offset);
        let asymmetry = circuit.asymmetry();
        let response = match circuit.held {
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
        Self { response, arm, asymmetry, sources }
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
        let [out, back] = [self.asymmetry.recip(), self.asymmetry];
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

    fn gain(&self, reading: Reading, draws: &Draws, gains: &mut Block) {
        let x = self
            .source(Source::StandardTolerance, reading, draws)
            .map_or(&Block::ZEROS, |source| source.1);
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
        vectorized! {
            gains.update(#[inline(always)] |i, gain| {
                let (a, b, c, d) = (a.at(i), b.at(i), c.at(i), d.at(i));
                let (re, im) = (1.0 - gain * variance * (a * c - b * d), gain * variance * (a * d + b * c));
                gain * (1.0 - variance * (a * a + b * b)) * (1.0 - variance * (c * c + d * d)) / (re * re + im * im)
            });
        }
    }

    /// The generator's errors and the meter's nonlinearity, as in [`ErrorSources::displayed`]. `scale`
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
        let of = |source, reading| {
            self.source(source, reading, draws).map_or(&Block::ZEROS, |source| source.1)
        };
        let both = |source| self.arm.readings().map(|reading| of(source, reading));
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
