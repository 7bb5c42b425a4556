//! One measurement of a readings table, with the cells beside it.

use std::borrow::Cow;
use std::rc::Rc;

use super::layout::OtherColumn;
use super::value::Measurement;
use crate::diagnostic::Result;
use crate::input::rows::{DecimalMarks, TextRow};

pub(crate) struct Entry {
    /// With one reading a row, the first of the six.
    pub(crate) row: TextRow,
    /// Those of the header above it. Entries under one header share the allocation.
    pub(crate) others: Rc<[OtherColumn]>,
    pub(super) marks: DecimalMarks,
    /// Its numbers, or what is wrong with them.
    pub(crate) measurement: Result<Measurement>,
    /// Whether it sums up other rows. It then has no measurement.
    pub(crate) is_summary: bool,
}

impl Entry {
    /// A cell that should hold a number, with its decimal mark settled.
    pub(crate) fn settled(&self, position: usize) -> Result<Cow<'_, str>> {
        self.marks.settled(&self.row, position)
    }
}
