//! Variance-based sensitivity: Sobol indices of groups of inputs.

use super::block::SPAN;
use super::model::Evaluator;
use super::random::{Purpose, RandomSpan, keyed};
use super::{BLOCK, Block, Draws, Model};
use crate::Progress;
use crate::parallel;
use rand_distr::{Distribution as _, Exp1};

/// A Sobol index with its 95 % confidence interval. Sampling error can carry it outside 0…1.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Index {
    /// The share of the variance.
    pub value: f64,
    /// The interval's lower end.
    pub low: f64,
    /// The interval's upper end.
    pub high: f64,
}

const RESAMPLES: usize = 1000;

/// One block's means of the terms that the estimators need.
struct Terms {
    variance: f64,
    /// The first-order and the total term of each group.
    groups: Vec<[f64; 2]>,
}

/// The first-order and total index of each group of input positions, for `transform` of the
/// model's first output. `transform` must give finite values, and should centre them.
///
/// With two samples A and B, and C being A with the group's inputs from B (Saltelli et al.,
/// *Computer Physics Communications* 181, 2010, table 2): first = E\[B (C − A)\]/V and
/// total = E\[(C − A)²\]/2V, where V = E\[(B − A)²\]/2. The intervals are a Bayesian bootstrap
/// (Rubin 1981) over blocks. `trials` is rounded up to whole spans.
pub(crate) fn sobol_indices(
    model: &impl Model<Value = f64>,
    groups: &[Vec<usize>],
    transform: impl Fn(f64) -> f64 + Sync,
    (trials, seed): (u64, u64),
    progress: &dyn Progress,
) -> Vec<[Index; 2]> {
    let spans = trials.div_ceil(SPAN);
    progress.begin("Sobol indices", spans);
    let of_spans = parallel::map_short(spans as usize, &|span| {
        let terms = span_terms(model, groups, &transform, seed, span as u64);
        progress.advance(1);
        terms
    });
    let blocks: Vec<Terms> = of_spans.into_iter().flatten().collect();

    let mut generator = keyed(seed, Purpose::Bootstrap, 0, 0);
    let resamples: Vec<Vec<f64>> = (0..RESAMPLES)
        .map(|_| Exp1.sample_iter(&mut generator).take(blocks.len()).collect())
        .collect();
    let index = |group: usize, order: usize| {
        let ratio = |weights: &[f64]| {
            let sum = |term: &dyn Fn(&Terms) -> f64| -> f64 {
                blocks.iter().zip(weights).map(|(block, weight)| weight * term(block)).sum()
            };
            sum(&|block| block.groups[group][order]) / sum(&|block| block.variance)
        };
        let mut spread: Vec<f64> = resamples.iter().map(|weights| ratio(weights)).collect();
        spread.sort_by(f64::total_cmp);
        let tail = RESAMPLES / 40;
        Index {
            value: ratio(&vec![1.0; blocks.len()]),
            low: spread[tail],
            high: spread[RESAMPLES - 1 - tail],
        }
    };
    (0..groups.len()).map(|group| [index(group, 0), index(group, 1)]).collect()
}

fn span_terms(
    model: &impl Model<Value = f64>,
    groups: &[Vec<usize>],
    transform: &impl Fn(f64) -> f64,
    seed: u64,
    span: u64,
) -> Vec<Terms> {
    let inputs = model.inputs();
    let mut sources = [Purpose::Trials, Purpose::Resampling]
        .map(|purpose| (RandomSpan::new(inputs, seed, purpose, span), Draws::new(inputs)));
    let mut evaluator = Evaluator::new(model);
    let mean = |term: &dyn Fn(usize) -> f64| (0..BLOCK).map(term).sum::<f64>() / BLOCK as f64;
    let block_terms = |_| {
        sources.iter_mut().for_each(|(source, draws)| source.next_block(draws));
        let mut mixed = |from_b: &dyn Fn(usize) -> bool| -> Block {
            for (position, column) in evaluator.draws.columns_mut().iter_mut().enumerate() {
                column.clone_from(&sources[usize::from(from_b(position))].1.columns()[position]);
            }
            let values = evaluator.evaluate(0);
            values.update(|_, value| transform(value));
            values.clone()
        };
        let (a, b) = (mixed(&|_| false), mixed(&|_| true));
        let group_terms = |group: &Vec<usize>| {
            let c = mixed(&|position| group.contains(&position));
            [mean(&|i| b[i] * (c[i] - a[i])), mean(&|i| (c[i] - a[i]).powi(2) / 2.0)]
        };
        Terms {
            variance: mean(&|i| (b[i] - a[i]).powi(2) / 2.0),
            groups: groups.iter().map(group_terms).collect(),
        }
    };
    (0..SPAN / BLOCK as u64).map(block_terms).collect()
}
