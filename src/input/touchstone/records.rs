//! The numbers of one frequency become an S-matrix.

use nalgebra::DMatrix;
use num_complex::Complex64;

use super::Touchstone;
use super::header::{Keywords, Options, Pair, Parameter, Triangle, number};
use crate::diagnostic::{Error, Place, Result, Warning};
use crate::network::scattering;
use crate::units::Unit;
use crate::units::number::exact;

/// The network data read so far, and how to read more.
pub(super) struct Records {
    options: Options,
    pub(super) references: Vec<f64>,
    version_2: bool,
    /// Whether `[Number of Frequencies]` will show up short rows that ran together.
    counted: bool,
    /// The row and column of each pair in a record.
    layout: Vec<(usize, usize)>,
    symmetric: bool,
    /// The record in progress: its frequency, then pairs.
    pending: Vec<f64>,
    /// The frequency and first line of each record, the one in progress included.
    starts: Vec<(f64, u64)>,
    matrices: Vec<Complex64>,
    /// The first magnitude below zero, and its record's line.
    negative_magnitude: Option<(f64, u64)>,
    place: Place,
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
        let by_columns = match keywords.by_rows {
            _ if ports != 2 || triangle != Triangle::Full => false,
            None if keywords.version_2 => {
                let remedy =
                    "add [Two-Port Data Order] 21_12 or 12_21; a guess could reverse the device";
                return Err(Error::input(
                    "the order of the 12 and 21 entries is not stated",
                    remedy,
                ));
            }
            order => order != Some(true),
        };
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
            references: keywords.references(options, ports)?,
            version_2: keywords.version_2,
            counted: keywords.points.is_some(),
            layout,
            symmetric: triangle != Triangle::Full,
            pending: Vec::new(),
            starts: Vec::new(),
            matrices: Vec::new(),
            negative_magnitude: None,
            place: place.clone(),
        })
    }

    fn width(&self) -> usize {
        1 + 2 * self.layout.len()
    }

    /// Whether a line opens a version 1 noise block: five values, at a frequency that does not
    /// rise above the last.
    pub(super) fn starts_noise(&self, line: &str) -> bool {
        let falls = |first| {
            let frequency = number(first, self.options.frequency_shift);
            frequency.is_ok_and(|hertz| self.starts.last().is_some_and(|last| hertz <= last.0))
        };
        !self.version_2
            && self.references.len() == 2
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
            let is_frequency = self.pending.is_empty();
            self.pending
                .push(number(token, if is_frequency { self.options.frequency_shift } else { 0 })?);
            if is_frequency {
                self.starts.push((self.pending[0], line_number));
            }
        }
        if total == self.width() {
            let first_line = self.starts.last().map_or(line_number, |start| start.1);
            if self.options.pair == Pair::MagnitudeAngle && self.negative_magnitude.is_none() {
                let negative = self.pending[1..].iter().step_by(2).find(|&&value| value < 0.0);
                self.negative_magnitude = negative.map(|&value| (value, first_line));
            }
            self.finish_record().map_err(|error| error.at(&self.place.line(first_line)))?;
        }
        Ok(())
    }

    fn wrong_width(&self, count: usize) -> Error {
        let (ports, width) = (self.references.len(), self.width());
        Error::input(
            format!("this row has {count} values, but a {ports}-port row needs {width}"),
            "complete or remove the row, or correct the port count in the file's name or keywords",
        )
    }

    /// Refuses a record that has begun and not ended.
    pub(super) fn check_whole(&self) -> Result<()> {
        match self.starts.last() {
            Some(&(_, line)) if !self.pending.is_empty() => {
                Err(self.wrong_width(self.pending.len()).at(&self.place.line(line)))
            }
            _ => Ok(()),
        }
    }

    fn finish_record(&mut self) -> Result<()> {
        if self.pending[0] < 0.0 {
            let message =
                format!("the frequency {} is negative", Unit::Hertz.show(self.pending[0]));
            return Err(Error::input(message, "correct or remove the row"));
        }
        let ports = self.references.len();
        let mut matrix = DMatrix::zeros(ports, ports);
        for (&(row, column), pair) in self.layout.iter().zip(self.pending[1..].chunks(2)) {
            matrix[(row, column)] = match self.options.pair {
                Pair::RealImaginary => Complex64::new(pair[0], pair[1]),
                Pair::MagnitudeAngle => Complex64::from_polar(pair[0], pair[1].to_radians()),
                Pair::DecibelAngle => {
                    Complex64::from_polar(10f64.powf(pair[0] / 20.0), pair[1].to_radians())
                }
            };
            if self.symmetric {
                matrix[(column, row)] = matrix[(row, column)];
            }
        }
        let s = self.as_scattering(matrix).filter(|s| s.iter().all(|entry| entry.norm() < 1e50));
        let s = s.ok_or_else(|| {
            Error::input(
                "this row has no finite S-parameters",
                "check its values and the option line",
            )
        })?;
        self.matrices.extend(s.transpose().iter());
        self.pending.clear();
        Ok(())
    }

    /// Version 1 files hold Z, Y, H and G normalised already; version 2 files hold ohms and siemens.
    fn as_scattering(&self, mut matrix: DMatrix<Complex64>) -> Option<DMatrix<Complex64>> {
        let driven_by_current: fn(usize) -> bool = match self.options.parameter {
            Parameter::S => return Some(matrix),
            Parameter::Z => |_| true,
            Parameter::Y => |_| false,
            Parameter::H => |port| port == 0,
            Parameter::G => |port| port == 1,
        };
        if self.version_2 {
            let scale = |port: usize| {
                self.references[port].powf(if driven_by_current(port) { -0.5 } else { 0.5 })
            };
            matrix =
                matrix.map_with_location(|row, column, entry| entry * scale(row) * scale(column));
        }
        scattering::from_immittance(&matrix, driven_by_current)
    }

    pub(super) fn len(&self) -> usize {
        self.starts.len()
    }

    /// The records in order of frequency, each frequency once.
    pub(super) fn into_file(self, mut warnings: Vec<Warning>) -> Result<Touchstone> {
        let Self { starts, matrices, references, negative_magnitude, place, .. } = self;
        let size = references.len().pow(2);
        let matrix = |point: usize| &matrices[point * size..][..size];
        if let Some(pair) = starts.windows(2).find(|pair| pair[1].0 <= pair[0].0) {
            let message =
                "the frequencies do not rise here; the rows were sorted, and exact repeats merged";
            warnings.push(
                Warning::new(message, "check that the file is one sweep")
                    .at(&place.line(pair[1].1)),
            );
        }
        let mut order: Vec<usize> = (0..starts.len()).collect();
        order.sort_by(|&a, &b| starts[a].0.total_cmp(&starts[b].0));
        order.dedup_by(|a, b| starts[*a].0 == starts[*b].0 && matrix(*a) == matrix(*b));
        if let Some(pair) = order.windows(2).find(|pair| starts[pair[0]].0 == starts[pair[1]].0) {
            let ((hertz, first), (_, second)) = (starts[pair[0]], starts[pair[1]]);
            let message = format!("{} has other values in line {first}", Unit::Hertz.show(hertz));
            return Err(
                Error::input(message, "keep one row for each frequency").at(&place.line(second))
            );
        }
        if let Some(&(hertz, line)) = starts.iter().find(|start| start.0 > 1e14) {
            let message = format!(
                "the frequency {} Hz is optical; the option line's unit is probably wrong",
                exact(hertz)
            );
            warnings.push(
                Warning::new(message, "if the rows are in hertz, write \"# Hz\"")
                    .at(&place.line(line)),
            );
        }
        // MA is the default, so this is how an option line that lost its DB or RI shows.
        if let Some((value, line)) = negative_magnitude {
            let message = format!(
                "the magnitude {} is negative; the option line's format is probably wrong",
                exact(value)
            );
            let remedy = "write DB there for decibels, or RI for real and imaginary parts";
            warnings.push(Warning::new(message, remedy).at(&place.line(line)));
        }
        let frequencies = order.iter().map(|&point| starts[point].0).collect();
        let in_order = order.iter().copied().eq(0..starts.len());
        let matrices = if in_order {
            matrices
        } else {
            order.iter().flat_map(|&point| matrix(point)).copied().collect()
        };
        Ok(Touchstone { place, references, frequencies, matrices, warnings })
    }
}
