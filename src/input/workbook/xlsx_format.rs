//! An Excel number format, such as `0.0" kΩ"` or `[>=1000]0.0,"k";0`.
//!
//! Source: ECMA-376 part 1, section 18.8.31.

use super::shown::{Condition, Literals, Shown};

/// The sections of a format.
#[derive(Debug)]
pub(super) struct NumberFormat {
    for_numbers: Vec<Section>,
    for_text: Option<Section>,
}

/// What stands between two semicolons of a format.
#[derive(Debug)]
struct Section {
    condition: Option<Condition>,
    shown: Shown,
    /// A section with `@` formats text cells, wherever it stands, and never a number.
    is_for_text: bool,
}

impl Section {
    /// Reads up to the next semicolon that is not quoted.
    fn parse(code: &mut impl Iterator<Item = char>) -> Self {
        let (mut condition, mut is_for_text) = (None, false);
        let (mut literals, mut text) = (Literals::default(), String::new());
        let (mut has_digits, mut shift) = (false, 0);
        // The commas since the last digit. Each divides by 1000, unless a digit follows it.
        let (mut commas, mut has_stray_comma) = (0, false);
        while let Some(c) = code.next().filter(|&c| c != ';') {
            match c {
                '"' => text.extend(code.by_ref().take_while(|&c| c != '"')),
                '\\' => text.extend(code.next()),
                // These pad the cell with the next character, or by its width.
                '_' | '*' => drop(code.next()),
                '[' => {
                    let inside: String = code.by_ref().take_while(|&c| c != ']').collect();
                    match inside.strip_prefix('$') {
                        Some(symbol) => text.extend(symbol.split('-').next()),
                        None => condition = Condition::parse(&inside).or(condition),
                    }
                }
                '0' | '#' | '?' | '@' => {
                    let place =
                        if has_digits { &mut literals.between } else { &mut literals.before };
                    place.extend(text.drain(..));
                    is_for_text |= c == '@';
                    (has_digits, commas, has_stray_comma) = (true, 0, false);
                }
                // Spreadsheets disagree on whether a comma after text, as in `0" kΩ",`, divides.
                ',' if has_digits && !text.is_empty() => has_stray_comma = true,
                ',' if has_digits => commas += 1,
                '.' => shift -= 3 * std::mem::take(&mut commas),
                _ => {
                    shift += if c == '%' { 2 } else { 0 };
                    text.push(c);
                }
            }
        }
        let shown = match (has_digits, has_stray_comma) {
            (false, _) => Shown::AsStored,
            (true, false) => Shown::new(shift - 3 * commas, &Literals { after: text, ..literals }),
            (true, true) => Shown::Unclear,
        };
        Self { condition, shown, is_for_text }
    }
}

impl NumberFormat {
    pub(super) fn parse(code: &str) -> Self {
        // Positive, negative and zero numbers may each have a section.
        const NUMBER_SECTIONS: usize = 3;
        let code = code.replace("General", "0").replace("GENERAL", "0").replace("general", "0");
        let mut code = code.chars().peekable();
        let next = || code.peek().is_some().then(|| Section::parse(&mut code));
        let sections = std::iter::from_fn(next).take(NUMBER_SECTIONS + 1);
        let (mut for_text, mut for_numbers): (Vec<_>, Vec<_>) =
            sections.partition(|section| section.is_for_text);
        for_numbers.truncate(NUMBER_SECTIONS);
        Self { for_numbers, for_text: for_text.pop() }
    }

    /// How it shows a cell that holds text.
    pub(super) fn shown_text(&self) -> Option<&Shown> {
        self.for_text.as_ref().map(|section| &section.shown)
    }

    /// That of the first section whose condition holds. The last one needs none.
    pub(super) fn shown(&self, stored: f64) -> Option<&Shown> {
        let sections = &self.for_numbers;
        let holds = |(index, section): &(usize, &Section)| match (&section.condition, index) {
            (Some(condition), _) => condition.holds(stored),
            _ if index + 1 == sections.len() => true,
            (None, 0) => stored > 0.0 || (stored == 0.0 && sections.len() == 2),
            (None, _) => stored < 0.0,
        };
        sections.iter().enumerate().find(holds).map(|(_, section)| &section.shown)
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
            (r#"#,##0" Ω""#, 1000.0, "1000 Ω"),
            (r#"0.0,,," GHz""#, 1.25e9, "1.25 GHz"),
            (r#"0,.0" kΩ""#, 4712.0, "4.712 kΩ"),
            (r#""$"0.0,"#, 1200.0, "1200"),
            (r#""kΩ "0.0,"#, 4712.0, "4.712 kΩ"),
            (r#"0.0" kΩ","#, 4712.0, "#UNCLEAR NUMBER FORMAT (4712)"),
            (r#"0"."000" kΩ""#, 4712.0, "#UNCLEAR NUMBER FORMAT (4712)"),
            (r#"0"k"0"#, 47.0, "#UNCLEAR NUMBER FORMAT (47)"),
            (r#"# ##0" Ω""#, 4712.0, "4712 Ω"),
            ("# ?/?", 1.5, "1.5"),
            (r#""-"0" dBm""#, 10.0, "-10 dBm"),
            (r"\-0.0", 10.0, "-10"),
            ("0.0;-0.0", -10.0, "-10"),
            (r#"0.0" Ω";(0.0" Ω")"#, -10.0, "-10 Ω"),
            (r#""R-"0"#, 7.0, "7"),
            (r#""kΩ "0.0"#, 4.7, "4.7 kΩ"),
            (r#"_("kΩ"* #,##0.00_)"#, 4.7, "4.7 kΩ"),
            (r#""σ = "0.0%"#, 0.003, "0.3% (k=1)"),
            (r#"0.0%" (k=2)""#, 0.006, "0.6 % (k=2)"),
            (r#"0.0%", k=2""#, 0.006, "0.6% (k=2)"),
            (r#""kr "0"#, 1200.0, "1200"),
            (r#"0.0" kΩ.""#, 4.7, "4.7 kΩ."),
            (r#"0.0"×10³ Ω""#, 4.7, "4.7 ×10³ Ω"),
            (r#"0"‰""#, 3.0, "3 ‰"),
            (r#"0.0" dBµW""#, 10.0, "10 dBµW"),
            (r#"0" pcs""#, 12.0, "12"),
            (r#"0.00" dBm";@"#, -3.5, "-3.5 dBm"),
            (r#"0.00" dBm";[Red]-0.00" dBm";@"#, 0.0, "0 dBm"),
            (r#"0.00" dBm";-0.00" dBm";0" dBm";@"#, 0.0, "0 dBm"),
            (r#"General" dBm";"n/a: "@"#, -3.5, "-3.5 dBm"),
            (r#"0.0" dBm @ 1 GHz""#, -3.5, "-3.5 dBm @ 1 GHz"),
            (r#"[>=1000]0.0," kΩ";0" Ω";@"#, 47.0, "47 Ω"),
            (r#"[<>0]0.0," kΩ";0"#, 4712.0, "4.712 kΩ"),
        ] {
            let shown = NumberFormat::parse(code).shown(stored).unwrap().text(stored);
            assert_eq!(shown, expected, "{code}");
        }
    }

    #[test]
    fn a_number_that_is_stored_as_text_has_the_unit_of_the_section_for_text() {
        for (code, unit) in [(r#"@" kΩ""#, " kΩ"), (r#"0;0;0;@" kΩ""#, " kΩ"), (r#"0" Ω";@"#, "")]
        {
            assert_eq!(NumberFormat::parse(code).shown_text().unwrap().unit(), unit, "{code}");
        }
    }
}
