//! Warnings for frequencies at which a file's points are too far apart to tell the value.

use num_complex::Complex64;

use super::interpolation::{Interval, LONGEST_TURN};
use super::{Around, Connection, Touchstone, interpolated};
use crate::diagnostic::Warning;
use crate::network::{Parameters, REFERENCE, scattering};
use crate::units::Unit;

/// A doubt of this share in Re Z or in K would be felt beside a claim of 5 %.
const FELT: f64 = 0.02;

/// A doubt in Re Z below this, in ohms, is beyond what the method resolves.
const RESOLVED_OHMS: f64 = 1e-3;

/// A reflection below this, −34 dB, hardly moves K whatever its phase.
const SLIGHT_REFLECTION: f64 = 0.02;

/// A transmission that changes by more between two points, in dB, may hide a peak or a notch.
const STEEPEST_DB: f64 = 10.0;

impl Touchstone {
    /// A warning for the first of `frequencies` at which the two-port between `ports` is in doubt.
    pub(crate) fn coarse_two_port(
        &self,
        frequencies: impl IntoIterator<Item = f64>,
        ports: [usize; 2],
    ) -> Option<Warning> {
        let ports = self.indices(ports).ok()?;
        self.first_doubt(frequencies, |point| self.pair_at(point, ports), two_port_doubt)
    }

    /// A warning for the first of `frequencies` at which a part's resistance is in doubt.
    pub(crate) fn coarse_part(
        &self,
        frequencies: impl IntoIterator<Item = f64>,
        connection: Connection,
    ) -> Option<Warning> {
        let mount = self.mount(connection).ok()?;
        self.first_doubt(frequencies, |point| self.part_reflection_at(point, mount), part_doubt)
    }

    fn first_doubt<T: Copy>(
        &self,
        frequencies: impl IntoIterator<Item = f64>,
        read: impl Fn(usize) -> crate::Result<T>,
        doubt: fn(&Interval<T>) -> Option<String>,
    ) -> Option<Warning> {
        frequencies.into_iter().find_map(|frequency| {
            let Ok(Around::Between(interval)) = self.around(frequency, &read) else { return None };
            let doubt = doubt(&interval)?;
            let [low, high] = interval.ends.map(|end| end.frequency);
            let [at, low, high] = [frequency, low, high].map(|f| Unit::Hertz.show_rounded(f, 6));
            let message = format!(
                "the file is too coarse to interpolate at {at}: between its points at {low} and {high}, {doubt}"
            );
            let remedy = "export more points there, or keep to the file's own with frequency = \"file\"";
            Some(Warning::new(message, remedy).at(&self.place))
        })
    }
}

fn turning(name: &str, entry: &Interval<Complex64>) -> String {
    format!("the phase of {name} turns by {:.0}° or more", entry.turn().abs().to_degrees())
}

fn part_doubt(reflection: &Interval<Complex64>) -> Option<String> {
    let resistance = |reflection| scattering::impedance(reflection, REFERENCE).re;
    let taken = resistance(reflection.reflection());
    let gap = |other: &f64| (other - taken).abs();
    let others = reflection.possible_reflections().chain([reflection.bent_reflection()]);
    // A neighbour at 0 Hz may be an open or a short, which says nothing of the bend.
    let others = others.map(resistance).filter(|ohms| !ohms.is_nan());
    let furthest = others.max_by(|a, b| gap(a).total_cmp(&gap(b)));
    if let Some(other) = furthest.filter(|other| gap(other) > FELT * taken.abs() + RESOLVED_OHMS) {
        let [taken, other] = [taken, other].map(|ohms| Unit::Ohm.show_rounded(ohms, 3));
        return Some(format!("Re Z was taken as {taken}, but {other} fits as well"));
    }
    (reflection.turns_too_far() && matters(reflection))
        .then(|| turning("its reflection", reflection))
}

fn matters(reflection: &Interval<Complex64>) -> bool {
    reflection.values().iter().any(|value| value.norm() > SLIGHT_REFLECTION)
}

fn two_port_doubt(interval: &Interval<Parameters>) -> Option<String> {
    for (name, row, column) in [("S21", 1, 0), ("S12", 0, 1)] {
        let entry = interval.map(|s| s[row][column]);
        let [from, to] = entry.values().map(Complex64::norm);
        let change_db = (20.0 * (to / from).log10()).abs();
        if entry.turn().abs() > LONGEST_TURN {
            return Some(turning(name, &entry));
        } else if change_db > STEEPEST_DB {
            return Some(format!("{name} changes by more than {STEEPEST_DB} dB"));
        }
    }
    for (name, port) in [("S11", 0), ("S22", 1)] {
        let entry = interval.map(|s| s[port][port]);
        let taken = entry.port_reflection();
        let is_open = !entry.turns_like_a_delay()
            && entry.possible_reflections().any(|other| (other - taken).norm() > SLIGHT_REFLECTION);
        if is_open || (entry.turns_too_far() && matters(&entry)) {
            return Some(turning(name, &entry));
        }
    }
    // Entries that move out of step show as a loss, or a gain, that neither end has.
    let [from, to] = interval.values().map(scattering::stability_factor);
    let k = scattering::stability_factor(interpolated(interval));
    let is_invented = k > (1.0 + FELT) * from.max(to) || k < (1.0 - FELT) * from.min(to);
    (is_invented && from.min(to) > 0.0).then(|| {
        let [from, to, k] = [from, to, k].map(|k| Unit::Plain.show_rounded(k, 4));
        format!("K is {from} and {to}, but comes out as {k}")
    })
}
