//! The correction for a block of trials.
//!
//! Solving for each trial would cost a hundred times the trial itself. So the solution is
//! tabulated as cubics over the raw estimates that trials are likely to give, each checked
//! against the definition. Any other raw estimate is solved for.
//!
//! A piece is built from real parts and the raw estimates that they show. Two real parts may show
//! the same, so a piece is kept only if the definition, which knows no true value, picks its own.

use std::collections::VecDeque;

use smallvec::SmallVec;

use super::correction::Correction;
use super::roots::Sample;
use crate::arrays::{Mapped, array_from_fn};
use crate::monte_carlo::simd::vectorized;
use crate::monte_carlo::{BLOCK, Block, Draws, Input, Plan};
use crate::scenario::spec::Source;
use crate::units::Real;

/// (1 − cos(kπ/3))/2: the Chebyshev extrema, as shares of a range. They are a piece's nodes.
const NODES: [f64; 4] = [0.0, 0.25, 0.75, 1.0];

/// The table reaches as far as the trials are likely to, and at most this many standard deviations.
const MOST_REACH: f64 = 7.0;

/// A piece may be off by this share of what the trials resolve.
const SHARE_OF_RESOLUTION: f64 = 0.02;

/// This share of a standard deviation is far below what any run resolves.
const LEAST_TOLERANCE: f64 = 1e-6;

/// However few the trials, a piece is good to this share.
const MOST_TOLERANCE: f64 = 5e-4;

/// A typical real part counts as at most this many times the reference value.
const MOST_TYPICAL: f64 = 1e3;

/// The rounding of the definition itself, as a share of a typical real part.
const SOLVER_ROUNDING: f64 = 1e-11;

/// The least half-width of the table, as a share of a typical real part, so that its nodes stay apart.
const LEAST_REACH: f64 = 1e-3;

/// The most halvings of a piece. They close in on the stability limit and on the tuners' reach.
const HALVINGS: u32 = 12;

/// The most pieces that are tried. About half are kept, and each of those costs a pass over the
/// block, so more would be no faster than solving.
const MOST_TRIED_PIECES: usize = 160;

/// So many trials of a block fail by a search of their own before any is spared it. The search can
/// miss a narrow peak, so sparing it may change a count of failed trials, but by then over 5 % have failed.
const SEARCHED_FAILURES: usize = BLOCK / 16;

/// A trial's relative error is e₀ − e₁ u − e₂ v − e₃ w, where u, v and w are the draws of the three terms.
type Terms<F> = [F; 4];

#[inline(always)]
fn error<F: Real>([offset, resonator, rest, holder]: Terms<F>, [u, v, w]: [F; 3]) -> F {
    (offset - resonator * u) - (rest * v + holder * w)
}

/// The correction over a range of raw estimates r̂.
#[derive(Clone, Copy, Debug)]
struct Piece<F> {
    /// t = (r̂ − centre) · scale runs from −1 to 1 over the range.
    centre: F,
    scale: F,
    /// Each of the terms as a cubic in t, from the constant up.
    cubics: Terms<[F; NODES.len()]>,
}

/// Most tables have one piece, and need no memory of their own.
type Pieces<F> = SmallVec<[Piece<F>; 1]>;

/// The coefficients of the polynomial that has these `values` at these `nodes`: Newton's divided
/// differences, then multiplied out (Björck and Pereyra's algorithm).
fn interpolate<const N: usize>(nodes: [f64; N], mut values: [f64; N]) -> [f64; N] {
    for order in 1..N {
        for node in (order..N).rev() {
            values[node] = (values[node] - values[node - 1]) / (nodes[node] - nodes[node - order]);
        }
    }
    for node in (0..N - 1).rev() {
        for power in node..N - 1 {
            values[power] -= nodes[node] * values[power + 1];
        }
    }
    values
}

impl<F: Real> Piece<F> {
    /// The terms of a raw estimate, and whether it lies in the range.
    #[inline(always)]
    fn at(&self, raw: F) -> (Terms<F>, bool) {
        let t = (raw - self.centre) * self.scale;
        let square = t * t;
        // Two halves side by side, as each step of Horner's rule would wait for the last.
        let cubic = |[a, b, c, d]: [F; 4]| (a + b * t) + (c + d * t) * square;
        let [offset, resonator, rest, holder] = self.cubics;
        ([cubic(offset), cubic(resonator), cubic(rest), cubic(holder)], t.abs() <= F::one())
    }
}

impl Piece<f64> {
    /// Through raw estimates and their terms. `None` if the instrument can measure none of them.
    fn through(nodes: [(f64, Terms<f64>); NODES.len()]) -> Option<Self> {
        let raws @ [first, .., last] = nodes.mapped(|(raw, _)| raw);
        let (centre, scale) = (first.midpoint(last), 2.0 / (last - first));
        let places = raws.mapped(|raw| (raw - centre) * scale);
        let cubic = |term: usize| interpolate(places, nodes.mapped(|(_, terms)| terms[term]));
        let is_measurable = raws.iter().any(|raw| raw.is_finite());
        is_measurable.then(|| Self { centre, scale, cubics: array_from_fn(cubic) })
    }

