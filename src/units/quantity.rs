//! Numbers with units: `50 nH`, `10 dBm`, `4k7`, `0,3 %`, `25-10j ohm`.

use num_complex::Complex64;

use super::number::{Decimal, Mark, is_minus, split_sign};
use super::trimmed;
use super::unit::{Conversion, Unit, prefix};
use crate::diagnostic::{Error, Result, nearest, quoted};

/// No capacitance of an RF circuit is more farads than this.
const LARGEST_IN_FARADS: f64 = 1e-3;

/// What stands in for a workbook's number if its format leaves its meaning in doubt.
pub(crate) const UNCLEAR_FORMAT: &str = "#UNCLEAR NUMBER FORMAT";

/// Some ways to write a unit, the likeliest first.
fn examples(unit: Unit) -> &'static [&'static str] {
    match unit {
        Unit::Hertz => &["GHz", "MHz", "kHz", "Hz"],
        Unit::Ohm => &["ohm", "kohm", "Mohm"],
        Unit::Siemens => &["mS", "S"],
        Unit::Henry => &["nH", "uH", "pH", "H"],
        Unit::Farad => &["pF", "nF", "fF", "F"],
        Unit::Second => &["ns", "ps", "s"],
        Unit::Metre => &["mm", "um", "cm", "m"],
        Unit::Watt => &["mW", "uW", "nW", "W", "dBm"],
        Unit::Decibel => &["dB"],
        Unit::Ratio => &["%", "ppm"],
        Unit::PowerRatio => &["%", "ppm", "dB"],
        Unit::Plain => &[],
    }
}

/// The spelling that `written` is probably a slip for. It keeps the written prefix and has as many
/// letters, because a guess at the prefix could be wrong by a factor of a billion.
fn intended(written: &str, unit: Unit) -> Option<String> {
    let (known, length) = (examples(unit), written.chars().count());
    let first = written.chars().next()?.to_string();
    let has_prefix = unit.takes_prefix() && length > 1 && prefix(&first).is_some();
    let unprefixed = known.iter().filter(|name| {
        !unit.takes_prefix()
            || matches!(unit.scale(name), Some(Conversion::Decimal(0) | Conversion::Level(_)))
    });
    let spellings =
        unprefixed.map(|name| format!("{}{name}", if has_prefix { &first } else { "" }));
    let fits = |name: &String| name.chars().count() == length && unit.scale(name).is_some();
    let spellings: Vec<String> = spellings.filter(fits).collect();
    nearest(written, spellings.iter().map(String::as_str)).map(Into::into)
}

/// The scale of a written unit, or an error that suggests the nearest.
pub(crate) fn scale(written: &str, unit: Unit) -> Result<Conversion> {
    unit.scale(written).ok_or_else(|| {
        let known = examples(unit);
        let remedy = match intended(written, unit) {
            _ if known.is_empty() => "write a plain number".into(),
            Some(near) => format!("did you mean {near}? It takes {}", known.join(", ")),
            None => format!("use {}", known.join(", ")),
        };
        Error::input(format!("the unit {} does not fit here", quoted(written)), remedy)
    })
}

/// The power of ten of a written unit that is no level in decibels.
pub(crate) fn decimal_scale(written: &str, unit: Unit) -> Result<i32> {
    match scale(written, unit)? {
        Conversion::Decimal(power) => Ok(power),
        Conversion::Level(_) | Conversion::Change => Err(Error::input(
            format!("the unit {} does not fit here", quoted(written)),
            format!("use {}", unit.symbol()),
        )),
    }
}

impl Conversion {
    /// A number in this scale, in base units.
    pub(crate) fn apply(self, number: Decimal<'_>, mark: Option<Mark>) -> Result<f64> {
        let value = match self {
            Self::Decimal(power) => number.value(power, mark)?,
            Self::Level(power) => 10f64.powf(number.value(0, mark)? / 10.0 + f64::from(power)),
            Self::Change => 10f64.powf(number.value(0, mark)? / 10.0) - 1.0,
        };
        let too_large =
            || Error::input("the number is too large", "check its exponent and its unit");
        if value.is_finite() { Ok(value) } else { Err(too_large()) }
    }
}

