//! One weighted fit serves many unknowns.
//!
//! With the draws and the rest of the rig fixed, an unknown acts on the six readings only through its
//! nominal K. The estimate is linear in that K without noise, and smooth in it with noise. So the fit
//! runs at the nodes of a fixed lattice in K, and each point takes the cubic through its four nearest.
//! The nodes depend on no other point, so every batch, thread and shard gives the same bytes.

use crate::arrays::Mapped;
use crate::instrument::power_meter::PowerMeter;
use crate::instrument::power_meter::estimator::stability_factor_of_mean;
use crate::instrument::power_meter::first_order::relative_scatter;
use crate::measurement::Arm;
use crate::scenario::spec::{EstimatorKind, Source};

/// g has a branch point at K = 1, where trials begin to fail. Every arm stays this far above it.
const LEAST_K: f64 = 4.0;

/// The most that a forward reading may scatter, over itself. No trial then comes near a reading of 0.
const MOST_SCATTER: f64 = 0.02;

/// How many unknowns a scenario puts into one rig. A lone one would need four fits in place of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Unknowns {
    Few,
    Many,
}

/// How closely the nodes lie. They are the numbers with two or three bits after the binary point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lattice {
    /// Four nodes in each octave of K. It moves errors by under 2 × 10⁻⁴ of their scatter.
    Coarse,
    /// Eight nodes in each octave, which moves them by under 10⁻⁵.
    Fine,
}

impl Lattice {
    /// The coarsest that adds under a tenth of the sampling error, which is 1/√`trials` of the scatter.
    pub(crate) fn for_trials(trials: u64) -> Option<Self> {
        match trials {
            0..=250_000 => Some(Self::Coarse),
            250_001..=100_000_000 => Some(Self::Fine),
            _ => None,
        }
    }

    /// The two nodes up to `k`, and the two above it.
    fn nodes_round(self, k: f64) -> [Node; 4] {
        let kept_bits = match self {
            Self::Coarse => 2,
            Self::Fine => 3,
        };
        let dropped_bits = f64::MANTISSA_DIGITS - 1 - kept_bits;
        let below = k.to_bits() >> dropped_bits;
        [below - 1, below, below + 1, below + 2].mapped(|number| Node(number << dropped_bits))
    }
}

/// One value of K, by its bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Node(u64);

impl Node {
    pub(super) fn k(self) -> f64 {
        f64::from_bits(self.0)
    }
}

/// The four nodes round a point's K, each with its coefficient in Lagrange's formula. `None` if the
/// estimate is not a smooth function of that K alone.
pub(super) fn stencil(meter: &PowerMeter, lattice: Lattice) -> Option<[(Node, f64); 4]> {
    // A contact and a mistuning act on the unknown's cascade itself.
    let moves_cascade =
        meter.sources.is_on(Source::Repeatability) || meter.sources.is_on(Source::Residual);
    // The tests of smoothness below see neither an offset nor the far tails of Student's t.
    let has_unseen_errors = meter
        .sources
        .stated
        .iter()
        .any(|error| error.has_offset() || error.shape.degrees_of_freedom().is_finite());
    if meter.estimator != EstimatorKind::Weighted || moves_cascade || has_unseen_errors {
        return None;
    }
    let readings = meter.exact_readings();
    let k @ [unknown_k, ..] =
        Arm::ALL.mapped(|arm| meter.circuit.shown_gain(arm)).mapped(stability_factor_of_mean);
    let is_smooth = |arm: Arm| {
        let forward = readings.forward[arm as usize];
        k[arm as usize] >= LEAST_K
            && forward <= readings.power
            && relative_scatter(arm, forward, &meter.noise, &meter.sources) <= MOST_SCATTER
    };
    if !Arm::ALL.into_iter().all(is_smooth) {
        return None;
    }
    let nodes = lattice.nodes_round(unknown_k);
    Some(nodes.mapped(|node| {
        let others = nodes.into_iter().filter(|&other| other != node);
        (node, others.map(|other| (unknown_k - other.k()) / (node.k() - other.k())).product())
    }))
}
