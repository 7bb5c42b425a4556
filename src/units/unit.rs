//! Units: their spellings, and how values are shown in them.

use num_complex::Complex64;

use super::number::{exact, rounded, shifted};

/// What a number measures. Values are held in base units, and ratios as fractions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    Hertz,
    Ohm,
    Siemens,
    Henry,
    Farad,
    Second,
    Metre,
    Watt,
    Decibel,
    /// Written with `%` or `ppm`.
    Ratio,
    /// A ratio of powers, which may also be written in dB.
    PowerRatio,
    Plain,
}

/// How a written unit relates to the base unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Conversion {
    /// The number times 10ⁿ.
    Decimal(i32),
    /// Decibels above 10ⁿ.
    Level(i32),
    /// Decibels of change: 10^(x/10) − 1.
    Change,
}

/// The power of ten of an SI prefix, in Latin, Greek or Cyrillic letters, or as SPICE spells it.
pub(super) fn prefix(text: &str) -> Option<i32> {
    Some(match text {
        "" => 0,
        "a" => -18,
        "f" | "ф" => -15,
        "p" | "P" | "п" | "П" => -12,
        "n" | "N" | "н" | "Н" => -9,
        "u" | "U" | "µ" | "μ" | "Μ" | "мк" | "МК" => -6,
        "m" | "м" => -3,
        "k" | "K" | "к" | "К" => 3,
        "M" | "М" | "Meg" | "meg" | "MEG" => 6,
        "G" | "g" | "Г" | "г" => 9,
        "T" | "Т" => 12,
        _ => return None,
    })
}

/// The prefixes as words, with their powers of ten. `kil` and `meg` stand before `ohm`.
const PREFIX_WORDS: [(&str, i32); 20] = [
    ("femto", -15),
    ("pico", -12),
    ("nano", -9),
    ("micro", -6),
    ("mikro", -6),
    ("milli", -3),
    ("centi", -2),
    ("kilo", 3),
    ("kil", 3),
    ("mega", 6),
    ("meg", 6),
    ("giga", 9),
    ("tera", 12),
    ("нано", -9),
    ("мікро", -6),
    ("микро", -6),
    ("мілі", -3),
    ("милли", -3),
    ("кіло", 3),
    ("кило", 3),
];

/// Decibels over a milliwatt and over a watt, in lower case. pint and astropy have their own
/// spellings, and a heading's unit comes without its closing brackets.
const DBM: [&str; 7] = ["dbm", "dbmw", "db(mw)", "db(mw", "decibelmilliwatt", "дбм", "дбмвт"];
const DBW: [&str; 5] = ["dbw", "db(w)", "db(w", "decibelwatt", "дбвт"];

impl Unit {
    /// The units that are looked for in a user's own column names. The metre is not among them, as
    /// a lone `m` is as often a prefix, a minute or a mean.
    pub(crate) const ALL: [Self; 11] = [
        Self::Hertz,
        Self::Ohm,
        Self::Siemens,
        Self::Henry,
        Self::Farad,
        Self::Second,
        Self::Watt,
        Self::Decibel,
        Self::Ratio,
        Self::PowerRatio,
        Self::Plain,
    ];

