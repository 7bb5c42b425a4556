//! The option line, which says how to read the numbers.
//!
//! Source: IBIS Open Forum, *Touchstone File Format Specification*, versions 2.0 and 2.1.

use num_complex::Complex64;

use super::PORT_LIMIT;
use crate::diagnostic::{Error, Result, quoted};
use crate::units::number::field;
use crate::units::quantity::parse_impedance;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Parameter {
    S,
    Z,
    Y,
    H,
    G,
}

impl Parameter {
    /// Whether the matrix multiplies the current at a port, and not its voltage.
    pub(super) fn takes_current(self, port: usize) -> bool {
        match self {
            Self::Z => true,
            Self::S | Self::Y => false,
            Self::H => port == 0,
            Self::G => port == 1,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Pair {
    MagnitudeAngle,
    DecibelAngle,
    RealImaginary,
}

impl Pair {
    pub(super) fn value(self, [first, second]: [f64; 2]) -> Complex64 {
        match self {
            Self::RealImaginary => Complex64::new(first, second),
            Self::MagnitudeAngle => Complex64::from_polar(first, second.to_radians()),
            Self::DecibelAngle => {
                Complex64::from_polar(10f64.powf(first / 20.0), second.to_radians())
            }
        }
    }
}

/// What the option line says of the reference impedances.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum StatedReference {
    /// No `R`, which means 50 Ω.
    Default,
    /// An `R` without a value: scikit-rf then gives the values in comments.
    Bare,
    /// One for all ports, or one for each (version 1.1).
    Ohms(Vec<Complex64>),
}

/// A reference impedance in ohms. The standard has real ones only; scikit-rf has written `(50+0j)`.
pub(super) fn reference(token: &str) -> Result<Complex64> {
    let ohms = field(token, 0).map(Complex64::from).or_else(|| parse_impedance(token).ok());
    ohms.filter(|ohms| ohms.re > 0.0).ok_or_else(|| {
        let message = format!("the reference {} has no positive real part", quoted(token));
        Error::input(message, "export the data renormalised to 50 ohms")
    })
}

fn starts_a_reference(token: &str) -> bool {
    token.starts_with(|c: char| c.is_ascii_digit() || matches!(c, '.' | '+' | '-' | '('))
}

/// The option line: `# GHz S MA R 50`, its fields in any order and each optional.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Options {
    /// The frequency unit's power of ten.
    pub(super) frequency_shift: i32,
    pub(super) parameter: Parameter,
    pub(super) pair: Pair,
    pub(super) reference: StatedReference,
}

impl Options {
    /// Reads what follows the `#`.
    pub(super) fn parse(fields: &str) -> Result<Self> {
        let (mut shift, mut parameter, mut pair, mut stated) = (None, None, None, None);
        let words = fields.split(|c: char| c.is_whitespace() || c == '=');
        // `R50` is `R 50`.
        let parted = words.flat_map(|word| match word.strip_prefix(['r', 'R']) {
            Some(ohms) if starts_a_reference(ohms) => [&word[..1], ohms],
            _ => [word, ""],
        });
        let mut tokens = parted.filter(|token| !token.is_empty()).peekable();
        while let Some(token) = tokens.next() {
            let refuse = |problem: &str| {
                let remedy = "write it like \"# GHz S MA R 50\": Hz, kHz, MHz or GHz; S, Z, Y, H or G; MA, DB or RI";
                Error::input(format!("{} {problem} the option line", quoted(token)), remedy)
            };
            let repeated = match &*token.to_lowercase() {
                "hz" => shift.replace(0).is_some(),
                "khz" => shift.replace(3).is_some(),
                "mhz" => shift.replace(6).is_some(),
                "ghz" => shift.replace(9).is_some(),
                "thz" => shift.replace(12).is_some(),
                "s" => parameter.replace(Parameter::S).is_some(),
                "z" => parameter.replace(Parameter::Z).is_some(),
                "y" => parameter.replace(Parameter::Y).is_some(),
                "h" => parameter.replace(Parameter::H).is_some(),
                "g" => parameter.replace(Parameter::G).is_some(),
                "ma" => pair.replace(Pair::MagnitudeAngle).is_some(),
                "db" => pair.replace(Pair::DecibelAngle).is_some(),
                "ri" => pair.replace(Pair::RealImaginary).is_some(),
                "r" => {
                    let values =
                        std::iter::from_fn(|| tokens.next_if(|next| starts_a_reference(next)));
                    let ohms: Vec<_> =
                        values.take(PORT_LIMIT).map(reference).collect::<Result<_>>()?;
                    let reference = if ohms.is_empty() {
                        StatedReference::Bare
                    } else {
                        StatedReference::Ohms(ohms)
                    };
                    stated.replace(reference).is_some()
                }
                "ohm" | "ohms" | "ω" if matches!(stated, Some(StatedReference::Ohms(_))) => false,
                _ => return Err(refuse("does not belong in")),
            };
            if repeated {
                return Err(refuse("sets a field twice in"));
            }
        }
        Ok(Self {
            frequency_shift: shift.unwrap_or(9),
            parameter: parameter.unwrap_or(Parameter::S),
            pair: pair.unwrap_or(Pair::MagnitudeAngle),
            reference: stated.unwrap_or(StatedReference::Default),
        })
    }
}

/// A file's lines that start with `#`. The first option line rules, as the specification has it.
/// Some programs start comments so too.
#[derive(Default)]
pub(super) struct HashLines {
    options: Option<Options>,
    /// Whether those options come from a lone `#`, which may be an empty comment.
    is_blank: bool,
    /// The first line that is no option line, and why.
    pub(super) comment: Option<(u64, Error)>,
    /// The first option line that differs from the ruling one.
    pub(super) conflict: Option<u64>,
}

impl HashLines {
    /// Takes what follows a `#`.
    pub(super) fn take(&mut self, fields: &str, line: u64, follows_data: bool) {
        let is_blank = fields.trim().is_empty();
        let is_open = self.options.is_none() || (self.is_blank && !follows_data);
        match Options::parse(fields) {
            Err(error) => drop(self.comment.get_or_insert((line, error))),
            Ok(options) if is_open => (self.options, self.is_blank) = (Some(options), is_blank),
            Ok(options) if is_blank || self.options.as_ref() == Some(&options) => {}
            Ok(_) => drop(self.conflict.get_or_insert(line)),
        }
    }

    /// The ruling options. Among comments that start with `#`, a lone one is no option line.
    pub(super) fn options(&self) -> Option<&Options> {
        self.options.as_ref().filter(|_| !(self.is_blank && self.comment.is_some()))
    }
}
