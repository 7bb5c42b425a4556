//! An axis: its range, whether it is logarithmic, its ticks and its label.

use crate::arrays::Mapped;
use crate::plot::data::grid::{Coordinates, Dimension};
use crate::plot::data::quantity::{Notation, Quantity, Scale, dbm, show_dbm, typeset, watts};
use crate::plot::data::range::Range;
use crate::plot::data::regrid::is_within;
use crate::units::Unit;
use crate::units::number::{exact, rounded, shifted};

/// Values that span more than this ratio get a logarithmic axis.
const LOG_FROM_RATIO: f64 = 15.0;

/// An axis that spans less than this ratio gains little by being logarithmic.
const LEAST_LOG_RATIO: f64 = 5.0;

/// The room between 0 and the least value of a logarithmic axis, as a share of the values' span.
const ROOM_FOR_ZERO: f64 = 0.2;

/// A result below this share of the largest is 0 but for rounding errors.
const ROUNDING: f64 = 1e-9;

#[derive(Clone, Debug)]
pub(crate) struct Axis {
    pub(crate) ends: [f64; 2],
    is_log: bool,
    /// On a logarithmic axis, the value at which 0 is drawn.
    zero_at: Option<f64>,
    /// Whether its ticks are names, which cannot be told from their neighbours.
    pub(crate) has_names: bool,
    /// What it shows, in words.
    pub(crate) name: String,
    /// The unit of its ticks, unless each has its own.
    symbol: String,
    /// A tick's text may have two lines.
    pub(crate) ticks: Vec<(f64, String)>,
}

/// 1, 2 or 5 times a power of ten, which parts `span` into about `count` steps.
pub(crate) fn round_step(span: f64, count: f64) -> f64 {
    let decade = 10f64.powf((span / count).log10().floor());
    let step = [1.0, 2.0, 5.0].into_iter().find(|step| step * decade * count >= span);
    step.unwrap_or(10.0) * decade
}

/// Whether these rising, positive levels are spaced so that a logarithmic axis suits them: they span
/// decades and crowd at the low end, or they fill the logarithm far more evenly than the line.
fn suits_logarithm(levels: &[f64]) -> bool {
    let (&[low, .., high], middle) = (levels, levels.len().saturating_sub(1) / 2) else {
        return false;
    };
    let unevenness = |transform: fn(f64) -> f64| {
        let share =
            |level: f64| (transform(level) - transform(low)) / (transform(high) - transform(low));
        let even = (0..levels.len()).map(|rank| rank as f64 / (levels.len() - 1) as f64);
        levels.iter().zip(even).map(|(&level, even)| (share(level) - even).abs()).sum::<f64>()
    };
    (high > LOG_FROM_RATIO * low && levels[middle] < 0.25 * high)
        || (levels.len() >= 5
            && high >= 2.0 * low
            && unevenness(f64::ln) < 0.4 * unevenness(|level| level))
}

impl Axis {
    /// A logarithmic axis over `ends`. With `has_zero`, 0 gets a place of its own below them.
    fn logarithmic_over(quantity: &Quantity, [low, high]: [f64; 2], has_zero: bool) -> Self {
        let [low, high] = if low < high { [low, high] } else { [low / 2.0, 2.0 * high] };
        let zero_at = has_zero.then(|| low / (high / low).powf(ROOM_FOR_ZERO).max(2.0));
        Self::logarithmic(quantity, [zero_at.unwrap_or(low), high]).with_zero_at(zero_at, low)
    }

    /// Puts the tick 0 at `zero_at`, and takes away the others that lie below `least`.
    fn with_zero_at(mut self, zero_at: Option<f64>, least: f64) -> Self {
        if let Some(zero_at) = zero_at {
            self.ticks.retain(|tick| tick.0 >= 0.999 * least);
            self.ticks.insert(0, (zero_at, "0".into()));
        }
        Self { zero_at, ..self }
    }

    fn new(quantity: &Quantity, symbol: &str, ends: [f64; 2], ticks: Vec<(f64, String)>) -> Self {
        let (name, symbol) = (quantity.name.clone(), symbol.into());
        Self { ends, is_log: false, zero_at: None, has_names: false, name, symbol, ticks }
    }

    /// Its name and its unit. A name that the user wrote may end in that unit already.
    pub(crate) fn label(&self) -> String {
        let before_symbol = self.name.trim_end_matches([')', ']', ' ']).strip_suffix(&self.symbol);
        let has_symbol = before_symbol.is_some_and(|start| start.ends_with([' ', '(', '[', '/']));
        match has_symbol || self.symbol.is_empty() {
            true => self.name.clone(),
            false => format!("{} ({})", self.name, self.symbol).trim_start().into(),
        }
    }

