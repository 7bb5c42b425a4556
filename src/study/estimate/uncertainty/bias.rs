//! How far the systematic error can range over the points that readings do not tell apart.
//!
//! Readings reveal neither the unknown's reactance nor the frequency, and the bias depends on both.
//! So a scenario that sweeps them gives a range of biases, and a decision must hold for all of it.

use crate::arrays::Mapped;
use crate::instrument::Experiment;
use crate::instrument::power_meter::PowerMeter;

/// Points are ranked by their bias at these multiples of the standard, as the order can differ
/// between small and large parts.
const PROBES: [f64; 3] = [0.2, 1.0, 5.0];

/// The least and the greatest of some numbers. NaN is passed over.
pub(crate) fn span(numbers: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let widen = |[least, most]: [f64; 2], number: f64| [least.min(number), most.max(number)];
    numbers.into_iter().fold([f64::NAN; 2], widen)
}

/// A bias, and the point that has it.
type BiasedPoint = (f64, Experiment<PowerMeter>);

/// For each probe, the points with the least and with the greatest bias so far.
#[derive(Clone, Debug, Default)]
pub(super) struct ExtremePoints([[Option<BiasedPoint>; 2]; PROBES.len()]);

impl ExtremePoints {
    pub(super) fn include(&mut self, point: &Experiment<PowerMeter>) {
        for (probe, extremes) in PROBES.into_iter().zip(&mut self.0) {
            let part = probe * point.instrument().typical_real_part();
            let bias = point.exact_estimate(part, point.sources().power) - part;
            for (sign, extreme) in [-1.0, 1.0].into_iter().zip(extremes) {
                let is_beyond = extreme.as_ref().is_none_or(|known| sign * bias > sign * known.0);
                if bias.is_finite() && is_beyond {
                    *extreme = Some((bias, point.clone()));
                }
            }
        }
    }

    /// Each of those points once.
    pub(super) fn into_points(self) -> Vec<Experiment<PowerMeter>> {
        let mut points: Vec<Experiment<PowerMeter>> = Vec::new();
        let biases = |point: &Experiment<PowerMeter>| {
            PROBES.mapped(|probe| {
                point.exact_estimate(
                    probe * point.instrument().typical_real_part(),
                    point.sources().power,
                )
            })
        };
        for (_, point) in self.0.into_iter().flatten().flatten() {
            if points.iter().all(|known| biases(known) != biases(&point)) {
                points.push(point);
            }
        }
        points
    }
}

/// A part's tolerance, and the estimates that parts on its limits would give without random errors.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BiasedLimits {
    /// The least and the greatest value that the part may have.
    pub(crate) stated: [f64; 2],
    /// An estimate beyond these comes from no part within the tolerance, whatever the bias.
    pub(crate) outer: [f64; 2],
    /// An estimate between these comes from a part within it, whatever the bias. They cross where
    /// the bias is known less well than the tolerance is wide.
    pub(crate) inner: [f64; 2],
}

impl BiasedLimits {
    /// `estimates` gives the least and the greatest estimate of a part, or NaN if it has none.
    pub(super) fn new(stated: [f64; 2], estimates: impl Fn(f64) -> [f64; 2]) -> Self {
        let [low, high] = stated.mapped(|limit| {
            Some(estimates(limit)).filter(|range| !range[0].is_nan()).unwrap_or([limit; 2])
        });
        // The estimate may peak between the limits.
        let middle = estimates(stated[0].midpoint(stated[1]));
        Self { stated, outer: span([low, middle, high].concat()), inner: [low[1], high[0]] }
    }

    /// Those that allow for the biases of both.
    pub(crate) fn with(self, other: Self) -> Self {
        let inner = [self.inner[0].max(other.inner[0]), self.inner[1].min(other.inner[1])];
        Self { outer: span([self.outer, other.outer].concat()), inner, ..self }
    }

    /// The most that a bias moves a limit.
    pub(crate) fn largest_shift(&self) -> f64 {
        let shifts = |moved: [f64; 2]| [0, 1].mapped(|end| (moved[end] - self.stated[end]).abs());
        span([shifts(self.outer), shifts(self.inner)].concat())[1]
    }
}
