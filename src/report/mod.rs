//! Results in sentences, and the page that shows a verification.

mod diagram;
pub(crate) mod folder;
mod page;
pub(crate) mod sentences;
