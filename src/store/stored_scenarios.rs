//! The scenarios of a stored run, as they were when it was made.

use std::path::Path;

use serde_json::Value as Json;

use super::metadata::{ComparedScenario, Sidecar, comparison_fingerprint};
use super::moved_files;
use crate::diagnostic::{Error, Result};
use crate::scenario::{Locate, Scenario};

/// Each scenario with its name, as comparisons take them.
pub(crate) fn borrowed(scenarios: &[(String, Scenario)]) -> Vec<(&str, &Scenario)> {
    scenarios.iter().map(|(name, scenario)| (name.as_str(), scenario)).collect()
}

impl Sidecar {
    /// Each scenario of the run, with its name. Their files are looked for around `results`, and
    /// are taken only if they give the run's fingerprint.
    pub(crate) fn scenarios(&self, results: &[&Path]) -> Result<Vec<(String, Scenario)>> {
        let of_sweep;
        let texts = if self.is_of_comparison() {
            &self.compared[..]
        } else {
            let toml = toml_of(&self.provenance.scenario);
            of_sweep = [ComparedScenario { name: String::new(), toml }];
            &of_sweep
        };
        let read = |locate: Locate<'_>| {
            let read_one = |text: &ComparedScenario| {
                Ok((text.name.clone(), Scenario::from_toml_with(&text.toml, locate)?))
            };
            let scenarios = texts.iter().map(read_one).collect::<Result<Vec<_>>>()?;
            let is_same = self.fingerprint_of(&borrowed(&scenarios)) == self.provenance.fingerprint;
            Ok(is_same.then_some(scenarios))
        };
        moved_files::search(results, read)?.ok_or_else(|| {
            let version = &self.provenance.version;
            Error::input(
                format!("the scenario that rollett {version:?} stored does not give the run's fingerprint"),
                "use that release and the unchanged .meta.json file, or run it again",
            )
        })
    }

    /// The fingerprint that the command of this run gives to `scenarios`.
    pub(super) fn fingerprint_of(&self, scenarios: &[(&str, &Scenario)]) -> String {
        match scenarios {
            [(_, only)] if !self.is_of_comparison() => only.fingerprint(),
            _ => comparison_fingerprint(scenarios),
        }
    }
}

/// The text of a scenario that is stored as JSON. The TOML crate's own writer would move the ranges
/// under `[sweep]` behind the lists, and so change the order of the axes.
fn toml_of(scenario: &Json) -> String {
    let line = |(name, value): (&String, &Json)| {
        let value = toml::Value::try_from(value).map(|value| value.to_string());
        format!("{} = {}\n", Json::from(name.as_str()), value.unwrap_or_default())
    };
    let lines =
        |table: &Json| -> String { table.as_object().into_iter().flatten().map(line).collect() };
    let section = |(name, value): (&String, &Json)| match value {
        Json::Object(_) => format!("[{name}]\n{}", lines(value)),
        Json::Array(tables) => {
            tables.iter().map(|table| format!("[[{name}]]\n{}", lines(table))).collect()
        }
        _ => line((name, value)),
    };
    scenario.as_object().into_iter().flatten().map(section).collect()
}
