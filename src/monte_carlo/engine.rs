//! Runs a model's trials on rayon's threads.

use std::cmp::Ordering;
use std::ops::Range;

use rayon::prelude::*;

use super::accumulator::{Accumulator, Margin, NARROWING};
use super::block::SPAN;
use super::derivatives::rough_gradients;
use super::model::Evaluator;
use super::random::{Purpose, RandomSpan};
use super::ranks::Ranks;
use super::sharing::share_from_both_ends;
use super::sobol::{SobolSpan, direction};
use super::{BLOCK, Draws, Input, Model, Plan, Sampler, Statistics, Target};
use crate::diagnostic::Result;
use crate::progress::{Progress, Silent};
use crate::sorting::CompactSort;
use crate::units::Real;

/// Standard errors that a window leaves round the quantile. It misses in up to one run of a hundred,
/// and repeating those costs less than wider windows would.
const MARGIN: f64 = 3.0;

/// The most forked accumulators alive at once, unless that would leave a thread without a span.
const FORKS: u64 = 1024;

/// The statistics of each output. `progress` advances by `plan.trials` for each.
pub(crate) fn summarize(
    model: &impl Model,
    targets: &[Target],
    plan: &Plan,
    progress: &dyn Progress,
) -> Result<Vec<Statistics>> {
    summarize_from(MARGIN, model, targets, plan, progress)
}

/// Repeats an output with a wider window until it does not miss, so the margin never shows in a result.
pub(super) fn summarize_from(
    mut margin: f64,
    model: &impl Model,
    targets: &[Target],
    plan: &Plan,
    progress: &dyn Progress,
) -> Result<Vec<Statistics>> {
    let mut outputs: Vec<usize> = (0..targets.len()).collect();
    let directions = (plan.sampler == Sampler::Sobol).then(|| {
        let gradients = rough_gradients(model, &outputs);
        gradients.iter().map(|gradient| direction(model.inputs(), gradient)).collect::<Vec<_>>()
    });
    if let Some(directions) = &directions {
        // Outputs are sorted by gradient, so that neighbours can reuse one rotation of the Sobol points.
        outputs.compact_sort_by(|&a, &b| {
            directions[a].partial_cmp(&directions[b]).unwrap_or(Ordering::Equal)
        });
    }
    let mut results = vec![Statistics::all_failed(0); targets.len()];
    let (silent, mut progress) = (Silent(progress), progress);
    while !outputs.is_empty() {
        let accumulator =
            |&output: &usize| (output, Accumulator::new(targets[output], plan.sampler));
        let run = Run { model, plan, directions: directions.as_deref(), margin, progress };
        outputs = run.statistics(outputs.iter().map(accumulator).collect(), &mut results)?;
        (margin, progress) = (4.0 * margin, &silent);
    }
    Ok(results)
}

struct Run<'a, M> {
    model: &'a M,
    plan: &'a Plan,
    /// For the Sobol sampler, the direction of each output's gradient.
    directions: Option<&'a [Vec<f32>]>,
    margin: f64,
    progress: &'a dyn Progress,
}

/// The outputs that still need trials, by number.
type Open<M> = Vec<(usize, Accumulator<<M as Model>::Value>)>;

