//! What a file holds, and whether it suits the method.

pub(crate) mod suitability;

use std::path::Path;

use crate::diagnostic::{Error, Place, Result, Warning};
use crate::input::tuner::{DevicePort, TunerCalibration, TunerFit, TunerFormat};
use crate::input::{Connection, Mount, Touchstone, text};
use crate::network::Complex64;
use suitability::{Advice, Fitness, Response};

/// Inspects a Touchstone file or a tuner calibration.
///
/// ```
/// use rollett::input::Touchstone;
/// use rollett::study::Inspector;
/// use rollett::table::Table;
///
/// let pad = Touchstone::from_bytes(b"# GHz S MA R 50\n1 0 0 0.5 0 0.5 0 0 0\n", "pad.s2p")?;
/// let inspection = Inspector::new().network(&pad)?;
/// assert_eq!(Table::of_inspection(&inspection).numbers("k"), Some(&[2.125][..]));
/// assert!(inspection.floor().is_some());
/// # Ok::<(), rollett::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Inspector {
    ports: Option<[usize; 2]>,
    connection: Connection,
    device_port: Option<usize>,
}

/// The answer of an [`Inspector`]. `Table::of_inspection` gives its table, and
/// `report::sentences::inspection` its words.
#[derive(Clone, Debug)]
pub struct Inspection {
    pub(crate) contents: Contents,
    warnings: Vec<Warning>,
}

#[derive(Clone, Debug)]
pub(crate) enum Contents {
    Network(Box<Network>),
    Tuner { format: TunerFormat, device_port: DevicePort, fits: Vec<TunerFit> },
}

/// A Touchstone file: a part, a two-port, or a two-port whose data are those of a part.
#[derive(Clone, Debug)]
pub(crate) struct Network {
    pub(crate) port_count: usize,
    pub(crate) frequencies: Vec<f64>,
    pub(crate) part: Option<Part>,
    pub(crate) pair: Option<PortPair>,
}

#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub(crate) mount: Mount,
    /// At each frequency, in ohms.
    pub(crate) impedances: Vec<Complex64>,
}

/// Two ports of a file as the rig's two-port.
#[derive(Clone, Debug)]
pub(crate) struct PortPair {
    pub(crate) ports: [usize; 2],
    pub(crate) responses: Vec<Response>,
    pub(crate) advice: Option<Advice>,
    /// Why a rig would refuse the file at every frequency.
    pub(crate) refusal: Option<Error>,
}

impl Inspection {
    /// What was irregular in the file, and where its points are too far apart.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The meter's floor in watts at which the paper's claim holds wherever the two-port suits.
    pub fn floor(&self) -> Option<f64> {
        let Contents::Network(network) = &self.contents else { return None };
        Some(network.pair.as_ref()?.advice.as_ref()?.floor)
    }
}

fn misplaced(option: &str, kind: &str, name: &str) -> Error {
    Error::input(format!("{option} means nothing for {kind}"), "leave it out").at(&Place::new(name))
}

impl Inspector {
    /// One that takes ports 1 and 2, lets the data tell a part's connection, and has a tuner's
    /// port 1 face the device.
    pub fn new() -> Self {
        Self::default()
    }

    /// The input and the output port, counted from 1. The file is then judged as a two-port.
    #[must_use]
    pub fn ports(self, ports: [usize; 2]) -> Self {
        Self { ports: Some(ports), ..self }
    }

    /// How a part sits in a two-port file whose data do not tell.
    #[must_use]
    pub fn connection(self, connection: Connection) -> Self {
        Self { connection, ..self }
    }

    /// The port of a tuner calibration that faces the device: 1 or 2.
    #[must_use]
    pub fn device_port(self, port: usize) -> Self {
        Self { device_port: Some(port), ..self }
    }

