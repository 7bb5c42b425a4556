//! What measures the unknown. One trial is the same for every instrument:
//!
//! ```text
//! unknown → holder → resonator → instrument → raw real part r̂ → correction → error
//! ```
//!
//! [`power_meter`] is the paper's method, and the place to start reading. Studies see only an
//! [`Experiment`], whose `error` defines a trial, and a [`Batch`], which runs many of them fast.

// What all instruments share.
mod batch;
mod correction;
mod correction_kernel;
mod experiment;
mod failure;
mod holder;
mod own_kernel;
mod part;
mod random_source;
mod roots;
mod seam;
mod sources;
mod uncertain_kernel;
mod uncertain_rig;
mod unknown;
mod warning;

// The instruments.
mod bridge;
mod network_analyser;
pub(crate) mod power_meter;
mod rival;
mod slotted_line;

pub(crate) use batch::Batch;
pub(crate) use correction::Correction;
pub(crate) use experiment::Experiment;
pub(crate) use part::{actual, impedance, own_immittance};
pub(crate) use power_meter::kernel::Unknowns;
pub(crate) use random_source::{RandomSource, SourceKind};
pub(crate) use rival::{AnyRival, BlockEstimates};
pub(crate) use seam::Instrument;
pub(crate) use sources::{Draw, ErrorSources, one_deviation_of};
pub(crate) use uncertain_rig::{CorrelatedPair, UncertainRig};
pub(crate) use warning::PointWarning;

#[cfg(test)]
mod tests;
