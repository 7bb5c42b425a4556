//! What sampled designs say of their ranges: how often the claim holds, and what decides it.

use nalgebra::{DMatrix, DVector};
use statrs::distribution::{Beta, ContinuousCDF};

use crate::scenario::KeyRange;
use crate::study::{Candidate, Verdict};

/// The fit needs this many designs for each of its terms.
const DESIGNS_PER_TERM: usize = 2;

/// A key's effect has a trend if it explains at least this share of the variance.
const NOTABLE: f64 = 0.01;

/// A parabola through a steep, steady rise also has its vertex within the range, but not this far in.
const INNER_PART: f64 = 0.4;

/// The share of sampled designs that keep the claim.
#[derive(Clone, Copy, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Share {
    /// The share whose verdict is `holds`.
    pub value: f64,
    /// The lower end of its 95 % interval.
    pub low: f64,
    /// The upper end, for which undecided designs count as holding.
    pub high: f64,
}

impl Share {
    /// With Clopper and Pearson's interval. That is for independent designs, and errs wide for
    /// evenly spread ones.
    pub(crate) fn of(candidates: &[Candidate]) -> Self {
        let count = |is_counted: fn(Verdict) -> bool| {
            candidates.iter().filter(|own| is_counted(own.worst.verdict)).count() as f64
        };
        let all = candidates.len() as f64;
        let (held, at_most) =
            (count(|own| own == Verdict::Holds), count(|own| own != Verdict::Fails));
        let end = |a: f64, b: f64, probability: f64| {
            Beta::new(a, b).map(|beta| beta.inverse_cdf(probability))
        };
        Self {
            value: held / all,
            low: end(held, all - held + 1.0, 0.025).unwrap_or(0.0),
            high: end(at_most + 1.0, all - at_most, 0.975).unwrap_or(1.0),
        }
    }
}

/// Where in its range a key gives the least bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Trend {
    /// At the low end.
    LowerIsBetter,
    /// At the high end.
    HigherIsBetter,
    /// Between the ends.
    BestInside,
    /// Its effect is too small to tell.
    Unclear,
}

/// How much one sampled key decides.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Influence {
    /// The key.
    pub key: &'static str,
    /// The share of the variance in the designs' ranks that this key explains by itself.
    pub share: f64,
    /// Which way it acts.
    pub trend: Trend,
}

/// Legendre's polynomials P₁ and P₂ over a range from 0 to 1, scaled to unit variance.
fn polynomials(share: f64) -> [f64; 2] {
    let x = 2.0 * share - 1.0;
    [3f64.sqrt() * x, 5f64.sqrt() * (1.5 * x * x - 0.5)]
}

/// Each candidate's rank by its bound over its limit, less the mean rank. Ties share theirs.
fn centred_ranks(candidates: &[Candidate]) -> DVector<f64> {
    let mut sorted: Vec<f64> = candidates.iter().map(|own| own.worst.excess()).collect();
    sorted.sort_by(f64::total_cmp);
    let rank = |own: &Candidate| {
        let below = sorted.partition_point(|&other| other < own.worst.excess());
        let above = sorted.len() - sorted.partition_point(|&other| other <= own.worst.excess());
        (below as f64 - above as f64) / 2.0
    };
    DVector::from_iterator(candidates.len(), candidates.iter().map(rank))
}

/// Fits rank = c + Σ (aᵢ P₁(xᵢ) + bᵢ P₂(xᵢ)) by least squares. Key i then explains aᵢ² + bᵢ² of the
/// variance, less what the fit's own noise adds: a first-order Sobol index of the rank. Ranks keep a
/// few huge or infinite bounds from deciding everything.
pub(crate) fn influences(candidates: &[Candidate], ranges: &[KeyRange]) -> Vec<Influence> {
    let (designs, terms) = (candidates.len(), 1 + 2 * ranges.len());
    let ranks = centred_ranks(candidates);
    let variance = ranks.norm_squared() / designs as f64;
    if ranges.is_empty() || designs < DESIGNS_PER_TERM * terms || variance == 0.0 {
        return Vec::new();
    }
    let basis = DMatrix::from_fn(designs, terms, |design, term| {
        let Some(range) = ranges.get(term / 2) else { return 1.0 };
        let value = candidates[design].values.get(range.key).and_then(|value| value.number());
        value.map_or(0.0, |value| polynomials(range.share_of(value))[term % 2])
    });
    // A key with only two values makes its P₂ a constant, which this much damping absorbs.
    let damping = DMatrix::identity(terms, terms) * 1e-6;
    let Some(normal) = (basis.tr_mul(&basis) + damping).cholesky() else { return Vec::new() };
    let fit = normal.solve(&basis.tr_mul(&ranks));
    let noise = (&basis * &fit - &ranks).norm_squared() / ((designs - terms) * designs) as f64;

    let influence = |(position, range): (usize, &KeyRange)| {
        let (slope, curvature) = (fit[2 * position], fit[2 * position + 1]);
        let effect = basis.columns(2 * position, 2) * fit.rows(2 * position, 2);
        let explained = effect.variance() - 2.0 * noise;
        // The parabola's lowest point, from −1 at the range's low end to 1 at its high end.
        let vertex = -slope / (15f64.sqrt() * curvature);
        let trend = match explained {
            _ if explained < (NOTABLE * variance).max(4.0 * noise) => Trend::Unclear,
            _ if curvature > 0.0 && vertex.abs() < INNER_PART => Trend::BestInside,
            _ if slope > 0.0 => Trend::LowerIsBetter,
            _ => Trend::HigherIsBetter,
        };
        Influence { key: range.key.name(), share: (explained / variance).clamp(0.0, 1.0), trend }
    };
    let mut influences: Vec<Influence> = ranges.iter().enumerate().map(influence).collect();
    influences.sort_by(|a, b| b.share.total_cmp(&a.share));
    influences
}
