//! The options that say which scenario a command is about, and with which designs.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::changes::{Changes, assignment};
use super::console::Console;
use crate::diagnostic::{Error, Place, Result};
use crate::input::TableSource;
use crate::scenario::{Designs, KeyRange, Preset, Scenario};
use crate::units::number::counted;

/// Reads `--preset`, and lets help and completion list the presets.
pub(super) fn preset_parser() -> impl TypedValueParser<Value = Preset> {
    let names = Preset::ALL.iter().map(|preset| preset.name());
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Preset>())
}

/// The scenario in a file, or on standard input for `-`.
pub(super) fn read_scenario(path: &Path) -> Result<Scenario> {
    if path.as_os_str() == "-" {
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

/// Tables of designs.
#[derive(Args, Debug)]
#[command(next_help_heading = "Designs")]
pub(super) struct DesignFiles {
    /// A table of designs (variants of the rig) as CSV, .xlsx or .ods, with one design in each row
    /// and a key at the head of each column. Repeat the option to get every combination of several
    /// tables' rows
    #[arg(long, value_name = "FILE")]
    designs: Vec<PathBuf>,

    /// The sheet of a --designs workbook, by name or number. Give one sheet for all workbooks, or
    /// one for each --designs [default: the first sheet with a table of designs]
    #[arg(long, requires = "designs")]
    sheet: Vec<String>,

    /// The decimal mark in the table of designs, if its numbers could be read either way
    #[arg(long, requires = "designs", value_name = "MARK", value_parser = ["comma", "point"])]
    decimal: Option<String>,
}

impl DesignFiles {
    pub(super) fn is_given(&self) -> bool {
        !self.designs.is_empty()
    }

    /// Every combination of the tables' rows. Their columns `cost` add up.
    pub(super) fn read(&self, cost: Option<&str>) -> Result<Option<Designs>> {
        let (tables, sheets) = (self.designs.len(), self.sheet.len());
        if sheets > 1 && sheets != tables {
            let message =
                format!("there are {sheets} sheets for {}", counted(tables as u64, "table"));
            return Err(Error::input(
                message,
                "give one --sheet for all, or one for each --designs",
            ));
        }
        let read = |(position, path): (usize, &PathBuf)| {
            let mut source = TableSource::from_path(path)?;
            if let Some(sheet) = self.sheet.get(position).or(self.sheet.first()) {
                source = source.sheet(sheet);
            }
            if let Some(mark) = &self.decimal {
                source = source.decimal(mark)?;
            }
            Designs::read(source)
        };
        let lists: Vec<Designs> =
            self.designs.iter().enumerate().map(read).collect::<Result<_>>()?;
        self.is_given().then(|| Designs::crossed(lists, cost)).transpose()
    }
}

/// Designs that fill ranges.
#[derive(Args, Debug, Default)]
#[command(next_help_heading = "Designs")]
pub(super) struct Sampling {
    /// Sample designs (variants of the rig) from this range of a key. Add :log to sample on a
    /// logarithmic scale. Repeat the option for several keys
    #[arg(long, value_name = "KEY=LO..HI[:log]", conflicts_with = "designs")]
    vary: Vec<String>,

    /// The number of designs to sample. They are spread evenly over the ranges of --vary, or of the
    /// scenario's [vary] table
    #[arg(long, value_name = "N", conflicts_with = "designs")]
    samples: Option<u64>,
}

impl Sampling {
    pub(super) fn is_given(&self) -> bool {
        self.samples.is_some() || !self.vary.is_empty()
    }

    /// Gives a scenario the designs of a table, or samples its own ranges together with these.
    /// The `changes` are made already, so the designs may undo some.
    pub(super) fn add_designs(
        &self,
        scenario: &mut Scenario,
        table: Option<Designs>,
        changes: &Changes,
    ) -> Result<()> {
        let of_scenario = scenario.designs();
        let has_ranges = of_scenario.is_some_and(|designs| !designs.ranges.is_empty());
        if of_scenario.is_some() && (table.is_some() || (self.is_given() && !has_ranges)) {
            let remedy = "keep one: the scenario's [[design]] or [vary], --designs or --vary";
            return Err(Error::input("the scenario has designs of its own", remedy));
        }
        if let Some(designs) = table {
            return changes.warn_if_undone(scenario.set_designs(designs)?, "--designs");
        }
        if !self.is_given() && !has_ranges {
            return Ok(());
        }
        let samples = self
            .samples
            .or(of_scenario.map(|designs| designs.list.len() as u64))
            .ok_or_else(|| {
                Error::input(
                    "--vary needs a number of designs",
                    "add --samples N, like --samples 256",
                )
            })?;
        let ranges = self.ranges_over(of_scenario.map_or(&[], |designs| &designs.ranges))?;
        scenario.vary(ranges, samples).map_err(|error| error.at(&Place::new("--samples")))?;
        changes.warn_if_undone(scenario, "--vary")
    }

    /// The scenario's ranges, each replaced by one of these for the same key, then the rest of these.
    fn ranges_over(&self, of_scenario: &[KeyRange]) -> Result<Vec<KeyRange>> {
        let texts: Vec<_> =
            self.vary.iter().map(|text| assignment("--vary", text)).collect::<Result<_>>()?;
        let given = KeyRange::parse_all(&texts).map_err(|error| error.at(&Place::new("--vary")))?;
        let mut ranges = of_scenario.to_vec();
        for range in given {
            match ranges.iter_mut().find(|known| known.key == range.key) {
                Some(known) => *known = range,
                None => ranges.push(range),
            }
        }
        if ranges.is_empty() {
            let remedy = "add --vary KEY=LO..HI, or a [vary] table to the scenario";
            return Err(Error::input("--samples has no range to fill", remedy));
        }
        Ok(ranges)
    }
}

/// A scenario and the changes to it.
#[derive(Args, Debug)]
pub(super) struct Subject {
    /// A scenario file, which describes the rig and the test points, or - for standard input
    /// [default: the paper's scenario, which is built in]
    #[arg(value_name = "SCENARIO")]
    path: Option<PathBuf>,

    /// A built-in scenario in place of a file
    #[arg(long, value_name = "NAME", conflicts_with = "path", value_parser = preset_parser(), help_heading = "Scenario")]
    preset: Option<Preset>,

    #[command(flatten)]
    pub(super) changes: Changes,

    #[command(flatten)]
    designs: DesignFiles,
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
        let table = self.designs.read(scenario.cost.as_deref())?;
        sampling.add_designs(&mut scenario, table, &self.changes)?;
        scenario.validate()?;
        console.warn(&scenario.warnings());
        Ok(scenario)
    }
}