fn not_a_number(text: &str, unit: Unit) -> Error {
    let example = format!("1.5 {}", examples(unit).first().unwrap_or(&""));
    let remedy = if text.starts_with(UNCLEAR_FORMAT) {
        "give the cell a plain number format in the spreadsheet, and check the value that it then shows".into()
    } else if text.starts_with('#') {
        // As in #DIV/0!, which stands for a formula that has no value.
        "open the workbook in a spreadsheet, see that its formula has a value, and save it".into()
    } else {
        format!("write it like \"{}\"", example.trim())
    };
    Error::input(format!("{} is not a finite number", quoted(text)), remedy)
}

/// Rewrites the resistor code `4k7` as `4.7k`.
fn from_resistor_code(text: &str) -> Option<String> {
    let (whole, rest) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).filter(|&at| at > 0)?);
    let (letter, rest) = rest.split_at(rest.find(|c: char| c.is_ascii_digit())?);
    let (fraction, symbol) =
        rest.split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len()));
    let letter = if matches!(letter, "R" | "r") { "" } else { prefix(letter).map(|_| letter)? };
    Some(format!("{whole}.{fraction}{letter}{}", symbol.trim()))
}

/// A real quantity in base units. A bare number is in base units already, but a bare ratio
/// other than 0 is refused.
pub(crate) fn parse(text: &str, unit: Unit) -> Result<f64> {
    let text = trimmed(text);
    let rewritten = from_resistor_code(text).filter(|_| unit.takes_prefix());
    let (number, written) = Decimal::split(rewritten.as_deref().unwrap_or(text))
        .ok_or_else(|| not_a_number(text, unit))?;
    // SPICE writes 20 fF as 20f. The `f` of `1e-13f`, or of `20 f` under a heading, is the farad.
    let is_femto = unit == Unit::Farad
        && written == "f"
        && number.value(0, None).is_ok_and(|size| size.abs() > LARGEST_IN_FARADS);
    let value = match written.trim_start() {
        _ if is_femto => Conversion::Decimal(-15).apply(number, None),
        "" => Conversion::Decimal(0).apply(number, None),
        written => scale(written, unit).and_then(|scale| scale.apply(number, None)),
    };
    let value = value.map_err(|error| error.about(format_args!("in {}", quoted(text))))?;
    if unit.is_ratio() && written.is_empty() && value != 0.0 {
        return Err(Error::input(
            format!("the bare ratio {} is ambiguous", quoted(text)),
            format!("write \"{} %\" or \"{}\"", super::number::exact(value), unit.show(value)),
        ));
    }
    Ok(value)
}

