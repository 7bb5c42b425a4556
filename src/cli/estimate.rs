//! `estimate`.

use std::path::PathBuf;

use super::changes::Changes;
use super::console::Console;
use super::options::Output;
use super::subject::preset_parser;
use crate::diagnostic::{Error, Place, Result, quoted};
use crate::input::TableSource;
use crate::scenario::{Preset, Scenario};
use crate::study::EstimateOptions;
use crate::table::Estimates;

#[derive(clap::Args, Debug)]
pub(super) struct Estimate {
    /// A table of readings (text, .xlsx or .ods), or - for standard input
    readings: PathBuf,

    /// The unit of powers that have none: W with any prefix, dBm, or dB over the generator's
    #[arg(long)]
    unit: Option<String>,

    /// The generator's power where there is no column pg, like "10 mW"
    #[arg(long, allow_hyphen_values = true)]
    power: Option<String>,

    /// The standard where there is no column r0, like "50 ohm" or "20 mS"
    #[arg(long, allow_hyphen_values = true)]
    standard: Option<String>,

    /// The file's encoding, like windows-1251 [default: detected]
    #[arg(long)]
    encoding: Option<String>,

    /// The workbook's sheet, by name or number [default: the first with readings]
    #[arg(long)]
    sheet: Option<String>,

    /// Your own name for a column, like p1x="Fwd DUT"
    #[arg(long, value_name = "COLUMN=NAME")]
    column: Vec<String>,

    /// The decimal mark, comma or point, which settles numbers like 1,234
    #[arg(long, value_name = "MARK")]
    decimal: Option<String>,

    /// Give one row for each value of this column, with the mean of its repeats
    #[arg(long, value_name = "COLUMN")]
    group: Vec<String>,

    /// The parts' nominal value where there is no column nominal, like "10 ohm"
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    nominal: Option<String>,

    /// Their tolerance, like "5 %" or "0.5 ohm"; with a scenario, adds a decision to each row
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    tolerance: Option<String>,

    /// The rig behind the readings; adds an uncertainty to each row, and chooses the estimator
    #[arg(long, value_name = "FILE", help_heading = "Scenario")]
    scenario: Option<PathBuf>,

    /// A built-in rig in place of --scenario: paper, bench, improved or practical
    #[arg(long, value_name = "NAME", help_heading = "Scenario", conflicts_with = "scenario", value_parser = preset_parser())]
    preset: Option<Preset>,

    #[command(flatten)]
    changes: Changes,

    #[command(flatten)]
    output: Output,
}

/// Applies each of a flag's `values` to `builder`, and blames the flag for a refusal.
fn with_flag<'v, B>(
    builder: B,
    flag: &str,
    values: impl IntoIterator<Item = &'v String>,
    apply: impl Fn(B, &str) -> Result<B>,
) -> Result<B> {
    let applied = values.into_iter().try_fold(builder, |builder, value| apply(builder, value));
    applied.map_err(|error| error.at(&Place::new(flag)))
}

fn with_own_name<'a>(options: EstimateOptions<'a>, text: &str) -> Result<EstimateOptions<'a>> {
    let (column, heading) = text.split_once('=').ok_or_else(|| {
        let remedy = "write COLUMN=NAME, like p1x=\"Fwd DUT\"";
        Error::input(format!("{} has no \"=\"", quoted(text)), remedy)
    })?;
    options.column(column, heading)
}

impl Estimate {
    /// `None` if no flag says anything of the rig.
    fn scenario(&self, console: &Console) -> Result<Option<Scenario>> {
        let changes = &self.changes;
        let base = match (&self.scenario, &self.preset) {
            (Some(path), _) => Scenario::from_file(path)?,
            (None, Some(preset)) => Scenario::preset(*preset),
            (None, None) if changes.set.is_empty() && changes.sweep.is_empty() => return Ok(None),
            (None, None) => Scenario::paper(),
        };
        changes.apply(base, console).map(Some)
    }

    fn source(&self) -> Result<TableSource<'static>> {
        let source = TableSource::from_path(&self.readings)?;
        let source = self.sheet.iter().fold(source, |source, sheet| source.sheet(sheet));
        let source = with_flag(source, "--encoding", &self.encoding, TableSource::encoding)?;
        with_flag(source, "--decimal", &self.decimal, TableSource::decimal)
    }

    fn options<'a>(&self, scenario: Option<&'a Scenario>) -> Result<EstimateOptions<'a>> {
        let options = scenario.into_iter().fold(Default::default(), EstimateOptions::scenario);
        let options = self.group.iter().fold(options, |options, column| options.group(column));
        let options = self.nominal.iter().fold(options, |options, text| options.nominal(text));
        let options = self.tolerance.iter().fold(options, |options, text| options.tolerance(text));
        let options = with_flag(options, "--unit", &self.unit, EstimateOptions::unit)?;
        let options = with_flag(options, "--power", &self.power, EstimateOptions::power)?;
        let options = with_flag(options, "--standard", &self.standard, EstimateOptions::standard)?;
        with_flag(options, "--column", &self.column, with_own_name)
    }
}

pub(super) fn estimate(arguments: &Estimate, console: &Console) -> Result<()> {
    let scenario = arguments.scenario(console)?;
    let options = arguments.options(scenario.as_ref())?;
    let mut estimates = Estimates::open(arguments.source()?, &options)?;
    console.warn(estimates.opening_warnings());
    arguments.output.stream(console, estimates.columns(), |table| {
        while let Some(row) = estimates.next_row()? {
            table.row(&row)?;
            // Whoever feeds a pipe one row at a time sees each result at once.
            if estimates.is_drained() {
                table.flush()?;
            }
        }
        Ok(())
    })?;
    console.warn(&estimates.closing_warnings());
    Ok(())
}
