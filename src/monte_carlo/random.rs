//! Pseudo-random draws: for each input and span, eight xoshiro256++ generators side by side.

use fearless_simd::{prelude::*, u32x16, u64x8};
use rand::rngs::ChaCha8Rng;
use rand::{Rng, SeedableRng};

use super::simd::vectorized;
use super::{BLOCK, Block, Distribution, Draws, Input, ReusedBox, Scanned, transforms};
use crate::arrays::Mapped;

/// The independent uses of one seed.
#[derive(Clone, Copy)]
pub(super) enum Purpose {
    Scrambling,
    Trials,
    /// The second sample of a sensitivity analysis.
    Resampling,
    Bootstrap,
}

/// A generator at the `index`th run of 64 words in its own stream. ChaCha can seek, so threads
/// and shards reach any span at once.
pub(super) fn keyed(seed: u64, purpose: Purpose, stream: u64, index: u64) -> ChaCha8Rng {
    let mut generator = ChaCha8Rng::seed_from_u64(seed);
    generator.set_stream(((purpose as u64) << 16) ^ stream);
    generator.set_word_pos(u128::from(index) * 64);
    generator
}

/// xoshiro256++ (Blackman and Vigna, *ACM TOMS* 47(4), 2021) in eight lanes.
struct Lanes([[u64; 8]; 4]);

/// The state of [`Lanes`] while it is in the processor's registers.
struct Running<S: Simd>([u64x8<S>; 4]);

impl<S: Simd> Running<S> {
    #[inline(always)]
    fn write_next(&mut self, words: &mut [u32; 16]) {
        let [a, b, c, d] = &mut self.0;
        let sum = *a + *d;
        (((sum << 23) | (sum >> 41)) + *a).bitcast::<u32x16<S>>().store_slice(words);
        let shifted = *b << 17;
        *c ^= *a;
        *d ^= *b;
        *b ^= *c;
        *a ^= *d;
        *c ^= shifted;
        *d = (*d << 45) | (*d >> 19);
    }
}

impl Lanes {
    #[inline(always)]
    fn start<S: Simd>(&self, simd: S) -> Running<S> {
        Running(self.0.mapped(
            #[inline(always)]
            |words| u64x8::from_slice(simd, &words),
        ))
    }

    #[inline(always)]
    fn stop<S: Simd>(&mut self, running: Running<S>) {
        self.0 = running.0.mapped(
            #[inline(always)]
            |words| *words,
        );
    }

    #[inline(always)]
    fn fill<S: Simd>(&mut self, simd: S, bits: &mut Block<u32>) {
        let mut running = self.start(simd);
        for words in bits.as_chunks_mut().0 {
            running.write_next(words);
        }
        self.stop(running);
    }

    fn fill_alone(&mut self, bits: &mut Block<u32>) {
        vectorized!(simd => self.fill(simd, bits));
    }

    /// Fills a block from each of two streams. Each step of a stream waits for the one before, so
    /// they take turns, where the processor has registers for both.
    #[inline(always)]
    fn fill_both<S: Simd>(
        &mut self,
        simd: S,
        other: &mut Self,
        [bits, others]: &mut [Block<u32>; 2],
    ) {
        if !f32::fits_one_register::<S>() {
            self.fill(simd, bits);
            return other.fill(simd, others);
        }
        let (mut first, mut second) = (self.start(simd), other.start(simd));
        for (step, words) in bits.as_chunks_mut().0.iter_mut().enumerate() {
            first.write_next(words);
            second.write_next(&mut others.as_chunks_mut().0[step]);
        }
        self.stop(first);
        other.stop(second);
    }
}

/// The draws of one span, block after block.
pub(super) struct RandomSpan {
    streams: Vec<(Distribution, Lanes)>,
    /// Scratch, which need not be cleared for each block.
    bits: ReusedBox<[Block<u32>; 2]>,
}

impl RandomSpan {
    pub(super) fn new(inputs: &[Input], seed: u64, purpose: Purpose, span: u64) -> Self {
        let stream = |input: &Input| {
            let mut source = keyed(seed, purpose, input.stream.bits(), span);
            let mut lanes = Lanes([[0; 8]; 4]);
            lanes.0.as_flattened_mut().fill_with(|| source.next_u64());
            (input.distribution, lanes)
        };
        Self { streams: inputs.iter().map(stream).collect(), bits: ReusedBox::default() }
    }

    pub(super) fn next_block(&mut self, draws: &mut Draws) {
        let (bits, columns) = (&mut *self.bits, draws.columns_mut());
        for (number, pair) in self.streams.chunks_mut(2).enumerate() {
            match pair {
                [(_, one), (_, other)] => vectorized!(simd => one.fill_both(simd, other, bits)),
                _ => pair[0].1.fill_alone(&mut bits[0]),
            }
            for (n, (distribution, lanes)) in pair.iter_mut().enumerate() {
                let (bits, column) = (&mut bits[n], &mut columns[2 * number + n]);
                if let Distribution::Student(freedom) = *distribution {
                    let radial = bits.clone();
                    lanes.fill_alone(bits);
                    column.update(|i, _| transforms::student(freedom.get(), radial[i], bits[i]));
                } else {
                    shape_block(*distribution, bits, column);
                }
            }
        }
    }
}

/// For the distributions that take one word for each draw.
fn shape_block(distribution: Distribution, bits: &Block<u32>, column: &mut Block<f32>) {
    const HALF: usize = BLOCK / 2;
    vectorized!(match distribution {
        Distribution::Uniform => column.update(|trial, _| transforms::uniform(bits[trial])),
        Distribution::Triangular => column.update(|trial, _| transforms::triangular(bits[trial])),
        Distribution::Arcsine => column.update(|trial, _| transforms::arcsine(bits[trial])),
        Distribution::Normal | Distribution::Student(_) => {
            // As one loop, its chain of operations is too long for the processor to overlap.
            for i in 0..HALF {
                column[i] = transforms::exponential(bits[i]);
            }
            for i in 0..HALF {
                (column[i], column[i + HALF]) =
                    transforms::normal_pair(column[i], bits[i], bits[i + HALF]);
            }
        }
    });
}

#[cfg(test)]
mod tests {
    use rand::rngs::Xoshiro256PlusPlus;

    use super::*;

    #[test]
    fn each_lane_is_the_xoshiro_of_the_rand_crate() {
        let state: [[u64; 8]; 4] = std::array::from_fn(|word| {
            std::array::from_fn(|lane| (7 + word as u64).pow(9 + lane as u32))
        });
        // The stream goes on as the first of two, then as the second, and then alone.
        let (mut lanes, mut other) = (Lanes(state), Lanes([[1; 8]; 4]));
        let [mut first, mut second, mut third]: [[Block<u32>; 2]; 3] = Default::default();
        vectorized!(simd => lanes.fill_both(simd, &mut other, &mut first));
        vectorized!(simd => other.fill_both(simd, &mut lanes, &mut second));
        lanes.fill_alone(&mut third[0]);
        for lane in 0..8 {
            let seed = state.map(|word| word[lane].to_le_bytes());
            let mut expected =
                Xoshiro256PlusPlus::from_seed(seed.as_flattened().try_into().unwrap());
            for words in
                [&first[0], &second[1], &third[0]].into_iter().flat_map(|bits| bits.chunks(16))
            {
                let found = u64::from(words[2 * lane]) | u64::from(words[2 * lane + 1]) << 32;
                assert_eq!(found, expected.next_u64());
            }
        }
    }
}
