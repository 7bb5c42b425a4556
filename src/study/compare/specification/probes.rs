//! Where to look in a box for a design that fails.

use super::ladder::{Ladder, Rungs, Spans};
use super::runs::{Case, Runs};
use crate::diagnostic::Result;
use crate::study::search::ripple::STEPS_PER_PERIOD;

/// A box with more corners than this has a sample of them run.
const MOST_CORNERS: usize = 64;

/// The designs that are run inside a box.
const INNER_DESIGNS: u32 = 32;

/// A key need not be worst at an end, so a climb also tries these parts of its span.
const INNER_FRACTIONS: [f64; 3] = [0.25, 0.5, 0.75];

/// Between the ends of a span, a climb closes in on a peak in steps of these shares of its last spacing.
const FINE_STEPS: [f64; 6] = [-0.5, -0.25, -0.125, 0.125, 0.25, 0.5];

/// A climb takes only steps that raise the bound by this factor. Less may be the noise of the draws.
const LEAST_RISE: f64 = 1.001;

/// A climb goes through the keys at most this often. It mostly ends after three passes.
const MOST_PASSES: usize = 12;

fn with_rung(rungs: &[usize], key: usize, rung: usize) -> Rungs {
    let mut changed = rungs.to_vec();
    changed[key] = rung;
    changed
}

/// The rungs of one key that a climb tries from a case. Along a ripple they cover a whole period at
/// each end of the span and round the case.
fn steps_from(
    runs: &Runs<'_>,
    span @ [low, high]: [usize; 2],
    case: &Case,
    key: usize,
) -> Vec<usize> {
    let (ladder, rung) = (&runs.ladders[key], case.rungs[key]);
    let mut rungs = ladder.ends(span);
    rungs.extend(INNER_FRACTIONS.map(|fraction| ladder.rung_at(span, fraction)));
    if let Some(period) = runs.period(case, key) {
        let step = period / STEPS_PER_PERIOD as f64;
        for (from, first) in [(low, 0.0), (high, -period), (rung, -period / 2.0)] {
            let phases = (0..STEPS_PER_PERIOD).map(|phase| first + phase as f64 * step);
            rungs.extend(phases.map(|distance| ladder.rung_beyond(from, distance)));
        }
        rungs.extend(FINE_STEPS.map(|share| ladder.rung_beyond(rung, share * step)));
    } else if low < rung && rung < high {
        let spacing = (high - low) as f64 * INNER_FRACTIONS[0];
        rungs.extend(FINE_STEPS.map(|share| (rung as f64 + share * spacing) as usize));
    }
    rungs.into_iter().map(|rung| rung.clamp(low, high)).collect()
}

/// Changes the case's keys within the box for as long as that makes it worse. Gives the case at
/// the top of that climb, with its excess.
pub(super) fn climb(runs: &mut Runs<'_>, spans: &Spans, mut case: Case) -> Result<(Case, f64)> {
    let mut excess = runs.excesses(std::slice::from_ref(&case))?[0];
    for _ in 0..MOST_PASSES {
        let before = excess;
        for (key, &span) in spans.iter().enumerate() {
            let step = |rung| Case { rungs: with_rung(&case.rungs, key, rung), point: case.point };
            let steps: Vec<Case> =
                steps_from(runs, span, &case, key).into_iter().map(step).collect();
            for (found, step) in runs.excesses(&steps)?.into_iter().zip(steps) {
                if found > excess * LEAST_RISE {
                    (case, excess) = (step, found);
                }
            }
        }
        if excess == before {
            break;
        }
    }
    Ok((case, excess))
}

/// The corners of a box and a sample of its inside. Of too many corners it gives a sample, and
/// those next to `worst`. A key that ripples or resonates has no worst end, so a further sample of
/// corners has such keys anywhere.
pub(super) fn probes(ladders: &[Ladder], spans: &Spans, worst: &[usize], seed: u64) -> Vec<Rungs> {
    let ends: Vec<Vec<usize>> =
        ladders.iter().zip(spans).map(|(own, &span)| own.ends(span)).collect();
    let spread = |count: u32, rung: &dyn Fn(usize, f64) -> usize| -> Vec<Rungs> {
        let fraction = |index, key| f64::from(sobol_burley::sample(index, key as u32, seed as u32));
        let design =
            |index| (0..ladders.len()).map(|key| rung(key, fraction(index, key))).collect();
        (0..count).map(design).collect()
    };
    let end = |key: usize, fraction| ends[key][(fraction * ends[key].len() as f64) as usize];
    let inside = |key: usize, fraction| ladders[key].rung_at(spans[key], fraction);
    let mut probes = vec![worst.to_vec()];
    if ends.iter().map(Vec::len).fold(1, usize::saturating_mul) <= MOST_CORNERS {
        for (key, ends) in ends.iter().enumerate() {
            let corners = |rungs| ends.iter().map(move |&end| with_rung(rungs, key, end));
            probes = probes.iter().map(Vec::as_slice).flat_map(corners).collect();
        }
    } else {
        for (key, ends) in ends.iter().enumerate() {
            probes.extend(ends.iter().map(|&end| with_rung(worst, key, end)));
        }
        probes.extend(spread(MOST_CORNERS as u32, &end));
    }
    if ladders.iter().any(Ladder::peaks_anywhere) {
        let rung = |key: usize, fraction| {
            if ladders[key].peaks_anywhere() { inside(key, fraction) } else { end(key, fraction) }
        };
        probes.extend(spread(MOST_CORNERS as u32, &rung));
    }
    probes.extend(spread(INNER_DESIGNS, &inside));
    probes
}
