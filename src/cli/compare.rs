//! `compare`.

use std::path::PathBuf;

use super::console::Console;
use super::options::{Changes, Output};
use super::subject::{DesignFile, Sampling, preset_parser, read_scenario};
use crate::diagnostic::{Result, Warning};
use crate::report::sentences;
use crate::scenario::{Preset, Scenario};
use crate::study;
use crate::table::Table;

#[derive(clap::Args, Debug)]
pub(super) struct Compare {
    /// Scenario files [default: the paper's with designs, else every preset]
    #[arg(value_name = "SCENARIO")]
    paths: Vec<PathBuf>,

    /// A built-in scenario; repeat it for several
    #[arg(long = "preset", value_name = "NAME", value_parser = preset_parser(), help_heading = "Scenario")]
    presets: Vec<Preset>,

    #[command(flatten)]
    changes: Changes,

    #[command(flatten)]
    designs: DesignFile,

    #[command(flatten)]
    sampling: Sampling,

    /// The designs' column that holds their cost; marks the Pareto front and names the cheapest
    #[arg(long, value_name = "COLUMN", help_heading = "Designs")]
    cost: Option<String>,

    #[command(flatten)]
    output: Output,
}

impl Compare {
    /// Each scenario with its name, its changes and its designs.
    fn scenarios(&self) -> Result<Vec<(String, Scenario)>> {
        let table = self.designs.read()?;
        let presets = match (self.paths.is_empty(), self.presets.as_slice()) {
            (true, []) if table.is_some() || self.sampling.is_given() => &[Preset::Paper],
            (true, []) => Preset::ALL,
            (_, given) => given,
        };
        let files =
            self.paths.iter().map(|path| Ok((path.display().to_string(), read_scenario(path)?)));
        let built_in =
            presets.iter().map(|&preset| Ok((preset.to_string(), Scenario::preset(preset))));
        let changed = |named: Result<(String, Scenario)>| {
            let (name, scenario) = named?;
            let mut scenario = self.changes.change(scenario)?;
            self.sampling.add_designs(&mut scenario, table.clone())?;
            scenario.validate_each_design()?;
            Ok((name, scenario))
        };
        files.chain(built_in).map(changed).collect()
    }
}

pub(super) fn compare(arguments: &Compare, console: &Console) -> Result<()> {
    let scenarios = arguments.scenarios()?;
    let mut warnings: Vec<Warning> = scenarios.iter().flat_map(|(_, own)| own.warnings()).collect();
    warnings.dedup();
    console.warn(&warnings);
    let named: Vec<_> =
        scenarios.iter().map(|(name, scenario)| (name.as_str(), scenario)).collect();
    let found = study::compare(&named, arguments.cost.as_deref(), console)?;
    console.rest();
    console.warn(&found.warnings());
    arguments.output.present(console, &Table::of_comparison(&found), &sentences::comparison(&found))
}
