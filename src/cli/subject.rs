//! The options that say which scenario a command is about, and with which designs.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::console::Console;
use super::options::{Changes, assignment};
use crate::diagnostic::{Error, Place, Result};
use crate::input::TableSource;
use crate::scenario::{Designs, Preset, Scenario};

/// Reads `--preset`, and lets help and completion list the presets.
pub(super) fn preset_parser() -> impl TypedValueParser<Value = Preset> {
    let names = Preset::ALL.iter().map(|preset| preset.name());
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Preset>())
}

/// The scenario in a file, or on standard input for `-`.
pub(super) fn read_scenario(path: &Path) -> Result<Scenario> {
    if path == "-" {
        return Scenario::from_reader(std::io::stdin(), "standard input");
    }
    let preset = path.to_str().and_then(|name| name.parse::<Preset>().ok());
    Scenario::from_file(path).map_err(|error| match preset.filter(|_| !path.exists()) {
        Some(preset) => {
            error.with_flag_remedy(format!("for the built-in one, give --preset {preset}"))
        }
        None => error,
    })
}

/// A table of designs.
#[derive(Args, Debug)]
#[command(next_help_heading = "Designs")]
pub(super) struct DesignFile {
    /// A table with one design in each row and a key at the head of each column: CSV, .xlsx or .ods
    #[arg(long, value_name = "FILE")]
    designs: Option<PathBuf>,

    /// The workbook's sheet, by name or number [default: the first with such a table]
    #[arg(long, requires = "designs")]
    sheet: Option<String>,

    /// The table's decimal mark, where its numbers leave it open
    #[arg(long, requires = "designs", value_name = "MARK", value_parser = ["comma", "point"])]
    decimal: Option<String>,
}

impl DesignFile {
    pub(super) fn read(&self) -> Result<Option<Designs>> {
        let Some(path) = &self.designs else { return Ok(None) };
        let mut source = TableSource::from_path(path)?;
        if let Some(sheet) = &self.sheet {
            source = source.sheet(sheet);
        }
        if let Some(mark) = &self.decimal {
            source = source.decimal(mark)?;
        }
        Designs::read(source).map(Some)
    }
}

/// Designs that fill ranges.
#[derive(Args, Debug, Default)]
#[command(next_help_heading = "Designs")]
pub(super) struct Sampling {
    /// A key's range for sampled designs, with :log to fill its logarithm; repeat it for several
    #[arg(long, value_name = "KEY=LO..HI[:log]", requires = "samples", conflicts_with = "designs")]
    vary: Vec<String>,

    /// The number of designs that fill those ranges evenly
    #[arg(long, value_name = "N", requires = "vary")]
    samples: Option<u64>,
}

impl Sampling {
    pub(super) fn is_given(&self) -> bool {
        self.samples.is_some()
    }

    /// Gives a scenario the designs of a table, or else these.
    pub(super) fn add_designs(
        &self,
        scenario: &mut Scenario,
        table: Option<Designs>,
    ) -> Result<()> {
        if (table.is_some() || self.is_given()) && scenario.designs().is_some() {
            let remedy = "keep one list: the scenario's [[design]] tables, --designs or --vary";
            return Err(Error::input("the scenario has designs of its own", remedy));
        }
        if let Some(designs) = table {
            scenario.set_designs(designs)?;
        }
        if let Some(samples) = self.samples {
            let ranges: Vec<_> =
                self.vary.iter().map(|text| assignment("--vary", text)).collect::<Result<_>>()?;
            scenario
                .sample_designs(&ranges, samples)
                .map_err(|error| error.at(&Place::new("--vary")))?;
        }
        Ok(())
    }
}

/// A scenario and the changes to it.
#[derive(Args, Debug)]
pub(super) struct Subject {
    /// A scenario file, or - for standard input [default: the paper's, built in]
    #[arg(value_name = "SCENARIO")]
    path: Option<PathBuf>,

    /// A built-in scenario in place of a file
    #[arg(long, value_name = "NAME", conflicts_with = "path", value_parser = preset_parser(), help_heading = "Scenario")]
    preset: Option<Preset>,

    #[command(flatten)]
    pub(super) changes: Changes,

    #[command(flatten)]
    designs: DesignFile,
}

impl Subject {
    /// The scenario, which is valid. Its warnings are shown.
    pub(super) fn load(&self, console: &Console) -> Result<Scenario> {
        self.load_sampled(&Sampling::default(), console)
    }

    pub(super) fn load_sampled(&self, sampling: &Sampling, console: &Console) -> Result<Scenario> {
        let built_in = || Ok(Scenario::preset(self.preset.unwrap_or_default()));
        let mut scenario =
            self.changes.change(self.path.as_deref().map_or_else(built_in, read_scenario)?)?;
        sampling.add_designs(&mut scenario, self.designs.read()?)?;
        scenario.validate()?;
        console.warn(&scenario.warnings());
        Ok(scenario)
    }
}
