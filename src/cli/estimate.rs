//! `estimate`.

use std::path::PathBuf;

use encoding_rs::Encoding;

use super::console::Console;
use super::options::{Changes, Output};
use crate::diagnostic::{Error, Place, Result, Warning, quoted};
use crate::input::readings::Method;
use crate::input::readings::file::{Defaults, Entry, ReadingsFile};
use crate::input::text;
use crate::study::Assessor;
use crate::study::estimate::{Notes, find};
use crate::table::{Cell, estimate as columns};
use crate::units::Unit;
use crate::units::quantity;

#[derive(clap::Args, Debug)]
pub(super) struct Estimate {
    /// A table of readings, or - for standard input
    readings: PathBuf,

    /// The unit of powers that have none: W with any prefix, or dBm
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

    /// The rig behind the readings; adds an uncertainty to each row, and chooses the estimator
    #[arg(long, value_name = "FILE", help_heading = "Scenario")]
    scenario: Option<PathBuf>,

    #[command(flatten)]
    changes: Changes,

    #[command(flatten)]
    output: Output,
}

fn positive(text: &str, unit: Unit) -> Result<f64> {
    let value = quantity::parse(text, unit)?;
    let refusal =
        || Error::input(format!("{} is not positive", quoted(text)), "give a value above 0");
    if value > 0.0 { Ok(value) } else { Err(refusal()) }
}

fn flag<T>(
    name: &str,
    text: &Option<String>,
    parse: impl Fn(&str) -> Result<T>,
) -> Result<Option<T>> {
    text.as_deref().map(parse).transpose().map_err(|error| error.at(&Place::new(name)))
}

impl Estimate {
    /// What the flags, or else the scenario, give for whatever the file leaves out.
    fn defaults(&self, assessor: Option<&Assessor>) -> Result<Defaults> {
        let standard = |text: &str| match positive(text, Unit::Ohm) {
            Ok(ohms) => Ok((Method::Impedance, ohms)),
            Err(error) => positive(text, Unit::Siemens)
                .map(|value| (Method::Admittance, value))
                .or(Err(error)),
        };
        let encoding = |label: &str| {
            Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
                Error::input(
                    format!("{} is not an encoding", quoted(label)),
                    "try utf-8, windows-1251 or windows-1252",
                )
            })
        };
        let of_rig = assessor.map(|assessor| (assessor.method(), assessor.power_and_standard()));
        Ok(Defaults {
            unit: flag("--unit", &self.unit, |text| quantity::scale(text, Unit::Watt))?,
            power: flag("--power", &self.power, |text| positive(text, Unit::Watt))?
                .or(of_rig.map(|rig| rig.1[0])),
            standard: flag("--standard", &self.standard, standard)?
                .or(of_rig.map(|rig| (rig.0, rig.1[1]))),
            encoding: flag("--encoding", &self.encoding, encoding)?,
        })
    }

    /// Says where the power and the standard come from, if that may surprise.
    fn origins(&self, file: &ReadingsFile<'_>, defaults: &Defaults) -> Vec<Warning> {
        let values = [
            defaults.power.map(|watts| Unit::Watt.show(watts)),
            defaults.standard.map(|(method, value)| method.unit().show_rounded(value, 6)),
        ];
        let flags = [("power", self.power.is_some()), ("standard", self.standard.is_some())];
        let warning =
            |((has_column, (name, is_given)), value): ((bool, (&str, bool)), Option<String>)| {
                let (message, remedy) = match (has_column, is_given) {
                    (true, true) => (
                        format!("--{name} is not used, as the file has that column"),
                        format!("leave out --{name}"),
                    ),
                    (false, false) => (
                        format!("the {name} is the scenario's, {}", value?),
                        format!("give --{name} if it was another"),
                    ),
                    _ => return None,
                };
                Some(Warning::new(message, remedy))
            };
        file.has_power_and_standard()
            .into_iter()
            .zip(flags)
            .zip(values)
            .filter_map(warning)
            .collect()
    }
}

pub(super) fn estimate(arguments: &Estimate, console: &Console) -> Result<()> {
    let changes = &arguments.changes;
    let has_rig =
        arguments.scenario.is_some() || !changes.set.is_empty() || !changes.sweep.is_empty();
    let assessor = has_rig
        .then(|| Assessor::new(&changes.apply(arguments.scenario.as_deref(), console)?))
        .transpose()?;
    let ((source, place), defaults) =
        (text::open(&arguments.readings)?, arguments.defaults(assessor.as_ref())?);
    let mut file = ReadingsFile::open(source, place.clone(), defaults)?;
    if assessor.as_ref().is_some_and(|assessor| assessor.method() != file.method) {
        let message =
            "one of the readings and the scenario is for impedance, the other for admittance";
        return Err(Error::input(
            message,
            "use r0 with method = impedance, and g0 with method = admittance",
        )
        .at(&place));
    }
    console.warn(&arguments.origins(&file, &defaults));

    let mut notes = Notes::default();
    let columns = columns::estimate_columns(file.other_names(), file.method, has_rig);
    arguments.output.stream(console, columns, |table| {
        while let Some(Entry { line, others, readings }) = file.next_entry()? {
            let mut cells: Vec<Cell> = others.into_iter().map(Cell::text).collect();
            let finding = find(readings, assessor.as_ref());
            let note = notes.add(line, &finding, file.method.unit());
            let finding = finding.ok();
            cells.extend(columns::estimate_cells(
                finding.as_ref().map(|found| found.estimate),
                note,
            ));
            if has_rig {
                cells.extend(columns::assessment_cells(finding.and_then(|found| found.assessment)));
            }
            table.row(&cells)?;
            // Whoever feeds a pipe one row at a time sees each result at once.
            if file.is_drained() {
                table.flush()?;
            }
        }
        Ok(())
    })?;
    console.warn(file.warnings());
    console.warn(&notes.warnings(&place, assessor.as_ref()));
    Ok(())
}
