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
mod part;
mod roots;
mod seam;
mod sources;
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
pub(crate) use part::{actual, impedance};
pub(crate) use power_meter::kernel::Unknowns;
pub(crate) use rival::{AnyRival, BlockEstimates};
pub(crate) use seam::Instrument;
pub(crate) use sources::{Draw, Drawn, ErrorSources, one_deviation_of};
pub(crate) use warning::PointWarning;

#[cfg(test)]
mod tests;
