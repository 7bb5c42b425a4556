mod accumulator;
mod draws;
mod engine;
mod literature;

use super::*;

/// A model written as a plain function of one trial's draws.
struct Formula<F> {
    inputs: Vec<Input>,
    formula: F,
}

fn formula<F: Fn(&[f64]) -> f64 + Sync>(distributions: &[Distribution], formula: F) -> Formula<F> {
    let input =
        |(stream, &distribution)| Input { stream: Stream::numbered(stream as u8), distribution };
    Formula { inputs: distributions.iter().enumerate().map(input).collect(), formula }
}

impl<F: Fn(&[f64]) -> f64 + Sync> Model for Formula<F> {
    type Value = f64;
    type Workspace = Vec<f64>;

    fn inputs(&self) -> &[Input] {
        &self.inputs
    }

    fn workspace(&self) -> Vec<f64> {
        vec![0.0; self.inputs.len()]
    }

    fn evaluate(&self, _: usize, draws: &Draws, x: &mut Vec<f64>, values: &mut Block) {
        for (trial, value) in values.iter_mut().enumerate() {
            x.iter_mut().zip(draws.columns()).for_each(|(x, column)| *x = column.at(trial));
            *value = (self.formula)(x);
        }
    }
}

const TARGET: Target = Target { coverage: 0.95, limit: 1.0 };

fn plan(trials: u64) -> Plan {
    Plan { trials, seed: 1, sampler: Sampler::Random, precision: None }
}

fn run(model: &impl Model, plan: &Plan) -> Statistics {
    summarize(model, &[TARGET], plan, &()).unwrap()[0]
}
