//! Runs a model's trials on rayon's threads.

use rayon::prelude::*;

use super::accumulator::Accumulator;
use super::block::SPAN;
use super::model::Evaluator;
use super::quantile::Ranks;
use super::random::{Purpose, RandomSpan};
use super::sobol::{SobolSpan, direction};
use super::{BLOCK, Draws, Input, Model, Statistics, Target, gradient};
use crate::diagnostic::Result;
use crate::progress::{Progress, Silent};

/// Where the draws come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Sampler {
    #[default]
    Random,
    Sobol,
}

/// How to run the trials.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Plan {
    /// The number of trials, or the most if there is a `precision`.
    pub(crate) trials: u64,
    pub(crate) seed: u64,
    pub(crate) sampler: Sampler,
    /// An output stops once its bound's interval is no wider than this.
    pub(crate) precision: Option<f64>,
}

impl Plan {
    /// Whether `statistics` are as precise as asked. A bound that is surely infinite is.
    pub(crate) fn is_precise(&self, statistics: &Statistics) -> bool {
        let bound = statistics.bound;
        self.precision
            .is_none_or(|width| bound.low.is_infinite() || bound.high - bound.low <= width)
    }

    /// The number of spans at which to look at the statistics next. It depends on no output, so
    /// an output stops at the same trial alone as among others.
    fn next_look(&self, spans_done: u64) -> u64 {
        let all = self.trials.div_ceil(SPAN);
        if self.precision.is_some() { all.min(spans_done + spans_done / 4 + 1) } else { all }
    }
}

/// Standard errors that a window leaves round the quantile: it misses about once in 10⁶ runs.
const MARGIN: f64 = 5.0;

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

/// Repeats the run with wider windows until none misses, so the margin never shows in a result.
pub(super) fn summarize_from(
    margin: f64,
    model: &impl Model,
    targets: &[Target],
    plan: &Plan,
    progress: &dyn Progress,
) -> Result<Vec<Statistics>> {
    let directions = match plan.sampler {
        Sampler::Random => Vec::new(),
        Sampler::Sobol => (0..targets.len())
            .map(|output| direction(model.inputs(), &gradient(model, output)))
            .collect(),
    };
    match (Run { model, plan, directions, margin, progress }).statistics(targets)? {
        Some(statistics) => Ok(statistics),
        None => summarize_from(4.0 * margin, model, targets, plan, &Silent(progress)),
    }
}

struct Run<'a, M> {
    model: &'a M,
    plan: &'a Plan,
    directions: Vec<Vec<f32>>,
    margin: f64,
    progress: &'a dyn Progress,
}

/// The outputs that still need trials, by number.
type Open = Vec<(usize, Accumulator)>;

impl<M: Model> Run<'_, M> {
    /// `None` if a window missed its quantile.
    fn statistics(&self, targets: &[Target]) -> Result<Option<Vec<Statistics>>> {
        let accumulator = |&target: &Target| Accumulator::new(target, self.plan.sampler);
        let mut open: Open = targets.iter().map(accumulator).enumerate().collect();
        let mut results = vec![Statistics::all_failed(0); targets.len()];
        let mut done = 0;
        while !open.is_empty() {
            let look = self.plan.next_look(done);
            while done < look {
                self.progress.proceed()?;
                done = self.run_round(&mut open, done, look);
            }
            let trials = self.plan.trials.min(done * SPAN);
            // Neighbouring outputs nearly always share a coverage, and exact ranks are dear.
            for alike in open.chunk_by_mut(|a, b| a.1.target.coverage == b.1.target.coverage) {
                let ranks = Ranks::new(trials, alike[0].1.target.coverage);
                for (output, accumulator) in alike {
                    let Some(statistics) = accumulator.statistics(ranks) else { return Ok(None) };
                    results[*output] = statistics;
                }
            }
            let before = open.len();
            open.retain(|(output, _)| {
                trials < self.plan.trials && !self.plan.is_precise(&results[*output])
            });
            self.progress.advance((before - open.len()) as u64 * (self.plan.trials - trials));
        }
        Ok(Some(results))
    }

    /// Runs some of the spans from `done` towards `goal`, and returns how many are then done.
    fn run_round(&self, open: &mut Open, done: u64, goal: u64) -> u64 {
        if done == 0 {
            self.run_span(&mut Evaluator::new(self.model), 0, open);
            return 1;
        }
        let threads = rayon::current_num_threads() as u64;
        let end = goal.min(4 * done).min(done + FORKS.div_ceil(open.len() as u64).max(threads));
        let forks: Vec<Open> = (done as usize..end as usize)
            .into_par_iter()
            // Short pieces keep a slow core from holding up the round.
            .with_max_len(16)
            .map_init(
                || Evaluator::new(self.model),
                |evaluator, span| {
                    let mut forks = open
                        .iter()
                        .map(|(output, accumulator)| (*output, accumulator.fork()))
                        .collect();
                    self.run_span(evaluator, span as u64, &mut forks);
                    forks
                },
            )
            .collect();
        for (position, (_, accumulator)) in open.iter_mut().enumerate() {
            forks.iter().for_each(|span| accumulator.merge(&span[position].1));
            accumulator.narrow(self.margin);
        }
        end
    }

    fn run_span(&self, evaluator: &mut Evaluator<'_, M>, span: u64, open: &mut Open) {
        let (inputs, seed) = (self.model.inputs(), self.plan.seed);
        let mut source = match self.plan.sampler {
            Sampler::Random => {
                SpanDraws::Random(RandomSpan::new(inputs, seed, Purpose::Trials, span))
            }
            Sampler::Sobol => SpanDraws::Sobol(Box::new(SobolSpan::new(inputs, seed, span))),
        };
        for trials in block_sizes(span, self.plan.trials) {
            match &mut source {
                SpanDraws::Random(random) => random.next_block(&mut evaluator.draws),
                SpanDraws::Sobol(sobol) => sobol.next_block(),
            }
            for (output, accumulator) in open.iter_mut() {
                if let SpanDraws::Sobol(sobol) = &source {
                    sobol.turn(&self.directions[*output], &mut evaluator.draws);
                }
                accumulator.add(evaluator.evaluate(*output), trials);
                if span == 0 {
                    accumulator.narrow(self.margin);
                }
            }
        }
        self.progress.advance(open.len() as u64 * SPAN.min(self.plan.trials - span * SPAN));
    }
}

enum SpanDraws {
    Random(RandomSpan),
    Sobol(Box<SobolSpan>),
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
                block.copy_from_slice(&evaluator.evaluate(0)[..block.len()]);
            }
        },
    );
    values
}

/// Hands `visit` each trial's index and draws under the random sampler, until it fails.
pub(crate) fn for_each_trial<E>(
    inputs: &[Input],
    trials: u64,
    seed: u64,
    mut visit: impl FnMut(u64, &dyn Fn(Input) -> f64) -> Result<(), E>,
) -> Result<(), E> {
    let mut draws = Draws::new(inputs);
    for span in 0..trials.div_ceil(SPAN) {
        let mut source = RandomSpan::new(inputs, seed, Purpose::Trials, span);
        for (block, size) in block_sizes(span, trials).enumerate() {
            source.next_block(&mut draws);
            for trial in 0..size {
                let index = span * SPAN + (block * BLOCK + trial) as u64;
                visit(index, &|input| draws.of(input).at(trial))?;
            }
        }
    }
    Ok(())
}
