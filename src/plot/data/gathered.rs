//! All that a figure needs of one table.

use std::collections::HashMap;

use super::grid::Grid;
use super::panels::Panels;
use crate::diagnostic::Warning;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Curves,
    /// A heat map, or where designs leave most of it empty, a point for each.
    Map,
    /// A bar for each design of a sweep, in their own order.
    Bars,
    /// A bar for each design of a comparison, the best first.
    Ranking,
    /// A bar for each source, the largest first.
    Budget,
    /// A bar for each key, in their own order.
    Influence,
    /// A point for each design. The grid's y names them.
    TradeOff {
        has_front: bool,
    },
}

/// What bars show beyond their values.
#[derive(Default)]
pub(crate) struct BarNotes {
    /// A few words for each name that has some.
    pub(crate) beside: HashMap<String, &'static str>,
    /// The name of a bar that is of another kind than the rest.
    pub(crate) apart: Option<&'static str>,
}

pub(crate) struct Gathered {
    pub(crate) grid: Grid,
    pub(crate) kind: Kind,
    /// Whether the table is that of a comparison.
    pub(crate) is_compared: bool,
    /// Where they suit the table better than its ranking, a panel for each key.
    pub(crate) panels: Option<Panels>,
    pub(crate) notes: BarNotes,
    pub(crate) warnings: Vec<Warning>,
}

impl Gathered {
    pub(crate) fn new(grid: Grid, kind: Kind) -> Self {
        let (notes, warnings) = (BarNotes::default(), Vec::new());
        Self { grid, kind, is_compared: false, panels: None, notes, warnings }
    }
}
