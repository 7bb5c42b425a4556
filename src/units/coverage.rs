//! The words with which a figure says how many standard deviations it is: `rms`, `(k=2)`, `3σ`.

use std::fmt;
use std::ops::Range;

use super::number::{Decimal, exact};
use super::trimmed;
use crate::diagnostic::{Error, Result, quoted};

/// How the stated size of an error relates to its standard deviation σ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Coverage {
    /// The root mean square, which for a real error of mean 0 is σ.
    Rms,
    /// The GUM's coverage factor: the figure is k σ.
    Factor(f64),
}

/// The number that `text` starts with, and its length in bytes. It is NaN if it is malformed.
fn leading_number(text: &str) -> Option<(f64, usize)> {
    let (number, rest) = Decimal::split(text)?;
    Some((number.value(0, None).unwrap_or(f64::NAN), text.len() - rest.len()))
}

/// Finds `k=2` in text that is in lower case.
fn find_factor(lower: &str) -> Option<(Range<usize>, Coverage)> {
    let (before, after) = lower.split_once('=')?;
    let start = before.trim_end().strip_suffix('k')?.len();
    let (factor, length) = leading_number(after.trim_start())?;
    Some((start..lower.len() - after.trim_start().len() + length, Coverage::Factor(factor)))
}

/// Finds `2σ`, `2-sigma` or a lone `σ` in text that is in lower case.
fn find_sigmas(lower: &str) -> Option<(Range<usize>, Coverage)> {
    let word = find_word(lower, &["sigma", "σ"])?;
    let before = lower[..word.start].trim_end_matches([' ', '-']);
    let start = before.trim_end_matches(|c: char| c.is_ascii_digit() || ".,".contains(c)).len();
    let count = before[start..].trim_start_matches(',');
    Some(match leading_number(count) {
        Some((factor, _)) => (before.len() - count.len()..word.end, Coverage::Factor(factor)),
        None => (word, Coverage::Factor(1.0)),
    })
}

fn find_word(lower: &str, spellings: &[&str]) -> Option<Range<usize>> {
    spellings.iter().find_map(|word| lower.find(word).map(|start| start..start + word.len()))
}

impl Coverage {
    /// The number of standard deviations in the figure.
    pub(crate) fn factor(self) -> f64 {
        match self {
            Self::Rms => 1.0,
            Self::Factor(factor) => factor,
        }
    }

    /// What `text` states, if it has such words.
    pub(crate) fn of(text: &str) -> Option<Self> {
        Self::find(text).map(|(coverage, _)| coverage)
    }

    /// The first such statement in `text`, and the text before and after it and its brackets.
    pub(super) fn find(text: &str) -> Option<(Self, [&str; 2])> {
        let lower = text.to_ascii_lowercase();
        let rms = || Some((find_word(&lower, &["rms", "r.m.s.", "r.m.s"])?, Self::Rms));
        let (span, coverage) = find_factor(&lower).or_else(|| find_sigmas(&lower)).or_else(rms)?;
        let (before, after) = (trimmed(&text[..span.start]), trimmed(&text[span.end..]));
        let unbracketed = before.strip_suffix(['(', '[']).zip(after.strip_prefix([')', ']']));
        let (before, after) = unbracketed.unwrap_or((before, after));
        let before = before.strip_suffix(" at").unwrap_or(before).trim_end_matches([',', '@', ' ']);
        Some((coverage, [before, trimmed(after)]))
    }

    /// The statement in a written figure, if it has one, and the figure without it.
    pub(crate) fn split_off(written: &str) -> Result<Option<(Self, String)>> {
        let Some((coverage, around)) = Self::find(written) else { return Ok(None) };
        let figure = around.join(" ");
        let problem = if Self::find(&figure).is_some() {
            "says twice how many σ it is"
        } else if !(coverage.factor() > 0.0 && coverage.factor().is_finite()) {
            "has no positive coverage factor"
        } else {
            return Ok(Some((coverage, figure)));
        };
        let remedy = "write it like \"0.3 % rms\" or \"0.6 % (k=2)\"";
        Err(Error::input(format!("{} {problem}", quoted(written)), remedy))
    }
}

impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Rms => f.write_str("rms"),
            Self::Factor(factor) => write!(f, "(k={})", exact(factor)),
        }
    }
}
