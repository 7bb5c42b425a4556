//! Which study a table is the result of.

/// The study that a table is the result of, as far as that decides how it is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A row for each point.
    Sweep,
    /// A row for each design, at its worst point.
    Comparison,
    /// A row for each simulated or real measurement, or for each group of them.
    Measurements,
    Budget,
    Influence,
    /// A row for each search of `solve`.
    Solutions,
    Other,
}
