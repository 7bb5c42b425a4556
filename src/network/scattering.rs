//! S-matrices of any size, as files hold them. Unlike a chain matrix they exist when S21 = 0.

use nalgebra::{DMatrix, Matrix2};
use num_complex::Complex64;

use super::{Parameters, REFERENCE};
use crate::arrays::Mapped;

/// The S-matrix of a normalised immittance matrix M: S = D (M − I)(M + I)⁻¹.
///
/// With a = (v + i)/2 and b = (v − i)/2, D is +1 for a port that M drives by current and −1 for
/// one that it drives by voltage. That covers Z, Y, H and G. `None` if M + I is singular.
pub(crate) fn from_immittance(
    normalised: &DMatrix<Complex64>,
    driven_by_current: impl Fn(usize) -> bool,
) -> Option<DMatrix<Complex64>> {
    let identity = DMatrix::identity(normalised.nrows(), normalised.ncols());
    let mut s = (normalised + &identity).lu().solve(&(normalised - &identity))?;
    for port in (0..s.nrows()).filter(|&port| !driven_by_current(port)) {
        s.row_mut(port).neg_mut();
    }
    s.iter().all(|entry| entry.is_finite()).then_some(s)
}

/// S-parameters moved from real per-port `references` to 50 Ω.
///
/// S′ = T (S − Γ)(I − Γ S)⁻¹ T⁻¹ with the diagonal Γ = (50 Ω − R)/(50 Ω + R) and T = (1 − Γ²)^−½
/// (Kurokawa, *IEEE Trans. MTT* 13(2), 1965). `None` if the network oscillates in 50 Ω.
pub(crate) fn renormalised(s: Parameters, references: [f64; 2]) -> Option<Parameters> {
    if references == [REFERENCE; 2] {
        return Some(s);
    }
    let step = references.mapped(|ohms| (REFERENCE - ohms) / (REFERENCE + ohms));
    let gamma = Matrix2::from_diagonal(&step.mapped(Complex64::from).into());
    let s = Matrix2::from_fn(|row, column| s[row][column]);
    // nalgebra's `try_inverse` would compile its formulas for 3 × 3 and 4 × 4 as well.
    let m = Matrix2::identity() - gamma * s;
    let determinant = Some(m.m11 * m.m22 - m.m21 * m.m12).filter(|d| *d != Complex64::ZERO)?;
    let moved = (s - gamma) * (Matrix2::new(m.m22, -m.m12, -m.m21, m.m11) / determinant);
    let scale = ((1.0 - step[1] * step[1]) / (1.0 - step[0] * step[0])).sqrt();
    Some([[moved.m11, moved.m12 * scale], [moved.m21 / scale, moved.m22]])
}

/// K = (1 − |S11|² − |S22|² + |S11 S22 − S12 S21|²) / (2 |S12 S21|) (Pozar, equation 12.28).
pub(crate) fn stability_factor([[s11, s12], [s21, s22]]: Parameters) -> f64 {
    let determinant = s11 * s22 - s12 * s21;
    (1.0 - s11.norm_sqr() - s22.norm_sqr() + determinant.norm_sqr()) / (2.0 * (s12 * s21).norm())
}

/// The impedance Z = R (1 + Γ)/(1 − Γ) behind a reflection against `reference` ohms.
pub(crate) fn impedance(reflection: Complex64, reference: f64) -> Complex64 {
    reference * (1.0 + reflection) / (1.0 - reflection)
}
