//! A header cell as a name and a unit: `p1x_w`, `P1X (dBm)`, `Р1Х, мВт`.

use crate::units::{Unit, trimmed};

/// Longer cells are sentences, not names.
const LONGEST_HEADING: usize = 120;

/// A unit without the brackets round it.
pub(crate) fn unbracketed(text: &str) -> &str {
    trimmed(text.trim_matches(|c: char| c.is_whitespace() || "()[]（）,/_".contains(c)))
}

/// Whether a word is some unit, and too long to be a name such as `n` or `R`.
pub(crate) fn is_unit(word: &str) -> bool {
    let is_telling = word.chars().count() > 1 || matches!(word, "W" | "Ω" | "\u{2126}" | "%");
    is_telling && Unit::ALL.iter().any(|unit| unit.scale(word).is_some())
}

/// Whether a header cell stands over units. pandas numbers repeated names, as in `unit.1`.
pub(crate) fn is_unit_heading(cell: &str) -> bool {
    const HEADINGS: [&str; 8] =
        ["unit", "units", "uom", "einheit", "unité", "unidad", "одиниця", "единица"];
    let name = trimmed(cell).trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
    HEADINGS.contains(&&*name.to_lowercase())
}

pub(crate) fn is_frequency_unit(word: &str) -> bool {
    is_unit(word) && Unit::Hertz.scale(word).is_some()
}

/// One way to read a header cell.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Heading<'a> {
    pub(crate) name: &'a str,
    /// Empty if the whole cell is the name.
    pub(crate) unit: &'a str,
    /// Whether brackets or a comma say that `unit` is one. After a space or an underscore it may
    /// be the rest of another name, as in `p1_comment`.
    is_announced: bool,
}

impl<'a> Heading<'a> {
    /// The whole cell as a name, then each split of it, the longest name first.
    pub(crate) fn candidates(cell: &'a str) -> impl Iterator<Item = Self> {
        let cell = trimmed(cell);
        let cell = trimmed(cell.strip_prefix('#').unwrap_or(cell).trim_matches('"'));
        let cell = if cell.len() > LONGEST_HEADING { "" } else { cell };
        let splits = cell.char_indices().rev().filter_map(|(at, c)| {
            let (is_announced, unit) = ("([（,/".contains(c), unbracketed(&cell[at..]));
            let is_joined = (c == '_' || c.is_whitespace()) && !unit.is_empty();
            let name = trimmed(&cell[..at]);
            (is_announced || is_joined).then(|| Self {
                name,
                unit: unit.strip_prefix("in ").unwrap_or(unit),
                is_announced,
            })
        });
        [Self { name: cell, unit: "", is_announced: true }].into_iter().chain(splits)
    }

    /// Whether this split stands for a column in `unit`, even if its own unit is then refused.
    pub(crate) fn suits(&self, unit: Unit) -> bool {
        self.is_announced || unit.scale(self.unit).is_some()
    }

    /// Whether it is a usual name for the frequency.
    pub(crate) fn is_frequency(&self) -> bool {
        match &*self.name.to_lowercase() {
            "frequency" | "freq" | "freq." | "frequenz" | "fréquence" | "frecuencia"
            | "частота" => true,
            "f" => is_frequency_unit(self.unit),
            _ => false,
        }
    }

    /// The name in lower case, without spaces and underscores.
    pub(crate) fn folded_name(&self) -> String {
        self.name.to_lowercase().chars().filter(|c| !c.is_whitespace() && *c != '_').collect()
    }
}
