//! The two-port and its parameter sets.
//!
//! The conversions are those of Pozar, *Microwave Engineering*, table 4.2, written for networks
//! that need not be reciprocal.

use nalgebra::Matrix2;
use num_complex::Complex64;

use super::REFERENCE;
use crate::arrays::Mapped;

/// A 2 × 2 parameter matrix by rows: `[[p11, p12], [p21, p22]]`.
pub type Parameters = [[Complex64; 2]; 2];

/// A linear two-port at one frequency that passes some signal forward.
///
/// It is held as its chain (ABCD) matrix, which a lone series or shunt element has too.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TwoPort {
    chain: Matrix2<Complex64>,
    // AD − BC = Z12/Z21 would cancel to rounding noise in a good isolator, so it travels apart.
    determinant: Complex64,
}

const ONE: Complex64 = Complex64::ONE;
const ZERO: Complex64 = Complex64::ZERO;

/// `entries / divisor`, where that is finite.
fn divided(entries: Parameters, divisor: Complex64) -> Option<Parameters> {
    let quotient = entries.mapped(|row| row.mapped(|entry| entry / divisor));
    quotient.as_flattened().iter().all(|entry| entry.is_finite()).then_some(quotient)
}

impl TwoPort {
    #[inline]
    fn new([[a, b], [c, d]]: Parameters, determinant: Complex64) -> Self {
        Self { chain: Matrix2::new(a, b, c, d), determinant }
    }

    /// From the chain matrix, with B in ohms and C in siemens.
    pub fn from_abcd(abcd: Parameters) -> Self {
        let [[a, b], [c, d]] = abcd;
        Self::new(abcd, a * d - b * c)
    }

    /// From the impedance matrix in ohms; `None` if Z21 is zero.
    pub fn from_z([[z11, z12], [z21, z22]]: Parameters) -> Option<Self> {
        let chain = divided([[z11, z11 * z22 - z12 * z21], [ONE, z22]], z21)?;
        Some(Self::new(chain, z12 / z21))
    }

    /// From the admittance matrix in siemens; `None` if Y21 is zero.
    pub fn from_y([[y11, y12], [y21, y22]]: Parameters) -> Option<Self> {
        let chain = divided([[y22, ONE], [y11 * y22 - y12 * y21, y11]], -y21)?;
        Some(Self::new(chain, y12 / y21))
    }

    /// From S-parameters against `reference` ohms at both ports; `None` if S21 is zero.
    pub fn from_s([[s11, s12], [s21, s22]]: Parameters, reference: f64) -> Option<Self> {
        let round_trip = s12 * s21;
        let a = (ONE + s11) * (ONE - s22) + round_trip;
        let b = (ONE + s11) * (ONE + s22) - round_trip;
        let c = (ONE - s11) * (ONE - s22) - round_trip;
        let d = (ONE - s11) * (ONE + s22) + round_trip;
        let chain = divided([[a, b * reference], [c / reference, d]], 2.0 * s21)?;
        Some(Self::new(chain, s12 / s21))
    }

    /// An impedance in ohms, in series between the ports.
    #[inline]
    pub fn series(impedance: Complex64) -> Self {
        Self::new([[ONE, impedance], [ZERO, ONE]], ONE)
    }

    /// An admittance in siemens, across the ports.
    #[inline]
    pub fn shunt(admittance: Complex64) -> Self {
        Self::new([[ONE, ZERO], [admittance, ONE]], ONE)
    }

    /// Z₁ in series, Y across and Z₂ in series, in ohms and siemens:
    /// A = 1 + Z₁ Y, B = A Z₂ + Z₁, C = Y, D = 1 + Y Z₂.
    #[inline]
    pub(crate) fn tee(first: Complex64, across: Complex64, second: Complex64) -> Self {
        let a = 1.0 + first * across;
        Self::new([[a, a * second + first], [across, across * second + 1.0]], ONE)
    }

    /// A pad matched to 50 Ω: A = D = cosh α, B = 50 Ω · sinh α, C = sinh α / 50 Ω, α in nepers.
    #[inline]
    pub fn attenuator(loss_db: f64) -> Self {
        Self::pad(loss_db, REFERENCE)
    }

    /// Like [`TwoPort::attenuator`], matched to `reference` ohms.
    #[inline]
    pub(crate) fn pad(loss_db: f64, reference: f64) -> Self {
        let nepers = loss_db * std::f64::consts::LN_10 / 20.0;
        // Both follow from one eᵅ − 1, which keeps the digits of a small loss.
        let excess = nepers.exp_m1();
        let shortfall = excess / (1.0 + excess);
        let cosh = Complex64::from(1.0 + excess * shortfall / 2.0);
        let sinh = Complex64::from(excess.midpoint(shortfall));
        Self::new([[cosh, sinh * reference], [sinh / reference, cosh]], ONE)
    }

    /// The cascade of this two-port with `next` on its output.
    #[must_use]
    #[inline(always)]
    pub fn then(&self, next: &Self) -> Self {
        // Written out, as the general product of complex matrices is far slower.
        let ([[a, b], [c, d]], [[e, f], [g, h]]) = (self.abcd(), next.abcd());
        let product = [[a * e + b * g, a * f + b * h], [c * e + d * g, c * f + d * h]];
        Self::new(product, self.determinant * next.determinant)
    }

    /// The chain matrix.
    #[inline]
    pub fn abcd(&self) -> Parameters {
        [[self.chain.m11, self.chain.m12], [self.chain.m21, self.chain.m22]]
    }

    /// The impedance matrix, which a series element lacks.
    pub fn z(&self) -> Option<Parameters> {
        let [[a, _], [c, d]] = self.abcd();
        divided([[a, self.determinant], [ONE, d]], c)
    }

    /// The admittance matrix, which a shunt element lacks.
    pub fn y(&self) -> Option<Parameters> {
        let [[a, b], [_, d]] = self.abcd();
        divided([[d, -self.determinant], [-ONE, a]], b)
    }

    /// The S-parameters against `reference` ohms; `None` if it would oscillate in them.
    pub fn s(&self, reference: f64) -> Option<Parameters> {
        let [[a, b], [c, d]] = self.abcd();
        let (b, c) = (b / reference, c * reference);
        let numerators = [[a + b - c - d, 2.0 * self.determinant], [2.0 * ONE, d + b - c - a]];
        divided(numerators, a + b + c + d)
    }

    /// AD − BC = Z12/Z21 = S12/S21.
    pub(crate) fn determinant(&self) -> Complex64 {
        self.determinant
    }
}
