//! What each source of random error gives the estimate by the law of propagation of uncertainty.

use crate::instrument::{
    Batch, CorrelatedPair, Experiment, RandomSource, SourceKind, UncertainRig,
};
use crate::monte_carlo::{Model, gradient, second_order_variance};
use crate::scenario::spec::Source;
use crate::sorting::CompactSort;

/// One source's effect on the relative error.
pub(crate) struct FirstOrder {
    pub(crate) source: RandomSource,
    pub(crate) variance: f64,
    /// The root of that. If the source has one draw, it has the sign of that draw's effect.
    pub(super) signed: f64,
}

/// Where a source's draws are among the inputs of `model`.
pub(super) fn positions(model: &Batch<'_>, source: &RandomSource) -> Vec<usize> {
    source.inputs.iter().filter_map(|input| model.inputs().binary_search(input).ok()).collect()
}

/// u² = Σ (∂y/∂xᵢ)² u²(xᵢ) over the draws of each source (JCGM 100:2008, equation 10). The
/// experiment must have separate draws, and be the only one of `model`.
pub(crate) fn first_order(experiment: &Experiment, model: &Batch<'_>) -> Vec<FirstOrder> {
    let of_inputs = gradient(model, 0);
    let effect = |source: RandomSource| {
        let positions = positions(model, &source);
        let slopes = match source.kind {
            // The inputs of correlated keys are mixed, so the derivative is by the key's own draw.
            SourceKind::OfHardware(position) => {
                let error = |draws: &[f64]| experiment.error_at(draws, &|_| 0.0);
                vec![UncertainRig::slope_by_value(position, error).unwrap_or(f64::NAN)]
            }
            _ => positions.iter().map(|&position| of_inputs[position]).collect(),
        };
        let uncertainty = source.distribution.standard_uncertainty();
        let mut variance: f64 = slopes.iter().map(|slope| (slope * uncertainty).powi(2)).sum();
        if source.kind == SourceKind::BuiltIn(Source::Residual) {
            variance += second_order_variance(model, &positions);
        }
        let sign = if let [slope] = slopes[..] { slope } else { 1.0 };
        FirstOrder { source, variance, signed: variance.sqrt().copysign(sign) + 0.0 }
    };
    experiment.random_sources().into_iter().map(effect).collect()
}

/// 2 Σ r uᵢ uⱼ over the correlated pairs, with signed u (JCGM 100:2008, equation 16).
pub(super) fn covariance_terms(effects: &[FirstOrder], pairs: &[CorrelatedPair]) -> f64 {
    let signed = |name| {
        effects.iter().find(|effect| effect.source.name == name).map_or(0.0, |effect| effect.signed)
    };
    pairs.iter().map(|&([first, second], r)| 2.0 * r * signed(first) * signed(second)).sum()
}

/// ν = u⁴ / Σ (uᵢ⁴/νᵢ), by Welch and Satterthwaite (JCGM 100:2008, G.4.1). A source with several
/// draws counts once, as one estimate of σ serves for them all.
pub(super) fn effective_degrees_of_freedom(effects: &[FirstOrder], combined: f64) -> f64 {
    let term = |effect: &FirstOrder| {
        effect.variance.powi(2) / effect.source.distribution.degrees_of_freedom()
    };
    let sum: f64 = effects.iter().map(term).sum();
    if sum > 0.0 { combined.powi(4) / sum } else { f64::INFINITY }
}

/// The positions of the inputs that each source is ranked with by Sobol's method: its own, and
/// those of every source that it is correlated with, directly or through others.
pub(super) fn sobol_groups(model: &Batch<'_>, effects: &[FirstOrder]) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> =
        effects.iter().map(|effect| positions(model, &effect.source)).collect();
    for joining in 0..groups.len() {
        let members = groups[joining].clone();
        let overlaps = |group: &Vec<usize>| group.iter().any(|position| members.contains(position));
        let mut joined: Vec<usize> =
            groups.iter().filter(|group| overlaps(group)).flatten().copied().collect();
        joined.compact_sort();
        joined.dedup();
        groups
            .iter_mut()
            .filter(|group| overlaps(group))
            .for_each(|group| group.clone_from(&joined));
    }
    groups
}
