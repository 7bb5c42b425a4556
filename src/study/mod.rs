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

pub(crate) mod budget;
pub(crate) mod compare;
pub(crate) mod estimate;
pub(crate) mod inspect;
mod own_estimator;
pub(crate) mod rig_description;
pub(crate) mod run;
mod runner;
pub(crate) mod search;
pub(crate) mod strays;
pub(crate) mod verify;

pub use budget::linear_check::LinearCheck;
pub use budget::{Budget, Contribution, budget};
pub use compare::influence::{Influence, Influences, Share, Trend};
pub use compare::specification::{Limits, Specification};
pub use compare::{Candidate, Comparison, compare};
pub use estimate::EstimateOptions;
pub use estimate::uncertainty::{Assessment, Assessor};
pub use inspect::{Inspection, Inspector};
pub use run::row::{Row, Verdict};
pub use run::simulate::{
    Trial, TrialError, missing_from_readings, simulate, simulate_errors, simulate_exact,
};
pub use run::summary::Summary;
pub use run::sweep::{sweep, sweep_each};
pub use runner::Study;
pub use search::optimize::{Optimum, optimize};
pub use search::solve::{Outcome, Solution, solve, solve_per};
pub use verify::assumptions::{Assumption, Origin};
pub use verify::causes::Cause;
pub use verify::claim_map::ClaimMap;
pub use verify::instruments::{InstrumentBounds, Variant};
pub use verify::lossy_tuners::{Reach, Survival};
pub use verify::real_parts::{BenchParts, PresetVerdict};
pub use verify::remedies::Remedy;
pub use verify::requirements::Requirement;
pub use verify::statements::{Finding, Observation, Statement, Truth};
pub use verify::{Verification, verify};

#[cfg(feature = "cli")]
pub(crate) use run::sweep::sweep_range;
#[cfg(feature = "plot")]
pub(crate) use verify::assumptions::described;
#[cfg(feature = "plot")]
pub(crate) use verify::verify_each;

pub use crate::monte_carlo::{Bound, Index, Statistics};
pub use crate::scenario::Edge;
