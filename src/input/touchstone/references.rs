//! The impedances against which S-parameters are held, and the move from them to 50 Ω.

use nalgebra::DMatrix;
use num_complex::Complex64;

use crate::arrays::Mapped;
use crate::network::{Parameters, REFERENCE, scattering};
use crate::units::number::rounded;
use crate::units::show_complex;

/// How S-parameters are defined against a complex reference Z = R + jX. For a real one all agree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Waves {
    /// Kurokawa's power waves, scikit-rf's default: a = (V + Z I)/(2√R), b = (V − Z\* I)/(2√R).
    Power,
    /// Marks and Williams's pseudo-waves: a, b = √R (V ± Z I)/(2 |Z|).
    Pseudo,
    /// Travelling waves, as HFSS exports them: a, b = (V ± Z I)/(2√Z).
    Traveling,
}

impl Waves {
    pub(super) const ALL: [Self; 3] = [Self::Power, Self::Pseudo, Self::Traveling];

    /// scikit-rf's name for the definition.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Power => "power",
            Self::Pseudo => "pseudo",
            Self::Traveling => "traveling",
        }
    }

    /// Whether these waves exist against `ohms`. A waveguide below its cut-off has R = 0.
    pub(super) fn allows(self, ohms: Complex64) -> bool {
        let is_evanescent = self == Self::Traveling && ohms.re == 0.0 && ohms.im != 0.0;
        ohms.is_finite() && (ohms.re > 0.0 || is_evanescent)
    }

    /// A port's voltage and current, each as its multiples of the waves a and b.
    fn voltage_and_current(self, ohms: Complex64) -> [[Complex64; 2]; 2] {
        let root = ohms.re.sqrt();
        let (voltage, current) = match self {
            Self::Power => ([ohms.conj() / root, ohms / root], root.recip().into()),
            Self::Pseudo => ([(ohms.norm() / root).into(); 2], ohms.norm() / root / ohms),
            Self::Traveling => ([ohms.sqrt(); 2], ohms.sqrt().inv()),
        };
        [voltage, [current, -current]]
    }

    /// An S-matrix moved from `references` to 50 Ω; `None` if the network oscillates there.
    ///
    /// The new waves are V ± 50 Ω · I. With b = S a they are A a and B a, so S′ = B A⁻¹.
    pub(super) fn at_50_ohms(
        self,
        s: &DMatrix<Complex64>,
        references: &[Complex64],
    ) -> Option<DMatrix<Complex64>> {
        let ports: Vec<_> = references.iter().map(|&ohms| self.voltage_and_current(ohms)).collect();
        let transposed_wave = |ohms: f64| {
            DMatrix::from_fn(s.nrows(), s.ncols(), |driven, port| {
                let [voltage, current] = ports[port];
                let [of_a, of_b] = [0, 1].mapped(|wave| voltage[wave] + ohms * current[wave]);
                of_b * s[(port, driven)] + if driven == port { of_a } else { Complex64::ZERO }
            })
        };
        let moved = transposed_wave(REFERENCE).lu().solve(&transposed_wave(-REFERENCE))?;
        Some(moved.transpose())
    }
}

/// The reference impedance of each port, in ohms, which may vary with frequency.
#[derive(Clone, Debug)]
pub(super) struct References {
    pub(super) ports: usize,
    /// One for each port; or that for each point in turn.
    pub(super) ohms: Vec<Complex64>,
    pub(super) waves: Waves,
}

impl References {
    /// `ohms` has one value for all ports, one for each, or that for each point.
    pub(super) fn new(ports: usize, mut ohms: Vec<Complex64>, waves: Waves) -> Self {
        if let [all] = ohms[..] {
            ohms = vec![all; ports];
        } else if ohms.chunks(ports).all(|point| point == &ohms[..ports]) {
            ohms.truncate(ports);
        }
        Self { ports, ohms, waves }
    }

    pub(super) fn standard(ports: usize) -> Self {
        Self::new(ports, vec![REFERENCE.into()], Waves::Power)
    }

    pub(super) fn vary(&self) -> bool {
        self.ohms.len() > self.ports
    }

    pub(super) fn are_real(&self) -> bool {
        self.ohms.iter().all(|ohms| ohms.im == 0.0)
    }

    pub(super) fn at(&self, point: usize) -> &[Complex64] {
        let start = if self.vary() { point * self.ports } else { 0 };
        &self.ohms[start..][..self.ports]
    }

    /// The first few, as a message gives them: `100, 50 Ω`.
    pub(super) fn shown(&self) -> String {
        const LISTED: usize = 4;
        let short =
            |z: &Complex64| show_complex(Complex64::new(rounded(z.re, 6), rounded(z.im, 6)));
        let mut values: Vec<String> = self.at(0).iter().take(LISTED).map(short).collect();
        if values.iter().all(|value| *value == values[0]) {
            values.truncate(1);
        }
        let more = if self.ports > LISTED && values.len() > 1 { ", …" } else { "" };
        let when = if self.vary() { " in the first row" } else { "" };
        format!("{}{more} Ω{when}", values.join(", "))
    }

    /// A one-port's reflection at a point, moved to 50 Ω.
    pub(super) fn reflection_at_50_ohms(&self, s11: Complex64, point: usize) -> Complex64 {
        let ohms = self.at(point)[0];
        if ohms == REFERENCE.into() {
            return s11;
        }
        let [voltage, current] =
            self.waves.voltage_and_current(ohms).mapped(|[of_a, of_b]| of_a + of_b * s11);
        (voltage - REFERENCE * current) / (voltage + REFERENCE * current)
    }

    /// The S-parameters between two ports at a point, moved to 50 Ω.
    pub(super) fn pair_at_50_ohms(
        &self,
        s: Parameters,
        point: usize,
        ports: [usize; 2],
    ) -> Option<Parameters> {
        let ohms = ports.mapped(|port| self.at(point)[port]);
        if ohms.iter().all(|ohms| ohms.im == 0.0) {
            return scattering::renormalised(s, ohms.mapped(|ohms| ohms.re));
        }
        let s = self.waves.at_50_ohms(&DMatrix::from_row_slice(2, 2, s.as_flattened()), &ohms)?;
        Some([0, 1].mapped(|row| [0, 1].mapped(|column| s[(row, column)])))
    }
}
