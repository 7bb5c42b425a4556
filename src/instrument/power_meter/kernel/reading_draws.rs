//! The draws of one reading, for a block of trials.

use crate::instrument::sources::ErrorSources;
use crate::measurement::Reading;
use crate::monte_carlo::{Block, Draws};
use crate::scenario::spec::Source;

#[derive(Clone, Copy)]
pub(super) struct ReadingDraws<'a> {
    pub(super) sources: &'a ErrorSources,
    pub(super) reading: Reading,
    pub(super) draws: &'a Draws,
}

impl<'a> ReadingDraws<'a> {
    /// The draws of a source that takes `N` numbers each time; zeros if it is off.
    #[inline(always)]
    pub(super) fn parts<const N: usize>(&self, source: Source) -> [&'a Block<f32>; N] {
        std::array::from_fn(|part| match self.sources.is_on(source) {
            true => self.draws.of(self.sources.input_part(source, self.reading, part as u8)),
            false => &Block::ZEROS,
        })
    }

    /// The same for a source that takes one.
    #[inline(always)]
    pub(super) fn of(&self, source: Source) -> &'a Block<f32> {
        self.parts::<1>(source)[0]
    }
}
