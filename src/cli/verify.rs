//! `verify`.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::console::{Console, text_width};
use super::is_closed_pipe;
use super::subject::Subject;
use crate::diagnostic::{Error, Result};
use crate::report::{self, PAGE, verify_into};
use crate::store::folder::{RESULTS, SUMMARY};
use crate::study::{Study, Verdict, Verification};
use crate::table::Format;
use crate::units::number::counted;

#[derive(clap::Args, Debug)]
pub(super) struct Verify {
    #[command(flatten)]
    subject: Subject,

    /// The folder for the files; an earlier, different run moves to DIR/earlier-N
    #[arg(short, long, value_name = "DIR", default_value = "rollett-out", help_heading = "Output")]
    out: PathBuf,

    /// What to print: the verdict in words (table), results.csv or summary.json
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

fn words(found: &Verification, figures: usize, folder: &Path) -> String {
    format!(
        "{}\nWrote {}, with {RESULTS}, {SUMMARY} and {} beside it.\n",
        report::text(found, text_width()),
        folder.join(PAGE).display(),
        counted(figures as u64, "figure")
    )
}
