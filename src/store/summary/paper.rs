//! The paper's statements and the rival instruments in `summary.json`.

use serde::Serialize;
use serde_json::{Map, Value as Json};

use super::verdicts::PointFields;
use crate::scenario::Preset;
use crate::study::{Finding, InstrumentBounds, Observation, Statement, Truth, Variant};

#[derive(Serialize)]
pub(super) struct StatementFields {
    id: &'static str,
    words: &'static str,
    test: &'static str,
    verdict: Truth,
    paper: Map<String, Json>,
    bench: Map<String, Json>,
}

/// `passes`, then each figure under its name and unit.
fn finding(Finding { passes, figures }: &Finding) -> Map<String, Json> {
    let figure = |Observation { name, value, unit }: &Observation| {
        (format!("{name}{}", unit.column_suffix()), unit.in_column(*value).into())
    };
    [("passes".into(), (*passes).into())].into_iter().chain(figures.iter().map(figure)).collect()
}

impl From<&Statement> for StatementFields {
    fn from(&Statement { id, words, test, verdict, ref paper, ref bench }: &Statement) -> Self {
        Self { id, words, test, verdict, paper: finding(paper), bench: finding(bench) }
    }
}

#[derive(Serialize)]
pub(super) struct InstrumentFields<'a> {
    preset: Preset,
    variant: Variant,
    alone: PointFields<'a>,
    in_holder: PointFields<'a>,
    with_resonator: PointFields<'a>,
    with_resonator_stray: PointFields<'a>,
}

impl<'a> From<&'a InstrumentBounds> for InstrumentFields<'a> {
    fn from(bounds: &'a InstrumentBounds) -> Self {
        let [alone, in_holder, with_resonator, with_resonator_stray] =
            bounds.steps().map(Into::into);
        Self {
            preset: bounds.preset,
            variant: bounds.variant,
            alone,
            in_holder,
            with_resonator,
            with_resonator_stray,
        }
    }
}
