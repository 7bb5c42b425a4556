//! The power meter's trials in blocks, in real arithmetic, with the work that points share done once.

mod arm;
mod lattice;
mod mistuning;
mod path_factors;
mod polynomial;
mod reading_draws;
mod shared_arms;
mod weighted_fit;

pub(crate) use lattice::Unknowns;
pub(in crate::instrument) use shared_arms::{ArmWorkspace, SharedArms};
#[cfg(test)]
pub(super) use {arm::ArmKernel, path_factors::PathFactors};
