//! The number formats of an OpenDocument spreadsheet, and the cell styles that name them.
//!
//! Source: OpenDocument 1.3 part 3, which calls a number format a data style.

use std::collections::HashMap;
use std::iter::successors;

use quick_xml::escape::unescape;
use quick_xml::events::BytesStart;

use super::archive::attribute;
use super::shown::{Condition, Literals, Shown};

/// The most parents of a style that are followed, as a damaged file may have them in a circle.
const MOST_PARENTS: usize = 32;

/// The most conditions of a format that are tried for each cell. Spreadsheets write up to three.
const MOST_CONDITIONS: usize = 8;

struct CellStyle {
    parent: Option<String>,
    format: Option<String>,
}

struct NumberFormat {
    shown: Shown,
    /// The names of the formats that take its place for some numbers, such as negative ones.
    alternatives: Vec<(Condition, String)>,
}

#[derive(Clone, Copy)]
enum TextKind {
    BesideDigits,
    AmongDigits,
}

/// A number format whose end is yet to come.
#[derive(Default)]
struct OpenFormat {
    name: String,
    is_percentage: bool,
    /// What the stored number is divided by. `None` until the digits have come.
    factor: Option<f64>,
    literals: Literals,
    /// The kind of text that the current element holds. One that only pads the cell holds none.
    open_text: Option<TextKind>,
    alternatives: Vec<(Condition, String)>,
}

impl OpenFormat {
    fn shown(&self) -> Shown {
        let Some(factor) = self.factor else { return Shown::AsStored };
        let power = factor.log10().round();
        if !(power.abs() < 100.0 && (10f64.powf(power) / factor - 1.0).abs() < 1e-12) {
            return Shown::Unclear;
        }
        Shown::new(if self.is_percentage { 2 } else { 0 } - power as i32, &self.literals)
    }
}

/// Gathers the styles from the events of a pass over the XML.
#[derive(Default)]
pub(super) struct Styles {
    cell_styles: HashMap<String, CellStyle>,
    formats: HashMap<String, NumberFormat>,
    open: Option<OpenFormat>,
}

fn is_format(element: &str) -> bool {
    element.starts_with("number:") && element.ends_with("-style")
}

fn alternative(map: &BytesStart<'_>) -> Option<(Condition, String)> {
    let condition = unescape(&attribute(map, "style:condition")?).ok()?.replace(' ', "");
    let condition = Condition::parse(condition.strip_prefix("value()")?)?;
    Some((condition, attribute(map, "style:apply-style-name")?))
}

impl Styles {
    pub(super) fn start(&mut self, element: &BytesStart<'_>) {
        let get = |name| attribute(element, name);
        match (element.name().as_ref(), &mut self.open) {
            ("style:style", _) if get("style:family").as_deref() == Some("table-cell") => {
                let (parent, format) =
                    (get("style:parent-style-name"), get("style:data-style-name"));
                self.cell_styles
                    .extend(get("style:name").map(|name| (name, CellStyle { parent, format })));
            }
            (kind, open) if is_format(kind) => {
                let is_percentage = kind == "number:percentage-style";
                *open = get("style:name").map(|name| OpenFormat {
                    name,
                    is_percentage,
                    ..OpenFormat::default()
                });
            }
            ("number:number" | "number:scientific-number" | "number:fraction", Some(open)) => {
                let factor = get("number:display-factor");
                open.factor = Some(factor.map_or(1.0, |text| text.parse().unwrap_or(f64::NAN)));
            }
            ("number:text" | "number:currency-symbol", Some(open)) => {
                open.open_text = Some(TextKind::BesideDigits);
            }
            ("number:embedded-text", Some(open)) => open.open_text = Some(TextKind::AmongDigits),
            ("style:map", Some(open)) if open.alternatives.len() < MOST_CONDITIONS => {
                open.alternatives.extend(alternative(element));
            }
            _ => {}
        }
    }

    pub(super) fn text(&mut self, text: &str) {
        let Some(OpenFormat { open_text: Some(kind), factor, literals, .. }) = &mut self.open
        else {
            return;
        };
        match (kind, factor) {
            (TextKind::AmongDigits, _) => literals.between += text,
            (TextKind::BesideDigits, None) => literals.before += text,
            (TextKind::BesideDigits, Some(_)) => literals.after += text,
        }
    }

    pub(super) fn end(&mut self, element: &str) {
        self.open.iter_mut().for_each(|open| open.open_text = None);
        if let Some(open) = self.open.take_if(|_| is_format(element)) {
            let format = NumberFormat { shown: open.shown(), alternatives: open.alternatives };
            self.formats.insert(open.name, format);
        }
    }

    /// How a cell of this style shows a number. `None` if the style has no number format.
    pub(super) fn shown(&self, style: &str, stored: f64) -> Option<&Shown> {
        let parent = |style: &&CellStyle| self.cell_styles.get(style.parent.as_ref()?);
        let mut lineage = successors(self.cell_styles.get(style), parent).take(MOST_PARENTS);
        let format = self.formats.get(lineage.find_map(|style| style.format.as_ref())?)?;
        match format.alternatives.iter().find(|(condition, _)| condition.holds(stored)) {
            Some((_, name)) => self.formats.get(name).map(|format| &format.shown),
            None => Some(&format.shown),
        }
    }
}
