//! Questions about a scenario, with typed answers.
//!
//! A [`Study`] asks them; each is also a function. Each runs on the current rayon pool, and gives
//! the same answer on any number of threads. Errors and uncertainties are fractions: 0.05 is 5 %.
//!
//! ```
//! use rollett::{Scenario, Study, study};
//!
//! let mut scenario = Scenario::default();
//! scenario.set("dut.resistance", "10 ohm")?.sweep("meter.noise", "0.3%,0.5%")?;
//! let rows = Study::new(&scenario).sweep()?;
//! assert_eq!(rows[0].verdict, study::Verdict::Holds);
//! assert_eq!(rows[1].verdict, study::Verdict::Fails);
//! # Ok::<(), rollett::Error>(())
//! ```

mod assumptions;
mod budget;
mod causes;
mod claim_map;
mod compare;
mod contenders;
mod cost;
pub(crate) mod estimate;
mod experiment;
#[cfg(feature = "plot")]
pub(crate) mod figure_runs;
mod influence;
pub(crate) mod inspect;
mod linear_check;
mod lossy_tuners;
mod model;
mod optimize;
mod point_warning;
mod precision;
mod prepared;
mod real_parts;
mod remedies;
mod row;
mod runner;
mod screening;
mod simulate;
mod solve;
pub(crate) mod suitability;
mod summary;
mod sweep;
mod uncertainty;
mod verify;
mod worst_points;

pub use assumptions::{Assumption, Origin};
pub use budget::{Budget, Contribution, budget};
pub use causes::Cause;
pub use claim_map::ClaimMap;
pub use compare::{Candidate, Comparison, compare};
pub use estimate::EstimateOptions;
pub use influence::{Influence, Share, Trend};
pub use inspect::{Inspection, Inspector};
pub use linear_check::LinearCheck;
pub use lossy_tuners::{Reach, Survival};
pub use optimize::{Optimum, optimize};
pub use real_parts::{BenchParts, PresetVerdict};
pub use remedies::Remedy;
pub use row::{Row, Verdict};
pub use runner::Study;
pub use simulate::{Trial, simulate, simulate_exact};
pub use solve::{Outcome, Solution, solve, solve_per};
pub use summary::Summary;
pub use sweep::{sweep, sweep_each};
pub use uncertainty::{Assessment, Assessor};
pub use verify::{Requirement, Verification, verify};

#[cfg(feature = "cli")]
pub(crate) use sweep::sweep_range;
#[cfg(feature = "plot")]
pub(crate) use {assumptions::described, verify::verify_each};

pub use crate::monte_carlo::{Bound, Index, Statistics};
pub use crate::scenario::Edge;

#[cfg(test)]
mod tests;
