//! `verify`.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::console::{Console, is_closed_pipe, text_width, wrap};
use super::interrupt;
use super::subject::Subject;
use crate::diagnostic::{Error, Result};
use crate::report::{self, PAGE, verify_into};
use crate::scenario::Scenario;
use crate::store::folder::{RESULTS, SUMMARY};
use crate::study::{Study, Verdict, Verification};
use crate::table::{Cell, Format, Layout, TableWriter, from_csv};
use crate::units::number::counted;

#[derive(clap::Args, Debug)]
pub(super) struct Verify {
    #[command(flatten)]
    subject: Subject,

    /// The folder for the report, figures and data; an earlier, different run there moves to
    /// DIR/earlier-N
    #[arg(short, long, value_name = "DIR", default_value = "rollett-out", help_heading = "Output")]
    out: PathBuf,

    /// What to print: table for the verdict in words, json for summary.json, or csv, tsv, markdown
    /// or latex for the results at each test point
    #[arg(
        long,
        value_enum,
        default_value = "table",
        hide_possible_values = true,
        help_heading = "Output"
    )]
    format: Format,
}

pub(super) fn verify(arguments: &Verify, console: &Console) -> Result<ExitCode> {
    let (scenario, folder) = (arguments.subject.load(console)?, &arguments.out);
    // A cancelled study takes its unfinished files away.
    interrupt::catch();
    let (shown, earlier) = verify_into(&Study::new(&scenario).progress(console), folder)?;
    let found = &shown.verification;
    console.rest();
    console.warn(&found.summary.warnings());
    console.kept(earlier);
    let printed = match arguments.format {
        Format::Table => {
            console.deliver(None, words(found, shown.figures.len(), folder).as_bytes())
        }
        Format::Csv => copy(&folder.join(RESULTS), console),
        Format::Json => copy(&folder.join(SUMMARY), console),
        format => convert(&folder.join(RESULTS), (&scenario, format), console),
    };
    match printed {
        // A closed pipe must not turn a failed claim into a success.
        Err(error) if !is_closed_pipe(&error) => Err(error),
        _ => Ok(ExitCode::from(u8::from(found.worst.verdict != Verdict::Holds))),
    }
}

fn copy(path: &Path, console: &Console) -> Result<()> {
    let mut file = File::open(path).map_err(|error| Error::io("read", path.display(), &error))?;
    console.write(None, |out, name| {
        io::copy(&mut file, out).map(drop).map_err(|error| Error::io("write", name, &error))
    })
}

/// Prints the stored results of a scenario's sweep in another format.
fn convert(path: &Path, (scenario, format): (&Scenario, Format), console: &Console) -> Result<()> {
    let unreadable = |error| Error::io("read", path.display(), &from_csv(error));
    let mut rows = csv::Reader::from_path(path).map_err(unreadable)?;
    let columns = Layout::of(scenario).sweep_columns();
    console.write(None, |out, name| {
        let mut table = TableWriter::new(columns.clone(), format, out, name)?;
        for row in rows.records() {
            let row = row.map_err(unreadable)?;
            let cells = columns.iter().zip(&row).map(|(column, text)| column.read_back(text));
            table.row(&Vec::from_iter(cells.map(|cell| cell.unwrap_or(Cell::EMPTY))))?;
        }
        table.finish()
    })
}

fn words(found: &Verification, figures: usize, folder: &Path) -> String {
    let of_paper = " Those two files are about the ideal bench, and an exit status of 0 means only that this one bench keeps the claim. \
        The report also tests the paper's other statements, and compares other instruments.";
    let closing = format!(
        "Wrote {}, with {} beside it, and the data in {RESULTS} and {SUMMARY}.{}",
        folder.join(PAGE).display(),
        counted(figures as u64, "figure"),
        if found.presets.is_empty() { "" } else { of_paper }
    );
    format!("{}\n{}", report::text(found, text_width()), wrap("", &closing))
}
