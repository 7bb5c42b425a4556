//! One measurement: its six readings, their order, and whether it gives Re Z or Re Y.

mod order;
mod own_estimator;
mod readings;

pub(crate) use order::{Arm, Direction, Drawn, NAMES, Reading, ReadingOrder};
pub(crate) use own_estimator::OwnEstimator;
pub use own_estimator::{Estimator, ReadingsBlock};
pub(crate) use readings::Method;
pub use readings::Readings;
