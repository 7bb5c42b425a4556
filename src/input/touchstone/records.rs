//! The numbers of one frequency become a matrix.

use num_complex::Complex64;

use super::keywords::{Keywords, Triangle};
use super::options::{Options, Pair, Parameter};
use super::points::Points;
use crate::diagnostic::{Error, Place, Result, Warning, quoted};
use crate::units::number::{exact, field};

/// A measured reciprocal two-port has S12 and S21 within this share of each other.
const RECIPROCAL: f64 = 0.01;

/// A finite number times 10^`shift`.
pub(super) fn number(token: &str, shift: i32) -> Result<f64> {
    field(token, shift).ok_or_else(|| {
        let remedy = "data are numbers parted by spaces; a comment starts with \"!\"";
        Error::input(format!("{} is not a finite number", quoted(token)), remedy)
    })
}

/// An infinity or a NaN, as C, Python or Microsoft's C library write them.
fn non_finite(token: &str) -> Option<f64> {
    let word = token.trim_start_matches(['+', '-']).to_ascii_lowercase();
    let starts = |spellings: &[&str]| spellings.iter().any(|spelling| word.starts_with(spelling));
    if matches!(&*word, "inf" | "infinity" | "∞") || starts(&["1.#inf"]) {
        return Some(if token.starts_with('-') { f64::NEG_INFINITY } else { f64::INFINITY });
    }
    (word == "nan" || starts(&["nan(", "1.#ind", "1.#qnan"])).then_some(f64::NAN)
}

/// The network data read so far, and how to read more.
pub(super) struct Records {
    pub(super) options: Options,
    version_2: bool,
    /// Whether `[Number of Frequencies]` will show up short rows that ran together.
    counted: bool,
    /// The row and column of each pair in a record.
    layout: Vec<(usize, usize)>,
    symmetric: bool,
    /// Whether a version 2 two-port leaves open which of its 12 and 21 entries comes first.
    lacks_order: bool,
    /// The record in progress: its frequency, then pairs.
    pending: Vec<f64>,
    /// The frequencies and lines include the record in progress.
    points: Points,
    /// The first magnitude below zero, and its record's line.
    negative_magnitude: Option<(f64, u64)>,
}

impl Records {
    pub(super) fn new(
        options: &Options,
        keywords: &Keywords,
        ports: usize,
        place: &Place,
    ) -> Result<Self> {
        if matches!(options.parameter, Parameter::H | Parameter::G) && ports != 2 {
            let message =
                format!("H- and G-parameters describe two ports, but the file has {ports}");
            return Err(Error::input(message, "correct the option line"));
        }
        let triangle = keywords.triangle;
        let has_order = ports == 2 && triangle == Triangle::Full;
        let by_columns = has_order && keywords.by_rows != Some(true);
        let layout = (0..ports * ports)
            .map(|entry| {
                if by_columns {
                    (entry % ports, entry / ports)
                } else {
                    (entry / ports, entry % ports)
                }
            })
            .filter(|(row, column)| match triangle {
                Triangle::Full => true,
                Triangle::Lower => column <= row,
                Triangle::Upper => column >= row,
            })
            .collect();
        Ok(Self {
            options: options.clone(),
            version_2: keywords.version_2,
            counted: keywords.points.is_some(),
            layout,
            symmetric: triangle != Triangle::Full,
            lacks_order: has_order && keywords.version_2 && keywords.by_rows.is_none(),
            pending: Vec::new(),
            points: Points::new(ports, place),
            negative_magnitude: None,
        })
    }

    pub(super) fn ports(&self) -> usize {
        self.points.ports
    }

    pub(super) fn len(&self) -> usize {
        self.points.len()
    }

    fn width(&self) -> usize {
        1 + 2 * self.layout.len()
    }

    /// Whether a line opens a version 1 noise block: five values, at a frequency that does not
    /// rise above the last.
    pub(super) fn starts_noise(&self, line: &str) -> bool {
        let falls = |first| {
            let frequency = number(first, self.options.frequency_shift);
            frequency.is_ok_and(|hertz| {
                self.points.frequencies.last().is_some_and(|&last| hertz <= last)
            })
        };
        !self.version_2
            && self.ports() == 2
            && self.pending.is_empty()
            && line.split_whitespace().next().is_some_and(falls)
            && line.split_whitespace().count() == 5
    }

