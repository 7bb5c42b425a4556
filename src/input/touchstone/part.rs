//! A file as a part: a one-port, or a vendor's two-port with the part in series or in shunt.

use num_complex::Complex64;

use super::{Around, Touchstone};
use crate::diagnostic::{Error, Result, Warning};
use crate::network::{Parameters, REFERENCE, scattering};
use crate::units::Unit;

/// How far S-parameters may miss a lone element's: for the pads by a share of the transmission,
/// and for three printed digits by an amount.
const PAD_SHARE: f64 = 0.05;
const THREE_DIGITS: f64 = 2e-3;

/// One connection must fit this many times better than the other for the data to tell.
const DECISIVE: f64 = 5.0;

/// A mean miss that rounding alone can cause.
const ROUNDING: f64 = 1e-9;

/// How the part in a two-port file is said to be connected.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Connection {
    /// As the data tell.
    #[default]
    Auto,
    /// Between the ports.
    Series,
    /// From the through line to ground.
    Shunt,
}

/// How a part sits in its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mount {
    OnePort,
    Series,
    Shunt,
}

/// What a file's data tell of a part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Evidence {
    For(Mount),
    /// Nearly a through line: a small series part, or a large one in shunt.
    Either,
    /// No lone element.
    Neither,
}

/// The [`Evidence`] of a file, found when it is first needed.
#[derive(Clone, Debug, Default)]
pub(super) struct PartEvidence(std::sync::OnceLock<Evidence>);

/// How far S-parameters miss those of a series element, S11 + S21 = 1, and of a shunt element,
/// S21 − S11 = 1, from the worse port.
fn misses([[s11, s12], [s21, s22]]: Parameters) -> [f64; 2] {
    [1.0, -1.0].map(|sign| (s21 + sign * s11 - 1.0).norm().max((s12 + sign * s22 - 1.0).norm()))
}

fn is_lone_element(s: &Parameters) -> bool {
    let [series, shunt] = misses(*s);
    series.min(shunt) < PAD_SHARE * s[1][0].norm() + THREE_DIGITS
}

impl Touchstone {
    /// The impedance of a part in ohms. A two-port gives B of its chain matrix in series, and 1/C
    /// in shunt; `connection` means nothing for a one-port.
    pub(crate) fn part_impedance(
        &self,
        frequency: f64,
        connection: Connection,
    ) -> Result<Complex64> {
        let mount = self.mount(connection)?;
        let reflection =
            match self.around(frequency, |point| self.part_reflection_at(point, mount))? {
                Around::At(reflection) => reflection,
                Around::Between(interval) => interval.reflection(),
            };
        Ok(scattering::impedance(reflection, REFERENCE))
    }

    /// How the part sits in the file. A stated connection decides only what the data leave open.
    pub(crate) fn mount(&self, connection: Connection) -> Result<Mount> {
        let stated = match connection {
            Connection::Auto => None,
            Connection::Series => Some(Mount::Series),
            Connection::Shunt => Some(Mount::Shunt),
        };
        let refuse = |message: &str, remedy| Err(Error::input(message, remedy).at(&self.place));
        match (self.ports(), self.evidence(), stated) {
            (1, ..) => Ok(Mount::OnePort),
            (ports @ 3.., ..) => refuse(
                &format!("the file has {ports} ports, but a part has one or two"),
                "give a one-port (.s1p) file, or a vendor's two-port (.s2p) file of the part",
            ),
            (_, Evidence::For(Mount::Series), Some(Mount::Shunt)) => refuse(
                "the part is said to be in shunt, but its data are those of one in series: S11 + S21 = 1",
                "set the connection to auto or series",
            ),
            (_, Evidence::For(Mount::Shunt), Some(Mount::Series)) => refuse(
                "the part is said to be in series, but its data are those of one in shunt: S21 − S11 = 1",
                "set the connection to auto or shunt",
            ),
            (_, Evidence::For(mount), _) | (_, _, Some(mount)) => Ok(mount),
            (_, Evidence::Either, None) => refuse(
                "the file has 2 ports, and is so near a through line that its data do not tell whether the part is in series or in shunt",
                "say which with dut.connection or standard.connection, or give a one-port (.s1p) file",
            ),
            (_, Evidence::Neither, None) => refuse(
                "the file has 2 ports, and its data are those of neither a part in series (S11 + S21 = 1) nor one in shunt (S21 − S11 = 1)",
                "give a one-port (.s1p) file or a de-embedded two-port; or say series or shunt with dut.connection or standard.connection",
            ),
        }
    }

    /// A warning if a stated connection makes a part of data that are no lone element.
    pub(crate) fn connection_warning(&self, connection: Connection) -> Option<Warning> {
        let is_forced = self.ports() == 2 && connection != Connection::Auto;
        (is_forced && self.evidence() == Evidence::Neither).then(|| {
            let message = "the data are not those of a lone part in series or in shunt, so the impedance includes whatever else is between the ports";
            Warning::new(message, "de-embed the fixture's lines and pads").at(&self.place)
        })
    }

    /// Pads and lines spoil a part's data at high frequencies, so half of the points must fit.
    fn evidence(&self) -> Evidence {
        *self.part_evidence.0.get_or_init(|| {
            if self.ports() != 2 {
                return Evidence::Neither;
            }
            let points = 0..self.frequencies.len();
            let all = points.filter_map(|point| self.pair_at(point, [0, 1]).ok());
            let fitting: Vec<_> = all.filter(is_lone_element).map(misses).collect();
            let [series, shunt] =
                [0, 1].map(|kind| fitting.iter().map(|miss| miss[kind] + ROUNDING).sum::<f64>());
            if 2 * fitting.len() < self.frequencies.len() {
                Evidence::Neither
            } else if shunt > DECISIVE * series {
                Evidence::For(Mount::Series)
            } else if series > DECISIVE * shunt {
                Evidence::For(Mount::Shunt)
            } else {
                Evidence::Either
            }
        })
    }

    /// The reflection at 50 Ω of the part alone, which is finite for an open and a short too.
    ///
    /// B = 50 Ω ((1 + S11)(1 + S22) − S12 S21)/(2 S21), and C likewise with the signs of S11 and
    /// S22 turned (Pozar, *Microwave Engineering*, table 4.2).
    pub(super) fn part_reflection_at(&self, point: usize, mount: Mount) -> Result<Complex64> {
        let of_element = |sign: f64| {
            let [[s11, s12], [s21, s22]] = self.pair_at(point, [0, 1])?;
            let numerator = (1.0 + sign * s11) * (1.0 + sign * s22) - s12 * s21;
            Ok(sign * (numerator - 2.0 * s21) / (numerator + 2.0 * s21))
        };
        let reflection = match mount {
            Mount::OnePort => self.references.reflection_at_50_ohms(self.entry(point, 0, 0), point),
            Mount::Series => of_element(1.0)?,
            Mount::Shunt => of_element(-1.0)?,
        };
        if reflection.is_finite() {
            return Ok(reflection);
        }
        let hertz = Unit::Hertz.show(self.frequencies[point]);
        let message = format!("the part has no finite reflection against 50 Ω at {hertz}");
        Err(Error::input(message, "check the file's data and its references").at(&self.place))
    }
}
