//! Columns that give each row the unit of its bare numbers.

use crate::input::readings::columns::{Role, unit_column_of};
use crate::input::rows::{TextRow, is_unit_heading, unbracketed};

#[derive(Clone, Copy, Debug)]
pub(super) struct UnitColumn {
    position: usize,
    /// Whether a cell of it has been a unit. Until then it may name the unit under test.
    pub(super) is_proven: bool,
    /// Whether a number has been read without the text that stood in it.
    pub(super) was_passed_over: bool,
}

impl UnitColumn {
    pub(super) fn cell(self, row: &TextRow) -> &str {
        unbracketed(row.cell(self.position))
    }
}

/// The columns of a header that may hold units.
pub(super) struct UnitColumns {
    /// Those that say whose unit they hold, such as `p1x_unit`.
    named: Vec<(Role, usize)>,
    /// Those that are headed only `unit`.
    bare: Vec<usize>,
}

impl UnitColumns {
    pub(super) fn of(header: &[String]) -> Self {
        let cells = || header.iter().enumerate();
        Self {
            named: cells().filter_map(|(at, cell)| Some((unit_column_of(cell)?, at))).collect(),
            bare: cells().filter(|(_, cell)| is_unit_heading(cell)).map(|(at, _)| at).collect(),
        }
    }

    /// The one that serves the numbers at `position`. Several that are headed `unit` each serve the
    /// column on their left, and a lone one also serves every power.
    pub(super) fn serving(&self, role: Role, position: usize) -> Option<UnitColumn> {
        let serves = |own: Role| own == role || (own == Role::Value && role.is_reading());
        let named = self.named.iter().find(|(own, _)| serves(*own)).map(|&(_, at)| at);
        let beside = self.bare.iter().copied().find(|&at| at == position + 1);
        let lone = match (role, &self.bare[..]) {
            (Role::Standard(_), _) => None,
            (_, &[lone]) => Some(lone),
            _ => None,
        };
        let position = named.or(beside).or(lone)?;
        Some(UnitColumn { position, is_proven: named.is_some(), was_passed_over: false })
    }
}