    /// The most that a trial's relative error is off at a raw estimate with these `exact` terms.
    fn miss(&self, (raw, exact): (f64, Terms<f64>)) -> f64 {
        let (terms, is_within) = self.at(raw);
        let miss = terms.iter().zip(exact).map(|(term, exact)| (term - exact).abs()).sum();
        if is_within { miss } else { f64::NAN }
    }

    fn narrowed<F: Real>(self) -> Piece<F> {
        let cubics = self.cubics.mapped(|cubic| cubic.mapped(F::of));
        Piece { centre: F::of(self.centre), scale: F::of(self.scale), cubics }
    }
}

/// Where offsets and uncertain keys put a point's raw estimates, in ohms or siemens. The default is for none.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Expected {
    /// The raw estimate without any random error, unless it is what the stated unknown shows.
    pub(super) centre: Option<f64>,
    /// The standard deviation that the uncertain keys give the raw estimate.
    pub(super) raw_scatter: f64,
    /// That which they give the corrected estimate's error.
    pub(super) error_scatter: f64,
}

/// A [`Correction`] with its table and its own error.
#[derive(Clone, Debug)]
pub(super) struct CorrectionKernel<'a, F> {
    correction: Correction<'a>,
    pieces: Pieces<F>,
    /// One raw estimate that some real part shows.
    showable: f64,
    /// The real part that errors are relative to.
    reference: f64,
    tolerance: f64,
    inputs: [Input; 3],
    /// Whether Δ₁ and Δ₃ are the same at every real part.
    has_constant_additions: bool,
}

impl<'a, F: Real> CorrectionKernel<'a, F> {
    /// The table lies round the `expected` raw estimates. That decides only how fast the kernel
    /// is, not what it returns.
    pub(super) fn new(
        correction: Correction<'a>,
        reference: f64,
        expected: Expected,
        plan: &Plan,
    ) -> Self {
        let sources = correction.instrument.sources();
        let actual = correction.instrument.unknown().part.re;
        let mut kernel = Self {
            correction,
            showable: correction.instrument.shown(actual),
            pieces: Pieces::new(),
            reference,
            tolerance: sources[Source::Correction],
            inputs: [0, 1, 2].mapped(|part| sources.trial_input(Source::Correction, part)),
            has_constant_additions: correction.instrument.unknown().is_linear(),
        };
        let moved =
            expected.centre.and_then(|raw| Some((correction.apply(raw).ok()?.real_part, raw)));
        kernel.pieces = kernel.table(moved.unwrap_or((actual, kernel.showable)), expected, plan);
        if kernel.pieces.is_empty()
            && let Ok(twin) = correction.apply(kernel.showable)
        {
            kernel.pieces = kernel.table((twin.real_part, kernel.showable), expected, plan);
        }
        kernel
    }

    fn terms(&self, raw: f64, real_part: f64, [resonator, holder]: [f64; 2]) -> Terms<f64> {
        let rest = raw - real_part - resonator - holder;
        let [resonator, rest, holder] =
            [resonator, rest, holder].mapped(|term| term * self.tolerance);
        let scale = self.reference.abs().recip();
        [real_part - self.reference, resonator, rest, holder].mapped(|term| term * scale)
    }

    /// The raw estimate that a real part shows, and its terms.
    fn node(&self, real_part: f64) -> (f64, Terms<f64>) {
        let raw = self.correction.instrument.shown(real_part);
        (raw, self.terms(raw, real_part, self.correction.additions(real_part)))
    }