/// An impedance in ohms: `50`, `25-10j ohm`, `(1 + j0.2) kohm`.
pub(crate) fn parse_impedance(text: &str) -> Result<Complex64> {
    const IMAGINARY: [char; 3] = ['j', 'J', 'i'];
    // A unit in words, such as kilohm, may have an i too.
    let real = parse(text, Unit::Ohm).map(Complex64::from);
    if real.is_ok() || !text.contains(IMAGINARY) {
        return real;
    }
    let malformed = || {
        Error::input(
            format!("{} is not an impedance", quoted(text)),
            "write it like \"25-10j ohm\"",
        )
    };
    let compact: String =
        text.chars().filter(|c| !c.is_whitespace() && !"()".contains(*c)).collect();
    let (real, rest) = match Decimal::split(&compact) {
        Some((real, rest)) if rest.starts_with(|c| c == '+' || is_minus(c)) => (Some(real), rest),
        _ => (None, compact.as_str()),
    };
    let (negative, rest) = split_sign(rest);
    let (imaginary, written) = match rest.strip_prefix(IMAGINARY) {
        Some(rest) => Decimal::split(rest),
        None => Decimal::split(rest)
            .and_then(|(number, rest)| Some((number, rest.strip_prefix(IMAGINARY)?))),
    }
    .ok_or_else(malformed)?;
    let scale = scale(written, Unit::Ohm)?;
    let re = real.map_or(Ok(0.0), |real| scale.apply(real, None))?;
    Ok(Complex64::new(re, scale.apply(imaginary, None)? * if negative { -1.0 } else { 1.0 }))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{assert_close, seeded};

    #[test]
    fn every_spelling_gives_the_same_bits() {
        let spellings: [(Unit, f64, &[&str]); 14] = [
            (
                Unit::Ohm,
                4700.0,
                &["4k7", "4.7 kΩ", "4,7 k\u{2126}", "4700 Ohm", "4 700 Ом", "4.7e3", "4,700.0"],
            ),
            (Unit::Ohm, -4.7, &["−4.7 ohm", "-4700 mohm", "\u{a0}–4,7\u{202f}OHMS"]),
            (Unit::Ohm, 4.7, &["4R7", "+4.7R"]),
            (Unit::Watt, 1e-7, &["0.1 uW", "0.1 µW", "0,1 μW", "100 нВт", "0.1 мкВт", "100n"]),
            (Unit::Watt, 0.01, &["10 dBm", "10 дБм", "-20 dBW", "10 mW", "10 мВт"]),
            (Unit::Hertz, 4.3e8, &["430 MHz", "430 mhz", "0.43GHZ", "430 МГц", "430_000_000"]),
            (Unit::Metre, 1e-4, &["0.1 mm", "0,1 MM", "100 µm", "0.01 cm", "1e-4 m", "0.1 мм"]),
            (Unit::Metre, 1.0, &["1 m", "1m", "1", "1000 mm"]),
            (Unit::Watt, 1e-3, &["1 milliwatt", "1000 MICROWATTS", "0 dB(mW)", "1 міліват"]),
            (
                Unit::Ohm,
                2e3,
                &["2 kilohm", "2 kilo-ohms", "2 kiloohm", "0.002 megohm", "0.002Meg", "0.002 MEGΩ"],
            ),
            (Unit::Farad, 3e-13, &["0.3 pF", "300 fF", "300f", "0.3p", "3e-13f", "3e-13 F"]),
            (Unit::Ratio, 0.003, &["0.3 %", "0,3%", "3000 ppm", ".3 %"]),
            (Unit::Ratio, 0.0, &["0", "0.0", "0 %"]),
            (Unit::Plain, 2e7, &["20M", "2e7", "20,000,000"]),
        ];
        for (unit, expected, texts) in spellings {
            for text in texts {
                assert_eq!(parse(text, unit), Ok(expected), "{text}");
            }
        }
        assert_close(parse("3.0103 dB", Unit::PowerRatio).unwrap(), 1.0, 1e-6);
    }

    #[test]
    fn doubtful_text_is_refused_by_its_cause() {
        for (text, unit, cause) in [
            ("0.3", Unit::Ratio, "\"0.3 %\" or \"30 %\""),
            ("1,000 ohm", Unit::Ohm, "ambiguous"),
            ("NaN", Unit::Ohm, "not a finite number"),
            ("1e999", Unit::Ohm, "too large"),
            ("1.2.3", Unit::Ohm, "not a number"),
            ("50 nF", Unit::Henry, "did you mean nH?"),
            ("10 ohn", Unit::Ohm, "did you mean ohm?"),
            ("1 Mohn", Unit::Ohm, "did you mean Mohm?"),
            ("1 Mgohm", Unit::Ohm, "use ohm, kohm, Mohm"),
            ("1 Thz.", Unit::Hertz, "use GHz"),
            ("3 dBn", Unit::Watt, "did you mean dBm?"),
            ("1 dB", Unit::Ratio, "use %, ppm"),
            ("10 20", Unit::Ohm, "does not fit"),
        ] {
            let error = parse(text, unit).unwrap_err().to_string();
            assert!(error.contains(cause), "{text}: {error}");
        }
    }

    #[test]
    fn impedances_take_either_order_of_j() {
        for text in ["25-10j ohm", "25 − j10 Ω", "(0.025-0.01i) kohm", "2.5e1-1e1j"] {
            assert_eq!(parse_impedance(text), Ok(Complex64::new(25.0, -10.0)), "{text}");
        }
        assert_eq!(parse_impedance("-j5"), Ok(Complex64::new(0.0, -5.0)));
        assert!(parse_impedance("5j+3").is_err());
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn shown_values_read_back(digits in -999_999_999i64..999_999_999, power in -25..10, unit in 0..11usize) {
            let (value, unit) = (format!("{digits}e{power}").parse().unwrap(), Unit::ALL[unit]);
            prop_assert_eq!(parse(&unit.show(value), unit), Ok(value));
        }

        #[test]
        fn any_text_gives_a_finite_value_or_an_error(text in "[-−+0-9.,_ eEjkRµмкВтΩİ%()dBm]{0,12}|\\PC{0,8}") {
            for unit in Unit::ALL {
                prop_assert!(parse(&text, unit).map_or(true, f64::is_finite));
            }
            prop_assert!(parse_impedance(&text).map_or(true, |z| z.is_finite()));
        }
    }
}
