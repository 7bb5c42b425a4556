//! How long work reports its advance, and learns that it should stop.

use crate::diagnostic::{Error, Result};

/// Receives the advance of a study, from any thread. Pass `&()` to ignore it.
pub trait Progress: Sync {
    /// A stage of `total` units of work begins; the stage before it is over.
    fn begin(&self, stage: &str, total: u64);

    /// Another `units` of the current stage are done.
    fn advance(&self, units: u64);

    /// Whether the study should stop, with an error of the kind
    /// [`Cancelled`](crate::ErrorKind::Cancelled). It is asked very often, so it must be cheap.
    fn is_cancelled(&self) -> bool {
        false
    }
}

impl Progress for () {
    fn begin(&self, _: &str, _: u64) {}

    fn advance(&self, _: u64) {}
}

impl dyn Progress + '_ {
    /// An error if the study should stop.
    pub(crate) fn proceed(&self) -> Result<()> {
        if self.is_cancelled() { Err(Error::cancelled()) } else { Ok(()) }
    }
}

/// For the steps within a stage: they report nothing, but can be cancelled.
pub(crate) struct Silent<'a>(pub(crate) &'a dyn Progress);

impl Progress for Silent<'_> {
    fn begin(&self, _: &str, _: u64) {}

    fn advance(&self, _: u64) {}

    fn is_cancelled(&self) -> bool {
        self.0.is_cancelled()
    }
}
