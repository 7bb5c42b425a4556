//! A file as a part: a one-port, or a vendor's two-port with the part in series or in shunt.

use num_complex::Complex64;

use super::mount::{Connection, Evidence, Mount, PartData};
use super::{Around, Touchstone};
use crate::arrays::Mapped;
use crate::diagnostic::{Error, Result, Warning};
use crate::network::{Parameters, REFERENCE, scattering};
use crate::units::Unit;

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
        match (self.ports(), self.part_data().evidence, stated) {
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
        (is_forced && self.part_data().evidence == Evidence::Neither).then(|| {
            let message = "the data are not those of a lone part in series or in shunt, so the impedance includes whatever else is between the ports";
            Warning::new(message, "de-embed the fixture's lines and pads").at(&self.place)
        })
    }

    fn part_data(&self) -> PartData {
        *self.part_data.get_or_init(|| {
            if self.ports() != 2 {
                return PartData { driven_port: None, evidence: Evidence::Neither };
            }
            let driven_port = (0..2).find(|&port| self.is_driven_only_at(port));
            let count = self.frequencies.len();
            let evidence = match driven_port {
                Some(port) if self.is_unmeasured(1 - port, port) => Evidence::For(Mount::OnePort),
                _ => {
                    let all = (0..count).filter_map(|at| self.element_at(at, driven_port).ok());
                    Evidence::of(all, count)
                }
            };
            PartData { driven_port, evidence }
        })
    }

    /// Whether the data are those of a one-path analyser at `port`. It writes no reflection for the
    /// other port, and for the transmission from there nothing, or a copy of its own.
    fn is_driven_only_at(&self, port: usize) -> bool {
        let other = 1 - port;
        let is_copy = |point| self.entry(point, 0, 1) == self.entry(point, 1, 0);
        let references = self.references.at(0);
        references[0] == references[1]
            && !self.is_unmeasured(port, port)
            && self.is_unmeasured(other, other)
            && (self.is_unmeasured(port, other) || (0..self.frequencies.len()).all(is_copy))
    }

    /// A part's S-parameters at 50 Ω. A lone element is symmetric, so one path gives all four.
    fn element_at(&self, point: usize, driven_port: Option<usize>) -> Result<Parameters> {
        let Some(port) = driven_port else { return self.pair_at(point, [0, 1]) };
        let [reflected, passed] = [port, 1 - port].mapped(|row| self.entry(point, row, port));
        self.at_50_ohms([[reflected, passed], [passed, reflected]], point, [0, 1])
    }

    /// The reflection at 50 Ω of the part alone, which is finite for an open and a short too.
    ///
    /// B = 50 Ω ((1 + S11)(1 + S22) − S12 S21)/(2 S21), and C likewise with the signs of S11 and
    /// S22 turned (Pozar, *Microwave Engineering*, table 4.2).
    pub(super) fn part_reflection_at(&self, point: usize, mount: Mount) -> Result<Complex64> {
        let driven_port = self.part_data().driven_port;
        let of_element = |sign: f64| {
            let [[s11, s12], [s21, s22]] = self.element_at(point, driven_port)?;
            let numerator = (1.0 + sign * s11) * (1.0 + sign * s22) - s12 * s21;
            Ok(sign * (numerator - 2.0 * s21) / (numerator + 2.0 * s21))
        };
        let reflection = match mount {
            Mount::OnePort => {
                let port = driven_port.unwrap_or(0);
                self.references.reflection_at_50_ohms(self.entry(point, port, port), point)
            }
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
