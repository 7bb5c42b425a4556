//! Which way a key acts, as far as the data show beyond their noise.
//!
//! The fitted curve will not do for this: least squares overshoots at a knee, and so invents a dip
//! in a curve that is flat and then rises. Means over bands of the key keep every rise a rise.

use statrs::distribution::{ContinuousCDF, StudentsT};

use super::fit::{Curve, Fit};

/// The chance that noise alone passes one of the two tests, of the slope and of the bands.
const FALSE_ALARM: f64 = 2e-4;

/// The chance that noise alone turns a curve back at one end. It is larger, as a key that is said to
/// be best at that end misleads more than one that is said to be best a little inside it.
const FALSE_TURN: f64 = 5e-3;

/// A change of less than this share of all ranks is no effect, however certain it is.
const LEAST_RANK_CHANGE: f64 = 0.005;

/// Where in its range a key gives the least bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Trend {
    /// Towards the low end.
    LowerIsBetter,
    /// Towards the high end.
    HigherIsBetter,
    /// Between the ends.
    BestInside,
    /// None of these: its effect is too small to tell, it is worst inside, it ripples, or it is a choice.
    Unclear,
}

/// Means over the designs that are nearest to one knot.
#[derive(Clone, Copy, Default)]
struct Band {
    /// Of the rank, with the other keys' effects taken off.
    rank: f64,
    /// The variance of that mean.
    variance: f64,
    /// Of how far down and up the ranks could move within their bounds' intervals. All designs
    /// share their draws, so these errors do not average out.
    down: f64,
    up: f64,
}

impl Trend {
    /// Its name in a table.
    pub(crate) fn direction(self) -> &'static str {
        match self {
            Self::LowerIsBetter => "lower",
            Self::HigherIsBetter => "higher",
            Self::BestInside => "between",
            Self::Unclear => "none",
        }
    }

    pub(super) fn of(fit: &Fit<'_>, curve: &Curve) -> Self {
        let bands = bands(fit, curve);
        let pairs = bands.len() * (bands.len() - 1) / 2;
        let critical = critical_t(fit, FALSE_ALARM / pairs.max(1) as f64);
        let is_above = |upper: &Band, lower: &Band| {
            let noise = critical * (upper.variance + lower.variance).sqrt();
            let resolution = upper.down.min(lower.up).max(LEAST_RANK_CHANGE);
            upper.rank - lower.rank > noise.max(resolution)
        };
        let is_below_any =
            |at: usize, others: &[Band]| others.iter().any(|other| is_above(other, &bands[at]));
        let falls_to = |at: usize| is_below_any(at, &bands[..at]);
        let rises_from = |at: usize| is_below_any(at, &bands[at + 1..]);
        let all = || 0..bands.len();
        let best = all().min_by(|&a, &b| bands[a].rank.total_cmp(&bands[b].rank)).unwrap_or(0);
        let (falls, rises) = (all().any(falls_to), all().any(rises_from));
        // A gentle turn over several bands may show in no two of them, but it does in their slope.
        let of_turns = critical_t(fit, 2.0 * FALSE_TURN / bands.len() as f64);
        let starts_falling = rises && all().any(|end| slope_sign(&bands[..=end], of_turns) < 0.0);
        let ends_rising = falls && all().any(|start| slope_sign(&bands[start..], of_turns) > 0.0);
        let is_best_inside = (1..bands.len() - 1).contains(&best)
            && (falls_to(best) || starts_falling)
            && (rises_from(best) || ends_rising);
        match (falls || starts_falling, rises || ends_rising) {
            _ if is_best_inside => Self::BestInside,
            (true, true) => Self::Unclear,
            (false, true) => Self::LowerIsBetter,
            (true, false) => Self::HigherIsBetter,
            (false, false) if fit.is_factorial => Self::Unclear,
            (false, false) => Self::of_slope(fit, curve),
        }
    }

    /// A straight line finds a weak, steady effect that no two bands show.
    fn of_slope(fit: &Fit<'_>, curve: &Curve) -> Self {
        let designs = fit.sample.len() as f64;
        let middle = curve.places.iter().sum::<f64>() / designs;
        let (mut moment, mut spread, mut variance) = (0.0, 0.0, 0.0);
        for ((place, height), residual) in
            curve.places.iter().zip(&curve.heights).zip(&fit.residuals)
        {
            let offset = place - middle;
            moment += offset * (height + residual);
            spread += offset * offset;
            variance += (offset * residual).powi(2) * designs / fit.freedom;
        }
        let variance = variance.max(spread * fit.noise()) * curve.variance_inflation;
        let change = moment / spread * curve.segments as f64;
        let resolution =
            fit.sample.rank_errors.as_flattened().iter().sum::<f64>() / (2.0 * designs);
        let is_clear = moment.abs() > critical_t(fit, FALSE_ALARM) * variance.sqrt()
            && change.abs() > resolution.max(LEAST_RANK_CHANGE);
        match is_clear {
            true if change > 0.0 => Self::LowerIsBetter,
            true => Self::HigherIsBetter,
            false => Self::Unclear,
        }
    }
}

/// 1 if a weighted straight line through the bands rises by more than `critical` standard errors and
/// more than the bounds resolve, −1 if it falls so, and else 0. Bands that never rise give no rising line.
fn slope_sign(bands: &[Band], critical: f64) -> f64 {
    let sum = |term: &dyn Fn(f64, &Band) -> f64| {
        (0..).zip(bands).map(|(at, band)| term(f64::from(at), band) / band.variance).sum::<f64>()
    };
    let middle = sum(&|at, _| at) / sum(&|_, _| 1.0);
    let spread = sum(&|at, _| (at - middle).powi(2));
    let slope = sum(&|at, band| (at - middle) * band.rank) / spread;
    let resolution =
        bands.iter().map(|band| band.down.max(band.up)).fold(LEAST_RANK_CHANGE, f64::max);
    let is_clear = slope.abs() * spread.sqrt() > critical
        && slope.abs() * (bands.len() - 1) as f64 > resolution;
    if is_clear { slope.signum() } else { 0.0 }
}

/// The standard errors that noise exceeds, either way, with this chance.
fn critical_t(fit: &Fit<'_>, chance: f64) -> f64 {
    // The distribution is all but normal from here on, and its inverse is slow to converge.
    const MOST_FREEDOM: f64 = 1000.0;
    let student = StudentsT::new(0.0, 1.0, fit.freedom.min(MOST_FREEDOM));
    student.map_or(f64::INFINITY, |student| student.inverse_cdf(1.0 - chance / 2.0))
}

fn bands(fit: &Fit<'_>, curve: &Curve) -> Vec<Band> {
    let mut sums = vec![(0.0, Band::default()); curve.segments + 1];
    for (design, place) in curve.places.iter().enumerate() {
        let (count, sum) = &mut sums[place.round() as usize];
        *count += 1.0;
        sum.rank += curve.heights[design] + fit.residuals[design];
        sum.variance += fit.residuals[design].powi(2);
        let [down, up] = fit.sample.rank_errors[design];
        sum.down += down;
        sum.up += up;
    }
    let noise = fit.noise();
    let mean = |(count, sum): (f64, Band)| Band {
        rank: sum.rank / count,
        // A few designs may scatter little by chance, so a band is given at least the mean noise.
        variance: match fit.is_factorial {
            true => 0.0,
            false => (sum.variance / count).max(noise) * curve.variance_inflation / count,
        },
        down: sum.down / count,
        up: sum.up / count,
    };
    sums.into_iter().map(mean).collect()
}
