//! Recognises the header cells of a readings table: `p1x_w`, `P1X (dBm)`, `Р1Х, мВт`.

use super::{Method, NAMES};
use crate::units::Unit;
use crate::units::trimmed;

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// By position in [`NAMES`].
    Reading(usize),
    Power,
    Standard(Method),
}

impl Role {
    pub(super) fn unit(self) -> Unit {
        match self {
            Self::Standard(method) => method.unit(),
            _ => Unit::Watt,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Reading(position) => NAMES[position],
            Self::Power => "pg",
            Self::Standard(method) => method.standard_name(),
        }
    }

    fn named(name: &str) -> Option<Self> {
        // On a Cyrillic keyboard the twins of P and X come first to hand.
        let latin = |c| match c {
            'р' => 'p',
            'х' => 'x',
            'г' => 'g',
            '₀' => '0',
            '₁' => '1',
            '₂' => '2',
            _ => c,
        };
        let name: String = name
            .to_lowercase()
            .chars()
            .filter(|c| !c.is_whitespace() && *c != '_')
            .map(latin)
            .collect();
        match &*name {
            "pg" => Some(Self::Power),
            "r0" | "rez0" => Some(Self::Standard(Method::Impedance)),
            "g0" | "rey0" => Some(Self::Standard(Method::Admittance)),
            _ => NAMES.iter().position(|known| *known == name).map(Self::Reading),
        }
    }
}

/// A unit without the brackets round it.
pub(super) fn unbracketed(text: &str) -> &str {
    trimmed(text.trim_matches(|c: char| c.is_whitespace() || "()[]（）,/_".contains(c)))
}

/// The role of a header cell and the unit written in it, which may be empty.
///
/// Brackets and commas always introduce a unit. After a space or an underscore anything but a
/// unit makes another name, such as `p1_comment`.
pub(super) fn recognise(cell: &str) -> Option<(Role, &str)> {
    let cell = trimmed(cell);
    let cell = trimmed(cell.strip_prefix('#').unwrap_or(cell).trim_matches('"'));
    if cell.len() > 60 {
        return None;
    }
    if let Some(role) = Role::named(cell) {
        return Some((role, ""));
    }
    cell.char_indices().rev().find_map(|(at, c)| {
        let announced = "([（,/".contains(c);
        let role =
            (announced || c == '_' || c.is_whitespace()).then(|| Role::named(&cell[..at]))??;
        let unit = unbracketed(&cell[at..]);
        (announced || (role.unit().scale(unit).is_some() && !unit.is_empty()))
            .then_some((role, unit))
    })
}
