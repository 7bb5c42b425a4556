//! Values between a file's points.
//!
//! No one rule suits every reflection. A resistor with a reactance in series keeps Re Z, one with
//! a reactance in parallel keeps Re Y, and a load behind a line keeps |Γ|. Each rule invents
//! resistance where another is right, so the neighbouring points choose among them.

use std::f64::consts::{FRAC_PI_2, PI};

use num_complex::Complex64;

use crate::arrays::Mapped;
use crate::sorting::CompactSort;

/// A path is ruled out once it misses the neighbouring points this many times further than the
/// best. Without neighbours only the change between the two ends speaks, which is weaker evidence.
const MARGIN: f64 = 10.0;
const MARGIN_WITHOUT_NEIGHBOURS: f64 = 100.0;

/// A miss on the Smith chart that is only arithmetic's rounding.
const ROUNDING: f64 = 1e-12;

/// Points nearer than this on the Smith chart are unlikely to lie almost a whole turn apart.
const SHORT_STEP: f64 = 0.5;

/// A phase that turns further between two points may as well have turned the other way.
pub(super) const LONGEST_TURN: f64 = FRAC_PI_2;

/// Over this turn, 20°, an arc stays within 1.5 % of its chord, so all paths agree.
const SLIGHT_TURN: f64 = PI / 9.0;

/// A value at one of the file's frequencies.
#[derive(Clone, Copy)]
pub(super) struct Sample<T> {
    pub(super) frequency: f64,
    pub(super) value: T,
}

/// The points around a frequency that is not one of the file's.
#[derive(Clone, Copy)]
pub(super) struct Interval<T> {
    pub(super) frequency: f64,
    pub(super) ends: [Sample<T>; 2],
    /// The next point beyond each end.
    pub(super) neighbours: [Option<Sample<T>>; 2],
}

impl<T: Copy> Interval<T> {
    pub(super) fn map<U>(&self, pick: impl Fn(T) -> U) -> Interval<U> {
        let picked = |Sample { frequency, value }| Sample { frequency, value: pick(value) };
        Interval {
            frequency: self.frequency,
            ends: self.ends.map(picked),
            neighbours: self.neighbours.map(|neighbour| neighbour.map(picked)),
        }
    }

    pub(super) fn values(&self) -> [T; 2] {
        self.ends.mapped(|end| end.value)
    }

    /// Where a frequency lies: 0 at the low end, and 1 at the high one.
    fn share(&self, frequency: f64) -> f64 {
        let [low, high] = self.ends.mapped(|end| end.frequency);
        (frequency - low) / (high - low)
    }
}

fn blend([from, to]: [f64; 2], share: f64) -> f64 {
    from + (to - from) * share
}

/// A way from one reflection to the next, along which one measure of loss changes linearly.
#[derive(Clone, Copy, PartialEq)]
enum Path {
    /// Re Z.
    Series,
    /// Re Y.
    Parallel,
    /// |Γ|.
    Arc,
}

impl Path {
    /// Γ for the series path. The parallel path is the same for −Γ.
    fn mirrored(self, reflection: Complex64) -> Complex64 {
        if self == Self::Parallel { -reflection } else { reflection }
    }

    /// Z or Y, normalised.
    fn immittance(self, reflection: Complex64) -> Complex64 {
        (1.0 + self.mirrored(reflection)) / (1.0 - self.mirrored(reflection))
    }

    /// What is interpolated along the path: Z, Y or the reflection itself.
    fn coordinate(self, reflection: Complex64) -> Complex64 {
        if self == Self::Arc { reflection } else { self.immittance(reflection) }
    }

    /// The inverse of [`Path::coordinate`].
    fn reflection(self, coordinate: Complex64) -> Complex64 {
        match self {
            Self::Arc => coordinate,
            Self::Series | Self::Parallel => self.mirrored((coordinate - 1.0) / (coordinate + 1.0)),
        }
    }

    fn loss(self, reflection: Complex64) -> f64 {
        if self == Self::Arc { reflection.norm() } else { self.immittance(reflection).re }
    }

