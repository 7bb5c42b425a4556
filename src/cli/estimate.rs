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

    /// The unit of readings that state none: W with any prefix, dBm, or dB relative to the
    /// generator's power
    #[arg(long)]
    unit: Option<String>,

    /// The generator's power, like "10 mW", if the table has no column pg
    #[arg(long, allow_hyphen_values = true)]
    power: Option<String>,

    /// The value of the standard resistor, like "50 ohm" or "20 mS", if the table has no column r0
    #[arg(long, allow_hyphen_values = true)]
    standard: Option<String>,

    /// The file's text encoding, like windows-1251 [default: detected]
    #[arg(long)]
    encoding: Option<String>,

    /// The workbook's sheet, by name or number [default: the first sheet with readings]
    #[arg(long)]
    sheet: Option<String>,

    /// The heading that your table uses for one of rollett's columns, like p1x="Fwd DUT". Repeat
    /// the option for several columns
    #[arg(long, value_name = "COLUMN=NAME")]
    column: Vec<String>,

    /// The decimal mark, comma or point, which decides how a number like 1,234 is read
    #[arg(long, value_name = "MARK")]
    decimal: Option<String>,

    /// Treat rows with the same value in this column as repeats, and give one row with their mean
    #[arg(long, value_name = "COLUMN")]
    group: Vec<String>,

    /// The nominal value of the measured parts, like "10 ohm", if the table has no column named
    /// nominal
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    nominal: Option<String>,

    /// The tolerance of the measured parts, like "5 %" or "0.5 ohm". With a scenario, each row gets
    /// a decision: pass, fail or unsure
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    tolerance: Option<String>,

    /// A scenario file that describes the rig on which the readings were taken. It chooses the
    /// estimator, and adds an uncertainty to each row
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
