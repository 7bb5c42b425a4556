//! Results in sentences, and the page that shows a verification.

#[cfg(feature = "plot")]
mod diagram;
#[cfg(feature = "plot")]
mod markup;
#[cfg(feature = "plot")]
mod page;
pub mod sentences;
mod solve;
mod text;
#[cfg(feature = "plot")]
mod verification;

#[cfg(feature = "plot")]
mod comparison_report;
#[cfg(feature = "plot")]
pub use comparison_report::ComparisonReport;

pub use solve::solve;
pub use text::text;
#[cfg(feature = "plot")]
pub use verification::Report;
#[cfg(feature = "cli")]
pub(crate) use verification::{PAGE, verify_into};
