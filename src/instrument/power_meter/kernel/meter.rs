//! What the meter makes of the power that reaches it, for a block of trials.

use super::path_factors::scale_by_stated;
use super::reading_draws::ReadingDraws;
use crate::arrays::Mapped;
use crate::instrument::power_meter::reading_errors::ReadingErrors;
use crate::instrument::power_meter::stated_errors::Effect;
use crate::instrument::sources::ErrorSources;
use crate::monte_carlo::Block;
use crate::monte_carlo::simd::vectorized;
use crate::scenario::spec::Source;
use crate::units::Real;

/// Whether [`distort`] has anything to do.
pub(super) fn is_distorted(sources: &ErrorSources) -> bool {
    let adds_watts = |error| Effect::of(error).watts != [0.0; 2];
    sources.is_on(Source::Nonlinearity) || sources.stated.iter().any(adds_watts)
}

/// Applies what no factor of the path can: the compression with all that follows it, and the
/// stated errors in watts.
pub(super) fn distort<F: Real>(draws: ReadingDraws<'_>, powers: &mut Block<F>) {
    if draws.sources.is_on(Source::Nonlinearity) {
        let errors = ReadingErrors::<F>::new(draws.sources, draws.reading);
        let [b, l] = [Source::Nonlinearity, Source::Linearity].mapped(|source| draws.of(source));
        vectorized!(
            powers.update(
                move |i, power| errors.compressed(power, b.at(i)) * errors.linearity(l.at(i))
            )
        );
        scale_by_stated(draws, powers);
    }
    for (effect, x) in draws.stated().filter(|(effect, _)| effect.watts != [0.0; 2]) {
        let [offset, size] = effect.watts.mapped(|watts| F::of(watts / draws.sources.power));
        vectorized!(powers.update(move |i, power| power + (offset + size * x.at(i))));
    }
}

/// Adds the meter's noise, floor and zero. `sensed` gives a trial's two powers from what the blocks hold.
pub(super) fn meter<F: Real>(
    draws: [ReadingDraws<'_>; 2],
    [forward, reverse]: [&mut Block<F>; 2],
    sensed: impl Fn(usize, F, F) -> [F; 2],
    finish: impl Fn(F, F) -> (F, F),
) {
    let ReadingDraws { sources, reading, .. } = draws[0];
    let errors = ReadingErrors::<F>::new(sources, reading);
    let both = |source| [draws[0].of(source), draws[1].of(source)];
    let (noises, floors, zeros) =
        (both(Source::Noise), both(Source::Floor), draws[0].of(Source::Zero));
    let is_joined = sources.joins_noise_and_floor();
    vectorized! {
        if is_joined {
            forward.update_with(reverse, #[inline(always)] move |i, f, r| {
                let [f, r] = sensed(i, f, r);
                let f = errors.jointly_noisy(f, [noises[0].at(i), zeros.at(i)]);
                finish(f, errors.jointly_noisy(r, [noises[1].at(i), zeros.at(i)]))
            });
        } else {
            forward.update_with(reverse, #[inline(always)] move |i, f, r| {
                let [f, r] = sensed(i, f, r);
                let f = errors.noisy(f, [noises[0].at(i), floors[0].at(i), zeros.at(i)]);
                finish(f, errors.noisy(r, [noises[1].at(i), floors[1].at(i), zeros.at(i)]))
            });
        }
    }
}

/// The same where the blocks hold the powers that the meter senses.
pub(super) fn read_sensed<F: Real>(
    draws: [ReadingDraws<'_>; 2],
    powers: [&mut Block<F>; 2],
    finish: impl Fn(F, F) -> (F, F),
) {
    meter(
        draws,
        powers,
        #[inline(always)]
        |_, forward, reverse| [forward, reverse],
        finish,
    );
}

/// Leaves both readings as they are.
#[inline(always)]
pub(super) fn as_read<F>(forward: F, reverse: F) -> (F, F) {
    (forward, reverse)
}
