//! A grid as the coloured cells of a map, with the limit's contour.

use plotters::style::text_anchor::HPos;

use super::axis::Axis;
use super::colour_scale::ColourScale;
use super::contour::contour;
use super::drawing::{Drawing, Label, Spot};
use super::frame::Frame;
use super::legend::{Entry, Symbol, verdict_entries};
use super::theme::{LABEL_SIZE, MUTED, PAPER, UNDECIDED, text_width};
use crate::arrays::Mapped;
use crate::plot::data::grid::{Datum, Dimension, Grid, Points};
use crate::study::Verdict;

/// The most cells along a side. Beyond that a cell shows the worst of several points, or the
/// mean of several readings.
const CELLS: usize = 120;

/// The cells along one side of a map.
pub(crate) struct Side {
    pub(crate) scale: Axis,
    /// The levels in each cell.
    stride: usize,
    centres: Vec<f64>,
    /// One more than the centres.
    edges: Vec<f64>,
    is_numeric: bool,
}

impl Side {
    /// A few levels that no axis could hold apart, such as 0, 1 nW and 10 µW, get equal cells.
    fn new(dimension: &Dimension) -> Self {
        let (scale, count) = (Axis::along(dimension), dimension.len());
        let share = |level| scale.share(dimension.position(level));
        let is_crowded =
            count <= 16 && (1..count).any(|level| share(level) - share(level - 1) < 0.02);
        if count == 1 || is_crowded { Self::of(&dimension.as_names()) } else { Self::of(dimension) }
    }

    fn of(dimension: &Dimension) -> Self {
        let (scale, stride) = (Axis::along(dimension), dimension.len().div_ceil(CELLS));
        let middle = |first: usize| {
            scale.share(dimension.position((first + (first + stride).min(dimension.len()) - 1) / 2))
        };
        let centres: Vec<f64> = (0..dimension.len()).step_by(stride).map(middle).collect();
        let mut edges: Vec<f64> =
            centres.windows(2).map(|pair| (pair[0] + pair[1]) / 2.0).collect();
        let outer = |centre: Option<&f64>, edge: Option<&f64>| Some(2.0 * centre? - edge?);
        let first = outer(centres.first(), edges.first()).unwrap_or(0.0).min(0.0);
        let last = outer(centres.last(), edges.last()).unwrap_or(1.0).max(1.0);
        edges.insert(0, first);
        edges.push(last);
        let [centres, edges] =
            [centres, edges].map(|shares| shares.into_iter().map(|s| scale.value_at(s)).collect());
        let is_numeric = dimension.is_numeric();
        Self { scale: scale.padded([-first, last - 1.0]), stride, centres, edges, is_numeric }
    }

    /// Where the contour samples the cells. It runs between numbers and on to the edge, and keeps
    /// to the cell of a name.
    fn samples(&self) -> Vec<(f64, usize)> {
        let cells = 0..self.centres.len();
        match self.is_numeric {
            true => {
                let last = self.centres.len() - 1;
                let centres = cells.map(|cell| (self.centres[cell], cell));
                [(self.edges[0], 0)]
                    .into_iter()
                    .chain(centres)
                    .chain([(self.edges[last + 1], last)])
                    .collect()
            }
            false => cells
                .flat_map(|cell| [(self.edges[cell], cell), (self.edges[cell + 1], cell)])
                .collect(),
        }
    }
}

pub(crate) struct Cells {
    pub(crate) x: Side,
    pub(crate) y: Side,
    /// By row, then by column. `None` where the grid has no point.
    data: Vec<Vec<Option<Datum>>>,
    /// The limit that gives the cells their verdicts. Only one on the bound does.
    limit: Option<f64>,
}

impl Cells {
    pub(crate) fn of(grid: &Grid, limit: Option<f64>) -> Self {
        let (x, y) = (Side::new(&grid.x), Side::new(&grid.y));
        let mut data = vec![vec![None::<Datum>; x.centres.len()]; y.centres.len()];
        let mut counts = vec![vec![0.0; x.centres.len()]; y.centres.len()];
        for (&[row, column], &datum) in &grid.data {
            let [row, column] = [row / y.stride, column / x.stride];
            let (cell, count) = (&mut data[row][column], &mut counts[row][column]);
            *count += f64::from(datum.value.is_finite());
            *cell = Some(match *cell {
                Some(known) if grid.points != Points::Readings => known.worse(datum),
                Some(known) if !datum.value.is_finite() => known,
                Some(mean) if *count > 1.0 => {
                    Datum::exact(mean.value + (datum.value - mean.value) / *count)
                }
                _ => datum,
            });
        }
        Self { x, y, data, limit: limit.filter(|_| grid.value.is_bound) }
    }

    fn verdict(&self, datum: Datum) -> Option<Verdict> {
        datum.verdict(Some(self.limit?))
    }

    /// Whether a cell is too near the limit for the colour of either side.
    fn is_undecided(&self, datum: Datum) -> bool {
        self.verdict(datum) == Some(Verdict::Undecided)
    }

    pub(crate) fn has_undecided(&self) -> bool {
        self.data().any(|datum| self.is_undecided(datum))
    }

    /// Whether any cell has the colour of a missing value.
    pub(crate) fn has_gaps(&self) -> bool {
        self.data().any(|datum| !datum.value.is_finite() && !self.is_undecided(datum))
    }

