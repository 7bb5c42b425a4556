//! Which points of a short run may turn out the worst.
//!
//! All points run on the same draws. So a short run ranks points that are alike almost exactly,
//! but unlike ones only within its noise. Unlike points differ on some axis, and so the leader at
//! each value of each axis goes on, unless it is plainly behind.

use foldhash::HashMap;

use crate::arrays::Mapped;
use crate::monte_carlo::{Bound, Statistics};
use crate::sorting::CompactSort;
use crate::sorting::sorted_distinct;

/// A point's index, its short run, and its claim's limit.
pub(crate) type ShortRun = (u64, Statistics, f64);

/// A bound's 95 % interval times this reaches five standard errors.
const WIDENING: f64 = 2.5;

/// Two points are alike if their bias and scatter differ by less than this share of the scatter.
/// A tenth of the interval at 100,000 trials.
const ALIKE: f64 = 0.001;

/// The least and the greatest that a bound over its limit can plausibly be.
fn plausible(&(_, Statistics { bound, .. }, limit): &ShortRun) -> [f64; 2] {
    let Bound { value, low, high } = bound;
    let widened = |end: f64| if value.is_finite() { value + WIDENING * (end - value) } else { end };
    [widened(low) / limit, widened(high) / limit]
}

/// Two ways to rank points: by the bound, and by the rms error, which is steadier.
/// Failed trials break the tie of infinite bounds.
fn scores((_, found, limit): &ShortRun) -> [(f64, u64); 2] {
    let rms = found.bias.hypot(found.standard_deviation);
    let steady = if found.bound.value.is_finite() { rms } else { f64::INFINITY };
    [found.bound.value, steady].mapped(|size| (size / limit, found.failed))
}

fn are_alike((_, a, a_limit): &ShortRun, (_, b, b_limit): &ShortRun) -> bool {
    let is_near = |a: f64, b: f64, scale: f64| a == b || (a - b).abs() <= ALIKE * scale;
    let both_fail = a.failed == a.trials && b.failed == b.trials;
    let scatter = a.standard_deviation;
    both_fail
        || (a_limit == b_limit
            && a.failed == b.failed
            && is_near(a.bias, b.bias, scatter)
            && is_near(scatter, b.standard_deviation, scatter)
            && is_near(a.bound.value, b.bound.value, 10.0 * scatter))
}

/// The indices of the entries that deserve a longer run, rising. `axis_lengths` ends with the fastest.
pub(crate) fn contenders(entries: &[ShortRun], axis_lengths: &[u64]) -> Vec<u64> {
    let to_beat = entries.iter().map(|entry| plausible(entry)[0]).fold(f64::NEG_INFINITY, f64::max);
    // The best entry at each value of each axis, by each way to score.
    let mut leaders = HashMap::default();
    for entry in entries.iter().filter(|entry| plausible(entry)[1] >= to_beat) {
        let (mut rest, scores) = (entry.0, scores(entry));
        // The last length, 1, stands for the whole grid.
        for (axis, length) in axis_lengths.iter().rev().chain([&1]).enumerate() {
            for (way, score) in scores.into_iter().enumerate() {
                let leader = leaders.entry((axis, rest % length, way)).or_insert((entry, score));
                if score > leader.1 {
                    *leader = (entry, score);
                }
            }
            rest /= length;
        }
    }
    let indices = sorted_distinct(leaders.values().map(|(entry, _)| entry.0));
    let mut ranked: Vec<&ShortRun> =
        entries.iter().filter(|entry| indices.binary_search(&entry.0).is_ok()).collect();
    ranked.compact_sort_by(|a, b| scores(b)[0].0.total_cmp(&scores(a)[0].0));
    let mut kept: Vec<&ShortRun> = Vec::new();
    for entry in ranked {
        if !kept.iter().any(|known| are_alike(known, entry)) {
            kept.push(entry);
        }
    }
    sorted_distinct(kept.iter().map(|entry| entry.0))
}
