//! Real polynomials that stand in for the complex cascade inside the kernel.

use num_complex::{Complex, Complex64};

use crate::arrays::Mapped;
use crate::network::{Terminations, TwoPort};
use crate::units::Real;

/// The terms Tᵢⱼ of a chain matrix Σ Tᵢⱼ cⁱ xʲ, with their powers.
type Terms = [([usize; 2], TwoPort)];

/// Σ aᵢⱼ cⁱ xʲ over i, j ≤ 2, where c is the contact's draw and x the standard's. It is exact:
/// each quantity here is a product of two chain matrices that are linear in both.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Polynomial<F = f64>([[F; 3]; 3]);

impl Polynomial {
    fn of(terms: &Terms, product: impl Fn(&TwoPort, &TwoPort) -> f64) -> Self {
        let mut coefficients = [[0.0; 3]; 3];
        for ([i, j], left) in terms {
            for ([k, l], right) in terms {
                coefficients[i + k][j + l] += product(left, right);
            }
        }
        Self(coefficients)
    }

    /// K = Re(A D\* + B C\*) / |AD − BC|, where `asymmetry` is the denominator.
    pub(super) fn stability_factor(terms: &Terms, asymmetry: f64) -> Self {
        Self::of(terms, |left, right| {
            let ([[a, b], _], [_, [c, d]]) = (left.abcd(), right.abcd());
            (a * d.conj() + b * c.conj()).re / asymmetry
        })
    }

    /// Re(C D\*) in siemens, which has the sign of the port resistances wherever K > 1.
    pub(super) fn port_sign(terms: &Terms) -> Self {
        Self::of(terms, |left, right| (left.abcd()[1][0] * right.abcd()[1][1].conj()).re)
    }

    /// 1/√(G21·G12) = |A Zl + B + C Zs Zl + D Zs|² / (4 Re Zs Re Zl |AD − BC|).
    pub(super) fn inverse_gain(terms: &Terms, ends: Terminations, asymmetry: f64) -> Self {
        let scale = 4.0 * ends.source.re * ends.load.re * asymmetry;
        Self::of(terms, |left, right| {
            (left.transfer(ends) * right.transfer(ends).conj()).re / scale
        })
    }

    /// The coefficients of 1, x and x² where c = 0.
    pub(super) fn in_offset(&self) -> [f64; 3] {
        self.0[0]
    }

    /// Whether it is linear in both draws, up to rounding, as K is between lossless tuners.
    pub(super) fn is_planar(&self) -> bool {
        let [[constant, _, a02], [_, a11, a12], [a20, a21, a22]] = self.0;
        [a02, a11, a12, a20, a21, a22].iter().all(|a| a.abs() <= 1e-12 * constant.abs())
    }

    pub(super) fn narrowed<F: Real>(&self) -> Polynomial<F> {
        Polynomial(self.0.mapped(|row| row.mapped(F::of)))
    }
}

impl<F: Real> Polynomial<F> {
    /// The value where c = 0.
    #[inline(always)]
    pub(super) fn at_offset(&self, x: F) -> F {
        quadratic(self.0[0], x)
    }

    #[inline(always)]
    pub(super) fn at(&self, c: F, x: F) -> F {
        quadratic([quadratic(self.0[0], x), quadratic(self.0[1], x), quadratic(self.0[2], x)], c)
    }
}

#[inline(always)]
fn quadratic<F: Real>([constant, linear, square]: [F; 3], x: F) -> F {
    constant + x * (linear + x * square)
}

/// The four terms of a mistuned transfer between held terminations, each as Σ tᵢⱼ cⁱ xʲ over
/// i, j ≤ 1. See [`TwoPort::mistuned_transfer`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct MistunedTransfer<F = f64>([[[Complex<F>; 2]; 2]; 4]);

impl MistunedTransfer {
    pub(super) fn new(terms: &Terms, ends: Terminations) -> Self {
        let mut coefficients = [[[Complex64::ZERO; 2]; 2]; 4];
        for ([i, j], term) in terms {
            for (polynomial, transfer) in coefficients.iter_mut().zip(term.mistuned_transfer(ends))
            {
                polynomial[*i][*j] = transfer;
            }
        }
        Self(coefficients)
    }

    /// In units of its nominal T₀, which keeps the squares within any precision's range.
    pub(super) fn narrowed<F: Real>(&self) -> MistunedTransfer<F> {
        let unit = self.0[0][0][0].norm();
        let narrowed = |term: Complex64| Complex::new(F::of(term.re / unit), F::of(term.im / unit));
        MistunedTransfer(self.0.mapped(|terms| terms.mapped(|row| row.mapped(narrowed))))
    }
}

impl<F: Real> MistunedTransfer<F> {
    /// |T₀|²/|T₀ + T₁ ρs + T₂ ρl + T₃ ρs ρl|².
    #[inline(always)]
    pub(super) fn factor(&self, c: F, x: F, source: Complex<F>, load: Complex<F>) -> F {
        let term =
            |[[t00, t01], [t10, t11]]: [[Complex<F>; 2]; 2]| t00 + t01 * x + (t10 + t11 * x) * c;
        let [t0, t1, t2, t3] = [term(self.0[0]), term(self.0[1]), term(self.0[2]), term(self.0[3])];
        t0.norm_sqr() / (t0 + t1 * source + (t2 + t3 * source) * load).norm_sqr()
    }
}
