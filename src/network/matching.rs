//! Stability, the simultaneous conjugate match and transducer gain.

use num_complex::Complex64;

use super::TwoPort;
use crate::units::Real;

/// The impedances that face a two-port, in ohms.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Terminations {
    /// On the input side.
    pub source: Complex64,
    /// On the output side.
    pub load: Complex64,
}

impl Terminations {
    /// `source` on the input side and `load` on the output side.
    pub fn new(source: Complex64, load: Complex64) -> Self {
        Self { source, load }
    }
}

/// Delivered over available power, in each direction.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gains {
    /// G21, with the generator on the input side.
    pub forward: f64,
    /// G12, with the generator on the output side.
    pub reverse: f64,
}

/// g = √(G21·G12) at the conjugate match: 1/(K + √(K² − 1)) (Rollett 1962). NaN unless K > 1.
#[inline(always)]
pub(crate) fn matched_gain<F: Real>(k: F) -> F {
    let gain = (k + (k * k - F::one()).sqrt()).recip();
    if k > F::one() { gain } else { F::nan() }
}

impl TwoPort {
    /// Rollett's stability factor, K = Re(A D\* + B C\*) / |AD − BC|.
    ///
    /// This is (2 Re Z11 Re Z22 − Re(Z12 Z21)) / |Z12 Z21| (Rollett, *IRE Trans. Circuit Theory*
    /// 9(1), 1962) in chain parameters.
    pub fn stability_factor(&self) -> f64 {
        self.stability_numerator() / self.determinant().norm()
    }

    /// Re(A D\* + B C\*).
    #[inline(always)]
    pub(crate) fn stability_numerator(&self) -> f64 {
        let [[a, b], [c, d]] = self.abcd();
        (a * d.conj() + b * c.conj()).re
    }

    /// Whether no passive terminations can make it oscillate: K > 1 and Re Z22 > 0.
    #[inline(always)]
    pub fn is_stable(&self) -> bool {
        let [_, [c, d]] = self.abcd();
        // K's numerator against its denominator, squared, which saves a root and a division.
        let numerator = self.stability_numerator();
        numerator * numerator.abs() > self.determinant().norm_sqr() && (c * d.conj()).re > 0.0
    }

    /// The terminations that match both ports at once; they exist only if it is stable.
    ///
    /// With W = √(Re(A D\* + B C\*)² − |AD − BC|²), in ohms:
    /// Zs = (W − j Im(A D\* + B C\*)) / (2 Re(C D\*)), and Zl likewise with A and D exchanged.
    /// They solve Zs\* = Z_in(Zl) and Zl\* = Z_out(Zs).
    #[inline(always)]
    pub fn conjugate_match(&self) -> Option<Terminations> {
        let [[a, b], [c, d]] = self.abcd();
        let facing = |near: Complex64, far: Complex64| {
            let cross = near * far.conj() + b * c.conj();
            let margin = (cross.re * cross.re - self.determinant().norm_sqr()).sqrt();
            Complex64::new(margin, -cross.im) / (2.0 * (c * far.conj()).re)
        };
        self.is_stable().then(|| Terminations::new(facing(a, d), facing(d, a)))
    }

    /// The transducer gains between any terminations.
    ///
    /// G21 = 4 Re Zs Re Zl / |A Zl + B + C Zs Zl + D Zs|² and G12 = G21 · |AD − BC|², from
    /// Frickey's S21 for complex references (*IEEE Trans. MTT* 42(2), 1994).
    pub fn transducer_gains(&self, ends: Terminations) -> Gains {
        let forward = 4.0 * ends.source.re * ends.load.re / self.transfer(ends).norm_sqr();
        Gains { forward, reverse: forward * self.determinant().norm_sqr() }
    }

    /// The impedance seen into the input, (A Zl + B)/(C Zl + D), in ohms.
    pub(crate) fn input_impedance(&self, load: Complex64) -> Complex64 {
        let [[a, b], [c, d]] = self.abcd();
        (a * load + b) / (c * load + d)
    }

    /// The impedance seen into the output, (D Zs + B)/(C Zs + A), in ohms.
    pub(crate) fn output_impedance(&self, source: Complex64) -> Complex64 {
        let [[a, b], [c, d]] = self.abcd();
        (d * source + b) / (c * source + a)
    }

    /// With reflections ρs and ρl off the terminations, Z′ = (Z + ρ Z\*)/(1 − ρ), the transfer
    /// times (1 − ρs)(1 − ρl) is T₀ + T₁ ρs + T₂ ρl + T₃ ρs ρl. Returns the T, in ohms.
    pub(crate) fn mistuned_transfer(&self, ends: Terminations) -> [Complex64; 4] {
        let mirrored = Terminations::new(-ends.source.conj(), -ends.load.conj());
        [
            self.transfer(ends),
            -self.transfer(Terminations { source: mirrored.source, ..ends }),
            -self.transfer(Terminations { load: mirrored.load, ..ends }),
            self.transfer(mirrored),
        ]
    }

    /// The source's voltage over the load's current, A Zl + B + C Zs Zl + D Zs, in ohms.
    pub(crate) fn transfer(&self, Terminations { source, load }: Terminations) -> Complex64 {
        let [[a, b], [c, d]] = self.abcd();
        a * load + b + c * source * load + d * source
    }
}