    /// Halves a range round the real part `centre` until each piece agrees with the definition in
    /// its middle, where its error peaks.
    fn table(&self, (centre, raw): Sample, expected: Expected, plan: &Plan) -> Pieces<F> {
        let instrument = self.correction.instrument;
        // A part far below the instrument's range still needs its own digits.
        let typical = instrument.typical_real_part().min(MOST_TYPICAL * self.reference.abs());
        let at_centre = (raw, self.terms(raw, centre, self.correction.additions(centre)));
        let sensitivity = self.correction.sensitivity_from(centre, raw);
        // Wider scatter than this is mostly failed trials.
        let of_instrument = (instrument.raw_scatter() * sensitivity).abs();
        let [spread, scatter] = [expected.raw_scatter * sensitivity, expected.error_scatter]
            .mapped(|of_hardware| of_instrument.hypot(of_hardware).min(centre.abs() + typical));
        // The largest of n normal draws is seldom above √(2 ln n). One more allows for longer tails.
        let trials = plan.trials.max(BLOCK as u64) as f64;
        let deviations = ((2.0 * trials.ln()).sqrt() + 1.0).min(MOST_REACH);
        let reach = (deviations * spread).max(LEAST_REACH * typical);
        let share =
            (SHARE_OF_RESOLUTION / plan.resolved_steps()).clamp(LEAST_TOLERANCE, MOST_TOLERANCE);
        let allowed = (share * scatter)
            .max(SOLVER_ROUNDING * typical)
            .max(F::epsilon().widened() * centre.abs());
        let least = if centre < reach { self.correction.least() } else { f64::NEG_INFINITY };

        let mut pieces = Pieces::new();
        // The widest pieces come first, as they serve the most trials.
        let mut open = VecDeque::from([([(centre - reach).max(least), centre + reach], 0)]);
        for _ in 0..MOST_TRIED_PIECES {
            let Some(([low, high], halvings)) = open.pop_front() else { break };
            let real_parts = NODES.mapped(|share| low + share * (high - low));
            let nodes = real_parts.mapped(|real_part| self.node(real_part));
            let Some(piece) = Piece::through(nodes) else { continue };
            let middle = low.midpoint(high);
            let is_whole_range = halvings == 0 && least <= centre - reach;
            let check = if is_whole_range { at_centre } else { self.node(middle) };
            let samples: [_; NODES.len()] = array_from_fn(|n| (real_parts[n], nodes[n].0));
            let is_accurate = piece.miss(check) * self.reference.abs() <= allowed;
            if is_accurate && self.correction.gives_back_all(&samples) {
                pieces.push(piece.narrowed());
                continue;
            }
            // The range and the tolerance would then suit the wrong real part.
            if halvings == 0 && !self.correction.gives_back((centre, raw)) {
                break;
            }
            let is_of_twins =
                is_accurate && !samples.into_iter().any(|node| self.correction.gives_back(node));
            if halvings < HALVINGS && !is_of_twins {
                open.extend([([low, middle], halvings + 1), ([middle, high], halvings + 1)]);
            }
        }
        pieces
    }

    /// Corrects `raws` as [`Corrected::in_trial`] does, and writes their relative errors.
    ///
    /// [`Corrected::in_trial`]: super::correction::Corrected::in_trial
    pub(super) fn apply(&self, draws: &Draws, raws: &Block<F>, errors: &mut Block<F>) {
        let [u, v, w] = self.inputs;
        let [u, v, w] = [draws.of(u), draws.of(v), draws.of(w)];
        let missed = vectorized! {
            errors.fill(F::nan());
            for &piece in &self.pieces {
                // Without strays these two are constants, and the loop keeps the rest in registers.
                let [_, [resonator, ..], _, [holder, ..]] = piece.cubics;
                if self.tolerance == 0.0 {
                    errors.update(#[inline(always)] move |i, known| {
                        let ([offset, ..], is_within) = piece.at(raws[i]);
                        if is_within { offset } else { known }
                    });
                } else if self.has_constant_additions {
                    errors.update(#[inline(always)] move |i, known| {
                        let ([offset, _, rest, _], is_within) = piece.at(raws[i]);
                        let tabulated = error([offset, resonator, rest, holder], [u.at(i), v.at(i), w.at(i)]);
                        if is_within { tabulated } else { known }
                    });
                } else {
                    errors.update(#[inline(always)] move |i, known| {
                        let (terms, is_within) = piece.at(raws[i]);
                        let tabulated = error(terms, [u.at(i), v.at(i), w.at(i)]);
                        if is_within { tabulated } else { known }
                    });
                }
            }
            let mut missed = 0u32;
            for i in 0..BLOCK {
                missed = missed.wrapping_add(u32::from(errors[i].is_nan() & !raws[i].is_nan()));
            }
            missed
        };
        if missed == 0 {
            return;
        }
        // The search for a real part is longest where there is none. The raw estimates that the
        // instrument can show form one interval, so beyond one that has no real part, none has.
        let (mut unshowable, mut failures) = ([f64::NEG_INFINITY, f64::INFINITY], 0);
        for i in 0..BLOCK {
            let raw = raws[i].widened();
            let may_be_shown = unshowable[0] < raw && raw < unshowable[1];
            if !(errors[i].is_nan() && may_be_shown) {
                continue;
            }
            let Ok(found) = self.correction.apply(raw) else {
                failures += 1;
                if failures > SEARCHED_FAILURES {
                    unshowable[usize::from(raw > self.showable)] = raw;
                }
                continue;
            };
            let [resonator, _, holder] = found.terms;
            let terms = self.terms(raw, found.real_part, [resonator, holder]);
            errors[i] = error(terms.mapped(F::of), [u.at(i), v.at(i), w.at(i)]);
        }
    }
}
