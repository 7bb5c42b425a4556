//! The two standard streams, and the progress bar that shares the terminal with them.

use std::fmt::Display;
use std::io::{self, IsTerminal, LineWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::interrupt;
use crate::Progress;
use crate::diagnostic::{Error, ErrorKind, Result, Warning, printable};
use crate::store::file;
use crate::table::wrap;

const STANDARD_OUTPUT: &str = "standard output";

/// The columns that running text takes at most.
const TEXT_WIDTH: usize = 100;

pub(super) struct Console {
    /// Hidden unless standard error is a terminal.
    bar: ProgressBar,
    is_terminal: bool,
    /// The units of the next stage that an earlier run has done.
    head_start: AtomicU64,
}

/// Standard output on a terminal, where each line goes above the bar.
struct AboveBar<'a>(&'a ProgressBar);

impl Write for AboveBar<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.suspend(|| io::stdout().write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}

/// Whether the program that read the output has ended, as `head` does. That is no failure.
pub(super) fn is_closed_pipe(error: &Error) -> bool {
    error.kind() == ErrorKind::Io(io::ErrorKind::BrokenPipe)
}

/// The columns that standard output has: `COLUMNS`, or else the terminal's, or no end of them.
pub(super) fn width() -> usize {
    let stated = std::env::var("COLUMNS").ok().and_then(|text| text.trim().parse().ok());
    let measured = || terminal_size::terminal_size_of(io::stdout()).map(|size| size.0.0.into());
    stated.filter(|&columns| columns > 0).or_else(measured).unwrap_or(usize::MAX)
}

/// The columns that running text may take on standard output.
pub(super) fn text_width() -> usize {
    width().min(TEXT_WIDTH)
}

/// Breaks text into lines after a `label`, under which the later lines are indented.
pub(super) fn wrap(label: &str, text: &str) -> String {
    wrap::labelled(label, text, text_width())
}

impl Console {
    pub(super) fn new() -> Self {
        let style = ProgressStyle::with_template("{msg:12} {wide_bar} {percent:>3} %  {eta} left");
        let bar = ProgressBar::no_length()
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        Self { is_terminal: !bar.is_hidden(), bar, head_start: AtomicU64::new(0) }
    }

    /// Lets the next stage's bar start after `units` that an earlier run has done.
    pub(super) fn resume_after(&self, units: u64) {
        self.head_start.store(units, Ordering::Relaxed);
    }

    /// Takes the bar off the screen until the next stage begins.
    pub(super) fn rest(&self) {
        self.bar.finish_and_clear();
    }

    /// Writes to standard error. If that fails there is nowhere left to say so.
    pub(super) fn remark(&self, text: impl Display) {
        let write = || writeln!(io::stderr(), "{text}").ok();
        if self.bar.length().is_some() {
            self.bar.suspend(write)
        } else {
            write()
        };
    }

    pub(super) fn warn<'a>(&self, warnings: impl IntoIterator<Item = &'a Warning>) {
        warnings.into_iter().for_each(|warning| self.remark(format_args!("warning: {warning:#}")));
    }

    pub(super) fn error(&self, error: &Error) {
        self.rest();
        let lines: Vec<String> = format!("{error:#}").lines().map(printable).collect();
        self.remark(format_args!("error: {}", lines.join("\n")));
    }

    /// Says where earlier files are kept.
    pub(super) fn kept(&self, backups: impl IntoIterator<Item = PathBuf>) {
        for backup in backups {
            self.remark(format_args!("note: the earlier output is kept as {}", backup.display()));
        }
    }

    /// Gives `fill` the file at `path`, or standard output without one, and its name for errors.
    pub(super) fn write(
        &self,
        path: Option<&Path>,
        fill: impl FnOnce(&mut dyn Write, &str) -> Result<()>,
    ) -> Result<()> {
        match path {
            Some(path) => {
                self.kept(file::write_with(path, |out| fill(out, &path.to_string_lossy()))?)
            }
            None if io::stdout().is_terminal() && self.bar.length().is_some() => {
                fill(&mut LineWriter::new(AboveBar(&self.bar)), STANDARD_OUTPUT)?;
            }
            None => fill(&mut io::stdout(), STANDARD_OUTPUT)?,
        }
        self.rest();
        Ok(())
    }

    /// Writes content that is at hand to the file at `path`, or to standard output.
    pub(super) fn deliver(&self, path: Option<&Path>, content: &[u8]) -> Result<()> {
        self.rest();
        self.write(path, |out, name| {
            out.write_all(content)
                .and_then(|()| out.flush())
                .map_err(|error| Error::io("write", name, &error))
        })
    }
}

impl Progress for Console {
    fn begin(&self, stage: &str, total: u64) {
        if self.is_terminal {
            let done = self.head_start.swap(0, Ordering::Relaxed);
            self.bar.reset();
            self.bar.update(|bar| {
                bar.set_len(done + total);
                bar.set_pos(done);
            });
            // The head start took no time, and must not count as speed.
            self.bar.reset_eta();
            self.bar.set_message(stage.to_string());
            self.bar.enable_steady_tick(Duration::from_millis(100));
        }
    }

    fn advance(&self, units: u64) {
        if self.is_terminal {
            self.bar.inc(units);
        }
    }

    fn is_cancelled(&self) -> bool {
        interrupt::is_requested()
    }
}