    pub(crate) fn linear(quantity: &Quantity, [mut low, mut high]: [f64; 2]) -> Self {
        if let Notation::Time(clock) = quantity.notation {
            let ends = if high - low < 1.0 { [low - 1.0, high + 1.0] } else { [low, high] };
            return Self::new(quantity, clock.zone(), ends, clock.ticks(ends));
        }
        let size = low.abs().max(high.abs());
        if high - low <= 1e-9 * size || size < 1e-100 {
            let reach = if size < 1e-100 { 1.0 } else { 0.1 * size };
            (low, high) = (low - reach, high + reach);
        }
        // No one counts time in kiloseconds.
        let typical =
            if quantity.unit == Unit::Second { (0.9 * size).min(1.0) } else { 0.9 * size };
        let (power, symbol) = quantity.unit.shown_at(typical);
        let (power, step) =
            (if quantity.unit.is_ratio() { 0 } else { power }, round_step(high - low, 7.0));
        let multiples = (low / step - 1e-6).ceil() as i64..=(high / step + 1e-6).floor() as i64;
        let tick = |multiple: i64| {
            let value = rounded(multiple as f64 * step, 12);
            (value, typeset(shifted(value, -power)))
        };
        Self::new(quantity, &symbol, [low, high], multiples.map(tick).collect())
    }

