//! Touchstone files, versions 1.0 to 2.1.

mod coarse;
mod comments;
mod convert;
mod interpolation;
mod keywords;
mod memory;
mod mount;
mod options;
mod parser;
mod part;
mod points;
mod records;
mod references;
mod remarks;

use std::path::Path;
use std::sync::OnceLock;

use num_complex::Complex64;

use self::interpolation::{Interval, Sample};
use self::mount::PartData;
use self::references::References;
use super::tuner::{TunerFormat, swept_file_refusal};
use super::{band, foreign, text};
use crate::arrays::Mapped;
use crate::diagnostic::{Error, Place, Result, Warning};
use crate::network::{Parameters, REFERENCE};
use crate::units::{Unit, show_complex};

pub use mount::Connection;
pub(crate) use mount::Mount;
pub use references::Waves;

/// The largest file, in bytes.
const SIZE_LIMIT: u64 = 128 << 20;

/// The most ports, and the most frequencies.
const PORT_LIMIT: usize = 512;
const POINT_LIMIT: usize = 2_000_000;

/// One-path analysers write 0 or −200 dB for what they did not measure.
const NOT_MEASURED: f64 = 1.001e-10;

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
    references: References,
    frequencies: Vec<f64>,
    /// One S-matrix for each frequency, by rows, against `references`.
    matrices: Vec<Complex64>,
    warnings: Vec<Warning>,
    /// Found when it is first needed.
    part_data: OnceLock<PartData>,
}

/// What a file has for a frequency.
enum Around<T> {
    At(T),
    Between(Interval<T>),
}

