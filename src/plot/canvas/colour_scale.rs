//! The colours of a map's values, and the bar that explains them.

use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

use super::axis::Axis;
use super::drawing::{Drawing, Label};
use super::frame::{Frame, thinned, widest_tick};
use super::theme::{INK, LABEL_SIZE, MARGIN, NO_VALUE, SMALL_SIZE, diverging, ramp, signed};
use crate::arrays::Mapped;
use crate::plot::data::quantity::Quantity;
use crate::units::number::{exact, rounded};

/// How many times the limit, or what fraction of it, takes the darkest colour.
const DARKEST_RATIO: f64 = 10.0;

/// Up to this many times the limit, the colours span just the values of the map.
const WIDEST_FITTED: f64 = 4.0;

#[derive(Clone, Copy)]
enum Palette {
    Rising,
    Signed,
    /// The hue of holding up to the limit, which lies this far along the axis, and of failing beyond.
    Parted(f64),
}

impl Palette {
    fn colour(self, share: f64) -> RGBColor {
        match self {
            Self::Rising => ramp(share),
            Self::Signed => signed(share),
            Self::Parted(limit) if share <= limit => {
                diverging(0.5 * share / limit.clamp(f64::EPSILON, 1.0).max(share))
            }
            Self::Parted(limit) => {
                let start = limit.clamp(0.0, 1.0 - f64::EPSILON);
                diverging((0.5 + 0.5 * (share - start) / (1.0 - start)).max(0.5f64.next_up()))
            }
        }
    }
}

pub(crate) struct ColourScale {
    pub(crate) axis: Axis,
    palette: Palette,
}

impl ColourScale {
    /// From the least value to the greatest, or centred on zero if they can differ in sign. A limit
    /// on the bound parts the colours into those of the verdicts.
    pub(crate) fn over(
        quantity: &Quantity,
        values: impl Iterator<Item = f64>,
        limit: Option<f64>,
    ) -> Self {
        let axis = Axis::over(quantity, values, false);
        if let Some(limit) = limit.filter(|_| quantity.is_bound) {
            // One huge bound must not squeeze the colours of those near the limit.
            if limit > 0.0 && axis.ends[1] > WIDEST_FITTED * limit {
                return Self::round_limit(quantity, limit);
            }
            return Self { palette: Palette::Parted(axis.share(limit)), axis };
        }
        let [low, high] = axis.ends;
        if quantity.is_signed || (low < 0.0 && high > 0.0) {
            let reach = high.max(-low);
            return Self {
                axis: Axis::linear(quantity, [-reach, reach]),
                palette: Palette::Signed,
            };
        }
        Self { axis, palette: Palette::Rising }
    }

    /// Logarithmic, with one hue within the limit and another beyond it.
    pub(crate) fn round_limit(quantity: &Quantity, limit: f64) -> Self {
        let mut axis = Axis::logarithmic(quantity, [limit / DARKEST_RATIO, limit * DARKEST_RATIO]);
        let number = |value: f64| exact(rounded(value, 3));
        let marks = [
            ("≤ ", 1.0 / DARKEST_RATIO),
            ("", 0.2),
            ("", 0.4),
            ("", 1.0),
            ("", 2.0),
            ("", 4.0),
            ("≥ ", DARKEST_RATIO),
        ];
        let tick = |(sign, factor)| (factor * limit, format!("{sign}{}", number(factor * limit)));
        axis.ticks = marks.map(tick).into();
        Self { axis, palette: Palette::Parted(0.5) }
    }

    pub(crate) fn colour(&self, value: f64) -> RGBColor {
        if value.is_finite() { self.palette.colour(self.axis.share(value)) } else { NO_VALUE }
    }

    /// The room that the bar takes on the right of a frame.
    pub(crate) fn width(&self) -> f64 {
        48.0 + widest_tick(&self.axis) + LABEL_SIZE
    }

    pub(crate) fn draw_bar(&self, drawing: &mut Drawing, frame: &Frame, limit: Option<f64>) {
        const STEPS: f64 = 76.0;
        let [left, right] = [14.0, 30.0].mapped(|offset| frame.right + offset);
        let height = |share: f64| frame.bottom + share * (frame.top - frame.bottom);
        for step in (0..STEPS as u32).map(f64::from) {
            drawing.fill(
                [[left, height((step + 1.0) / STEPS)], [right, height(step / STEPS)]],
                self.palette.colour((step + 0.5) / STEPS),
            );
        }
        let ticks =
            thinned(self.axis.clone(), frame.bottom - frame.top, |_| 1.2 * SMALL_SIZE).ticks;
        for (value, text) in ticks {
            let y = height(self.axis.share(value));
            drawing.line([[right, y], [right + 4.0, y]], INK, 1.0);
            drawing.label(Label::new(text, [right + 7.0, y], SMALL_SIZE, HPos::Left));
        }
        let share = limit.map(|limit| self.axis.share(limit));
        if let Some(share) = share.filter(|share| (0.0..=1.0).contains(share)) {
            drawing.contour(&[[left, right].mapped(|x| [x, height(share)])]);
        }
        drawing.label(frame.upright(&self.axis.label(), drawing.width - MARGIN - LABEL_SIZE / 2.0));
    }
}
