//! Questions about a scenario, with typed answers.
//!
//! Each function runs on the current rayon pool, and gives the same answer on any number of
//! threads. Errors and uncertainties are fractions: 0.05 is 5 %.
//!
//! ```
//! use rollett::{Scenario, study};
//!
//! let mut scenario = Scenario::default();
//! scenario.set("dut.resistance", "10 ohm")?.sweep("meter.noise", "0.3%,0.5%")?;
//! let rows = study::sweep(&scenario, &())?;
//! assert_eq!(rows[0].verdict, study::Verdict::Holds);
//! assert_eq!(rows[1].verdict, study::Verdict::Fails);
//! # Ok::<(), rollett::Error>(())
//! ```

mod assumptions;
mod batch;
mod budget;
#[cfg(feature = "cli")]
pub(crate) mod estimate;
#[cfg(feature = "cli")]
pub(crate) mod figure_runs;
#[cfg(feature = "cli")]
pub(crate) mod inspect;
mod lossy_tuners;
mod optimize;
mod point_warning;
mod row;
mod simulate;
mod solve;
mod sweep;
mod uncertainty;
mod verify;
mod worst_points;

pub use assumptions::Assumption;
pub use budget::{Budget, Contribution, LinearCheck, budget};
pub use lossy_tuners::{Reach, Survival};
pub use optimize::{Optimum, optimize};
pub use row::{Row, Summary, Verdict};
pub use simulate::{Trial, simulate, simulate_exact};
pub use solve::{Outcome, Solution, solve, solve_per};
pub use sweep::{sweep, sweep_each};
pub use uncertainty::{Assessment, Assessor};
pub use verify::{Requirement, Verification, verify};

#[cfg(feature = "cli")]
pub(crate) use {assumptions::described, sweep::sweep_range, verify::verify_each};

pub use crate::monte_carlo::{Bound, Index, Statistics};
pub use crate::scenario::Edge;
