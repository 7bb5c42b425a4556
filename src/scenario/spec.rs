//! One point of a scenario as typed values. The physics sees these, and never a key.
//!
//! Numbers are in base units, and ratios are fractions. `Default` is only the blank that the keys'
//! own defaults fill.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use num_complex::Complex64;

use super::key::file::NamedFile;
use super::spread::{Correlation, Spread};
use crate::diagnostic::Result;
use crate::input::Connection;
use crate::input::tuner::{DevicePort, TunerCalibration};
use crate::measurement::{Method, OwnEstimator, ReadingOrder};
use crate::monte_carlo::{Distribution, Plan, Target};
use crate::network::{Parameters, TunerLaw};

/// Every key's value at one point.
#[derive(Clone, Debug, Default)]
pub(crate) struct PointSpec {
    pub(crate) title: Option<Arc<str>>,
    pub(crate) rig: RigSpec,
    pub(crate) estimator: EstimatorKind,
    /// The function behind [`EstimatorKind::Own`].
    pub(crate) own_estimator: Option<OwnEstimator>,
    /// The claim's limit and coverage.
    pub(crate) claim: Target,
    pub(crate) reference: Reference,
    pub(crate) run: Plan,
}

/// The hardware, and the errors of its instruments.
#[derive(Clone, Debug, Default)]
pub(crate) struct RigSpec {
    pub(crate) frequency: f64,
    pub(crate) method: Method,
    pub(crate) instrument: InstrumentKind,
    pub(crate) two_port: TwoPortSpec,
    pub(crate) dut: PartSpec,
    pub(crate) standard: PartSpec,
    pub(crate) holder: HolderSpec,
    pub(crate) fixture: FixtureSpec,
    pub(crate) matching: MatchingSpec,
    /// The switches and cables between each tuner and the rest.
    pub(crate) switch_loss_db: f64,
    /// The Q of the reactance that cancels the unknown's, if there is one.
    pub(crate) resonator_q: Option<f64>,
    /// To ground, between the resonator and the holder.
    pub(crate) resonator_capacitance: f64,
    /// The multiple of the unknown's reactance that the resonator cancels.
    pub(crate) resonator_tuning: f64,
    pub(crate) reading_order: ReadingOrder,
    pub(crate) analyser_connection: AnalyserConnection,
    pub(crate) slotted_line: SlottedLineSpec,
    pub(crate) correction: CorrectionMode,
    /// The generator's stated power.
    pub(crate) power: f64,
    /// The samples in a reading. A search passes through fractions of one.
    pub(crate) averages: f64,
    pub(crate) standard_distribution: Distribution,
    /// Each source's size, as its key states it.
    pub(crate) errors: PerSource,
    /// The sources that the user states, sorted by name.
    pub(crate) spreads: Vec<Spread>,
    pub(crate) correlations: Option<Arc<[Correlation]>>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct TwoPortSpec {
    pub(super) datasheet: Datasheet,
    pub(super) z: Option<Arc<Parameters>>,
    pub(super) file: Option<Arc<NamedFile>>,
    pub(super) ports: [usize; 2],
}

/// A two-port's figures at 50 Ω.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Datasheet {
    pub(crate) insertion_loss_db: f64,
    pub(crate) isolation_db: f64,
    pub(crate) vswr: f64,
    pub(crate) delay: f64,
}

/// The one description of the two-port that is in use.
pub(crate) enum TwoPortForm<'a> {
    Datasheet(Datasheet),
    ZMatrix(Parameters),
    File { file: &'a NamedFile, ports: [usize; 2] },
}

impl TwoPortSpec {
    pub(crate) fn form(&self) -> TwoPortForm<'_> {
        match (&self.file, &self.z) {
            (Some(file), _) => TwoPortForm::File { file, ports: self.ports },
            (None, Some(z)) => TwoPortForm::ZMatrix(**z),
            (None, None) => TwoPortForm::Datasheet(self.datasheet),
        }
    }
}

