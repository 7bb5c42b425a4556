//! The draws of one reading, for a block of trials.

use crate::instrument::power_meter::stated_errors::Effect;
use crate::instrument::sources::ErrorSources;
use crate::measurement::{Arm, Reading};
use crate::monte_carlo::{Block, Draws};
use crate::scenario::spec::Source;

#[derive(Clone, Copy)]
pub(super) struct ReadingDraws<'a> {
    pub(super) sources: &'a ErrorSources,
    pub(super) reading: Reading,
    pub(super) draws: &'a Draws,
}

impl<'a> ReadingDraws<'a> {
    /// Those of an arm's forward and reverse reading.
    #[inline(always)]
    pub(super) fn of_arm(sources: &'a ErrorSources, arm: Arm, draws: &'a Draws) -> [Self; 2] {
        let [forward, reverse] = arm.readings();
        [Self { sources, reading: forward, draws }, Self { sources, reading: reverse, draws }]
    }

    /// The draws of a source that takes `N` numbers each time; zeros if it is off.
    #[inline(always)]
    pub(super) fn parts<const N: usize>(&self, source: Source) -> [&'a Block<f32>; N] {
        let mut parts = [&Block::ZEROS; N];
        if self.sources.is_on(source) {
            for (part, block) in (0..).zip(&mut parts) {
                *block = self.draws.of(self.sources.input_part(source, self.reading, part));
            }
        }
        parts
    }

    /// Each stated error that touches the reading, with its draws.
    pub(super) fn stated(self) -> impl Iterator<Item = (Effect, &'a Block<f32>)> {
        let errors = self.sources.stated.iter().filter(move |error| error.touches(self.reading));
        errors.map(move |error| (Effect::of(error), self.draws.of(error.input(self.reading))))
    }

    /// The draws of a source that takes one number each time.
    #[inline(always)]
    pub(super) fn of(&self, source: Source) -> &'a Block<f32> {
        self.parts::<1>(source)[0]
    }
}
