//! Decimal numbers as people write them, and back.
//!
//! Powers of ten are applied to the digits, not by multiplying, so `0.3 %`, `3000 ppm` and a
//! sweep's third step are the same `f64`.

use crate::arrays::Mapped;
use crate::diagnostic::{Error, Result, quoted};
use smallvec::SmallVec;

/// The decimal mark that the surrounding text is known to use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    Point,
    Comma,
}

pub(super) fn is_minus(c: char) -> bool {
    matches!(c, '-' | '\u{2212}' | '\u{2010}'..='\u{2013}')
}

fn is_group_space(c: char) -> bool {
    matches!(c, ' ' | '\u{a0}' | '\u{2009}' | '\u{202f}' | '_' | '\'' | '’')
}

/// A number at the start of some text, taken apart.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Decimal<'a> {
    negative: bool,
    /// Digits with their decimal mark and any group separators.
    digits: &'a str,
    exponent: i32,
}

/// Splits an optional sign off, and says whether it was a minus.
pub(super) fn split_sign(text: &str) -> (bool, &str) {
    match text.strip_prefix(is_minus) {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

fn leading_digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

impl<'a> Decimal<'a> {
    /// The number that `text` starts with, and what follows it.
    pub(crate) fn split(text: &'a str) -> Option<(Self, &'a str)> {
        let (negative, text) = split_sign(text);
        let belongs = |&(at, c): &(usize, char)| {
            matches!(c, '0'..='9' | '.' | ',')
                || (is_group_space(c)
                    && text[..at].ends_with(|c: char| c.is_ascii_digit())
                    && leading_digits(&text[at + c.len_utf8()..]) == 3)
        };
        let end =
            text.char_indices().find(|found| !belongs(found)).map_or(text.len(), |(at, _)| at);
        let (digits, mut rest) = text.split_at(end);
        let mut exponent = 0;
        if let Some((minus, tail)) = rest.strip_prefix(['e', 'E', 'е', 'Е']).map(split_sign)
            && leading_digits(tail) > 0
        {
            let (power, after) = tail.split_at(leading_digits(tail));
            let power = i32::from(power.parse().unwrap_or(u16::MAX));
            (exponent, rest) = (if minus { -power } else { power }, after);
        }
        digits
            .bytes()
            .any(|b| b.is_ascii_digit())
            .then_some((Self { negative, digits, exponent }, rest))
    }

    /// Whether `text` is a number with nothing after it, not even a unit.
    pub(crate) fn is_bare(text: &'a str) -> bool {
        Self::split(text).is_some_and(|(_, rest)| rest.is_empty())
    }

    /// Whether `separator` stands between proper groups of thousands in `whole`.
    fn groups_thousands(whole: &str, separator: char) -> bool {
        let mut groups = whole.split(separator);
        groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'))
            && groups.all(|group| group.len() == 3 && leading_digits(group) == 3)
    }

    /// The decimal mark that this number shows beyond doubt: `0,5` does, `1,234` does not.
    pub(crate) fn mark(&self) -> Option<Mark> {
        let last = self.digits.chars().rfind(|c| matches!(c, '.' | ','))?;
        let doubtful = self.exponent == 0 && Self::groups_thousands(self.digits, last);
        (!doubtful).then_some(if last == '.' { Mark::Point } else { Mark::Comma })
    }

    /// What one step of its last digit is worth: 0.01 for `1.25`. A lone mark counts as decimal.
    pub(crate) fn last_digit(&self) -> f64 {
        let fraction = self.digits.rsplit_once(['.', ',']).map_or("", |(_, fraction)| fraction);
        10f64.powi(self.exponent - leading_digits(fraction).min(u16::MAX.into()) as i32)
    }

    /// The value times 10^`shift`. `known` settles `1,234`; one against it is refused, not guessed.
    pub(crate) fn value(&self, shift: i32, known: Option<Mark>) -> Result<f64> {
        let shown = || quoted(self.digits);
        let (point, grouping) = match self.mark().or(known).unwrap_or(Mark::Point) {
            Mark::Point => ('.', ','),
            Mark::Comma => (',', '.'),
        };
        let (whole, fraction) = self.digits.split_once(point).unwrap_or((self.digits, ""));
        let malformed =
            || Error::input(format!("{} is not a number", shown()), "write it like 1234.5");
        if fraction.contains(['.', ','])
            || (whole.contains(grouping) && !Self::groups_thousands(whole, grouping))
        {
            return Err(malformed());
        }
        if self.mark().is_none() && whole.matches(grouping).count() == 1 {
            return Err(Error::input(
                format!(
                    "{} is ambiguous: its \"{grouping}\" may mark decimals or thousands",
                    shown()
                ),
                "write it without a thousands separator, or add a trailing 0 to its decimals",
            ));
        }
        let mut plain = String::with_capacity(self.digits.len() + 8);
        plain.extend(whole.chars().filter(char::is_ascii_digit));
        plain.push('.');
        plain.extend(fraction.chars().filter(char::is_ascii_digit));
        if self.exponent + shift != 0 {
            plain += &format!("e{}", self.exponent + shift);
        }
        let size: f64 = plain.parse().map_err(|_| malformed())?;
        Ok(if self.negative && size != 0.0 { -size } else { size })
    }
}

/// A finite number in a data file's column, times 10^`shift`. Such files never group digits, so a
/// lone comma is a decimal mark. Fortran writes an exponent with `D`.
pub(crate) fn field(token: &str, shift: i32) -> Option<f64> {
    let plain = if shift == 0 { token.parse::<f64>().ok() } else { None };
    let value = plain.or_else(|| {
        let respelt = token.contains(['d', 'D']).then(|| token.replace(['d', 'D'], "e"));
        let (number, rest) = Decimal::split(respelt.as_deref().unwrap_or(token))?;
        let mark = if token.contains(',') { Mark::Comma } else { Mark::Point };
        let one_mark = token.matches(['.', ',']).count() <= 1 && !token.ends_with(',');
        number.value(shift, Some(mark)).ok().filter(|_| rest.is_empty() && one_mark)
    });
    value.filter(|value| value.is_finite())
}

/// The powers of ten that a double holds exactly.
const EXACT_POWERS: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
];

/// Up to this many digits, the rounding of a scaled number is far smaller than its last digit.
const MOST_SCALED_DIGITS: usize = 12;

/// `value` × 10^`shift`, by moving the decimal point of its shortest form.
pub(crate) fn shifted(value: f64, shift: i32) -> f64 {
    if shift == 0 || !value.is_finite() {
        return value;
    }
    // Most values have few digits, and those need no text.
    if let Some((whole, places)) = scaled_to_whole(value, MOST_SCALED_DIGITS)
        && with_places(whole, places) == Some(value)
        && let Some(moved) = with_places(whole, places - shift)
    {
        return moved;
    }
    let mut buffer = zmij::Buffer::new();
    let shortest = buffer.format_finite(value);
    let (digits, exponent) = shortest.split_once('e').unwrap_or((shortest, "0"));
    // Each per cent in a table passes here, so the text is put together without an allocation.
    let moved = |exponent: i32| {
        let power = (exponent + shift).clamp(-999, 999);
        let mut text = SmallVec::<[u8; 32]>::from_slice(digits.as_bytes());
        text.extend_from_slice(if power < 0 { b"e-" } else { b"e+" });
        text.extend_from_slice(
            &[100, 10, 1].mapped(|place| b'0' + (power.abs() / place % 10) as u8),
        );
        str::from_utf8(&text).ok()?.parse().ok()
    };
    exponent.parse().ok().and_then(moved).unwrap_or(value)
}

/// `value` rounded to `digits` significant digits.
pub(crate) fn rounded(value: f64, digits: usize) -> f64 {
    let by_text = || format!("{value:.*e}", digits.saturating_sub(1)).parse().unwrap_or(value);
    let scaled = scaled_to_whole(value, digits);
    scaled.and_then(|(whole, places)| with_places(whole, places)).unwrap_or_else(by_text)
}

/// The first `digits` of `value` as a rounded whole number, and how many of them are decimal places.
/// `None` where scaling by an exact power of ten leaves any doubt.
fn scaled_to_whole(value: f64, digits: usize) -> Option<(f64, i32)> {
    if !value.is_normal() || !(1..=MOST_SCALED_DIGITS).contains(&digits) {
        return None;
    }
    let places = digits as i32 - 1 - value.abs().log10().floor() as i32;
    let scaled = with_places(value, -places)?;
    let whole = scaled.round();
    let is_clear_of_a_tie = (scaled - whole).abs() < 0.49;
    is_clear_of_a_tie.then_some((whole, places))
}

/// `number` / 10^`places` with one rounding, if that power of ten is exact.
fn with_places(number: f64, places: i32) -> Option<f64> {
    let power = EXACT_POWERS.get(places.unsigned_abs() as usize)?;
    Some(if places >= 0 { number / power } else { number * power })
}

/// Whether a number has so few digits that a person may have typed it, and so meant them all.
pub(crate) fn is_typed(value: f64) -> bool {
    const TYPED_DIGITS: usize = 10;
    rounded(value, TYPED_DIGITS) == value
}

/// The shortest text that reads back as `value`, with an exponent only far from 1.
pub(crate) fn exact(value: f64) -> String {
    with_exact(value, str::to_owned)
}

/// Hands that text to `take` without allocating it.
pub(crate) fn with_exact<T>(value: f64, take: impl FnOnce(&str) -> T) -> T {
    let mut buffer = zmij::Buffer::new();
    match value.abs() {
        0.0 | 1e-4..1e15 => {
            let text = buffer.format_finite(value);
            let is_whole = matches!(text.as_bytes(), [.., b'.', b'0']);
            take(if is_whole { &text[..text.len() - 2] } else { text })
        }
        // The crate writes the next decade on either side without an exponent, and later ones with a +.
        1e-5.. => take(&format!("{value:e}")),
        _ => take(buffer.format(value)),
    }
}

/// A count with commas between its thousands.
pub(crate) fn grouped(count: u64) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

/// A count with its noun: `1 point`, `1,440 points`.
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(5000))]

        #[test]
        fn the_fast_paths_agree_with_the_standard_library(
            digits in -9_999_999_999_999i64..9_999_999_999_999, kept in 0..13u32, power in -30..20, places in 1..15usize,
        ) {
            let value: f64 = format!("{}e{power}", digits / 10i64.pow(kept)).parse().unwrap();
            prop_assert_eq!(rounded(value, places), format!("{value:.*e}", places - 1).parse::<f64>().unwrap());
            let is_near_one = value == 0.0 || (1e-4..1e15).contains(&value.abs());
            prop_assert_eq!(exact(value), if is_near_one { format!("{value}") } else { format!("{value:e}") });
            let moved: f64 = format!("{}e{}", digits / 10i64.pow(kept), power + 2).parse().unwrap();
            prop_assert_eq!(shifted(value, 2), moved);
        }
    }
}