    /// An entry for each verdict whose colour shows in one of these maps.
    pub(crate) fn verdict_entries(maps: &[Self]) -> Vec<Entry> {
        let verdicts = maps.iter().flat_map(|cells| {
            let is_coloured = |&datum: &Datum| datum.value.is_finite() || cells.is_undecided(datum);
            cells.data().filter(is_coloured).filter_map(|datum| cells.verdict(datum))
        });
        verdict_entries(verdicts, |_| Symbol::Patch)
    }

    /// Whether a cell stands for several points.
    pub(crate) fn are_merged(&self) -> bool {
        self.x.stride * self.y.stride > 1
    }

    /// Each cell's column and row, with what it shows.
    fn filled(&self) -> impl Iterator<Item = ([usize; 2], Datum)> {
        self.data.iter().enumerate().flat_map(|(row, cells)| {
            cells
                .iter()
                .enumerate()
                .filter_map(move |(column, cell)| Some(([column, row], (*cell)?)))
        })
    }

    pub(crate) fn data(&self) -> impl Iterator<Item = Datum> {
        self.filled().map(|(_, datum)| datum)
    }

    /// The middle of each cell, with what it shows.
    fn spots(&self, frame: &Frame) -> Vec<(Spot, Datum)> {
        let spot =
            |[column, row]: [usize; 2]| frame.spot(self.x.centres[column], self.y.centres[row]);
        self.filled().map(|(at, datum)| (spot(at), datum)).collect()
    }

    pub(crate) fn draw(&self, drawing: &mut Drawing, frame: &Frame, colours: &ColourScale) {
        for ([column, row], datum) in self.filled() {
            let corner =
                |side| frame.spot(self.x.edges[column + side], self.y.edges[row + 1 - side]);
            let colour =
                if self.is_undecided(datum) { UNDECIDED } else { colours.colour(datum.value) };
            drawing.fill([0, 1].mapped(corner), colour);
        }
        let mut rings: Vec<Spot> = Vec::new();
        for (at, datum) in self.spots(frame) {
            let is_clear =
                |ring: &Spot| (ring[0] - at[0]).abs().max((ring[1] - at[1]).abs()) > 12.0;
            if datum.has_failed_trials && datum.value.is_finite() && rings.iter().all(is_clear) {
                drawing.mark(Symbol::Ring, at, MUTED);
                rings.push(at);
            }
        }
    }

    /// The line on which the values, interpolated along `scale`, cross `limit`.
    pub(crate) fn contour(&self, frame: &Frame, scale: &Axis, limit: f64) -> Vec<[Spot; 2]> {
        let (columns, rows) = (self.x.samples(), self.y.samples());
        let xs: Vec<f64> = columns.iter().map(|at| frame.spot(at.0, self.y.edges[0])[0]).collect();
        let ys: Vec<f64> = rows.iter().map(|at| frame.spot(self.x.edges[0], at.0)[1]).collect();
        contour(&xs, &ys, |column, row| match self.data[rows[row].1][columns[column].1] {
            None => f64::NAN,
            Some(datum) if datum.value.is_nan() => f64::INFINITY,
            Some(datum) => scale.share(datum.value) - scale.share(limit),
        })
    }

    /// Writes "holds" and "fails" deep inside their regions, where a word stays clear of the `contour`.
    pub(crate) fn name_sides(&self, drawing: &mut Drawing, frame: &Frame, contour: &[[Spot; 2]]) {
        // The most cells of a side that are tried, as each is measured against all of the other side.
        const TRIED: usize = 500;
        // A word is about twice as wide as it needs height.
        const ASPECT: f64 = 2.0;
        let spots = self.spots(frame);
        let along = |&[from, to]: &[Spot; 2]| {
            (0..=8).map(move |step| {
                [0, 1].mapped(|i| from[i] + f64::from(step) / 8.0 * (to[i] - from[i]))
            })
        };
        let on_contour: Vec<Spot> = contour.iter().flat_map(along).collect();
        for verdict in [Verdict::Holds, Verdict::Fails] {
            let word = verdict.name();
            let (inside, others): (Vec<&(Spot, Datum)>, Vec<_>) =
                spots.iter().partition(|(_, datum)| self.verdict(*datum) == Some(verdict));
            let room = |[x, y]: Spot| {
                let sides = [
                    (x - frame.left) / ASPECT,
                    (frame.right - x) / ASPECT,
                    y - frame.top,
                    frame.bottom - y,
                ];
                let obstacles = others.iter().map(|(at, _)| at).chain(&on_contour);
                let distances = obstacles.map(|at| ((at[0] - x) / ASPECT).hypot(at[1] - y) - 6.0);
                distances.chain(sides).fold(f64::INFINITY, f64::min)
            };
            let middle = [(frame.left + frame.right) / 2.0, (frame.top + frame.bottom) / 2.0];
            // Of spots with equal room, the one nearest the middle.
            let merit = |at: Spot| room(at) - 0.01 * (at[0] - middle[0]).hypot(at[1] - middle[1]);
            let tried = inside.iter().step_by(1 + inside.len() / TRIED);
            let best = tried.map(|spot| (merit(spot.0), spot.0)).max_by(|a, b| a.0.total_cmp(&b.0));
            if let Some((_, at)) = best.filter(|best| room(best.1) > LABEL_SIZE) {
                let reach = [text_width(word, LABEL_SIZE) / 2.0 + 6.0, 0.75 * LABEL_SIZE];
                drawing.fill(
                    [-1.0, 1.0].mapped(|side| [0, 1].mapped(|i| at[i] + side * reach[i])),
                    PAPER,
                );
                drawing.label(Label::new(word, at, LABEL_SIZE, HPos::Center));
            }
        }
    }
}