/// The unknown or the standard.
#[derive(Clone, Debug, Default)]
pub(crate) struct PartSpec {
    pub(crate) resistance: f64,
    pub(crate) package: Package,
    /// Takes the place of the package's own.
    pub(crate) package_inductance: Option<f64>,
    /// Likewise.
    pub(crate) package_capacitance: Option<f64>,
    /// Takes the place of the resistance and the package.
    pub(crate) file: Option<Arc<NamedFile>>,
    pub(crate) inductance: f64,
    pub(crate) inductor_q: f64,
    /// Takes the place of the inductance and its Q.
    pub(crate) inductor_file: Option<Arc<NamedFile>>,
    /// How the part sits in its two-port files.
    pub(crate) connection: Connection,
    pub(crate) reactance: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct FixtureSpec {
    pub(crate) resistance: f64,
    pub(crate) inductance: f64,
    pub(crate) capacitance: f64,
    /// The resistance across the two-port's input; infinite for none.
    pub(crate) shunt: f64,
    /// Of the 50 Ω line between the arm and the shunt.
    pub(crate) delay: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct HolderSpec {
    pub(crate) capacitance: f64,
    pub(crate) inductance: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SlottedLineSpec {
    /// One way, from the probe to the part.
    pub(crate) loss_db: f64,
    pub(crate) short_inductance: f64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct MatchingSpec {
    pub(crate) mode: MatchingMode,
    pub(crate) law: TunerLaw,
    pub(super) file: Option<Arc<NamedFile<TunerCalibration>>>,
    pub(super) device_port: DevicePort,
    pub(crate) source: Complex64,
    pub(crate) load: Complex64,
}

impl MatchingSpec {
    /// The law of both tuners at a frequency: the calibration's, if there is one.
    pub(crate) fn law_at(&self, frequency: f64) -> Result<TunerLaw> {
        match &self.file {
            Some(file) => file.data.law_at(frequency, self.device_port),
            None => Ok(self.law),
        }
    }

    /// Replaces a calibration by the law that it gives at this frequency.
    pub(crate) fn fix_law_at(&mut self, frequency: f64) -> Result<()> {
        (self.law, self.file) = (self.law_at(frequency)?, None);
        Ok(())
    }
}

/// What measures the unknown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum InstrumentKind {
    /// The paper's method.
    #[default]
    PowerMeter,
    NetworkAnalyser,
    SlottedLine,
    Bridge,
}

/// How a network analyser sees the unknown's arm.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum AnalyserConnection {
    /// As the termination of one port.
    #[default]
    Reflection,
    /// Between two ports.
    Series,
}

/// When the tuners are set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum MatchingMode {
    /// For each reading.
    #[default]
    Each,
    /// Once, for the direct arm.
    Once,
    /// Never: they present given terminations.
    Fixed,
}

/// A chip resistor's size.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Package {
    #[default]
    Ideal,
    Chip0402,
    Chip0603,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum EstimatorKind {
    #[default]
    Paper,
    Weighted,
    /// One that a program gave.
    Own,
}

/// What is done about the bias that the rig's own model predicts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum CorrectionMode {
    #[default]
    None,
    Model,
}

/// What errors are relative to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Reference {
    /// The real part of the unknown's whole arm.
    #[default]
    Actual,
    /// The unknown's marked resistance.
    Marked,
}

macro_rules! sources {
    ($($source:ident),* $(,)?) => {
        /// A built-in source of random error, in the order that budgets and requirements list them.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Source { $($source),* }

        impl Source {
            pub(crate) const ALL: [Self; [$(Self::$source),*].len()] = [$(Self::$source),*];
        }
    };
}

sources![
    StandardTolerance,
    PowerTolerance,
    Drift,
    Nonlinearity,
    Zero,
    Noise,
    Floor,
    Repeatability,
    Residual,
    Linearity,
    SwitchImbalance,
    SwitchRepeatability,
    SwitchLeakage,
    Correction,
    Directivity,
    PortMatch,
    LoadMatch,
    ReflectionTracking,
    TransmissionTracking,
    LineStep,
    VswrAccuracy,
    MinimumPosition,
    BridgeAccuracy,
    ShortResidual,
    OpenResidual,
];

/// One number for each source.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct PerSource([f64; Source::ALL.len()]);

impl Index<Source> for PerSource {
    type Output = f64;

    #[inline]
    fn index(&self, source: Source) -> &f64 {
        &self.0[source as usize]
    }
}

impl IndexMut<Source> for PerSource {
    fn index_mut(&mut self, source: Source) -> &mut f64 {
        &mut self.0[source as usize]
    }
}
