//! One arm's two readings for a block of trials, in real arithmetic.
//!
//! Each source before the meter is one pass over the block, skipped when the source is off.
//! Readings are in units of the stated power.

use super::passes::Passes;
use super::surface::{MistunedTransfer, Surface};
use super::{ErrorSources, Rig};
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
        k: Surface,
        port_sign: Option<Surface>,
    },
    /// From 1/g, between terminations that stay as they are.
    Held(Surface),
}

/// All that decides one arm's readings. Points whose kernels are equal can share the work.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ArmKernel {
    response: GainLaw,
    /// How a mistuning acts, where it is one off the best settings and not off the match.
    beyond_reach: Option<Box<MistunedTransfer>>,
    arm: Arm,
    /// What turns g into the forward and the reverse gain, from the generator to the meter.
    scales: [f64; 2],
    sources: ErrorSources,
    /// Whether no source acts between the cascade and the meter's own noise.
    is_steady: bool,
}

impl ArmKernel {
    pub(crate) fn new(Rig { circuit, sources }: &Rig, arm: Arm) -> Self {
        let sources = sources.of_arm(arm);
        let offset = sources[Source::StandardTolerance] * circuit.real_part(arm);
        let is_constant = offset == 0.0 && !sources.is_on(Source::Repeatability);
        let terms = || circuit.expansion(arm, sources[Source::Repeatability], offset);
        let asymmetry = circuit.asymmetry();
        let held = circuit.tuning(arm).held();
        let response = match held {
            _ if is_constant => GainLaw::Constant(circuit.nominal_gain(arm)),
            Some(ends) => GainLaw::Held(Surface::inverse_gain(&terms(), ends, asymmetry)),
            None => {
                let terms = terms();
                let k = Surface::stability_factor(&terms, asymmetry);
                GainLaw::Matched {
                    k,
                    port_sign: (!k.is_planar()).then(|| Surface::port_sign(&terms)),
                }
            }
        };
        let mistuned = held.filter(|_| sources.is_on(Source::Residual));
        let beyond_reach = mistuned.map(|ends| Box::new(MistunedTransfer::new(&terms(), ends)));
        let scales = [asymmetry.recip(), asymmetry].map(|scale| scale * circuit.far_gain());
        let is_steady = sources.active().all(|source| {
            matches!(
                source,
                Source::StandardTolerance | Source::Noise | Source::Floor | Source::Zero
            )
        });
        Self { response, beyond_reach, arm, scales, sources, is_steady }
    }

    /// A number that equal kernels share, and others seldom do.
    pub(crate) fn digest(&self) -> u64 {
        let [constant, slope, _] = match self.response {
            GainLaw::Constant(gain) => [gain; 3],
            GainLaw::Matched { k: surface, .. } | GainLaw::Held(surface) => surface.in_offset(),
        };
        digest_of(&self.sources, [f64::from(self.arm as u8), constant, slope, self.scales[0]])
    }

    /// The same for what all three kernels of a rig depend on. Rigs that differ in it share none.
    pub(crate) fn common_digest(Rig { circuit, sources }: &Rig) -> u64 {
        digest_of(&sources.of_arm(Arm::Direct), [circuit.asymmetry(), circuit.far_gain()])
    }

