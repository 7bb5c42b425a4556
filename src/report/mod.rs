//! Results in sentences, and the page that shows a verification.

mod diagram;
mod page;
pub mod sentences;
mod verification;

pub use verification::Report;
pub(crate) use verification::{PAGE, verify_into};
