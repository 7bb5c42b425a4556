//! What a number's format adds to its meaning: a unit, a per cent sign, or a scale.

use crate::units::Unit;
use crate::units::number::{Decimal, Mark, exact, shifted};

/// A cell shows its stored number times 10^`shift`, followed by `unit`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Shown {
    shift: i32,
    unit: String,
}

impl Shown {
    pub(super) fn percentage() -> Self {
        Self { shift: 2, unit: "%".into() }
    }

    /// Text that is no unit, such as a currency or `pcs`, leaves the stored number as it is.
    fn new(shift: i32, text: &str) -> Self {
        let unit = text.trim_matches(|c: char| c.is_whitespace() || "()[]+-−±".contains(c));
        let word = unit.split_whitespace().next().unwrap_or("");
        match unit {
            "%" => Self { shift, unit: unit.into() },
            "" => Self { shift, unit: String::new() },
            _ if Unit::ALL.iter().any(|known| known.scale(word).is_some()) => {
                Self { shift, unit: format!(" {unit}") }
            }
            _ if unit.contains('%') => Self { shift, unit: "%".into() },
            _ => Self::default(),
        }
    }

    /// The cell as text, with every digit.
    pub(super) fn text(&self, stored: f64) -> String {
        exact(shifted(stored, self.shift)) + &self.unit
    }

    /// From the rounded `text` that an OpenDocument cell keeps beside its number. `may_be_scaled`
    /// says whether the document has a format that shows thousands or millions.
    pub(super) fn of_text(text: &str, stored: f64, may_be_scaled: bool) -> Self {
        let start = text.find(|c: char| c.is_ascii_digit()).unwrap_or(text.len());
        let start = text[..start].strip_suffix(['.', ',']).map_or(start, str::len);
        let Some((number, unit)) = Decimal::split(&text[start..]) else { return Self::default() };
        let digits = &text[start..text.len() - unit.len()];
        let unit = if text[..start].contains('%') { "%" } else { unit };
        let shifts: &[i32] = match (unit.contains('%'), may_be_scaled) {
            (true, _) => &[2, 0],
            (false, true) => &[0, -3, -6, -9, -12],
            (false, false) => {
                return if unit.is_empty() { Self::default() } else { Self::new(0, unit) };
            }
        };
        let mark = if digits.contains(',') { Mark::Comma } else { Mark::Point };
        let Ok(size) = number.value(0, Some(mark)) else { return Self::new(shifts[0], unit) };
        let rounds_to_text = |&shift: &i32| {
            (shifted(stored.abs(), shift) - size).abs() <= 0.51 * number.last_digit()
        };
        // A bare 1,200 is far more often grouped than scaled.
        let is_grouped = unit.is_empty() && number.mark().is_none() && digits.contains(['.', ',']);
        let shift = shifts.iter().copied().find(rounds_to_text).filter(|_| !is_grouped);
        Self::new(shift.unwrap_or(shifts[0]), unit)
    }
}

/// An Excel number format, such as `0.0" kΩ"` or `[>=1000]0.0,"k";0`.
///
/// Source: ECMA-376 part 1, section 18.8.31.
#[derive(Debug)]
pub(super) struct NumberFormat(Vec<Section>);

/// What stands between two semicolons of a format.
#[derive(Debug, Default)]
struct Section {
    /// A comparison such as `>=`, and the number to compare with.
    condition: Option<(String, f64)>,
    shown: Shown,
}

impl Section {
    /// Reads up to the next semicolon that is not quoted.
    fn parse(code: &mut impl Iterator<Item = char>) -> Self {
        let (mut condition, mut text) = (None, String::new());
        let (mut has_digits, mut percent_signs, mut last_commas) = (false, 0, 0);
        while let Some(c) = code.next().filter(|&c| c != ';') {
            match c {
                '"' => text.extend(code.by_ref().take_while(|&c| c != '"')),
                '\\' => text.extend(code.next()),
                // These pad the cell with the next character, or by its width.
                '_' | '*' => drop(code.next()),
                '[' => {
                    let inside: String = code.by_ref().take_while(|&c| c != ']').collect();
                    let limit = inside.trim_start_matches(['<', '>', '=']);
                    if let Some(symbol) = inside.strip_prefix('$') {
                        text.extend(symbol.split('-').next());
                    } else if let Ok(number) = limit.trim().parse() {
                        condition = Some((inside.replace(limit, ""), number));
                    }
                }
                '0' | '#' | '?' => {
                    // What stands before or among the digits is no unit, as in `"R"0` or `0E+0`.
                    text.retain(|c| c == '%');
                    (has_digits, last_commas) = (true, 0);
                }
                ',' if has_digits => last_commas += 1,
                '.' => {}
                _ => {
                    percent_signs += i32::from(c == '%');
                    text.push(c);
                }
            }
        }
        let shown = Shown::new(2 * percent_signs - 3 * last_commas, &text);
        Self { condition, shown: if has_digits { shown } else { Shown::default() } }
    }
}

