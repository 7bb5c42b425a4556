//! Results in sentences, and the pages that show a verification and a comparison.

#[cfg(feature = "plot")]
mod comparison;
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

#[cfg(feature = "plot")]
pub(crate) use comparison::ComparisonPage;
pub use solve::solve;
pub use text::text;
#[cfg(feature = "plot")]
pub use verification::Report;
#[cfg(feature = "cli")]
pub(crate) use verification::{PAGE, verify_into};