impl<M: Model> Run<'_, M> {
    /// Fills in `results`, and returns the outputs whose windows missed their quantiles.
    fn statistics(&self, mut open: Open<M>, results: &mut [Statistics]) -> Result<Vec<usize>> {
        let (mut done, mut missed) = (0, Vec::new());
        let mut evaluator = Evaluator::new(self.model);
        while !open.is_empty() {
            let look = self.plan.next_look(done);
            let trials = self.plan.trials.min(look * SPAN);
            let margin = Margin { sigmas: self.margin, next_look: trials };
            while done < look {
                done = self.run_round(&mut evaluator, &mut open, done..look, margin);
                self.progress.proceed()?;
            }
            // Neighbouring outputs nearly always share a coverage, and exact ranks are dear.
            for alike in open.chunk_by_mut(|a, b| a.1.target.coverage == b.1.target.coverage) {
                let ranks = Ranks::new(trials, alike[0].1.target.coverage);
                for (output, accumulator) in alike {
                    match accumulator.statistics(ranks) {
                        Some(statistics) => results[*output] = statistics,
                        None => missed.push(*output),
                    }
                }
            }
            let before = open.len();
            open.retain(|(output, _)| {
                trials < self.plan.trials
                    && !missed.contains(output)
                    && !self.plan.is_precise(&results[*output])
            });
            self.progress.advance((before - open.len()) as u64 * (self.plan.trials - trials));
        }
        Ok(missed)
    }

    /// Runs the first few of `spans`, and returns where it stopped.
    /// This thread adds straight to `open`, and any other to forks of it.
    fn run_round(
        &self,
        evaluator: &mut Evaluator<'_, M>,
        open: &mut Open<M>,
        spans: Range<u64>,
        margin: Margin,
    ) -> u64 {
        open.iter_mut().for_each(|(_, accumulator)| accumulator.narrow(margin));
        let (done, threads) = (spans.start, rayon::current_num_threads() as u64);
        let most = FORKS.div_ceil(open.len() as u64).next_multiple_of(threads);
        let end = spans.end.min((NARROWING * done).max(1)).min(done + most);
        let helpers = threads.min(end - done) as usize - 1;
        let fork = |open: &Open<M>| -> Open<M> {
            open.iter().map(|(output, accumulator)| (*output, accumulator.fork())).collect()
        };
        let empty = if helpers > 0 { fork(open) } else { Vec::new() };

        let run_here = |span| {
            self.run_span(evaluator, span, open, margin);
            open.iter_mut().for_each(|(_, accumulator)| accumulator.end_span());
        };
        let help = |evaluator: &mut Evaluator<'_, M>, span| {
            let mut forks = fork(&empty);
            self.run_span(evaluator, span, &mut forks, margin);
            forks
        };
        let scratch = || Evaluator::new(self.model);
        let forked = share_from_both_ends(done..end, helpers, run_here, scratch, help);
        for (position, (_, accumulator)) in open.iter_mut().enumerate() {
            forked.iter().for_each(|forks| accumulator.merge(&forks[position].1));
        }
        end
    }

    fn run_span(
        &self,
        evaluator: &mut Evaluator<'_, M>,
        span: u64,
        open: &mut Open<M>,
        margin: Margin,
    ) {
        // A round of a slow model takes long. What a cancelled round has gathered is never used.
        if span > 0 && self.progress.is_cancelled() {
            return;
        }
        let (inputs, seed) = (self.model.inputs(), self.plan.seed);
        let mut source = match self.directions {
            None => SpanDraws::Random(RandomSpan::new(inputs, seed, Purpose::Trials, span)),
            Some(directions) => {
                SpanDraws::Sobol(Box::new(SobolSpan::new(inputs, seed, span)), directions)
            }
        };
        for trials in block_sizes(span, self.plan.trials) {
            match &mut source {
                SpanDraws::Random(random) => random.next_block(&mut evaluator.draws),
                SpanDraws::Sobol(sobol, _) => sobol.next_block(),
            }
            let mut faced = None;
            for (output, accumulator) in open.iter_mut() {
                if let SpanDraws::Sobol(sobol, directions) = &source
                    && faced.replace(&directions[*output]) != Some(&directions[*output])
                {
                    sobol.turn(&directions[*output], &mut evaluator.draws);
                }
                if trials == BLOCK
                    && accumulator.has_begun()
                    && let Some(product) = evaluator.as_product(*output)
                {
                    accumulator.add_whole(product);
                } else {
                    accumulator.add(evaluator.evaluate(*output), trials, margin);
                }
                if span == 0 {
                    accumulator.narrow(margin);
                }
            }
        }
        self.progress.advance(open.len() as u64 * SPAN.min(self.plan.trials - span * SPAN));
    }
}

enum SpanDraws<'a> {
    Random(RandomSpan),
    Sobol(Box<SobolSpan>, &'a [Vec<f32>]),
}

/// How many of a run's `trials` fall in each block of a span.
fn block_sizes(span: u64, trials: u64) -> impl Iterator<Item = usize> {
    (span * SPAN..trials.min((span + 1) * SPAN))
        .step_by(BLOCK)
        .map(move |first| (trials - first).min(BLOCK as u64) as usize)
}

/// Every value of the first output under the random sampler, in the order of the trials.
pub(crate) fn sample(model: &impl Model, trials: usize, seed: u64) -> Vec<f64> {
    let mut values = vec![0.0; trials];
    values.par_chunks_mut(SPAN as usize).enumerate().for_each_init(
        || Evaluator::new(model),
        |evaluator, (span, values)| {
            let mut source = RandomSpan::new(model.inputs(), seed, Purpose::Trials, span as u64);
            for block in values.chunks_mut(BLOCK) {
                source.next_block(&mut evaluator.draws);
                block
                    .iter_mut()
                    .zip(evaluator.evaluate(0).iter())
                    .for_each(|(slot, value)| *slot = value.widened());
            }
        },
    );
    values
}

/// Hands `visit` each block's trials and draws under the random sampler, until it fails.
pub(crate) fn for_each_block<E>(
    inputs: &[Input],
    trials: u64,
    seed: u64,
    mut visit: impl FnMut(Range<u64>, &Draws) -> Result<(), E>,
) -> Result<(), E> {
    let mut draws = Draws::new(inputs);
    for span in 0..trials.div_ceil(SPAN) {
        let mut source = RandomSpan::new(inputs, seed, Purpose::Trials, span);
        for (block, size) in block_sizes(span, trials).enumerate() {
            source.next_block(&mut draws);
            let first = span * SPAN + (block * BLOCK) as u64;
            visit(first..first + size as u64, &draws)?;
        }
    }
    Ok(())
}

/// The same with each trial's index and draws.
pub(crate) fn for_each_trial<E>(
    inputs: &[Input],
    trials: u64,
    seed: u64,
    mut visit: impl FnMut(u64, &dyn Fn(Input) -> f64) -> Result<(), E>,
) -> Result<(), E> {
    for_each_block(inputs, trials, seed, |indices, draws| {
        indices
            .enumerate()
            .try_for_each(|(trial, index)| visit(index, &|input| draws.of(input).at(trial)))
    })
}
