//! A model's random inputs, and their values for one block.

use super::{Block, Distribution, Reused};

/// An endless sequence of random numbers. Different streams are independent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Stream(u64);

impl Stream {
    /// The bit that all named streams have, so that they sort after the numbered ones.
    const NAMED: u64 = 1 << 63;

    /// The low bits of a named stream, which count the streams of one name.
    const PARTS: u64 = 0xff;

    pub(crate) const fn numbered(number: u8) -> Self {
        Self(number as u64)
    }

    /// The first stream of a name, which no other input of the model has any effect on.
    pub(crate) fn named(name: &str) -> Self {
        // FNV-1a, a hash that is the same on every machine and in every release.
        let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        let hash = name.bytes().chain([0; 4]).fold(0xcbf2_9ce4_8422_2325, mix);
        Self((hash | Self::NAMED) & !Self::PARTS)
    }

    /// Another stream of the same name.
    pub(crate) fn part(self, part: u8) -> Self {
        Self(self.0 + u64::from(part))
    }

    /// `None` for a named stream.
    #[inline]
    pub(super) fn number(self) -> Option<u8> {
        u8::try_from(self.0).ok()
    }

    pub(super) fn bits(self) -> u64 {
        self.0
    }
}

/// One random number of each trial.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Input {
    pub(crate) stream: Stream,
    pub(crate) distribution: Distribution,
}

impl Input {
    /// A small number that no other input has, if it is one of the inputs that hot loops look up.
    #[inline]
    fn code(self) -> Option<usize> {
        let shape = match self.distribution {
            Distribution::Normal => 0,
            Distribution::Uniform => 1,
            Distribution::Triangular => 2,
            Distribution::Arcsine | Distribution::Student(_) => return None,
        };
        Some(3 * usize::from(self.stream.number()?) + shape)
    }
}

/// The values of a model's inputs for one block of trials.
///
/// Single precision resolves a draw a thousand times more finely than 10⁹ trials can, and
/// doubles the speed of drawing.
#[derive(Clone)]
pub(crate) struct Draws {
    /// The column of each input, by its code.
    places: Vec<Option<u32>>,
    /// The inputs that have no code, sorted, each with its column.
    others: Vec<(Input, u32)>,
    columns: Reused<Block<f32>>,
    revision: u64,
}

impl Draws {
    /// All zero. `inputs` must be sorted.
    pub(super) fn new(inputs: &[Input]) -> Self {
        assert!(inputs.is_sorted());
        let codes = inputs.iter().filter_map(|input| input.code());
        let mut places = vec![None; codes.max().map_or(0, |last| last + 1)];
        let mut others = Vec::new();
        for (&input, column) in inputs.iter().zip(0..) {
            match input.code() {
                Some(code) => places[code] = Some(column),
                None => others.push((input, column)),
            }
        }
        Self { places, others, columns: Reused::new(inputs.len()), revision: 1 }
    }

    /// The draws of `input`; zeros if the model did not declare it.
    #[inline]
    pub(crate) fn of(&self, input: Input) -> &Block<f32> {
        let place = match input.code() {
            Some(code) => self.places.get(code).copied().flatten(),
            None => self.place_of_other(input.stream, input.distribution),
        };
        place.map_or(&Block::ZEROS, |column| &self.columns[column as usize])
    }

    // Given a whole `Input`, every caller would first copy it to memory, needed or not.
    #[inline(never)]
    fn place_of_other(&self, stream: Stream, distribution: Distribution) -> Option<u32> {
        let input = Input { stream, distribution };
        // Few streams serve several distributions, so the stream alone nearly finds the input.
        let first = self.others.partition_point(|other| other.0.stream < input.stream);
        let of_stream =
            self.others[first..].iter().take_while(|other| other.0.stream == input.stream);
        of_stream.copied().find(|other| other.0 == input).map(|other| other.1)
    }

    /// Changes whenever the values do, and is never 0, so that a model can cache against it.
    /// A model's workspace therefore serves one `Draws` only.
    pub(crate) fn revision(&self) -> u64 {
        self.revision
    }

    pub(super) fn columns(&self) -> &[Block<f32>] {
        &self.columns
    }

    pub(super) fn columns_mut(&mut self) -> &mut [Block<f32>] {
        self.revision += 1;
        &mut self.columns
    }
}
