//! Warns when a Touchstone file's points are too far apart for reliable interpolation.

use num_complex::Complex64;

use super::interpolation::{Interval, LONGEST_TURN};
use super::{Around, Connection, Touchstone, interpolated};
use crate::arrays::Mapped;
use crate::diagnostic::Warning;
use crate::network::{Parameters, REFERENCE, scattering};
use crate::units::Unit;

/// Warn when interpolation may change Re Z or the stability factor K by this fraction, which is
/// significant beside a claimed accuracy of 5 %.
const SIGNIFICANT_ERROR: f64 = 0.02;

/// An error in Re Z below this value, in ohms, is too small for the method to resolve.
const NEGLIGIBLE_OHMS: f64 = 1e-3;

/// A reflection coefficient below this magnitude (−34 dB) hardly changes K, whatever its phase.
const NEGLIGIBLE_REFLECTION: f64 = 0.02;

/// If a transmission changes by more than this many dB between two points, a peak or a notch may
/// lie between them.
const LARGEST_STEP_DB: f64 = 10.0;

impl Touchstone {
    /// A warning for the first of `frequencies` at which the two-port between `ports` cannot be
    /// interpolated reliably.
    pub(crate) fn coarse_two_port(
        &self,
        frequencies: impl IntoIterator<Item = f64>,
        ports: [usize; 2],
    ) -> Option<Warning> {
        let ports = self.indices(ports).ok()?;
        self.first_warning(frequencies, |point| self.pair_at(point, ports), two_port_problem)
    }

    /// A warning for the first of `frequencies` at which a part's resistance cannot be interpolated
    /// reliably.
    pub(crate) fn coarse_part(
        &self,
        frequencies: impl IntoIterator<Item = f64>,
        connection: Connection,
    ) -> Option<Warning> {
        let mount = self.mount(connection).ok()?;
        self.first_warning(frequencies, |point| self.part_reflection_at(point, mount), part_problem)
    }

    /// A warning for the first frequency that lies between two of the file's points, and for which
    /// `find_problem` describes a problem. `read` gives the value at a point of the file.
    fn first_warning<T: Copy>(
        &self,
        frequencies: impl IntoIterator<Item = f64>,
        read: impl Fn(usize) -> crate::Result<T>,
        find_problem: fn(&Interval<T>) -> Option<String>,
    ) -> Option<Warning> {
        frequencies.into_iter().find_map(|frequency| {
            let Ok(Around::Between(interval)) = self.around(frequency, &read) else { return None };
            let problem = find_problem(&interval)?;
            let [low, high] = interval.ends.mapped(|end| end.frequency);
            let [at, low, high] = [frequency, low, high].map(|f| Unit::Hertz.show_rounded(f, 6));
            let message = format!(
                "the file is too coarse to interpolate at {at}: between its points at {low} and {high}, {problem}"
            );
            let remedy = "export more points there, or keep to the file's own with frequency = \"file\"";
            Some(Warning::new(message, remedy).at(&self.place))
        })
    }
}

fn phase_turn_message(name: &str, entry: &Interval<Complex64>) -> String {
    format!("the phase of {name} turns by {:.0}° or more", entry.turn().abs().to_degrees())
}

/// Why a part's interpolated resistance is unreliable, if it is: another plausible curve through
/// the points gives a different Re Z, or the phase turns too far to tell its direction.
fn part_problem(reflection: &Interval<Complex64>) -> Option<String> {
    let resistance = |reflection| scattering::impedance(reflection, REFERENCE).re;
    let taken = resistance(reflection.reflection());
    let gap = |other: &f64| (other - taken).abs();
    let others = reflection.possible_reflections().chain([reflection.bent_reflection()]);
    // A neighbouring point at 0 Hz may be an open or a short. The estimate of the curvature is then
    // NaN, and is ignored.
    let others = others.map(resistance).filter(|ohms| !ohms.is_nan());
    let furthest = others.max_by(|a, b| gap(a).total_cmp(&gap(b)));
    if let Some(other) =
        furthest.filter(|other| gap(other) > SIGNIFICANT_ERROR * taken.abs() + NEGLIGIBLE_OHMS)
    {
        let [taken, other] = [taken, other].map(|ohms| Unit::Ohm.show_rounded(ohms, 3));
        return Some(format!("Re Z was taken as {taken}, but {other} fits as well"));
    }
    (reflection.turns_too_far() && is_significant(reflection))
        .then(|| phase_turn_message("its reflection", reflection))
}

fn is_significant(reflection: &Interval<Complex64>) -> bool {
    reflection.values().iter().any(|value| value.norm() > NEGLIGIBLE_REFLECTION)
}

/// Why an interpolated two-port is unreliable, if it is. The transmissions are checked first, then
/// the reflections, and then K.
fn two_port_problem(interval: &Interval<Parameters>) -> Option<String> {
    for (name, row, column) in [("S21", 1, 0), ("S12", 0, 1)] {
        let entry = interval.map(|s| s[row][column]);
        let [from, to] = entry.values().mapped(Complex64::norm);
        let change_db = (20.0 * (to / from).log10()).abs();
        if entry.turn().abs() > LONGEST_TURN {
            return Some(phase_turn_message(name, &entry));
        } else if change_db > LARGEST_STEP_DB {
            return Some(format!("{name} changes by more than {LARGEST_STEP_DB} dB"));
        }
    }
    for (name, port) in [("S11", 0), ("S22", 1)] {
        let entry = interval.map(|s| s[port][port]);
        let taken = entry.port_reflection();
        let is_ambiguous = !entry.turns_like_a_delay()
            && entry
                .possible_reflections()
                .any(|other| (other - taken).norm() > NEGLIGIBLE_REFLECTION);
        if is_ambiguous || (entry.turns_too_far() && is_significant(&entry)) {
            return Some(phase_turn_message(name, &entry));
        }
    }
    // The four S-parameters are interpolated separately. If they get out of step, the result has a
    // loss or a gain that neither end has, and its K falls outside the range of the two ends.
    let [from, to] = interval.values().mapped(scattering::stability_factor);
    let k = scattering::stability_factor(interpolated(interval));
    let is_artefact = k > (1.0 + SIGNIFICANT_ERROR) * from.max(to)
        || k < (1.0 - SIGNIFICANT_ERROR) * from.min(to);
    (is_artefact && from.min(to) > 0.0).then(|| {
        let [from, to, k] = [from, to, k].map(|k| Unit::Plain.show_rounded(k, 4));
        format!("K is {from} and {to}, but comes out as {k}")
    })
}