    /// Inspects a file, whose content tells its kind.
    pub fn file(&self, path: impl AsRef<Path>) -> Result<Inspection> {
        let (bytes, name) = (Touchstone::read(path.as_ref())?, path.as_ref().to_string_lossy());
        let is_tuner = || {
            let text = text::decode(&bytes, &Place::new(&name));
            text.is_ok_and(|text| TunerFormat::of(&text).is_some())
        };
        match Touchstone::from_bytes(&bytes, &name) {
            Err(_) if is_tuner() => {
                self.tuner(&TunerCalibration::from_bytes(&bytes, &name)?, &name)
            }
            read => self.network(&read?),
        }
    }

    /// Inspects network data that are in memory.
    pub fn network(&self, file: &Touchstone) -> Result<Inspection> {
        if self.device_port.is_some() {
            return Err(misplaced("a tuner's device port", "a Touchstone file", &file.name()));
        }
        let mut warnings = file.warnings().to_vec();
        let mount = match file.mount(self.connection) {
            mount if self.connection != Connection::Auto => Some(mount?),
            mount => mount.ok().filter(|_| self.ports.is_none()),
        };
        let part = mount.map(|mount| self.part(file, mount, &mut warnings)).transpose()?;
        let is_pair = file.ports() > 1 || self.ports.is_some();
        let pair = is_pair.then(|| self.pair(file, part.is_none(), &mut warnings)).transpose()?;
        let frequencies = file.frequencies().to_vec();
        let network = Network { port_count: file.ports(), frequencies, part, pair };
        Ok(Inspection { contents: Contents::Network(network.into()), warnings })
    }

    fn part(&self, file: &Touchstone, mount: Mount, warnings: &mut Vec<Warning>) -> Result<Part> {
        let impedance = |&frequency: &f64| match file.part_impedance(frequency, self.connection) {
            // The two-port's own columns still have something to show there.
            Err(_) if mount != Mount::OnePort => Ok(Complex64::new(f64::NAN, f64::NAN)),
            impedance => impedance,
        };
        let between = file.frequencies().windows(2).map(|ends| ends[0].midpoint(ends[1]));
        warnings.extend(file.connection_warning(self.connection));
        warnings.extend(file.coarse_part(between, self.connection));
        Ok(Part {
            mount,
            impedances: file.frequencies().iter().map(impedance).collect::<Result<_>>()?,
        })
    }

    fn pair(
        &self,
        file: &Touchstone,
        is_judged: bool,
        warnings: &mut Vec<Warning>,
    ) -> Result<PortPair> {
        let ports = self.ports.unwrap_or([1, 2]);
        let response = |&hertz: &f64| Ok(Response::new(hertz, file.s_parameters(hertz, ports)?));
        let mut responses = file.frequencies().iter().map(response).collect::<Result<Vec<_>>>()?;
        let refusal = file.check_both_paths(ports).err();
        let mut advice = None;
        if is_judged && refusal.is_none() {
            advice = suitability::advise(&mut responses)?;
            let suiting = responses
                .windows(2)
                .filter(|ends| ends.iter().all(|end| end.fitness == Fitness::Suits));
            let between = suiting.map(|ends| ends[0].frequency.midpoint(ends[1].frequency));
            warnings.extend(file.coarse_two_port(between, ports));
        }
        Ok(PortPair { ports, responses, advice, refusal })
    }

    fn tuner(&self, file: &TunerCalibration, name: &str) -> Result<Inspection> {
        if self.ports.is_some() || self.connection != Connection::Auto {
            let option = if self.ports.is_some() { "a pair of ports" } else { "a connection" };
            let remedy = "leave it out; --device-port turns a tuner round";
            return Err(misplaced(option, "a tuner calibration", name).with_flag_remedy(remedy));
        }
        let device_port = match self.device_port {
            None | Some(1) => DevicePort::One,
            Some(2) => DevicePort::Two,
            Some(port) => {
                return Err(Error::input(format!("a tuner has no port {port}"), "give 1 or 2"));
            }
        };
        let fits = file.fits(device_port)?.to_vec();
        Ok(Inspection {
            contents: Contents::Tuner { format: file.format(), device_port, fits },
            warnings: file.warnings(file.range(), device_port),
        })
    }
}