    /// How far a unit change of the loss moves the reflection.
    fn leverage(self, reflection: Complex64) -> f64 {
        if self == Self::Arc { 1.0 } else { (1.0 - self.mirrored(reflection)).norm_sqr() / 2.0 }
    }
}

impl Interval<Complex64> {
    /// The angle from one end to the other along the shorter arc, in radians.
    pub(super) fn turn(&self) -> f64 {
        let [from, to] = self.values();
        let turn = to * from.conj();
        if turn == Complex64::ZERO { 0.0 } else { turn.arg() }
    }

    /// Magnitude and phase interpolated apart. A straight line between the points would cut the
    /// corner of a turning phase, and show it as loss.
    pub(super) fn along_arc(&self) -> Complex64 {
        let ([from, to], share) = (self.values(), self.share(self.frequency));
        if to * from.conj() == Complex64::ZERO {
            return from + (to - from) * share;
        }
        Complex64::from_polar(
            blend([from.norm(), to.norm()], share),
            from.arg() + self.turn() * share,
        )
    }

    /// A reflection, along the likeliest path.
    pub(super) fn reflection(&self) -> Complex64 {
        self.along(self.likeliest_path())
    }

    /// The reflection at a port of a two-port. Where it turns as a delay turns it, it keeps to
    /// the arc as the transmissions do, and so stays in step with them.
    pub(super) fn port_reflection(&self) -> Complex64 {
        if self.turns_like_a_delay() { self.along_arc() } else { self.reflection() }
    }

    pub(super) fn turns_like_a_delay(&self) -> bool {
        (-LONGEST_TURN..=SLIGHT_TURN).contains(&self.turn())
    }

    /// The reflection along each path that the data allow, and that a passive network could take.
    pub(super) fn possible_reflections(&self) -> impl Iterator<Item = Complex64> {
        let paths = self.plausible_paths().filter(|&path| !self.runs_backwards(path));
        paths.map(|path| self.along(path))
    }

    /// Whether the reflection follows an arc so long that its direction is a guess.
    pub(super) fn turns_too_far(&self) -> bool {
        self.turn().abs() > LONGEST_TURN && self.plausible_paths().next() == Some(Path::Arc)
    }

    /// The reflection if the likeliest path bends as its misses of the neighbours suggest: by the
    /// mean of the parabolas through each. Without neighbours, if its reactance is a single one.
    pub(super) fn bent_reflection(&self) -> Complex64 {
        let path = self.likeliest_path();
        let bow = |frequency: f64| self.share(frequency) * (self.share(frequency) - 1.0);
        let bend = |neighbour: &Sample<Complex64>| {
            let carried = self.coordinate(path, neighbour.frequency);
            let miss = path.coordinate(neighbour.value) - carried;
            miss * bow(self.frequency) / bow(neighbour.frequency)
        };
        let bends: Vec<Complex64> = self.neighbours.iter().flatten().map(bend).collect();
        let mut coordinate = self.coordinate(path, self.frequency);
        if !bends.is_empty() {
            coordinate += bends.iter().sum::<Complex64>() / bends.len() as f64;
        } else if path != Path::Arc {
            coordinate.im = self.single_reactance(path, self.frequency);
        }
        path.reflection(coordinate)
    }

    fn likeliest_path(&self) -> Path {
        self.plausible_paths().next().unwrap_or(Path::Arc)
    }

    fn along(&self, path: Path) -> Complex64 {
        path.reflection(self.coordinate(path, self.frequency))
    }

    /// [`Path::coordinate`] at a frequency, which may lie beyond the ends.
    fn coordinate(&self, path: Path, frequency: f64) -> Complex64 {
        if path == Path::Arc {
            return Self { frequency, ..*self }.along_arc();
        }
        let losses = self.values().mapped(|reflection| path.loss(reflection));
        let resonant = self.resonant_reactance(path, frequency).filter(|_| self.resonates(path));
        let reactive = resonant.unwrap_or_else(|| self.single_reactance(path, frequency));
        Complex64::new(blend(losses, self.share(frequency)), reactive)
    }

