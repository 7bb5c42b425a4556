//! A model's random inputs, and their values for one block.

use super::{Block, Reused};

/// A distribution in standard form; the model scales it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Distribution {
    /// Mean 0, standard deviation 1.
    Normal,
    /// On ±1.
    #[default]
    Uniform,
    /// On ±1, with its peak at 0.
    Triangular,
}

impl Distribution {
    /// JCGM 100:2008, 4.3.7 and 4.3.9.
    pub(crate) fn standard_deviation(self) -> f64 {
        match self {
            Self::Normal => 1.0,
            Self::Uniform => 3f64.sqrt().recip(),
            Self::Triangular => 6f64.sqrt().recip(),
        }
    }
}

/// One random number of each trial.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Input {
    /// Selects the stream. Inputs with different streams are independent.
    pub(crate) stream: u8,
    pub(crate) distribution: Distribution,
}

impl Input {
    /// A small number that no other input has.
    fn code(self) -> usize {
        3 * usize::from(self.stream) + self.distribution as usize
    }
}

/// The values of a model's inputs for one block of trials.
///
/// Single precision resolves a draw a thousand times more finely than 10⁹ trials can, and
/// doubles the speed of drawing.
#[derive(Clone)]
pub(crate) struct Draws {
    /// The column of each input, by its code.
    places: Vec<Option<u16>>,
    columns: Reused<Block<f32>>,
    revision: u64,
}

impl Draws {
    /// All zero. `inputs` must be sorted.
    pub(super) fn new(inputs: &[Input]) -> Self {
        assert!(inputs.is_sorted());
        let mut places = vec![None; inputs.last().map_or(0, |input| input.code() + 1)];
        inputs.iter().zip(0..).for_each(|(input, column)| places[input.code()] = Some(column));
        Self { places, columns: Reused::new(inputs.len()), revision: 1 }
    }

    /// The draws of `input`; zeros if the model did not declare it.
    #[inline]
    pub(crate) fn of(&self, input: Input) -> &Block<f32> {
        let place = self.places.get(input.code()).copied().flatten();
        place.map_or(&Block::ZEROS, |column| &self.columns[usize::from(column)])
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
