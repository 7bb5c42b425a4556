//! Results in sentences, and the page that shows a verification.

mod diagram;
mod page;
pub mod sentences;
mod solve;
mod text;
mod verification;

pub use solve::solve;
pub use text::text;
pub use verification::Report;
pub(crate) use verification::{PAGE, verify_into};
