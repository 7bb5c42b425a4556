//! Figures as datasheets print them: `±0.02 dB`, `1.25:1 max`, `20 dB return loss`.

use super::number::{exact, rounded};
use super::{Coverage, Decibels, Unit, quantity, trimmed};
use crate::diagnostic::{Error, Result, quoted};

/// What a figure is, which decides the spellings that it takes beside a plain quantity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spelling {
    /// A quantity and nothing else.
    Exact,
    /// A rating, which may say that it is a limit or typical: `≥ 20 dB`, `0.5 dB max`.
    Rating,
    /// A rating that is a half-width or a σ, and so may have `±`.
    Spread,
    /// A rating that is a VSWR: also `1.25:1`, or a return loss in dB.
    Vswr,
    /// A rating that is the magnitude of a reflection: also a VSWR with `:1`, or a return loss.
    Reflection,
}

/// Marks and words that stand before or after a rating without changing its number. A longer
/// one comes before any that it contains.
const RATING_MARKS: &[&str] = &[
    "<=", ">=", "<", ">", "≤", "≥", "maximum", "minimum", "typical", "max.", "min.", "typ.", "max",
    "min", "typ", "(max.)", "(min.)", "(typ.)", "(max)", "(min)", "(typ)",
];
const PLUS_MINUS: [&str; 4] = ["±", "+/-", "+/−", "+-"];
const SPREAD_WORDS: [&str; 3] = ["of reading", "of rdg", "rdg"];
const MISMATCH_WORDS: [&str; 4] = ["return loss", "vswr", "swr", "rl"];

/// `text` without one of `marks` at its start and one at its end, in any letter case. Only a word
/// may stand at the end.
fn without<'a>(text: &'a str, marks: &[&str]) -> &'a str {
    let after = |mark: &&str| {
        let (start, rest) = text.split_at_checked(mark.len())?;
        start.eq_ignore_ascii_case(mark).then_some(rest)
    };
    let text = trimmed(marks.iter().find_map(after).unwrap_or(text));
    let before = |mark: &&str| {
        let (rest, end) = text.split_at_checked(text.len().checked_sub(mark.len())?)?;
        (mark.contains(char::is_alphabetic) && end.eq_ignore_ascii_case(mark)).then_some(rest)
    };
    trimmed(marks.iter().find_map(before).unwrap_or(text))
}

/// A mismatch that is written with a sign of its kind.
enum Mismatch {
    Vswr(f64),
    Reflection(f64),
}

impl Mismatch {
    /// Reads `1.25:1`, `1:1.25`, or decibels of either sign: a passive port has only one meaning.
    fn parse(text: &str) -> Result<Option<Self>> {
        if let Some(sides) = text.split_once([':', '∶']) {
            let [left, right] = [sides.0, sides.1].map(|side| quantity::parse(side, Unit::Plain));
            return match (left?, right?) {
                (vswr @ 1.0.., 1.0) | (1.0, vswr @ 1.0..) => Ok(Some(Self::Vswr(vswr))),
                _ => {
                    let message = format!("{} is not a VSWR", quoted(text));
                    Err(Error::input(message, "write it like \"1.25:1\""))
                }
            };
        }
        let decibels = Decibels::are_in(text).then(|| quantity::parse(text, Unit::Decibel));
        let reflection =
            |decibels: f64| Self::Reflection(Decibels::Reflection.value(decibels.abs()));
        Ok(decibels.transpose()?.map(reflection))
    }
}

/// The size of an error, which may go either way. Only a level such as `+10 dBm` has a sign.
fn parse_spread(figure: &str, unit: Unit) -> Result<f64> {
    let size = quantity::parse(figure, unit)?;
    let is_level = unit == Unit::Watt && Decibels::are_in(figure);
    match figure.strip_prefix('+').filter(|_| size != 0.0 && !is_level) {
        Some(unsigned) => Err(Error::input(
            format!(
                "{} has one sign, but this key is the size of an error that may be positive or negative",
                quoted(figure)
            ),
            format!(
                "write \"±{unsigned}\" if it may go either way; a fixed error is an offset under [uncertain] or [error]"
            ),
        )),
        None => Ok(size),
    }
}

impl Spelling {
    pub(crate) fn is_mismatch(self) -> bool {
        matches!(self, Self::Vswr | Self::Reflection)
    }

    /// A figure without its ±, however that is typed.
    pub(crate) fn without_plus_minus(written: &str) -> &str {
        without(written, &PLUS_MINUS)
    }

    /// A figure without the marks of a rating, its ± and its coverage.
    pub(crate) fn unmarked(written: &str) -> &str {
        let figure = match Coverage::find(written) {
            Some((_, ["", figure] | [figure, _])) => figure,
            None => trimmed(written),
        };
        Self::without_plus_minus(without(figure, RATING_MARKS))
    }

    /// A figure in base units.
    pub(crate) fn parse(self, written: &str, unit: Unit) -> Result<f64> {
        let written = trimmed(written);
        let rating = without(written, RATING_MARKS);
        let spread = Self::without_plus_minus(rating);
        if self != Self::Spread && spread != rating {
            let message = format!("{} has a ±, but this is no tolerance", quoted(written));
            return Err(Error::input(message, "give one value, or sweep both ends"));
        }
        match self {
            Self::Exact => quantity::parse(written, unit),
            Self::Rating => quantity::parse(rating, unit),
            Self::Spread => parse_spread(without(spread, &SPREAD_WORDS), unit),
            Self::Vswr | Self::Reflection => self.parse_mismatch(rating),
        }
    }

    fn parse_mismatch(self, rating: &str) -> Result<f64> {
        let figure = without(without(rating, &MISMATCH_WORDS), RATING_MARKS);
        let lower = rating.to_lowercase();
        let mismatch = match Mismatch::parse(figure)? {
            Some(mismatch) => mismatch,
            None => match quantity::parse(figure, Unit::Plain)? {
                number if lower.contains("swr") => Mismatch::Vswr(number),
                number if figure == rating => return Ok(number),
                number => {
                    let message = format!("the return loss {} has no unit", quoted(rating));
                    return Err(Error::input(message, format!("write \"{} dB\"", exact(number))));
                }
            },
        };
        // Twelve digits keep a converted figure short enough to read in a table.
        Ok(match (mismatch, self == Self::Vswr) {
            (Mismatch::Vswr(figure), true) | (Mismatch::Reflection(figure), false) => figure,
            (Mismatch::Vswr(vswr), false) => rounded((vswr - 1.0) / (vswr + 1.0), 12),
            (Mismatch::Reflection(rho), true) if rho < 1.0 => {
                rounded((1.0 + rho) / (1.0 - rho), 12)
            }
            (Mismatch::Reflection(_), true) => {
                let message = format!("a return loss of {} reflects everything", quoted(figure));
                return Err(Error::input(
                    message,
                    "give a VSWR, or a return loss such as \"20 dB\"",
                ));
            }
        })
    }
}
