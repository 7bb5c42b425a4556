//! Unit columns, whose cells give the unit of numbers that are written without a unit in that row.

use crate::input::readings::columns::{Role, unit_column_of};
use crate::input::rows::{TextRow, is_unit_heading, unbracketed};

#[derive(Clone, Copy, Debug)]
pub(super) struct UnitColumn {
    position: usize,
    /// Whether the column is known to hold units, from its heading or because a cell held a unit. A
    /// column that is headed only `unit` might instead name the unit under test.
    pub(super) is_confirmed: bool,
    /// Whether, before the column was known to hold units, a row's number was read while this
    /// column held text that is not a known unit.
    pub(super) had_unknown_unit: bool,
}

impl UnitColumn {
    pub(super) fn cell(self, row: &TextRow) -> &str {
        unbracketed(row.cell(self.position))
    }
}

/// The columns of a header that may hold units.
pub(super) struct UnitColumns {
    /// The role and the position of each column whose heading names a quantity, such as `p1x_unit`.
    named: Vec<(Role, usize)>,
    /// The positions of the columns that are headed only `unit`.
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

    /// The unit column for the numbers at `position`. The first choice is a column that names their
    /// role, and the second is a `unit` column directly to their right. Failing both, a header's
    /// only `unit` column applies to every power, but not to the standard.
    pub(super) fn column_for(&self, role: Role, position: usize) -> Option<UnitColumn> {
        let serves = |named_role: Role| {
            named_role == role || (named_role == Role::Value && role.is_reading())
        };
        let named =
            self.named.iter().find(|(named_role, _)| serves(*named_role)).map(|&(_, at)| at);
        let beside = self.bare.iter().copied().find(|&at| at == position + 1);
        let lone = match (role, &self.bare[..]) {
            (Role::Standard(_), _) => None,
            (_, &[lone]) => Some(lone),
            _ => None,
        };
        let position = named.or(beside).or(lone)?;
        Some(UnitColumn { position, is_confirmed: named.is_some(), had_unknown_unit: false })
    }
}