impl NumberFormat {
    pub(super) fn parse(code: &str) -> Self {
        // Positive, negative and zero numbers may each have a section. A fourth is for text.
        const NUMBER_SECTIONS: usize = 3;
        let code = code.replace("General", "0").replace("GENERAL", "0");
        let mut code = code.chars().peekable();
        let next = || code.peek().is_some().then(|| Section::parse(&mut code));
        Self(std::iter::from_fn(next).take(NUMBER_SECTIONS).collect())
    }

    /// That of the first section whose condition holds. The last one needs none.
    pub(super) fn shown(&self, stored: f64) -> Option<&Shown> {
        let holds = |(index, section): &(usize, &Section)| match (&section.condition, index) {
            (Some((comparison, limit)), _) => {
                (comparison.contains('<') && stored < *limit)
                    || (comparison.contains('>') && stored > *limit)
                    || (comparison.contains('=') && stored == *limit)
            }
            _ if index + 1 == self.0.len() => true,
            (None, 0) => stored > 0.0 || (stored == 0.0 && self.0.len() == 2),
            (None, _) => stored < 0.0,
        };
        self.0.iter().enumerate().find(holds).map(|(_, section)| &section.shown)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_format_gives_its_unit_and_scale_at_full_precision() {
        for (code, stored, expected) in [
            ("General", 1.25, "1.25"),
            ("0.0%", 0.01234, "1.234%"),
            (r#"0.0"%""#, 1.234, "1.234%"),
            (r"0.0\%", 1.234, "1.234%"),
            (r#"0.0" kΩ""#, 1.234, "1.234 kΩ"),
            (r#"#,##0.0," kΩ""#, 1234.0, "1.234 kΩ"),
            (r"0.00\ \m\W", 1.234, "1.234 mW"),
            (r#"General" dBm""#, -3.5, "-3.5 dBm"),
            (r#"0.00E+00" W""#, 0.002, "0.002 W"),
            ("0.00E+00", 0.002, "0.002"),
            ("0 [$µW-409]", 12.0, "12 µW"),
            (r#"0.0%;[Red]-0.0%;"-""#, 0.02, "2%"),
            (r#"0.0%;[Red]-0.0%;"-""#, 0.0, "0"),
            (r#"[>=1000000]0.0,," MΩ";[>=1000]0.0," kΩ";0" Ω""#, 4700.0, "4.7 kΩ"),
            (r#"[>=1000000]0.0,," MΩ";[>=1000]0.0," kΩ";0" Ω""#, 47.0, "47 Ω"),
            (r#"_-* #,##0.00\ "€"_-"#, 1200.0, "1200"),
            (r#"0.0,"k€""#, 1200.0, "1200"),
            (r#""R"0"#, 7.0, "7"),
        ] {
            let shown = NumberFormat::parse(code).shown(stored).unwrap().text(stored);
            assert_eq!(shown, expected, "{code}");
        }
    }

    #[test]
    fn rounded_text_gives_the_same() {
        for (text, stored, may_be_scaled, expected) in [
            ("1.2%", 0.01234, false, "1.234%"),
            ("0,0 %", 0.0002, false, "0.02%"),
            ("1.2%", 1.234, false, "1.234%"),
            ("0.004%", 0.004, false, "0.004%"),
            ("1.234 kΩ", 1234.0, false, "1234 kΩ"),
            ("4,7 kΩ", 4712.0, true, "4.712 kΩ"),
            ("47 Ω", 47.2, true, "47.2 Ω"),
            ("1,200", 1200.0, true, "1200"),
            ("-3.5 dBm", -3.52, false, "-3.52 dBm"),
            ("1.200,00 €", 1200.0, true, "1200"),
            ("-", 0.0, false, "0"),
        ] {
            assert_eq!(
                Shown::of_text(text, stored, may_be_scaled).text(stored),
                expected,
                "{text}"
            );
        }
    }
}