    /// Writes what `finish` makes of the forward and the reverse reading. One that has no match
    /// is NaN. `finish` shares the meter's loop, where its divisions hide the meter's arithmetic.
    pub(crate) fn read<F: Real>(
        &self,
        draws: &Draws,
        [forward, reverse]: [&mut Block<F>; 2],
        finish: impl Fn(F, F) -> (F, F),
    ) {
        let passes =
            self.arm.readings().map(|reading| Passes { sources: &self.sources, reading, draws });
        let [out, back] = self.scales.map(F::of);
        match self.response {
            GainLaw::Constant(gain) if self.is_steady => {
                let readings = self.scales.map(|scale| F::of(gain * scale));
                return self.meter(passes, [forward, reverse], move |_, _| readings, finish);
            }
            _ if self.is_steady => {
                self.gain(passes[0], forward);
                return self.meter(
                    passes,
                    [forward, reverse],
                    move |gain, _| [gain * out, gain * back],
                    finish,
                );
            }
            GainLaw::Constant(gain) if !self.sources.is_on(Source::Residual) => {
                passes[0].leak_from(gain, self.scales[0], forward);
                passes[1].leak_from(gain, self.scales[1], reverse);
            }
            _ => {
                self.gain(passes[0], forward);
                if self.sources.is_on(Source::Repeatability) {
                    self.gain(passes[1], reverse);
                } else {
                    reverse.clone_from(forward);
                }
                for (direction, gains) in [&mut *forward, &mut *reverse].into_iter().enumerate() {
                    passes[direction].mistune(self.beyond_reach.as_deref(), gains);
                    passes[direction].leak(self.scales[direction], gains);
                }
            }
        }
        for (direction, gains) in [&mut *forward, &mut *reverse].into_iter().enumerate() {
            passes[direction].switch(gains);
            passes[direction].distort(self.scales[direction], gains);
        }
        self.meter(passes, [forward, reverse], move |f, r| [f * out, r * back], finish);
    }

    fn gain<F: Real>(&self, passes: Passes<'_>, gains: &mut Block<F>) {
        let [c, x] = [Source::Repeatability, Source::StandardTolerance]
            .map(|source| passes.draws_of(source));
        match self.response {
            GainLaw::Constant(gain) => gains.fill(F::of(gain)),
            GainLaw::Held(inverse) => {
                let inverse = inverse.narrowed::<F>();
                vectorized!(gains.update(|i, _| inverse.at(c.at(i), x.at(i)).recip()));
            }
            GainLaw::Matched { k, port_sign } => {
                let k = k.narrowed::<F>();
                if self.sources.is_on(Source::Repeatability) {
                    vectorized!(gains.update(|i, _| matched_gain(k.at(c.at(i), x.at(i)))));
                } else {
                    vectorized!(gains.update(|i, _| matched_gain(k.at_offset(x.at(i)))));
                }
                if let Some(sign) = port_sign.map(|sign| sign.narrowed::<F>()) {
                    let is_positive = |i: usize| sign.at(c.at(i), x.at(i)) > F::zero();
                    vectorized!(gains.update(|i, gain| if is_positive(i) {
                        gain
                    } else {
                        F::nan()
                    }));
                }
            }
        }
    }

    /// The meter's noise, floor and zero, as in [`ErrorSources::displayed`]. `sensed` gives the two
    /// powers from what the blocks hold.
    fn meter<F: Real>(
        &self,
        passes: [Passes<'_>; 2],
        [forward, reverse]: [&mut Block<F>; 2],
        sensed: impl Fn(F, F) -> [F; 2],
        finish: impl Fn(F, F) -> (F, F),
    ) {
        let both = |source| [passes[0].draws_of(source), passes[1].draws_of(source)];
        let (noises, floors, zeros) =
            (both(Source::Noise), both(Source::Floor), passes[0].draws_of(Source::Zero));
        let [floor, zero] = [Source::Floor, Source::Zero]
            .map(|source| F::of(self.sources[source] / self.sources.power));
        let noise = F::of(self.sources[Source::Noise]);
        let is_joined = self.sources.joins_noise_and_floor();
        let joined =
            move |power: F, n: F| power + ((noise * power).squared() + floor * floor).sqrt() * n;
        let apart = move |power: F, n: F, m: F| power + noise * power * n + floor * m;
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

fn digest_of<const N: usize>(sources: &ErrorSources, others: [f64; N]) -> u64 {
    let sizes = Source::ALL.map(|source| sources[source]);
    // The multiplier is 2⁶⁴ over the golden ratio, which spreads every bit.
    let mix = |digest: u64, number: f64| {
        (digest.rotate_left(5) ^ number.to_bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    };
    others.into_iter().fold(sizes.into_iter().fold(mix(0, sources.power), mix), mix)
}
