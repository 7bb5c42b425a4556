//! The option line and the keywords: everything that says how to read the numbers.
//!
//! Source: IBIS Open Forum, *Touchstone File Format Specification*, versions 2.0 and 2.1.

use crate::diagnostic::{Error, Result, nearest, quoted};
use crate::units::number::{Decimal, Mark};

pub(super) const PORT_LIMIT: usize = 512;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Parameter {
    S,
    Z,
    Y,
    H,
    G,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Pair {
    MagnitudeAngle,
    DecibelAngle,
    RealImaginary,
}

/// Which entries of each matrix the file holds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Triangle {
    #[default]
    Full,
    Lower,
    Upper,
}

/// A number times 10^`shift`. Columns are parted by spaces, so a lone comma is a decimal mark.
pub(super) fn number(token: &str, shift: i32) -> Result<f64> {
    let plain = if shift == 0 { token.parse::<f64>().ok() } else { None };
    let value = plain.or_else(|| {
        let (number, rest) = Decimal::split(token)?;
        let mark = if token.contains(',') { Mark::Comma } else { Mark::Point };
        let one_mark = token.matches(['.', ',']).count() <= 1 && !token.ends_with(',');
        number.value(shift, Some(mark)).ok().filter(|_| rest.is_empty() && one_mark)
    });
    value.filter(|value| value.is_finite()).ok_or_else(|| {
        let remedy = "data are numbers parted by spaces; a comment starts with \"!\"";
        Error::input(format!("{} is not a finite number", quoted(token)), remedy)
    })
}

fn resistance(token: &str) -> Result<f64> {
    number(token, 0).ok().filter(|&ohms| ohms > 0.0).ok_or_else(|| {
        let message =
            format!("the reference resistance {} is not a positive real number", quoted(token));
        Error::input(message, "export the data renormalised to 50 ohms")
    })
}

/// The option line: `# GHz S MA R 50`, its fields in any order and each optional.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Options {
    /// The frequency unit's power of ten.
    pub(super) frequency_shift: i32,
    pub(super) parameter: Parameter,
    pub(super) pair: Pair,
    /// One for all ports, or one for each (version 1.1).
    resistances: Vec<f64>,
}

impl Options {
    /// Reads what follows the `#`.
    pub(super) fn parse(fields: &str) -> Result<Self> {
        let (mut shift, mut parameter, mut pair, mut resistances) = (None, None, None, None);
        let mut tokens = fields.split_whitespace().peekable();
        while let Some(token) = tokens.next() {
            let refuse = |problem: &str| {
                let remedy = "write it like \"# GHz S MA R 50\": Hz, kHz, MHz or GHz; S, Z, Y, H or G; MA, DB or RI";
                Error::input(format!("{} {problem} the option line", quoted(token)), remedy)
            };
            let repeated = match &*token.to_ascii_lowercase() {
                "hz" => shift.replace(0).is_some(),
                "khz" => shift.replace(3).is_some(),
                "mhz" => shift.replace(6).is_some(),
                "ghz" => shift.replace(9).is_some(),
                "s" => parameter.replace(Parameter::S).is_some(),
                "z" => parameter.replace(Parameter::Z).is_some(),
                "y" => parameter.replace(Parameter::Y).is_some(),
                "h" => parameter.replace(Parameter::H).is_some(),
                "g" => parameter.replace(Parameter::G).is_some(),
                "ma" => pair.replace(Pair::MagnitudeAngle).is_some(),
                "db" => pair.replace(Pair::DecibelAngle).is_some(),
                "ri" => pair.replace(Pair::RealImaginary).is_some(),
                "r" => {
                    let mut ohms = vec![resistance(tokens.next().unwrap_or_default())?];
                    while let Some(next) =
                        tokens.next_if(|next| ohms.len() < PORT_LIMIT && number(next, 0).is_ok())
                    {
                        ohms.push(resistance(next)?);
                    }
                    resistances.replace(ohms).is_some()
                }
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
            resistances: resistances.unwrap_or_else(|| vec![50.0]),
        })
    }
}

/// What the keywords of a version 2 file have said.
#[derive(Debug, Default)]
pub(super) struct Keywords {
    pub(super) version_2: bool,
    pub(super) ports: Option<usize>,
    pub(super) points: Option<usize>,
    /// Whether a two-port's 12 entry comes before its 21 entry.
    pub(super) by_rows: Option<bool>,
    pub(super) triangle: Triangle,
    references: Option<Vec<f64>>,
    seen: Vec<String>,
}

