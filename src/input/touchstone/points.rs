//! Matrices in the order given become a network with rising frequencies, each of them once.

use num_complex::Complex64;

use super::Touchstone;
use super::references::References;
use crate::diagnostic::{Error, Place, Result, Warning};
use crate::sorting::CompactSort;
use crate::units::Unit;
use crate::units::number::{counted, exact};

/// No S-parameter of a real network comes near this, and products of a few stay finite.
const LARGEST_ENTRY: f64 = 1e50;

/// A frequency above this, in hertz, is light.
const OPTICAL: f64 = 1e14;

/// Rows at one frequency whose S-parameters differ by no more are repeats of one measurement,
/// as where two segments of a sweep join. For a gain it is a share.
const REPEATABLE: f64 = 0.05;

/// Network data as they came.
pub(super) struct Points {
    pub(super) place: Place,
    pub(super) ports: usize,
    pub(super) frequencies: Vec<f64>,
    /// The first line of each point; for arrays, its position counted from 1.
    pub(super) lines: Vec<u64>,
    /// One matrix for each frequency, by rows. NaN is an entry that has no value.
    pub(super) matrices: Vec<Complex64>,
    pub(super) warnings: Vec<Warning>,
}

impl Points {
    pub(super) fn new(ports: usize, place: &Place) -> Self {
        let (frequencies, lines, matrices, warnings) = Default::default();
        Self { place: place.clone(), ports, frequencies, lines, matrices, warnings }
    }

    pub(super) fn len(&self) -> usize {
        self.frequencies.len()
    }

    pub(super) fn warn(&mut self, warning: Warning, line: Option<u64>) {
        let place = line.map_or_else(|| self.place.clone(), |line| self.place.line(line));
        self.warnings.push(warning.at(&place));
    }

    fn matrix(&self, point: usize) -> &[Complex64] {
        let size = self.ports * self.ports;
        &self.matrices[point * size..][..size]
    }

    /// The network whose S-matrices these are, against `references`.
    pub(super) fn into_file(mut self, references: References) -> Result<Touchstone> {
        let mut order = self.usable()?;
        if let Some(&[_, point]) =
            order.windows(2).find(|pair| self.frequencies[pair[1]] < self.frequencies[pair[0]])
        {
            let message = "the frequencies do not rise here; the rows were sorted";
            self.warn(
                Warning::new(message, "check that the file is one sweep"),
                Some(self.lines[point]),
            );
            order.compact_sort_by(|&a, &b| self.frequencies[a].total_cmp(&self.frequencies[b]));
        }
        let groups = || order.chunk_by(|&a, &b| self.frequencies[a] == self.frequencies[b]);
        let repeats =
            self.repeats_warning(groups().filter(|group| group.len() > 1), &references)?;
        let frequencies: Vec<f64> = groups().map(|group| self.frequencies[group[0]]).collect();
        let references = if references.vary() {
            let ohms = groups().flat_map(|group| references.at(group[0])).copied().collect();
            References::new(self.ports, ohms, references.waves)
        } else {
            references
        };
        let matrices = if frequencies == self.frequencies {
            self.matrices
        } else {
            groups().flat_map(|group| self.mean(group)).collect()
        };
        self.warnings.extend(repeats);
        Ok(Touchstone::new(self.place, references, frequencies, matrices, self.warnings))
    }

    /// The points that have values. A network may lack them at 0 Hz, and at ports beyond two.
    fn usable(&mut self) -> Result<Vec<usize>> {
        let mut usable = Vec::with_capacity(self.len());
        let (mut first_gap, mut first_optical) = (None, None);
        for point in 0..self.len() {
            let (hertz, line) = (self.frequencies[point], self.lines[point]);
            let refuse =
                |message: String, remedy| Error::input(message, remedy).at(&self.place.line(line));
            if !(0.0..f64::INFINITY).contains(&hertz) {
                let fault = if hertz < 0.0 { "negative" } else { "not finite" };
                let message = format!("the frequency {} is {fault}", Unit::Hertz.show(hertz));
                return Err(refuse(message, "correct or remove the row"));
            }
            let matrix = self.matrix(point);
            let is_value = |entry: &Complex64| entry.l1_norm() < LARGEST_ENTRY;
            if let Some(entry) = matrix.iter().position(|entry| !is_value(entry)) {
                if hertz == 0.0 && self.len() > 1 {
                    let message = "the row at 0 Hz has no finite S-parameters, and was left out";
                    self.warn(Warning::new(message, "remove the row"), Some(line));
                    continue;
                }
                if self.ports <= 2 || !matrix.iter().all(|entry| is_value(entry) || entry.is_nan())
                {
                    let message = "this row has no finite S-parameters".into();
                    return Err(refuse(message, "check its values and the option line"));
                }
                first_gap.get_or_insert((entry, line));
            }
            if hertz > OPTICAL {
                first_optical.get_or_insert((hertz, line));
            }
            usable.push(point);
        }
        if let Some((entry, line)) = first_gap {
            let (row, column) = (entry / self.ports + 1, entry % self.ports + 1);
            let message =
                format!("S{row}{column} is not a number, as where a port was not excited");
            self.warn(
                Warning::new(message, "use only ports whose entries have values"),
                Some(line),
            );
        }
        if let Some((hertz, line)) = first_optical {
            let message = format!(
                "the frequency {} Hz is optical; the option line's unit is probably wrong",
                exact(hertz)
            );
            self.warn(
                Warning::new(message, "if the rows are in hertz, write \"# Hz\""),
                Some(line),
            );
        }
        if usable.is_empty() {
            let message = "no row has finite S-parameters";
            return Err(Error::input(message, "check the values and the option line"));
        }
        Ok(usable)
    }

    /// The mean matrix of some points. It is exact where they are all the same.
    fn mean(&self, group: &[usize]) -> impl Iterator<Item = Complex64> {
        self.matrix(group[0]).iter().enumerate().map(move |(entry, first)| {
            let offsets = group.iter().map(|&point| self.matrix(point)[entry] - first);
            first + offsets.sum::<Complex64>() / group.len() as f64
        })
    }

    /// Warns of `groups` of rows at one frequency, and refuses those that are not repeats.
    fn repeats_warning<'a>(
        &self,
        groups: impl Iterator<Item = &'a [usize]>,
        references: &References,
    ) -> Result<Option<Warning>> {
        let (mut count, mut first_repeat, mut widest) = (0, None, 0.0f64);
        for group in groups {
            let first = group[0];
            for &other in &group[1..] {
                let pairs = self.matrix(first).iter().zip(self.matrix(other));
                let gap =
                    pairs.map(|(a, b)| (a - b).norm() / a.norm().max(1.0)).fold(0.0, f64::max);
                if gap > REPEATABLE || references.at(first) != references.at(other) {
                    let hertz = Unit::Hertz.show(self.frequencies[first]);
                    let message = format!("{hertz} has other values in line {}", self.lines[first]);
                    let error = Error::input(message, "keep one row for each frequency");
                    return Err(error.at(&self.place.line(self.lines[other])));
                }
                widest = widest.max(gap);
                first_repeat.get_or_insert(other);
            }
            count += 1;
        }
        Ok(first_repeat.map(|point| {
            let message = format!(
                "{} is repeated here; the rows were averaged at {}, where the S-parameters differ by at most {}",
                Unit::Hertz.show(self.frequencies[point]),
                counted(count, "point"),
                Unit::Plain.show_rounded(widest, 2),
            );
            let warning = Warning::new(message, "check that the file is one sweep of one device");
            warning.at(&self.place.line(self.lines[point]))
        }))
    }
}
