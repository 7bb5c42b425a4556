//! Scrambled Sobol points in independent replicates, turned to face the output's gradient.

use fearless_simd::Simd;
use rand::Rng;
use sobol_burley::parts::{owen_scramble_rev, sobol_rev};

use super::block::SPAN;
use super::random::{Purpose, keyed};
use super::simd::vectorized;
use super::strip::Strip;
use super::{BLOCK, Block, Distribution, Draws, Input, ReusedBox, transforms};
use crate::arrays::array_from_fn;

/// Trial t belongs to replicate t mod 8. More replicates would give a steadier interval but
/// shorter sequences, and the gain over random draws grows with their length.
pub(super) const REPLICATES: usize = 8;

/// Student's t for 95 % and `REPLICATES` − 1 degrees of freedom.
pub(super) const STUDENT_T: f64 = 2.364_624;

/// Points that one replicate takes from a block.
const POINTS: usize = BLOCK / REPLICATES;

/// The crate's sequence ends here; a replicate goes on under a fresh scramble.
const SEQUENCE: u64 = 1 << 16;

/// The parts of a direction are rounded to one in this many.
const DIRECTION_STEPS: f64 = 4096.0;

/// One coordinate of the sequence.
struct Dimension {
    number: u32,
    distribution: Distribution,
    scrambles: [u32; REPLICATES],
    /// For a named stream, what shuffles the order of each replicate's points. Two names may fall
    /// on one dimension, and only a shuffle of their own keeps their draws independent.
    shuffles: Option<[u32; REPLICATES]>,
    // The sequence is linear over XOR, so these and a block's first point give all its points.
    offsets: [u32; POINTS],
}

impl Dimension {
    /// Dimension 0 is for no input: it leads, along the gradient.
    fn new(input: Option<Input>, seed: u64, lap: u64) -> Self {
        let (stream, number) = match input.map(|input| input.stream) {
            Some(stream) => (stream.bits() + 1, stream.number().map(|n| u32::from(n) + 1)),
            None => (0, Some(0)),
        };
        let mut source = keyed(seed, Purpose::Scrambling, stream, lap);
        let mut words = || array_from_fn(|_| source.next_u32());
        let (scrambles, shuffles) = (words(), number.is_none().then(words));
        let number = number.unwrap_or(0) % sobol_burley::NUM_DIMENSIONS;
        Self {
            number,
            distribution: input.map_or(Distribution::Normal, |input| input.distribution),
            scrambles,
            shuffles,
            offsets: array_from_fn(|point| sobol_rev((point as u32).reverse_bits(), number)),
        }
    }

    fn fill(&self, first_point: u32, column: &mut Block<f32>) {
        let first = sobol_rev(first_point.reverse_bits(), self.number);
        let (mut bits, mut scrambles) = (Block::default(), Block::default());
        for (point, offset) in self.offsets.iter().enumerate() {
            bits.as_chunks_mut().0[point] = [first ^ offset; REPLICATES];
            scrambles.as_chunks_mut().0[point] = self.scrambles;
        }
        if let Some(shuffles) = self.shuffles {
            // In dimension 0 a point's reversed bits are its index, which is what is shuffled.
            bits.update(|trial, index: u32| {
                owen_scramble_rev(index.reverse_bits(), shuffles[trial % REPLICATES]).reverse_bits()
            });
        }
        vectorized! {
            bits.update(|trial, bits| owen_scramble_rev(bits, scrambles[trial]).reverse_bits());
            match self.distribution {
                Distribution::Uniform => column.update(|trial, _| transforms::uniform(bits[trial])),
                Distribution::Triangular => column.update(|trial, _| transforms::triangular(bits[trial])),
                Distribution::Arcsine => column.update(|trial, _| transforms::arcsine(bits[trial])),
                Distribution::Normal => column.update(#[inline(always)] |trial, _| transforms::ordered_normal(bits[trial])),
                student @ Distribution::Student(_) => {
                    column.update(|trial, _| student.half_width(transforms::fine_uniform(bits[trial])) as f32);
                }
            }
        }
    }
}

/// The unit vector along an output's gradient in its normal inputs; zero if it has none.
///
/// It is rounded, so that outputs with nearly the same gradient get the same draws and can share
/// work. Any unit vector leaves the draws standard normal; a worse one only widens the interval.
pub(super) fn direction(inputs: &[Input], gradient: &[f64]) -> Vec<f32> {
    let usable = |(input, &slope): (&Input, &f64)| {
        if input.distribution == Distribution::Normal && slope.is_finite() { slope } else { 0.0 }
    };
    let exact = unit(inputs.iter().zip(gradient).map(usable).collect());
    let rounded = unit(exact.iter().map(|part| (part * DIRECTION_STEPS).round()).collect());
    rounded.into_iter().map(|part| part as f32).collect()
}

fn unit(mut vector: Vec<f64>) -> Vec<f64> {
    let length = vector.iter().map(|part| part * part).sum::<f64>().sqrt();
    if length > 0.0 {
        vector.iter_mut().for_each(|part| *part /= length);
    }
    vector
}

/// The points of one span, block after block.
pub(super) struct SobolSpan {
    next_point: u32,
    leading_dimension: Dimension,
    dimensions: Vec<Dimension>,
    leading: ReusedBox<Block<f32>>,
    points: Draws,
}

impl SobolSpan {
    pub(super) fn new(inputs: &[Input], seed: u64, span: u64) -> Self {
        let first = span * SPAN / REPLICATES as u64;
        let lap = first / SEQUENCE;
        let dimension = |&input: &Input| Dimension::new(Some(input), seed, lap);
        Self {
            next_point: (first % SEQUENCE) as u32,
            leading_dimension: Dimension::new(None, seed, lap),
            dimensions: inputs.iter().map(dimension).collect(),
            leading: ReusedBox::default(),
            points: Draws::new(inputs),
        }
    }

    pub(super) fn next_block(&mut self) {
        self.leading_dimension.fill(self.next_point, &mut self.leading);
        for (dimension, column) in self.dimensions.iter().zip(self.points.columns_mut()) {
            dimension.fill(self.next_point, column);
        }
        self.next_point += POINTS as u32;
    }

    /// Writes the block's points z with the sequence's first dimension w along `direction` d:
    /// z′ = z + (w − d·z) d. That is a rotation of (w, z), so z′ is standard normal still.
    pub(super) fn turn(&self, direction: &[f32], draws: &mut Draws) {
        vectorized!(simd => self.turn_with(simd, direction, draws.columns_mut()));
    }

    #[inline(always)]
    fn turn_with<S: Simd>(&self, simd: S, direction: &[f32], turned: &mut [Block<f32>]) {
        let points = self.points.columns();
        for first in (0..BLOCK).step_by(Strip::<S>::TRIALS) {
            let mut shift = Strip::load(simd, &self.leading, first);
            for (input, &d) in direction.iter().enumerate() {
                let z = Strip::load(simd, &points[input], first);
                shift.update(
                    #[inline(always)]
                    |n, shift| shift - z[n] * d,
                );
            }
            for (input, &d) in direction.iter().enumerate() {
                let mut z = Strip::load(simd, &points[input], first);
                z.update(
                    #[inline(always)]
                    |n, z| z + shift[n] * d,
                );
                z.store(&mut turned[input], first);
            }
        }
    }
}
