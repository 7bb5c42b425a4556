//! Touchstone files, versions 1.0 to 2.1.

mod header;
mod impedances;
mod parser;
mod records;

use std::path::Path;

use num_complex::Complex64;

use super::text;
use crate::diagnostic::{Error, Place, Result, Warning};
use crate::network::{Parameters, scattering};
use crate::units::Unit;

/// The largest file, in bytes.
const SIZE_LIMIT: u64 = 128 << 20;

/// The network data of a Touchstone file, in order of frequency.
///
/// ```
/// use rollett::input::Touchstone;
///
/// let file = Touchstone::from_bytes(b"# MHz Z RI R 50\n100 0.2 1\n", "part.s1p")?;
/// assert!((file.impedance(100e6)?.re - 10.0).abs() < 1e-12);
/// # Ok::<(), rollett::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Touchstone {
    place: Place,
    /// The reference resistance of each port, in ohms.
    references: Vec<f64>,
    frequencies: Vec<f64>,
    /// One S-matrix for each frequency, by rows, against `references`.
    matrices: Vec<Complex64>,
    warnings: Vec<Warning>,
}

impl Touchstone {
    /// Reads a file of up to 128 MiB.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::from_bytes(&Self::read(path)?, &path.to_string_lossy())
    }

    pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
        text::read_file(path, SIZE_LIMIT)
    }

    /// Reads a file's content. `name` appears in messages, and its ending (`.s2p`) gives the
    /// port count of a version 1 file.
    pub fn from_bytes(bytes: &[u8], name: &str) -> Result<Self> {
        let place = Place::new(name);
        text::check_size(bytes.len() as u64, SIZE_LIMIT, &place)?;
        parser::parse(&text::decode(bytes, &place)?, name, &place)
    }

    /// The number of ports.
    pub fn ports(&self) -> usize {
        self.references.len()
    }

    /// The file's own frequencies in hertz, rising. There is at least one.
    pub fn frequencies(&self) -> &[f64] {
        &self.frequencies
    }

    /// What was irregular in the file.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The S-parameters at 50 Ω between an input and an output port, counted from 1. Any other
    /// port is taken to end in its reference resistance.
    ///
    /// Between the file's points, magnitude and phase are each interpolated linearly. Beyond
    /// them there is an error, never an extrapolation.
    pub fn s_parameters(&self, frequency: f64, ports: [usize; 2]) -> Result<Parameters> {
        let ports = self.indices(ports)?;
        let s = self
            .between(frequency, |entry| ports.map(|row| ports.map(|column| entry(row, column))))?;
        let s = scattering::renormalised(s, ports.map(|port| self.references[port]));
        s.filter(|s| s.as_flattened().iter().all(|entry| entry.is_finite())).ok_or_else(|| {
            let message =
                format!("the network has no 50 Ω S-parameters at {}", Unit::Hertz.show(frequency));
            Error::input(message, "check the file's data and its reference resistances")
                .at(&self.place)
        })
    }

    /// The impedance of a one-port in ohms, interpolated as [`Touchstone::s_parameters`] does.
    pub fn impedance(&self, frequency: f64) -> Result<Complex64> {
        let [reference] = self.references[..] else {
            let message = format!("the file has {} ports, but a part has one", self.ports());
            return Err(Error::input(message, "give a one-port (.s1p) file").at(&self.place));
        };
        Ok(scattering::impedance(self.between(frequency, |entry| entry(0, 0))?, reference))
    }

    /// Refuses a pair of ports with no transmission in one direction at any frequency. One-path
    /// analysers write 0 or −200 dB there.
    pub(crate) fn check_both_paths(&self, ports: [usize; 2]) -> Result<()> {
        let [input, output] = self.indices(ports)?;
        for (row, column) in [(input, output), (output, input)] {
            if (0..self.frequencies.len())
                .all(|point| self.entry(point, row, column).norm() < 1.001e-10)
            {
                let message = format!(
                    "S{}{} was not measured: it is 0, or below -200 dB, at every frequency",
                    row + 1,
                    column + 1
                );
                let remedy = "the method needs both directions; measure the full two-port";
                return Err(Error::input(message, remedy).at(&self.place));
            }
        }
        Ok(())
    }

    /// The first and the last frequency.
    pub(crate) fn range(&self) -> [f64; 2] {
        [self.frequencies[0], self.frequencies[self.frequencies.len() - 1]]
    }

    /// Refuses a frequency outside the file's range.
    pub(crate) fn check_covers(&self, frequency: f64) -> Result<()> {
        let [first, last] = self.range();
        if (first..=last).contains(&frequency) {
            return Ok(());
        }
        let [frequency, first, last] =
            [frequency, first, last].map(|hertz| Unit::Hertz.show(hertz));
        Err(Error::input(
            format!("{frequency} is outside the range of {}, {first} to {last}", self.place),
            "choose a frequency within that range, or sweep frequency = \"file\"; data are never extrapolated",
        ))
    }

    fn indices(&self, [input, output]: [usize; 2]) -> Result<[usize; 2]> {
        let exists = |port| (1..=self.ports()).contains(&port);
        if input != output && exists(input) && exists(output) {
            return Ok([input - 1, output - 1]);
        }
        let message = format!(
            "ports {input} and {output} are not two ports of this {}-port file",
            self.ports()
        );
        let remedy = "choose two different ports, counted from 1, in a file with two or more";
        Err(Error::input(message, remedy).at(&self.place))
    }

    fn entry(&self, point: usize, row: usize, column: usize) -> Complex64 {
        self.matrices[(point * self.ports() + row) * self.ports() + column]
    }

    /// Lets `pick` read entries of the S-matrix at a frequency.
    fn between<T>(
        &self,
        frequency: f64,
        pick: impl Fn(&dyn Fn(usize, usize) -> Complex64) -> T,
    ) -> Result<T> {
        self.check_covers(frequency)?;
        let above = self.frequencies.partition_point(|&point| point < frequency);
        if self.frequencies[above] == frequency {
            return Ok(pick(&|row, column| self.entry(above, row, column)));
        }
        let (low, high) = (self.frequencies[above - 1], self.frequencies[above]);
        let share = (frequency - low) / (high - low);
        Ok(pick(&|row, column| {
            polar_blend(self.entry(above - 1, row, column), self.entry(above, row, column), share)
        }))
    }
}

/// Interpolates magnitude and phase apart, along the shorter arc. A straight line between the
/// points would cut the corner of a turning phase, and show it as loss.
fn polar_blend(from: Complex64, to: Complex64, share: f64) -> Complex64 {
    let turn = to * from.conj();
    if turn == Complex64::ZERO {
        return from + (to - from) * share;
    }
    Complex64::from_polar(
        from.norm() + (to.norm() - from.norm()) * share,
        from.arg() + turn.arg() * share,
    )
}

#[cfg(test)]
mod tests;
