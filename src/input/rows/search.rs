//! The search for a table's header.

/// The most lines above a header.
pub(in crate::input) const TITLE_LIMIT: usize = 1000;

/// How a table's header is told from the titles above it.
pub(crate) struct HeaderSearch<'s> {
    score: &'s dyn Fn(&[String]) -> usize,
    pub(in crate::input) enough: usize,
    pub(in crate::input) allows_spaces: bool,
}

impl<'s> HeaderSearch<'s> {
    /// The header is the first row that `score` rates `enough`, or else the best one. It has no
    /// cells if every row scores 0.
    pub(crate) fn new(score: &'s dyn Fn(&[String]) -> usize, enough: usize) -> Self {
        Self { score, enough, allows_spaces: false }
    }

    /// Also tries spaces as the delimiter, which suits only headers that no sentence resembles.
    pub(crate) fn or_spaces(self) -> Self {
        Self { allows_spaces: true, ..self }
    }

    pub(in crate::input) fn score(&self, cells: &[String]) -> usize {
        (self.score)(cells)
    }
}