impl Keywords {
    const KNOWN: [&str; 13] = [
        "Version",
        "Number of Ports",
        "Two-Port Data Order",
        "Number of Frequencies",
        "Number of Noise Frequencies",
        "Reference",
        "Matrix Format",
        "Mixed-Mode Order",
        "Begin Information",
        "End Information",
        "Network Data",
        "Noise Data",
        "End",
    ];

    /// Takes a keyword that describes the data. `name` is in lower case with single spaces.
    pub(super) fn take(&mut self, name: &str, argument: &str) -> Result<()> {
        let refuse = |allowed: &str| {
            Error::input(format!("[{name}] is {}", quoted(argument)), format!("give {allowed}"))
        };
        let count = |most: usize| {
            let count = argument.parse().ok().filter(|count| (1..=most).contains(count));
            count.ok_or_else(|| refuse(&format!("a whole number from 1 to {most}")))
        };
        if self.seen.iter().any(|seen| seen == name) {
            return Err(Error::input(format!("[{name}] appears twice"), "keep one"));
        }
        self.seen.push(name.into());
        match (name, &*argument.to_ascii_lowercase()) {
            ("version", "2.0" | "2.1" | "2,0" | "2,1") => self.version_2 = true,
            ("version", _) => return Err(refuse("2.0 or 2.1; a version 1 file has no keywords")),
            ("number of ports", _) => self.ports = Some(count(PORT_LIMIT)?),
            ("number of frequencies", _) => self.points = Some(count(u32::MAX as usize)?),
            ("number of noise frequencies", _) => {}
            ("two port data order", "12_21") => self.by_rows = Some(true),
            ("two port data order", "21_12") => self.by_rows = Some(false),
            ("two port data order", _) => return Err(refuse("12_21 or 21_12")),
            ("matrix format", "full") => self.triangle = Triangle::Full,
            ("matrix format", "lower") => self.triangle = Triangle::Lower,
            ("matrix format", "upper") => self.triangle = Triangle::Upper,
            ("matrix format", _) => return Err(refuse("Full, Lower or Upper")),
            ("reference", _) => {
                self.references = Some(Vec::new());
                self.add_references(argument)?;
            }
            ("mixed mode order", _) => {
                return Err(Error::input(
                    "the file holds mixed-mode data",
                    "export single-ended parameters",
                ));
            }
            _ => {
                let remedy = nearest(name, Self::KNOWN)
                    .map_or("remove it, or make it a comment with \"!\"".into(), |near| {
                        format!("did you mean [{near}]?")
                    });
                return Err(Error::input(
                    format!("the keyword {} is unknown or out of place", quoted(name)),
                    remedy,
                ));
            }
        }
        Ok(())
    }

    /// Whether `[Number of Noise Frequencies]` has announced noise data.
    pub(super) fn announces_noise(&self) -> bool {
        self.seen.iter().any(|seen| seen == "number of noise frequencies")
    }

    /// Whether `[Reference]` goes on in the next line.
    pub(super) fn awaits_references(&self) -> bool {
        self.references.as_ref().is_some_and(|ohms| ohms.len() < self.ports.unwrap_or(0))
    }

    pub(super) fn add_references(&mut self, line: &str) -> Result<()> {
        let ohms = self.references.get_or_insert_default();
        for token in line.split_whitespace().take(PORT_LIMIT + 1) {
            ohms.push(resistance(token)?);
        }
        Ok(())
    }

    /// The reference resistance of each port: `[Reference]` overrides the option line.
    pub(super) fn references(&self, options: &Options, ports: usize) -> Result<Vec<f64>> {
        match (&self.references, &options.resistances[..]) {
            (None, &[all]) => Ok(vec![all; ports]),
            (Some(each), _) if each.len() == ports => Ok(each.clone()),
            (None, each) if each.len() == ports => Ok(each.to_vec()),
            (keyword, line) => {
                let count = keyword.as_ref().map_or(line.len(), Vec::len);
                let message = format!("there are {count} reference resistances for {ports} ports");
                Err(Error::input(message, "give one for each port"))
            }
        }
    }
}
