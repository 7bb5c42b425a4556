//! `--out`, which `compare` and `merge` share.

use std::path::{Path, PathBuf};

use super::console::{Console, wrap};
use super::options::Output;
use crate::diagnostic::Result;
use crate::report::ComparisonReport;
use crate::store::folder::StagedFolder;

#[derive(clap::Args, Debug)]
pub(super) struct ReportFolder {
    /// Write the comparison's report, tables and scenario to this folder; an earlier run there
    /// moves to DIR/earlier-N
    #[arg(long, value_name = "DIR", help_heading = "Output")]
    out: Option<PathBuf>,
}

impl ReportFolder {
    pub(super) fn path(&self) -> Option<&Path> {
        self.out.as_deref()
    }

    /// Makes the folder, so that a long run does not end at one that cannot be written.
    pub(super) fn check(&self) -> Result<()> {
        self.path().map_or(Ok(()), |folder| StagedFolder::new(folder).map(drop))
    }

    /// Saves the report, and says what it found: on standard output unless a table is to go there.
    pub(super) fn save(
        &self,
        report: &ComparisonReport,
        output: &Output,
        console: &Console,
    ) -> Result<()> {
        let Some(folder) = self.path() else { return Ok(()) };
        console.kept(report.save(folder)?);
        let wrote = format!(
            "Wrote {}, with the tables and the scenario beside it.",
            folder.join(ComparisonReport::PAGE).display()
        );
        let sentences = report.sentences().chain([&wrote]);
        if output.is_given() && output.file().is_none() {
            sentences.for_each(|sentence| console.remark(sentence));
            return Ok(());
        }
        let text: String = sentences.map(|sentence| wrap("", sentence)).collect();
        console.deliver(None, text.as_bytes())
    }
}