impl Touchstone {
    fn new(
        place: Place,
        references: References,
        frequencies: Vec<f64>,
        matrices: Vec<Complex64>,
        warnings: Vec<Warning>,
    ) -> Self {
        Self { place, references, frequencies, matrices, warnings, part_data: OnceLock::new() }
    }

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
        let text = text::decode(bytes, &place)?;
        parser::parse(&text, name, &place)
            .map_err(|error| other_format(bytes, &text).unwrap_or(error).at(&place))
    }

    /// The name that messages give it.
    pub fn name(&self) -> String {
        self.place.to_string()
    }

    /// The number of ports.
    pub fn ports(&self) -> usize {
        self.references.ports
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
    /// port is taken to end in its reference impedance, or in 50 Ω if the file holds Z, Y, H or G.
    ///
    /// Between the file's points, magnitude and phase are each interpolated linearly, except for a
    /// reflection that does not turn as a delay turns it: that is treated as an impedance is.
    /// Beyond the points there is an error, never an extrapolation.
    pub fn s_parameters(&self, frequency: f64, ports: [usize; 2]) -> Result<Parameters> {
        let ports = self.indices(ports)?;
        Ok(match self.around(frequency, |point| self.pair_at(point, ports))? {
            Around::At(s) => s,
            Around::Between(interval) => interpolated(&interval),
        })
    }

    /// The impedance in ohms of a one-port, or of a part that a two-port's data show to be in
    /// series or in shunt.
    ///
    /// Between the file's points Re Z is linear, unless the neighbouring points show that Re Y or
    /// |Γ| is. There is no extrapolation.
    pub fn impedance(&self, frequency: f64) -> Result<Complex64> {
        self.part_impedance(frequency, Connection::Auto)
    }

    /// Refuses a pair of ports with no transmission in one direction at any frequency.
    pub(crate) fn check_both_paths(&self, ports: [usize; 2]) -> Result<()> {
        let [input, output] = self.indices(ports)?;
        for (row, column) in [(input, output), (output, input)] {
            if self.is_unmeasured(row, column) {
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

    fn is_unmeasured(&self, row: usize, column: usize) -> bool {
        (0..self.frequencies.len())
            .all(|point| self.entry(point, row, column).norm() < NOT_MEASURED)
    }

    /// The first and the last frequency.
    pub(crate) fn range(&self) -> [f64; 2] {
        [self.frequencies[0], self.frequencies[self.frequencies.len() - 1]]
    }

    /// Refuses a frequency outside the file's range.
    pub(crate) fn check_covers(&self, frequency: f64) -> Result<()> {
        let [first, last] = self.range();
        if band::within([first, last], frequency).is_some() {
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

    /// A warning if a port that is not among `ports` ends in another impedance than 50 Ω.
    pub(crate) fn termination_warning(&self, ports: [usize; 2]) -> Option<Warning> {
        let ohms = |port: usize| self.references.at(0)[port - 1];
        let mut others = (1..=self.ports()).filter(|port| !ports.contains(port));
        let port = others.find(|&port| ohms(port) != REFERENCE.into())?;
        let message =
            format!("port {port} ends in its reference of {} Ω", show_complex(ohms(port)));
        let remedy = "if its load is 50 Ω, renormalise the data to that";
        Some(Warning::new(message, remedy).at(&self.place))
    }

    fn entry(&self, point: usize, row: usize, column: usize) -> Complex64 {
        self.matrices[(point * self.ports() + row) * self.ports() + column]
    }

    /// The S-parameters at 50 Ω at one point, between ports counted from 0.
    fn pair_at(&self, point: usize, ports: [usize; 2]) -> Result<Parameters> {
        let stored = ports.mapped(|row| ports.mapped(|column| self.entry(point, row, column)));
        self.at_50_ohms(stored, point, ports)
    }

    fn at_50_ohms(
        &self,
        stored: Parameters,
        point: usize,
        ports: [usize; 2],
    ) -> Result<Parameters> {
        let is_finite = |s: &Parameters| s.as_flattened().iter().all(|entry| entry.is_finite());
        self.references.pair_at_50_ohms(stored, point, ports).filter(is_finite).ok_or_else(|| {
            let hertz = Unit::Hertz.show(self.frequencies[point]);
            let [input, output] = ports.mapped(|port| port + 1);
            let error = if is_finite(&stored) {
                let message = format!("the network has no 50 Ω S-parameters at {hertz}");
                Error::input(message, "check the file's data and its reference resistances")
            } else {
                let message = format!(
                    "at {hertz} some S-parameters of ports {input} and {output} are not numbers"
                );
                Error::input(message, "choose other ports, or export the file with both excited")
            };
            error.at(&self.place)
        })
    }

    /// What `read` gives at the point of this frequency, or at the points around it.
    fn around<T>(&self, frequency: f64, read: impl Fn(usize) -> Result<T>) -> Result<Around<T>> {
        self.check_covers(frequency)?;
        let frequency = band::within(self.range(), frequency).unwrap_or(frequency);
        let above = self.frequencies.partition_point(|&point| point < frequency);
        if self.frequencies[above] == frequency {
            return read(above).map(Around::At);
        }
        let sample =
            |point| read(point).map(|value| Sample { frequency: self.frequencies[point], value });
        let beyond =
            [above.checked_sub(2), Some(above + 1).filter(|&next| next < self.frequencies.len())];
        Ok(Around::Between(Interval {
            frequency,
            ends: [sample(above - 1)?, sample(above)?],
            neighbours: beyond.map(|point| sample(point?).ok()),
        }))
    }
}

/// The refusal for a file that failed to read, if it shows another format.
fn other_format(bytes: &[u8], text: &str) -> Option<Error> {
    if let Some(refusal) = swept_file_refusal(text) {
        return Some(refusal);
    }
    if let Some(format) = TunerFormat::of(text) {
        let message = format!("this is a {} tuner calibration, not Touchstone", format.maker());
        return Some(Error::input(message, "give it as matching.file"));
    }
    let has_options = foreign::first_lines(text).any(|line| line.starts_with('#'));
    let has_names = foreign::first_lines(text).next().is_some_and(|line| {
        line.trim_start_matches('"').starts_with(char::is_alphabetic)
            && line.contains([',', ';', '\t'])
    });
    let table = (has_names && !has_options).then_some("a table with a header row, such as CSV");
    let format = foreign::format_of(bytes, text).or(table)?;
    let remedy = "export or download the network's data as Touchstone (.s1p, .s2p)";
    Some(Error::input(format!("this is {format}, not Touchstone"), remedy))
}

fn interpolated(interval: &Interval<Parameters>) -> Parameters {
    let entry = |row: usize, column: usize| {
        let entry = interval.map(|s| s[row][column]);
        if row == column { entry.port_reflection() } else { entry.along_arc() }
    };
    [[entry(0, 0), entry(0, 1)], [entry(1, 0), entry(1, 1)]]
}

#[cfg(test)]
mod tests;
