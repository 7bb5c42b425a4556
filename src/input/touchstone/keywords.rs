//! The keywords of a version 2 file.
//!
//! Source: IBIS Open Forum, *Touchstone File Format Specification*, versions 2.0 and 2.1.

use num_complex::Complex64;

use super::PORT_LIMIT;
use super::options::reference;
use crate::diagnostic::{Error, Result, nearest, quoted};

/// Which entries of each matrix the file holds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Triangle {
    #[default]
    Full,
    Lower,
    Upper,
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
    pub(super) references: Option<Vec<Complex64>>,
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
            ("version", "2" | "2.0" | "2.1" | "2,0" | "2,1") => self.version_2 = true,
            ("version", "1" | "1.0" | "1.1" | "1,0" | "1,1") => {}
            ("version", _) => return Err(refuse("2.0 or 2.1; a version 1 file has no keywords")),
            ("number of ports", _) => self.ports = Some(count(PORT_LIMIT)?),
            ("number of frequencies", _) => self.points = Some(count(u32::MAX as usize)?),
            ("number of noise frequencies", _) => {}
            ("two port data order", order) => match &*order.replace(['s', '_', '-', ' '], "") {
                "1221" => self.by_rows = Some(true),
                "2112" => self.by_rows = Some(false),
                _ => return Err(refuse("12_21 or 21_12")),
            },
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
            ohms.push(reference(token)?);
        }
        Ok(())
    }
}