    /// The symbol, the suffix of a column's name, and every spelling in lower case.
    fn names(self) -> (&'static str, &'static str, &'static [&'static str]) {
        match self {
            Self::Hertz => ("Hz", "_hz", &["hz", "hertz", "гц"]),
            Self::Ohm => ("Ω", "_ohm", &["ω", "ohm", "ohms", "ом", "r"]),
            Self::Siemens => ("S", "_s", &["s", "siemens", "см"]),
            Self::Henry => ("H", "_h", &["h", "henry", "henries", "henrys", "гн"]),
            Self::Farad => ("F", "_f", &["f", "farad", "farads", "ф"]),
            Self::Second => ("s", "_s", &["s", "sec", "second", "seconds", "с"]),
            Self::Metre => ("m", "_m", &["m", "metre", "metres", "meter", "meters", "м"]),
            Self::Watt => ("W", "_w", &["w", "watt", "watts", "вт", "ват", "ватт"]),
            Self::Decibel => ("dB", "_db", &["db", "decibel", "decibels", "дб"]),
            Self::Ratio | Self::PowerRatio => {
                ("%", "_pct", &["%", "％", "pct", "percent", "per cent"])
            }
            Self::Plain => ("", "", &[]),
        }
    }

    pub(crate) fn symbol(self) -> &'static str {
        self.names().0
    }

    pub(crate) fn column_suffix(self) -> &'static str {
        self.names().1
    }

    pub(crate) fn is_ratio(self) -> bool {
        matches!(self, Self::Ratio | Self::PowerRatio)
    }

    /// Whether a value in base units is more likely a number that has lost its prefix than one of an
    /// RF bench: a frequency below 10 kHz, or a power of 1 W or more.
    pub(crate) fn is_unusual(self, value: f64) -> bool {
        match self {
            Self::Hertz => value < 1e4,
            Self::Watt => value >= 1.0,
            _ => false,
        }
    }

    pub(crate) fn takes_prefix(self) -> bool {
        !self.is_ratio() && !matches!(self, Self::Decibel | Self::Plain)
    }

    /// A value as columns hold it: per cent for a ratio, else the base unit.
    pub(crate) fn in_column(self, value: f64) -> f64 {
        shifted(value, if self.is_ratio() { 2 } else { 0 })
    }

    /// The value that a column's number stands for.
    pub(crate) fn of_column(self, number: f64) -> f64 {
        shifted(number, if self.is_ratio() { -2 } else { 0 })
    }

    /// The meaning of `text` as a way to write this unit. The symbol may be in any case, but `m`
    /// is milli and `M` mega, except in `mhz` and `MM`.
    pub(crate) fn scale(self, text: &str) -> Option<Conversion> {
        let lower = text.to_lowercase();
        let spellings = self.names().2;
        match (self, lower.as_str()) {
            (Self::Watt, word) if DBM.contains(&word) => Some(Conversion::Level(-3)),
            (Self::Watt, word) if DBW.contains(&word) => Some(Conversion::Level(0)),
            (Self::PowerRatio, "db" | "decibel" | "decibels" | "дб") => Some(Conversion::Change),
            (Self::Hertz, "mhz" | "мгц") if text == lower => Some(Conversion::Decimal(6)),
            (Self::Metre, "cm" | "см") => Some(Conversion::Decimal(-2)),
            (Self::Metre, "mm" | "мм") => Some(Conversion::Decimal(-3)),
            (Self::Decibel, word) => spellings.contains(&word).then_some(Conversion::Decimal(0)),
            (Self::Ratio | Self::PowerRatio | Self::Plain, "ppm") => Some(Conversion::Decimal(-6)),
            (Self::Plain, "%" | "percent") => Some(Conversion::Decimal(-2)),
            (Self::Ratio | Self::PowerRatio, word) => {
                spellings.contains(&word).then_some(Conversion::Decimal(-2))
            }
            _ => {
                let splits = text.char_indices().take(4).map(|(at, _)| text.split_at(at));
                let mut named =
                    splits.filter(|(_, symbol)| spellings.contains(&&*symbol.to_lowercase()));
                named
                    .find_map(|(start, _)| prefix(start.trim_end()))
                    .or_else(|| prefix(text))
                    .or_else(|| self.prefix_in_words(&lower))
                    .map(Conversion::Decimal)
            }
        }
    }

    /// The power of ten of a unit in words, such as `milliwatts` or `kilo-ohm`.
    fn prefix_in_words(self, lower: &str) -> Option<i32> {
        PREFIX_WORDS.iter().find_map(|&(word, power)| {
            let name = lower.strip_prefix(word)?.trim_start_matches([' ', '-']);
            // With a symbol of one letter, `micros` would be microsiemens.
            (name.chars().count() > 1 && self.names().2.contains(&name)).then_some(power)
        })
    }

    /// The power of ten in which to show values of this `size`, and the unit's symbol at it.
    pub(crate) fn shown_at(self, size: f64) -> (i32, String) {
        const PREFIXES: [&str; 10] = ["f", "p", "n", "µ", "m", "", "k", "M", "G", "T"];
        // Engineers write 0.17 Ω, not 170 mΩ.
        let unprefixed = self == Self::Ohm && (0.01..1.0).contains(&size.abs());
        if !self.takes_prefix() || !size.is_normal() || unprefixed {
            return (if self.is_ratio() { -2 } else { 0 }, self.symbol().into());
        }
        let step = ((size.abs().log10() + 1e-12) / 3.0).floor().clamp(-5.0, 4.0) as i32;
        (3 * step, format!("{}{}", PREFIXES[(step + 5) as usize], self.symbol()))
    }

    /// A value with its unit and all its digits: `50 nH`. It reads back as the same value.
    pub(crate) fn show(self, value: f64) -> String {
        let (power, symbol) = self.shown_at(value);
        // Moving the point of a 17-digit number may change its last bit.
        let (power, symbol) = if shifted(shifted(value, -power), power) == value {
            (power, symbol)
        } else {
            self.shown_at(0.0)
        };
        format!("{} {symbol}", exact(shifted(value, -power))).trim_end().into()
    }

    /// A value with its unit, to `digits` significant digits.
    pub(crate) fn show_rounded(self, value: f64, digits: usize) -> String {
        self.show(rounded(value, digits))
    }
}

/// A complex number as `25-10j`.
pub(crate) fn show_complex(value: Complex64) -> String {
    match value.im {
        0.0 => exact(value.re),
        im => {
            format!("{}{}{}j", exact(value.re), if im < 0.0 { '-' } else { '+' }, exact(im.abs()))
        }
    }
}
