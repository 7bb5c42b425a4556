//! Errors and warnings: where it happened, what was seen, and what to do about it.

use std::fmt;
use std::io;
use std::sync::Arc;

use crate::sorting::CompactSort;

/// The result of anything in this crate that can be refused.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A file or an argument, and the line within it where that is known.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Place {
    origin: Arc<str>,
    line: Option<u64>,
}

impl Place {
    pub(crate) fn new(origin: impl fmt::Display) -> Self {
        Self { origin: origin.to_string().into(), line: None }
    }

    /// The same origin at a line, counted from 1.
    pub(crate) fn line(&self, line: u64) -> Self {
        Self { origin: self.origin.clone(), line: Some(line) }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}:{line}", self.origin),
            None => f.write_str(&self.origin),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
struct Diagnostic {
    place: Option<Place>,
    message: String,
    remedy: String,
    /// The same remedy in terms of flags, which only the command line shows.
    flag_remedy: Option<String>,
    /// Other faults of the same input.
    further: Vec<Diagnostic>,
}

impl Diagnostic {
    fn new(message: impl Into<String>, remedy: impl Into<String>) -> Box<Self> {
        let (message, remedy) = (message.into(), remedy.into());
        Box::new(Self { place: None, message, remedy, flag_remedy: None, further: Vec::new() })
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = &self.place {
            write!(f, "{place}: ")?;
        }
        let flag_remedy = self.flag_remedy.as_ref().filter(|_| f.alternate());
        write!(f, "{}\n  help: {}", self.message, flag_remedy.unwrap_or(&self.remedy))?;
        self.further.iter().try_for_each(|further| {
            f.write_str("\nalso: ")?;
            further.fmt(f)
        })
    }
}

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file, a value or a request is malformed or out of range.
    Input,
    /// The input is well formed, but the rig that it describes cannot measure.
    Unmeasurable,
    /// Reading or writing failed.
    Io(io::ErrorKind),
    /// The caller stopped the study.
    Cancelled,
}

/// A refusal. It displays as the place, the offending value and the remedy.
///
/// The alternate form, `{:#}`, words the remedy for users of the command line.
#[derive(Clone, Debug, PartialEq)]
pub struct Error {
    kind: ErrorKind,
    diagnostic: Box<Diagnostic>,
}

impl Error {
    pub(crate) fn input(message: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Input, diagnostic: Diagnostic::new(message, remedy) }
    }

    pub(crate) fn unmeasurable(message: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Unmeasurable, diagnostic: Diagnostic::new(message, remedy) }
    }

    pub(crate) fn cancelled() -> Self {
        let diagnostic = Diagnostic::new("the study was cancelled", "run it again for a result");
        Self { kind: ErrorKind::Cancelled, diagnostic }
    }

    /// Adds the remedy that the command line shows in place of the library's.
    pub(crate) fn with_flag_remedy(mut self, remedy: impl Into<String>) -> Self {
        self.diagnostic.flag_remedy = Some(remedy.into());
        self
    }

    pub(crate) fn flag_remedy(&self) -> Option<&str> {
        self.diagnostic.flag_remedy.as_deref()
    }

    /// A failure to `action` ("read", "write") the thing called `name`.
    pub(crate) fn io(action: &str, name: impl fmt::Display, error: &io::Error) -> Self {
        let remedy = match error.kind() {
            io::ErrorKind::NotFound => "check the path's spelling, and that its folder exists",
            io::ErrorKind::StorageFull => "free some disk space, or write elsewhere",
            io::ErrorKind::IsADirectory => "name a file, not a folder",
            _ if cfg!(windows) => "close any program that has it open, and check its permissions",
            _ => "check the path and its permissions",
        };
        let message = match (error.kind(), error.raw_os_error()) {
            // The standard library's own words are "entity not found".
            (io::ErrorKind::NotFound, None) => {
                format!("cannot {action} {name}: no such file or folder")
            }
            _ => format!("cannot {action} {name}: {error}"),
        };
        Self { kind: ErrorKind::Io(error.kind()), diagnostic: Diagnostic::new(message, remedy) }
    }

    /// Names the place, unless a more exact one is known already.
    pub(crate) fn at(mut self, place: &Place) -> Self {
        self.diagnostic.place.get_or_insert_with(|| place.clone());
        for further in &mut self.diagnostic.further {
            further.place.get_or_insert_with(|| place.clone());
        }
        self
    }

    /// Puts the subject, such as a key or a column, before the message.
    pub(crate) fn about(mut self, subject: impl fmt::Display) -> Self {
        self.diagnostic.message = format!("{subject}: {}", self.diagnostic.message);
        self
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What is wrong, without the place or the remedy.
    pub fn message(&self) -> &str {
        &self.diagnostic.message
    }

    /// What to do about it.
    pub fn remedy(&self) -> &str {
        &self.diagnostic.remedy
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostic.fmt(f)
    }
}

