//! Timestamps as seconds, and round times for an axis.

use toml::value::{Datetime, Offset};

use crate::arrays::Mapped;

const MINUTE: i64 = 60;
const HOUR: i64 = 60 * MINUTE;
const DAY: i64 = 24 * HOUR;

/// The most ticks along an axis of times.
const TICKS: f64 = 7.0;

/// What a column's timestamps state. With a date, seconds count from 1 March of the year 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Clock {
    TimeOfDay,
    Local,
    /// They have offsets, and are shown without them.
    Utc,
}

/// The days to a date of the Gregorian calendar. Years that begin in March have the leap day last,
/// and their months follow a pattern of 153 days in five.
fn day_number([year, month, day]: [i64; 3]) -> i64 {
    let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
    365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day - 1
}

/// The date of a [`day_number`], as `2026-03-01`.
fn date(days: i64) -> String {
    let has_begun = |year, month| day_number([year, month, 1]) <= days;
    let year = (0..=days / 365 + 1).rfind(|&year| has_begun(year, 1)).unwrap_or(0);
    let month = (1..=12).rfind(|&month| has_begun(year, month)).unwrap_or(1);
    format!("{year:04}-{month:02}-{:02}", days - day_number([year, month, 1]) + 1)
}

fn time_of_day(seconds: i64, shows_seconds: bool) -> String {
    let seconds = seconds.rem_euclid(DAY);
    let minute = format!("{:02}:{:02}", seconds / HOUR, seconds % HOUR / MINUTE);
    if shows_seconds { format!("{minute}:{:02}", seconds % MINUTE) } else { minute }
}

impl Clock {
    /// Reads `2026-03-01 09:30:00`, its other forms in RFC 3339, or the same with slashes.
    /// A date that does not begin with its year could be read in two ways, and is not.
    pub(crate) fn read(text: &str) -> Option<(Self, f64)> {
        let Datetime { date, time, offset } = text.replace('/', "-").parse().ok()?;
        let days = date.map(|on| day_number([on.year.into(), on.month.into(), on.day.into()]));
        let (clock, minutes_ahead) = match (days, offset) {
            (None, _) => (Self::TimeOfDay, 0),
            (_, None) => (Self::Local, 0),
            (_, Some(Offset::Z)) => (Self::Utc, 0),
            (_, Some(Offset::Custom { minutes })) => (Self::Utc, minutes.into()),
        };
        let within_day = time.map_or(0.0, |time| {
            let whole = HOUR * i64::from(time.hour) + MINUTE * i64::from(time.minute);
            let fraction = 1e-9 * f64::from(time.nanosecond.unwrap_or(0));
            whole as f64 + f64::from(time.second.unwrap_or(0)) + fraction
        });
        Some((clock, (DAY * days.unwrap_or(0) - MINUTE * minutes_ahead) as f64 + within_day))
    }

    /// The seconds of texts that are all timestamps of one kind. Times without a date must rise,
    /// as otherwise midnight may lie between them.
    pub(crate) fn read_all<'a>(
        texts: impl Iterator<Item = Option<&'a str>>,
    ) -> Option<(Self, Vec<f64>)> {
        let (clocks, seconds): (Vec<Self>, Vec<f64>) =
            texts.map(|text| Self::read(text?)).collect::<Option<_>>()?;
        let clock = *clocks.first()?;
        let is_clear = clock != Self::TimeOfDay || seconds.is_sorted();
        (is_clear && clocks.iter().all(|&other| other == clock)).then_some((clock, seconds))
    }

    /// What an axis names in the place of a unit.
    pub(crate) fn zone(self) -> &'static str {
        if self == Self::Utc { "UTC" } else { "" }
    }

    pub(crate) fn show(self, seconds: f64) -> String {
        let milliseconds = (1000.0 * seconds).round() as i64;
        let (seconds, fraction) = (milliseconds.div_euclid(1000), milliseconds.rem_euclid(1000));
        let time = match fraction {
            0 => time_of_day(seconds, seconds % MINUTE != 0),
            _ => format!("{}.{fraction:03}", time_of_day(seconds, true)),
        };
        match self {
            Self::TimeOfDay => time,
            _ if seconds % DAY == 0 && fraction == 0 => date(seconds.div_euclid(DAY)),
            _ => format!("{} {time}", date(seconds.div_euclid(DAY))),
        }
    }

    /// Round times between two ends. One that has a date gives it in a second line.
    pub(crate) fn ticks(self, [low, high]: [f64; 2]) -> Vec<(f64, String)> {
        let sexagesimal =
            [1, MINUTE].mapped(|unit| [1, 2, 5, 10, 15, 30].mapped(|count| count * unit));
        let hours = [1, 2, 3, 6, 12].mapped(|count| count * HOUR);
        let days = (0..20).map(|doublings| DAY << doublings);
        let mut steps = sexagesimal.into_iter().flatten().chain(hours).chain(days);
        let step = steps.find(|&step| step as f64 * TICKS >= high - low).unwrap_or(DAY << 20);
        let tick = |multiple: i64| {
            let seconds = multiple * step;
            let (day, time) = (seconds.div_euclid(DAY), time_of_day(seconds, step < MINUTE));
            let text = match self {
                Self::TimeOfDay => time,
                _ if step >= DAY => date(day),
                _ => format!("{time}\n{}", date(day)),
            };
            (seconds as f64, text)
        };
        ((low / step as f64).ceil() as i64..=(high / step as f64).floor() as i64)
            .map(tick)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn timestamps_are_as_far_apart_as_unix_time_says() {
        let seconds = |text| Clock::read(text).unwrap().1;
        let epoch = seconds("1970-01-01T00:00:00Z");
        // From `date -u -d TEXT +%s`.
        assert_eq!(seconds("2001-09-09T03:46:40+02:00") - epoch, 1e9);
        assert_eq!(seconds("2038/01/19 03:14:08") - epoch, 2f64.powi(31));
        for text in ["2024-02-29 23:59:59", "2100-03-01 00:01", "1999-12-31", "2000-01-01"] {
            assert_eq!(Clock::Local.show(seconds(text)), text);
        }
        assert!(Clock::read("01/02/2024").is_none());
        assert!(Clock::read_all(["23:59:00", "00:01:00"].map(Some).into_iter()).is_none());
    }
}
