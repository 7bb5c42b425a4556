//! Results in sentences, and the pages that show a verification and a comparison.

#[cfg(feature = "plot")]
mod comparison;
#[cfg(feature = "plot")]
mod comparison_report;
#[cfg(feature = "plot")]
mod diagram;
#[cfg(feature = "plot")]
mod markup;
#[cfg(feature = "plot")]
mod page;
pub mod sentences;
mod solve;
#[cfg(feature = "cli")]
mod stored;
mod text;
#[cfg(feature = "plot")]
mod verification;

#[cfg(feature = "plot")]
pub use comparison_report::ComparisonReport;
pub use solve::solve;
#[cfg(feature = "cli")]
pub use stored::{influences_of_file, save_files};
pub use text::text;
#[cfg(feature = "plot")]
pub use verification::Report;
#[cfg(feature = "cli")]
pub(crate) use verification::{PAGE, verify_into};
