//! Keys as people name them.

use crate::scenario::Key;

impl Key {
    /// Its name in a sentence, unless its own reads as words once its dots and underscores are gone.
    pub(crate) fn phrase(self) -> Option<&'static str> {
        Some(match self {
            Self::Vswr => "two-port VSWR",
            Self::TwoPortFile => "two-port file",
            Self::DutInductorQ => "DUT inductor Q",
            Self::DutInductorFile => "DUT inductor file",
            Self::DutFile => "DUT file",
            Self::StandardInductorQ => "standard inductor Q",
            Self::StandardFile => "standard file",
            Self::FixtureShunt => "shunt resistance",
            Self::Repeatability => "contact repeatability",
            Self::ResonatorQ => "resonator Q",
            Self::TunerLoss => "tuner loss",
            Self::TunerFarLoss => "tuner far-side loss",
            Self::TunerCentre => "tuner centre",
            Self::TunerVswr => "tuner VSWR",
            Self::TunerCalibration => "tuner file",
            Self::Residual => "residual reflection",
            Self::SourceImpedance => "source impedance",
            Self::LoadImpedance => "load impedance",
            Self::Floor => "meter noise floor",
            Self::Zero => "meter zero offset",
            Self::Nonlinearity => "meter compression",
            _ => return None,
        })
    }
}
