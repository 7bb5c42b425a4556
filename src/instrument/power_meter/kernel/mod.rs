//! The power meter's trials in blocks, in real arithmetic, with the work that points share done once.

mod arm;
mod arm_slots;
mod lattice;
mod meter;
mod mistuning;
mod path_factors;
mod polynomial;
mod reading_draws;
mod shared_arms;
mod stand_in;
mod stand_in_arms;
mod weighted_fit;

pub(crate) use arm_slots::ArmSlots;
pub(crate) use lattice::{Lattice, Unknowns};
pub(in crate::instrument) use shared_arms::{ArmWorkspace, SharedArms};
pub(in crate::instrument) use stand_in::{Scatter, StandIn};
pub(in crate::instrument) use stand_in_arms::{StandInWorkspace, Variables};
#[cfg(test)]
pub(super) use {arm::ArmKernel, path_factors::PathFactors};
