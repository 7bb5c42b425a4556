//! A design or a scenario that is to be compared, before its run.

use std::sync::Arc;

use super::candidate::Candidate;
use crate::diagnostic::{Error, Result, quoted};
use crate::progress::Progress;
use crate::scenario::{Design, Key, Location, Scenario};
use crate::study::Row;
use crate::study::run::screening::worst_rows;

/// A scenario, or one of its designs.
pub(crate) struct Entrant<'a> {
    /// The scenario's name, unless the design's own tells it from all others.
    scenario_name: Option<&'a str>,
    pub(super) scenario: &'a Scenario,
    /// Its design, with the names of the columns that the design passes through.
    pub(super) design: Option<(&'a Arc<Design>, Arc<[String]>)>,
}

/// Each scenario without designs, and each design of the others. All are checked.
pub(super) fn entrants<'a>(scenarios: &[(&'a str, &'a Scenario)]) -> Result<Vec<Entrant<'a>>> {
    if scenarios.is_empty() {
        let remedy = "give scenarios, presets or designs";
        return Err(Error::input("there is nothing to compare", remedy));
    }
    let mut entrants = Vec::new();
    for (position, &(name, scenario)) in scenarios.iter().enumerate() {
        if scenarios[..position].iter().any(|earlier| earlier.0 == name) {
            return Err(Error::input(format!("{} is given twice", quoted(name)), "give it once"));
        }
        scenario.check_is_not_blank().and_then(|()| scenario.validate_each_design())?;
        check_units(&scenarios[..position], scenario)?;
        let Some(designs) = scenario.designs() else {
            entrants.push(Entrant { scenario_name: Some(name), scenario, design: None });
            continue;
        };
        let passed: Arc<[String]> = designs.passed.as_slice().into();
        entrants.extend(designs.list.iter().map(|design| Entrant {
            scenario_name: (scenarios.len() > 1).then_some(name),
            scenario,
            design: Some((design, passed.clone())),
        }));
    }
    Ok(entrants)
}

/// Refuses a key that varies in two scenarios with different units, as it has one column for both.
fn check_units(earlier: &[(&str, &Scenario)], scenario: &Scenario) -> Result<()> {
    for key in scenario.varied_keys() {
        let mut keys = earlier.iter().flat_map(|earlier| earlier.1.varied_keys());
        if let Some(other) = keys.find(|other| *other == key && other.unit() != key.unit()) {
            return Err(Key::mixed_units(&other.column(), &key.column()).about(key));
        }
    }
    Ok(())
}

impl Entrant<'_> {
    pub(super) fn name(&self) -> String {
        let design = self.design.as_ref().map(|(design, _)| &*design.name);
        Vec::from_iter(self.scenario_name.into_iter().chain(design)).join(": ")
    }

    /// The scenario of this entrant alone.
    pub(super) fn alone(&self) -> Scenario {
        match &self.design {
            Some((design, _)) => self.scenario.with_design(design),
            None => self.scenario.clone(),
        }
    }

    /// The index of its worst point in its own sweep, and the row there.
    pub(super) fn run(&self, progress: &dyn Progress) -> Result<(u64, Row)> {
        let worst = worst_rows(&self.alone(), progress)?.swap_remove(0);
        progress.advance(1);
        Ok(worst)
    }

    /// Its candidate, which is not yet on the Pareto front.
    pub(super) fn candidate(&self, worst: Row, cost: Option<f64>) -> Candidate {
        let design = self.design.clone().map(|(design, passed)| (design.clone(), passed));
        let values = match design.as_ref().zip(self.scenario.designs()) {
            Some(((design, _), designs)) => {
                designs.keys.iter().map(|&key| (key, self.scenario.value_in(design, key))).collect()
            }
            None => Vec::new(),
        };
        let values = Location::of(values);
        Candidate { name: self.name(), values, worst, cost, is_pareto: false, design }
    }
}
