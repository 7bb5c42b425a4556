//! What the rival instruments share. Each reads the unknown's arm alone, and shows a complex
//! impedance Z_m. Its raw estimate is Re Z_m, or Re(1/Z_m) for admittance.
//!
//! A rival writes its formula once, for either precision. That one formula is its plain trial, its
//! noise-free model for the correction, and the body of its vectorised loop.

use std::fmt::Debug;
use std::sync::Arc;

use num_complex::{Complex, Complex64};

use super::failure::Failure;
use super::seam::Instrument;
use super::sources::{Draw, ErrorSources, one_deviation_of};
use super::uncertain_rig::TrueRig;
use super::unknown::UnknownArm;
use crate::arrays::{Mapped, array_from_fn};
use crate::diagnostic::{Error, Result};
use crate::measurement::Method;
use crate::monte_carlo::simd::vectorized;
use crate::monte_carlo::{BLOCK, Block, Draws, Input};
use crate::network::REFERENCE;
use crate::scenario::spec::{RigSpec, Source};
use crate::units::Real;

/// Up to this size in ohms, the squares in a reading stay within single precision's range.
const LARGEST_SINGLE_IMPEDANCE: f64 = 1e6;

/// An instrument that reads the unknown's arm directly, with `N` sources of random error.
pub(super) trait Rival<const N: usize>: Debug + Send + Sync + Sized + 'static {
    const SOURCES: [Source; N];

    /// The instrument that a scenario describes. It refuses an unknown that it cannot measure.
    fn new(spec: &RigSpec, unknown: &UnknownArm) -> Result<Self>;

    /// What it shows of `arm`, as a function of its sources' drawn errors. Those that take one
    /// draw have no imaginary part. The closure must be inlined for its loop to vectorise, and
    /// passes through `identity` as only an argument may carry that attribute.
    fn reading<F: Real>(&self, arm: &UnknownArm) -> impl Fn([Complex<F>; N]) -> Quotient<F> + Sync;

    /// The instrument with the unknown connected.
    fn connected(
        spec: &RigSpec,
        unknown: UnknownArm,
        sources: ErrorSources,
    ) -> Result<Arc<dyn AnyRival>> {
        let inputs = Self::SOURCES.mapped(|source| {
            let mut inputs = sources.inputs(source).filter(|_| sources.is_on(source));
            [inputs.next(), inputs.next()]
        });
        let connected = Connected { rival: Self::new(spec, &unknown)?, unknown, sources, inputs };
        if connected.shown(unknown.part.re).is_finite() {
            return Ok(Arc::new(connected));
        }
        Err(Error::unmeasurable(
            "the unknown's arm gives the instrument no finite reading",
            "use the impedance method for a short circuit and the admittance method for an open one, and avoid −50 Ω and −100 Ω",
        ))
    }
}

/// Z_m in ohms, left undivided so that a trial needs only one division.
#[derive(Clone, Copy)]
pub(super) struct Quotient<F> {
    pub(super) numerator: Complex<F>,
    pub(super) denominator: Complex<F>,
}

impl<F: Real> Quotient<F> {
    /// Z = 50 Ω (1 + Γ)/(1 − Γ), where Γ = `reflected`/`incident`.
    #[inline(always)]
    pub(super) fn of_waves(reflected: Complex<F>, incident: Complex<F>) -> Self {
        Self {
            numerator: (incident + reflected) * F::of(REFERENCE),
            denominator: incident - reflected,
        }
    }

    #[inline(always)]
    fn real_part(self, method: Method) -> F {
        let Self { numerator: n, denominator: d } = self;
        let divisor = if method == Method::Impedance { d } else { n };
        (n.re * d.re + n.im * d.im) / divisor.norm_sqr()
    }
}

/// Γ = (Z − 50 Ω)/(Z + 50 Ω) of the terminated arm.
pub(super) fn reflection(arm: &UnknownArm) -> Complex64 {
    let ohms = arm.terminated();
    (ohms - REFERENCE) / (ohms + REFERENCE)
}

pub(super) fn narrowed<F: Real>(value: Complex64) -> Complex<F> {
    Complex::new(F::of(value.re), F::of(value.im))
}

/// Writes a block of raw estimates.
pub(crate) type BlockEstimator<'a, F> = Box<dyn Fn(&Draws, &mut Block<F>) + Sync + 'a>;

/// An instrument that can run a block of trials in the precision `F`.
pub(crate) trait BlockEstimates<F> {
    /// Its estimator gives each raw estimate over `unit`, less `offset`.
    fn block_estimator(&self, unit: f64, offset: f64) -> BlockEstimator<'_, F>;
}

/// Any [`Rival`] with the unknown connected.
pub(crate) trait AnyRival: Instrument + BlockEstimates<f32> + BlockEstimates<f64> {}

#[derive(Debug)]
struct Connected<R, const N: usize> {
    rival: R,
    unknown: UnknownArm,
    sources: ErrorSources,
    /// The draws of each source's real and imaginary part, where it has them.
    inputs: [[Option<Input>; 2]; N],
}