    pub(crate) fn logarithmic(quantity: &Quantity, ends: [f64; 2]) -> Self {
        if quantity.notation == Notation::Dbm {
            let levels = Self::linear(&Quantity::new("", Unit::Decibel), ends.mapped(dbm));
            let ticks =
                levels.ticks.into_iter().map(|(level, text)| (watts(level), text)).collect();
            return Self {
                is_log: true,
                ..Self::new(quantity, "dBm", levels.ends.mapped(watts), ticks)
            };
        }
        if ends[1] < LEAST_LOG_RATIO * ends[0] {
            // Too few of 1, 2 and 5 lie within it, so it has the ticks of a linear axis.
            return Self { is_log: true, ..Self::linear(quantity, ends) };
        }
        let [first, last] = ends.mapped(|end| end.log10().floor() as i32);
        let widest = if quantity.notation == Notation::Both { 99.0 } else { 2000.0 };
        let factors: &[f64] = if ends[1] / ends[0] < widest { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let stride = 1 + (last - first) / 9;
        let values = (first..=last + 1)
            .filter(|power| power % stride == 0)
            .flat_map(|power| factors.iter().map(move |&factor| shifted(factor, power)))
            .filter(|value| (ends[0] * 0.999..ends[1] * 1.001).contains(value));
        // No one prefix suits several decades, so each tick carries its own.
        let has_prefixes = quantity.unit.takes_prefix();
        let text = |value| match quantity.notation {
            Notation::Both => {
                format!("{}\n{}", quantity.show_to(value, 4), show_dbm(watts(dbm(value).round())))
            }
            _ if has_prefixes => quantity.show(value),
            _ => exact(value),
        };
        let tick = |value| (value, text(value));
        let symbol = if has_prefixes { "" } else { quantity.unit.symbol() };
        Self { is_log: true, ..Self::new(quantity, symbol, ends, values.map(tick).collect()) }
    }

    /// The axis of a swept column: logarithmic if its levels are spaced that way.
    pub(crate) fn along(dimension: &Dimension) -> Self {
        let Coordinates::Numbers(numbers) = &dimension.levels else {
            let ticks = (0..).map(f64::from).zip(dimension.labels());
            let ends = [-0.5, dimension.len() as f64 - 0.5];
            return Self {
                has_names: true,
                ..Self::new(&dimension.quantity, "", ends, ticks.collect())
            };
        };
        let (quantity, [low, high]) =
            (&dimension.quantity, [numbers[0], numbers[numbers.len() - 1]]);
        let positive = &numbers[numbers.partition_point(|&number| number <= 1e-100)..];
        let is_log = match (quantity.scale, quantity.notation) {
            (_, Notation::Time(_)) => false,
            (Some(scale), _) => scale == Scale::Log,
            (None, Notation::Dbm) => true,
            (None, Notation::Both) if high > LEAST_LOG_RATIO * low => true,
            (None, _) => low >= 0.0 && suits_logarithm(positive),
        };
        match positive.first().filter(|_| is_log) {
            Some(&least) => Self::logarithmic_over(quantity, [least, high], least > low),
            None => Self::linear(quantity, [low, high]),
        }
    }

    /// The axis of results: logarithmic if they span decades. `from_zero` starts a linear one there.
    pub(crate) fn over(
        quantity: &Quantity,
        values: impl Iterator<Item = f64>,
        from_zero: bool,
    ) -> Self {
        let mut values = Vec::from_iter(values.filter(|value| value.is_finite()));
        values.sort_by(f64::total_cmp);
        let (Some(&low), Some(&high)) = (values.first(), values.last()) else {
            return Self::linear(quantity, [0.0, 1.0]);
        };
        let positive =
            &values[values.partition_point(|&value| value <= (ROUNDING * high).max(1e-100))..];
        let has_zero = positive.len() < values.len();
        let least = positive.first().copied().filter(|&least| match quantity.scale {
            Some(scale) => scale == Scale::Log,
            // A line that rises from 0 spans any ratio, so with a 0 most values must be small.
            None if has_zero => low >= 0.0 && positive[positive.len() / 2] < 0.1 * high,
            None => high > LOG_FROM_RATIO * least,
        });
        match least {
            Some(least) => Self::logarithmic_over(quantity, [least, high], has_zero),
            None if from_zero && low >= 0.0 => Self::linear(quantity, [0.0, high]),
            None => Self::linear(quantity, [low, high]),
        }
    }

    /// The same axis of `quantity` between the ends that the user gave, if any.
    pub(crate) fn within(self, range: Option<Range>, quantity: &Quantity) -> Self {
        let Some(Range { ends: [low, high], notation }) = range.filter(|_| !self.has_names) else {
            return self;
        };
        let quantity = Quantity { notation, ..quantity.clone() };
        let is_log = match quantity.scale {
            Some(scale) => scale == Scale::Log,
            None => {
                notation == Notation::Dbm
                    || (self.is_log && low > 1e-100 && high > LEAST_LOG_RATIO * low)
            }
        };
        match is_log {
            true if low > 1e-100 => Self::logarithmic(&quantity, [low, high]),
            true => {
                let least = self.least_positive().min(high / 10.0);
                Self::logarithmic_over(&quantity, [least, high], true)
            }
            false => Self::linear(&quantity, [low, high]),
        }
    }

    /// The least value that a logarithmic axis has a place for, but for 0.
    fn least_positive(&self) -> f64 {
        let ticks = self.zero_at.and(self.ticks.get(1));
        ticks.map_or(self.ends[0], |tick| tick.0)
    }

    /// The same axis of `quantity`, with ticks in the room that padding gave it.
    pub(crate) fn reticked(self, quantity: &Quantity) -> Self {
        if self.is_log {
            Self::logarithmic(quantity, self.ends).with_zero_at(self.zero_at, self.least_positive())
        } else {
            Self::linear(quantity, self.ends)
        }
    }

    /// Whether a value lies between its ends.
    pub(crate) fn holds(&self, value: f64) -> bool {
        is_within(self.place_of(value), self.ends)
    }

    /// The value at which a value is drawn, which differs only for a 0 among decades.
    fn place_of(&self, value: f64) -> f64 {
        self.zero_at.filter(|zero_at| value.abs() < 1e-3 * zero_at).unwrap_or(value)
    }

    fn transformed(&self, value: f64) -> f64 {
        if self.is_log { self.place_of(value).max(0.0).ln() } else { value }
    }

    /// How far along the axis a value lies: 0 to 1 between its ends.
    pub(crate) fn share(&self, value: f64) -> f64 {
        let [low, high] = self.ends.mapped(|end| self.transformed(end));
        (self.transformed(value) - low) / (high - low)
    }

    /// The value that lies `share` of the way along.
    pub(crate) fn value_at(&self, share: f64) -> f64 {
        let [low, high] = self.ends.mapped(|end| self.transformed(end));
        let value = low + share * (high - low);
        if self.is_log { value.exp() } else { value }
    }

    /// The same axis, stretched to hold these values.
    pub(crate) fn reaching(self, [low, high]: [f64; 2]) -> Self {
        Self { ends: [self.ends[0].min(low), self.ends[1].max(high)], ..self }
    }

    /// The same axis with room beyond each end, as a share of its length.
    pub(crate) fn padded(self, [below, above]: [f64; 2]) -> Self {
        let ends = [self.value_at(-below), self.value_at(1.0 + above)];
        self.reaching(ends)
    }
}
