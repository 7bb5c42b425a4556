//! Two ways to look for a failing design in a box: a hill climb from a known case, and a set of
//! probe designs at the box's corners and inside it.

use super::ladder::{Ladder, Rungs, Spans};
use super::runs::{Case, Runs};
use crate::arrays::Mapped;
use crate::diagnostic::Result;
use crate::study::search::ripple::STEPS_PER_PERIOD;

/// If a box has more corners than this, only a sample of this size is run.
const MOST_CORNERS: usize = 64;

/// The number of probe designs that are spread over the inside of a box.
const INNER_DESIGNS: u32 = 32;

/// A key's worst value need not be at an end of its span, so a climb also tries these fractions of
/// the way through the span.
const INNER_FRACTIONS: [f64; 3] = [0.25, 0.5, 0.75];

/// A climb refines a peak by trying these offsets from its current rung. They are fractions of the
/// coarse step, which is a quarter of the span, or one phase step along a ripple.
const FINE_STEPS: [f64; 6] = [-0.5, -0.25, -0.125, 0.125, 0.25, 0.5];

/// A climb takes a step only if the error bound rises by this factor. A smaller rise may be Monte
/// Carlo noise.
const LEAST_RISE: f64 = 1.001;

/// The limit on a climb's passes through all the keys. Most climbs end after three passes.
const MOST_PASSES: usize = 12;

fn with_rung(rungs: &[usize], key: usize, rung: usize) -> Rungs {
    let mut changed = rungs.to_vec();
    changed[key] = rung;
    changed
}

/// The rungs of one key that a climb tries next. If the key ripples, they include a whole period at
/// each end of the span and a whole period centred on the case.
fn candidate_rungs(
    runs: &Runs<'_>,
    span @ [low, high]: [usize; 2],
    case: &Case,
    key: usize,
) -> Vec<usize> {
    let (ladder, rung) = (&runs.ladders[key], case.rungs[key]);
    let mut rungs = ladder.corner_rungs(span);
    rungs.extend(INNER_FRACTIONS.mapped(|fraction| ladder.rung_at(span, fraction)));
    if let Some(period) = runs.period(case, key) {
        let step = period / STEPS_PER_PERIOD as f64;
        for (from, first) in [(low, 0.0), (high, -period), (rung, -period / 2.0)] {
            let phases = (0..STEPS_PER_PERIOD).map(|phase| first + phase as f64 * step);
            rungs.extend(phases.map(|distance| ladder.rung_beyond(from, distance)));
        }
        rungs.extend(FINE_STEPS.mapped(|share| ladder.rung_beyond(rung, share * step)));
    } else if low < rung && rung < high {
        let spacing = (high - low) as f64 * INNER_FRACTIONS[0];
        rungs.extend(FINE_STEPS.mapped(|share| (rung as f64 + share * spacing) as usize));
    }
    rungs.into_iter().map(|rung| rung.clamp(low, high)).collect()
}

/// Climbs to a local maximum of the excess within the box by coordinate ascent, which changes one
/// key at a time. Returns the case at that maximum, with its excess.
pub(super) fn climb(runs: &mut Runs<'_>, spans: &Spans, mut case: Case) -> Result<(Case, f64)> {
    let mut excess = runs.excesses(std::slice::from_ref(&case))?[0];
    for _ in 0..MOST_PASSES {
        let before = excess;
        for (key, &span) in spans.iter().enumerate() {
            let step = |rung| Case { rungs: with_rung(&case.rungs, key, rung), point: case.point };
            let steps: Vec<Case> =
                candidate_rungs(runs, span, &case, key).into_iter().map(step).collect();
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

/// The designs on which a box is tested: its corners, and a Sobol sample of its inside.
///
/// If there are too many corners, the probes are a sample of the corners, and the designs that
/// differ from `worst` by moving one key to an end. A key that ripples or resonates may be worst
/// anywhere, so a further sample spreads such keys over their spans, with the other keys at their
/// ends.
pub(super) fn probes(ladders: &[Ladder], spans: &Spans, worst: &[usize], seed: u64) -> Vec<Rungs> {
    let ends: Vec<Vec<usize>> =
        ladders.iter().zip(spans).map(|(ladder, &span)| ladder.corner_rungs(span)).collect();
    let sobol_designs = |count: u32, rung: &dyn Fn(usize, f64) -> usize| -> Vec<Rungs> {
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
        probes.extend(sobol_designs(MOST_CORNERS as u32, &end));
    }
    if ladders.iter().any(Ladder::can_peak_anywhere) {
        let rung = |key: usize, fraction| {
            if ladders[key].can_peak_anywhere() {
                inside(key, fraction)
            } else {
                end(key, fraction)
            }
        };
        probes.extend(sobol_designs(MOST_CORNERS as u32, &rung));
    }
    probes.extend(sobol_designs(INNER_DESIGNS, &inside));
    probes
}