impl<R: Rival<N>, const N: usize> AnyRival for Connected<R, N> {}

impl<R: Rival<N>, const N: usize> Connected<R, N> {
    fn errors(&self, draw: Draw<'_>) -> [Complex64; N] {
        array_from_fn(|n| {
            let [re, im] = self.inputs[n].mapped(|input| input.map_or(0.0, draw));
            Complex64::new(re, im) * self.sources[R::SOURCES[n]]
        })
    }
}

impl<R: Rival<N>, const N: usize> Instrument for Connected<R, N> {
    fn unknown(&self) -> &UnknownArm {
        &self.unknown
    }

    fn sources(&self) -> &ErrorSources {
        &self.sources
    }

    fn raw_estimate(&self, draw: Draw<'_>) -> Result<f64, Failure> {
        Ok(self.rival.reading(&self.unknown)(self.errors(draw)).real_part(self.unknown.method()))
    }

    fn raw_estimate_on(&self, rig: &TrueRig, draw: Draw<'_>) -> Result<f64, Failure> {
        let rival = R::new(&rig.spec, &rig.unknown).map_err(|_| Failure::ImpossibleRig)?;
        Ok(rival.reading(&rig.unknown)(self.errors(draw)).real_part(rig.unknown.method()))
    }

    fn shown(&self, real_part: f64) -> f64 {
        let arm = self.unknown.with_real_part(real_part);
        self.rival.reading(&arm)([Complex64::ZERO; N]).real_part(arm.method())
    }

    fn typical_real_part(&self) -> f64 {
        match self.unknown.method() {
            Method::Impedance => REFERENCE,
            Method::Admittance => REFERENCE.recip(),
        }
    }

    fn raw_scatter(&self) -> f64 {
        let reading = self.rival.reading(&self.unknown);
        let estimate = |draw: Draw<'_>| reading(self.errors(draw)).real_part(self.unknown.method());
        let exact = estimate(&|_| 0.0);
        let variance = |input| (estimate(&one_deviation_of(input)) - exact).powi(2);
        self.inputs.as_flattened().iter().flatten().copied().map(variance).sum::<f64>().sqrt()
    }

    /// A rounding ε of Γ moves Z by ε |Z + 50 Ω|²/100 Ω, and 1/Z by that over |Z|². A few such roundings add up.
    fn outweighs_single_rounding(&self, ratio: f64) -> bool {
        let ohms = self.unknown.terminated().norm();
        let in_ohms = f64::from(f32::EPSILON) * (ohms + REFERENCE).powi(2) / REFERENCE;
        let rounding = match self.unknown.method() {
            Method::Impedance => in_ohms,
            Method::Admittance => in_ohms / (ohms * ohms),
        };
        ohms < LARGEST_SINGLE_IMPEDANCE && self.raw_scatter() >= ratio * rounding
    }
}

impl<R: Rival<N>, const N: usize, F: Real> BlockEstimates<F> for Connected<R, N> {
    fn block_estimator(&self, unit: f64, offset: f64) -> BlockEstimator<'_, F> {
        let (reading, method) = (self.rival.reading::<F>(&self.unknown), self.unknown.method());
        let sizes = R::SOURCES.mapped(|source| F::of(self.sources[source]));
        let (scale, offset) = (F::of(unit.recip()), F::of(offset));
        Box::new(move |draws, estimates| {
            let mut columns = [[&Block::ZEROS; 2]; N];
            for (n, column) in columns.as_flattened_mut().iter_mut().enumerate() {
                if let Some(input) = &self.inputs.as_flattened()[n] {
                    *column = draws.of(*input);
                }
            }
            let (errors, scaling) = ((&columns, &sizes), [scale, offset]);
            // The compiler does not always take this choice out of the loop by itself.
            vectorized!(match method {
                Method::Impedance =>
                    write_estimates(&reading, errors, Method::Impedance, scaling, estimates),
                Method::Admittance =>
                    write_estimates(&reading, errors, Method::Admittance, scaling, estimates),
            });
        })
    }
}

/// Writes each trial's real part times `scale`, less `offset`. Each source has two `columns` of draws.
#[inline(always)]
fn write_estimates<F: Real, const N: usize>(
    reading: &impl Fn([Complex<F>; N]) -> Quotient<F>,
    (&columns, &sizes): (&[[&Block<f32>; 2]; N], &[F; N]),
    method: Method,
    [scale, offset]: [F; 2],
    estimates: &mut Block<F>,
) {
    for i in 0..BLOCK {
        let mut errors = [Complex::new(F::zero(), F::zero()); N];
        for n in 0..N {
            errors[n] = Complex::new(columns[n][0].at(i), columns[n][1].at(i)) * sizes[n];
        }
        estimates[i] = reading(errors).real_part(method) * scale - offset;
    }
}