    /// Takes a line of numbers. A record starts on a new line and may go on over several.
    pub(super) fn add_line(&mut self, line: &str, line_number: u64) -> Result<()> {
        let count = line.split_whitespace().count();
        let total = self.pending.len() + count;
        // Uncounted records must keep a pair on one line, so an odd count can only be a new one.
        let restarts = !self.pending.is_empty() && !self.counted && count % 2 == 1;
        if restarts || total > self.width() {
            self.check_whole()?;
            return Err(self.wrong_width(count));
        }
        for token in line.split_whitespace() {
            let value = if self.pending.is_empty() {
                let hertz = number(token, self.options.frequency_shift)?;
                self.points.frequencies.push(hertz);
                self.points.lines.push(line_number);
                hertz
            } else {
                number(token, 0).or_else(|error| self.stand_in(token).ok_or(error))?
            };
            self.pending.push(value);
        }
        if total == self.width() {
            self.finish_record();
        }
        Ok(())
    }

    /// The next value, where a token that is no finite number has a meaning: a magnitude of
    /// −∞ dB, a solver's port that was not excited, or a network that has no value at 0 Hz.
    fn stand_in(&self, token: &str) -> Option<f64> {
        let value = non_finite(token)?;
        let is_decibels = self.options.pair == Pair::DecibelAngle && self.pending.len() % 2 == 1;
        if is_decibels && value == f64::NEG_INFINITY {
            return Some(value);
        }
        let may_be_spare = self.options.parameter == Parameter::S && self.ports() > 2;
        (self.pending[0] == 0.0 || (may_be_spare && value.is_nan())).then_some(f64::NAN)
    }

    fn wrong_width(&self, count: usize) -> Error {
        let (ports, width) = (self.ports(), self.width());
        Error::input(
            format!("this row has {count} values, but a {ports}-port row needs {width}"),
            "complete or remove the row, or correct the port count in the file's name or keywords",
        )
    }

    /// Refuses a record that has begun and not ended.
    pub(super) fn check_whole(&self) -> Result<()> {
        match self.points.lines.last() {
            Some(&line) if !self.pending.is_empty() => {
                Err(self.wrong_width(self.pending.len()).at(&self.points.place.line(line)))
            }
            _ => Ok(()),
        }
    }

    fn finish_record(&mut self) {
        let pairs = self.pending[1..].as_chunks::<2>().0;
        if self.options.pair == Pair::MagnitudeAngle && self.negative_magnitude.is_none() {
            let negative = pairs.iter().map(|pair| pair[0]).find(|&magnitude| magnitude < 0.0);
            self.negative_magnitude = negative.zip(self.points.lines.last().copied());
        }
        let (ports, start) = (self.ports(), self.points.matrices.len());
        self.points.matrices.resize(start + ports * ports, Complex64::ZERO);
        let matrix = &mut self.points.matrices[start..];
        for (&(row, column), &pair) in self.layout.iter().zip(pairs) {
            matrix[row * ports + column] = self.options.pair.value(pair);
            if self.symmetric {
                matrix[column * ports + row] = matrix[row * ports + column];
            }
        }
        self.pending.clear();
    }

    /// The matrices as the file has them, with the warnings that the header earned.
    pub(super) fn into_points(self, warnings: Vec<Warning>) -> Result<Points> {
        let mut points = Points { warnings, ..self.points };
        if self.lacks_order {
            let remedy = "add [Two-Port Data Order] 21_12 or 12_21";
            let is_reciprocal = |[_, one, other, _]: &[Complex64; 4]| {
                (one - other).norm() <= RECIPROCAL * one.norm()
            };
            if !points.matrices.as_chunks().0.iter().all(is_reciprocal) {
                let message = "the order of the 12 and 21 entries is not stated";
                let remedy = format!("{remedy}; a guess could reverse the device");
                return Err(Error::input(message, remedy));
            }
            let message = "the order of the 12 and 21 entries is not stated; they agree within 1 %, and were read as 21_12";
            points.warn(Warning::new(message, remedy), None);
        }
        // MA is the default, so this is how an option line that lost its DB or RI shows.
        if let Some((value, line)) = self.negative_magnitude {
            let message = format!(
                "the magnitude {} is negative; the option line's format is probably wrong",
                exact(value)
            );
            let remedy = "write DB there for decibels, or RI for real and imaginary parts";
            points.warn(Warning::new(message, remedy), Some(line));
        }
        Ok(points)
    }
}