impl std::error::Error for Error {}

/// The faults of one input, gathered so that one run names them all.
#[derive(Debug, Default)]
pub(crate) struct Errors {
    listed: Vec<Error>,
    unlisted: u64,
}

impl Errors {
    /// More than these are only counted: the input is then probably of another kind.
    const MOST_LISTED: usize = 20;

    pub(crate) fn add(&mut self, mut error: Error) {
        let further = std::mem::take(&mut error.diagnostic.further);
        let kind = error.kind;
        let further = further.into_iter().map(|own| Error { kind, diagnostic: own.into() });
        for error in [error].into_iter().chain(further) {
            if self.listed.len() < Self::MOST_LISTED {
                self.listed.push(error);
            } else {
                self.unlisted += 1;
            }
        }
    }

    /// The value of a result, or `None` after adding its error.
    pub(crate) fn keep<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.add(error)).ok()
    }

    /// One error that shows them all in the order of their lines, if there was any.
    pub(crate) fn finish(mut self) -> Result<()> {
        self.listed
            .compact_sort_by_key(|error| error.diagnostic.place.as_ref().map(|place| place.line));
        if self.unlisted > 0 {
            self.listed.push(Error::input(format!("{} more", self.unlisted), "mend these first"));
        }
        let mut listed = self.listed.into_iter();
        let Some(mut first) = listed.next() else { return Ok(()) };
        first.diagnostic.further = listed.map(|error| *error.diagnostic).collect();
        Err(first)
    }
}

/// Something that did not stop the work but may change how its result should be read.
#[derive(Clone, Debug, PartialEq)]
pub struct Warning(Box<Diagnostic>);

impl Warning {
    pub(crate) fn new(message: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self(Diagnostic::new(message, remedy))
    }

    /// Adds the remedy that the command line shows in place of the library's.
    pub(crate) fn with_flag_remedy(mut self, remedy: impl Into<String>) -> Self {
        self.0.flag_remedy = Some(remedy.into());
        self
    }

    pub(crate) fn at(mut self, place: &Place) -> Self {
        self.0.place = Some(place.clone());
        self
    }

    /// Whether it says the same as `other` of the same file, on whatever line.
    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        let origin = |warning: &Self| warning.0.place.as_ref().map(|place| place.origin.clone());
        self.message() == other.message() && origin(self) == origin(other)
    }

    /// What was seen, and its likely cause.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What to try.
    pub fn remedy(&self) -> &str {
        &self.0.remedy
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Users' text with control characters, which terminals obey and XML forbids, made visible.
pub(crate) fn printable(text: &str) -> String {
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        return text.into();
    }
    let visible = |c: char| match c {
        '\t' | '\n' | '\r' => ' ',
        '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    text.chars().map(visible).collect()
}

/// Users' text cut to `length` characters, with an ellipsis where it was cut.
pub(crate) fn shortened(text: &str, length: usize) -> String {
    match text.char_indices().nth(length) {
        Some((end, _)) => format!("{}…", printable(&text[..end])),
        None => printable(text),
    }
}

/// Users' text as a message quotes it.
pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text, 60))
}

/// The candidate that `word` is most likely a misspelling of.
pub(crate) fn nearest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let word = shortened(word, 60).to_lowercase();
    candidates
        .into_iter()
        .map(|known| (strsim::normalized_damerau_levenshtein(&word, &known.to_lowercase()), known))
        .filter(|(likeness, _)| *likeness >= 0.5)
        .reduce(|best, next| if next.0 > best.0 { next } else { best })
        .map(|(_, known)| known)
}
