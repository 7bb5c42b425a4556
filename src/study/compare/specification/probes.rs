//! Where to look in a box for a design that fails.

use super::ladder::{Ladder, Rungs, Spans};
use super::runs::{Case, Runs};
use crate::diagnostic::Result;

/// A box with more corners than this has a sample of them run.
const MOST_CORNERS: usize = 64;

/// The designs that are run inside a box.
const INNER_DESIGNS: u32 = 32;

/// A key need not be worst at an end, so a climb also tries these parts of its span.
const INNER_FRACTIONS: [f64; 3] = [0.25, 0.5, 0.75];

/// A climb takes only steps that raise the bound by this factor. Less may be the noise of the draws.
const LEAST_RISE: f64 = 1.001;

fn with_rung(rungs: &[usize], key: usize, rung: usize) -> Rungs {
    let mut changed = rungs.to_vec();
    changed[key] = rung;
    changed
}

/// Changes the case's keys within the box for as long as that makes it worse. Gives the case at
/// the top of that climb, with its excess.
pub(super) fn climb(runs: &mut Runs<'_>, spans: &Spans, mut case: Case) -> Result<(Case, f64)> {
    let mut excess = runs.excesses(std::slice::from_ref(&case))?[0];
    loop {
        let before = excess;
        for (key, ladder) in runs.ladders.iter().enumerate() {
            let inner = INNER_FRACTIONS.map(|fraction| ladder.rung_at(spans[key], fraction));
            let rungs = ladder.ends(spans[key]).into_iter().chain(inner);
            let step = |rung| Case { rungs: with_rung(&case.rungs, key, rung), point: case.point };
            let steps: Vec<Case> = rungs.map(step).collect();
            for (found, step) in runs.excesses(&steps)?.into_iter().zip(steps) {
                if found > excess * LEAST_RISE {
                    (case, excess) = (step, found);
                }
            }
        }
        if excess == before {
            return Ok((case, excess));
        }
    }
}

/// The corners of a box and a sample of its inside. Of too many corners it gives a sample, and
/// those next to `worst`.
pub(super) fn probes(ladders: &[Ladder], spans: &Spans, worst: &[usize], seed: u64) -> Vec<Rungs> {
    let ends: Vec<Vec<usize>> =
        ladders.iter().zip(spans).map(|(own, &span)| own.ends(span)).collect();
    let spread = |count: u32, rung: &dyn Fn(usize, f64) -> usize| -> Vec<Rungs> {
        let fraction = |index, key| f64::from(sobol_burley::sample(index, key as u32, seed as u32));
        let design =
            |index| (0..ladders.len()).map(|key| rung(key, fraction(index, key))).collect();
        (0..count).map(design).collect()
    };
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
        let end = |key: usize, fraction| ends[key][(fraction * ends[key].len() as f64) as usize];
        probes.extend(spread(MOST_CORNERS as u32, &end));
    }
    probes
        .extend(spread(INNER_DESIGNS, &|key, fraction| ladders[key].rung_at(spans[key], fraction)));
    probes
}