    /// A reactance or a susceptance. It is linear in f, or in 1/f where it falls off as that of a
    /// series capacitor does.
    fn single_reactance(&self, path: Path, frequency: f64) -> f64 {
        let ends @ [from, to] = self.values().mapped(|reflection| path.immittance(reflection).im);
        let [low, high] = self.ends.mapped(|end| end.frequency);
        let is_reciprocal = from < 0.0 && to < 0.0 && from / to > (high / low).sqrt();
        let share = self.share(frequency);
        blend(ends, if is_reciprocal { share * high / frequency } else { share })
    }

    /// The same of an inductor with a capacitor, a f − b/f, if the ends give positive a and b.
    fn resonant_reactance(&self, path: Path, frequency: f64) -> Option<f64> {
        let [from, to] = self.values().mapped(|reflection| path.immittance(reflection).im);
        let [low, high] = self.ends.mapped(|end| end.frequency);
        let a = (to * high - from * low) / (high * high - low * low);
        let b = (a * low - from) * low;
        (a > 0.0 && b > 0.0).then(|| a * frequency - b / frequency)
    }

    /// Whether that foretells the neighbours better. Without any, it is taken where Re Z hangs on it.
    fn resonates(&self, path: Path) -> bool {
        let lead = |&Sample { frequency, value }: &Sample<Complex64>| {
            let miss = |reactance: f64| (reactance - path.immittance(value).im).abs();
            let resonant = self.resonant_reactance(path, frequency).map_or(f64::INFINITY, miss);
            miss(self.single_reactance(path, frequency)) - resonant
        };
        let lead = self.neighbours.iter().flatten().map(lead).reduce(|a, b| a + b);
        lead.map_or(path == Path::Parallel, |lead| lead > 0.0)
    }

    /// The paths that the data do not rule out, the likeliest first.
    fn plausible_paths(&self) -> impl Iterator<Item = Path> {
        let mut paths =
            [Path::Series, Path::Parallel, Path::Arc].mapped(|path| (path, self.miss(path)));
        paths.compact_sort_by_key(|&(path, _)| self.is_detour(path));
        let best = paths.iter().map(|&(_, miss)| miss).fold(f64::INFINITY, f64::min);
        let has_neighbours = self.neighbours.iter().any(Option::is_some);
        let margin = if has_neighbours { MARGIN } else { MARGIN_WITHOUT_NEIGHBOURS };
        // A path through an open or a short has no finite miss, and drops out here.
        let is_plausible = move |&(_, miss): &(Path, f64)| miss <= margin * best + ROUNDING;
        paths.into_iter().filter(is_plausible).map(|(path, _)| path)
    }

    /// How far, on the Smith chart, the path's loss misses the neighbours when it is carried on
    /// to them; without neighbours, how far it changes.
    fn miss(&self, path: Path) -> f64 {
        let losses = self.values().mapped(|reflection| path.loss(reflection));
        let misses = self.neighbours.iter().flatten().map(|neighbour| {
            (path.loss(neighbour.value) - blend(losses, self.share(neighbour.frequency))).abs()
        });
        let miss = misses.reduce(|a, b| a + b).unwrap_or((losses[1] - losses[0]).abs());
        miss * blend(self.values().mapped(|reflection| path.leverage(reflection)), 0.5)
    }

    /// Whether a path turns anticlockwise, against Foster's reactance theorem.
    fn runs_backwards(&self, path: Path) -> bool {
        let [from, to] = self.values().mapped(|reflection| path.immittance(reflection));
        if path == Path::Arc { self.turn() > ROUNDING } else { to.im < from.im - ROUNDING }
    }

    /// Whether a path goes more than half way round its circle with no good cause.
    fn is_detour(&self, path: Path) -> bool {
        let [start, end] = self.values();
        let [from, to] = [start, end].mapped(|reflection| path.immittance(reflection));
        let is_long = path != Path::Arc && from.im * to.im < -(1.0 + from.re) * (1.0 + to.re);
        is_long && (self.runs_backwards(path) || (end - start).norm() < SHORT_STEP)
    }
}
