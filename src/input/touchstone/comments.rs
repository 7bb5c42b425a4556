//! What comments say of the reference impedances.
//!
//! The option line can hold neither complex nor varying references. So HFSS and scikit-rf write a
//! `Port Impedance` list after each row, and analysers one `PortZ` line.

use std::collections::BTreeMap;

use num_complex::Complex64;

use super::references::{References, Waves};
use super::remarks::{denies_renormalising, stated_references};
use crate::diagnostic::{Error, Place, Result, Warning, quoted};
use crate::input::text::strip_label;
use crate::units::number::field;
use crate::units::quantity::parse_impedance;
use crate::units::show_complex;

pub(super) const RENORMALISE: &str = "export the data renormalised to 50 ohms";

/// References that differ by less than this share are the same, written to fewer digits.
const SAME: f64 = 1e-6;

fn is_same(a: Complex64, b: Complex64) -> bool {
    (a - b).norm() <= SAME * b.norm()
}

/// The numbers of one comment, with the lines that it wraps over.
struct List {
    numbers: Vec<f64>,
    line: u64,
}

impl List {
    /// The impedance of each port; `None` if the count of numbers fits no layout.
    fn impedances(&self, ports: usize) -> Result<Option<Vec<Complex64>>> {
        let pairs = self.numbers.as_chunks().0.iter().map(|&[re, im]| Complex64::new(re, im));
        Ok(match self.numbers.len() {
            count if count == 2 * ports => Some(pairs.collect()),
            count if count == ports => Some(self.numbers.iter().map(Complex64::from).collect()),
            // A matrix, for the terminals of coupled lines.
            count if count == 2 * ports * ports => {
                let is_diagonal = |entry: usize| entry.is_multiple_of(ports + 1);
                if pairs.clone().zip(0..).any(|(z, at)| !is_diagonal(at) && z != Complex64::ZERO) {
                    let message = "a \"Port Impedance\" comment couples the ports' references";
                    return Err(Error::input(message, RENORMALISE));
                }
                Some(pairs.step_by(ports + 1).collect())
            }
            _ => None,
        })
    }
}

/// References that comments give in place of the header's.
pub(super) struct Commented {
    pub(super) references: References,
    /// The comment's label, and its first line.
    pub(super) label: &'static str,
    pub(super) line: u64,
}

#[derive(Default)]
pub(super) struct Comments {
    lists: Vec<List>,
    /// Whether the last line held part of a list, which may then go on.
    is_listing: bool,
    /// By the port's number, with the first line that gives any.
    port_z: Option<(BTreeMap<u16, Complex64>, u64)>,
    /// The resistances that are stated in words, with their lines.
    remarks: Vec<(f64, u64)>,
    /// The definition that scikit-rf states.
    pub(super) waves: Option<Waves>,
    /// The line that says that the data are not renormalised.
    pub(super) not_renormalised: Option<u64>,
}

fn numbers(text: &str) -> impl Iterator<Item = Option<f64>> {
    text.split_whitespace().map(|token| field(token, 0))
}

fn after_colon(text: &str) -> &str {
    text.trim_start_matches([' ', '\t', ':', '='])
}

impl Comments {
    /// Takes the comment of every line, the empty ones too, since they end a list.
    pub(super) fn take(&mut self, comment: &str, line: u64, follows_data: bool) -> Result<()> {
        let comment = comment.trim_start_matches('!').trim();
        let was_listing = std::mem::take(&mut self.is_listing);
        if comment.is_empty() {
            return Ok(());
        }
        if let Some(rest) = strip_label(comment, "port impedance") {
            let rest = after_colon(rest.trim_start_matches(['s', 'S']));
            match numbers(rest).collect::<Option<Vec<f64>>>() {
                Some(numbers) if !numbers.is_empty() => {
                    self.lists.push(List { numbers, line });
                    self.is_listing = true;
                }
                _ => self.take_remarks(&comment.to_lowercase(), line),
            }
        } else if let Some(list) = self.lists.last_mut().filter(|_| was_listing)
            && let Some(more) = numbers(comment).collect::<Option<Vec<f64>>>()
            // A row of data that was made a comment has an odd count.
            && more.len() % 2 == 0
        {
            list.numbers.extend(more);
            self.is_listing = true;
        } else if let Some(rest) = strip_label(comment, "portz") {
            let impedances = port_z(rest)?;
            if !impedances.is_empty() {
                self.port_z.get_or_insert((BTreeMap::new(), line)).0.extend(impedances);
            }
        } else if !follows_data {
            self.take_words(&comment.to_lowercase(), line);
        }
        Ok(())
    }

    fn take_words(&mut self, words: &str, line: u64) {
        if denies_renormalising(words) {
            self.not_renormalised = Some(line);
        }
        let is_stated = |waves: &Waves| words.contains(&format!("the {} definition", waves.name()));
        self.waves = Waves::ALL.into_iter().find(is_stated).or(self.waves);
        self.take_remarks(words, line);
    }

    fn take_remarks(&mut self, words: &str, line: u64) {
        self.remarks.extend(stated_references(words).into_iter().map(|ohms| (ohms, line)));
    }

    /// The references that the comments give to `points` rows, if any.
    pub(super) fn references(
        &self,
        header: &References,
        points: usize,
        place: &Place,
    ) -> Result<Option<Commented>> {
        let ports = header.ports;
        let port_z = self.port_z.as_ref();
        let port_z = port_z.map(|(ohms, line)| (Vec::from_iter(ohms.values().copied()), *line));
        let (label, line, ohms, usual_waves) = match (self.listed(header, points, place)?, &port_z)
        {
            (Some((ohms, line)), _) => ("Port Impedance", line, ohms, Waves::Traveling),
            (None, Some((ohms, line))) if ohms.len() == ports => {
                ("PortZ", *line, ohms.clone(), Waves::Power)
            }
            // An analyser may list all of its ports, whichever were saved.
            (None, Some((ohms, line))) if ohms.iter().all(|&z| z == ohms[0]) => {
                ("PortZ", *line, vec![ohms[0]], Waves::Power)
            }
            (None, Some((ohms, line))) => {
                let message = format!(
                    "a \"PortZ\" comment gives {} unequal reference impedances for {ports} ports",
                    ohms.len()
                );
                let remedy = format!("keep only the file's own ports in it, or {RENORMALISE}");
                return Err(Error::input(message, remedy).at(&place.line(*line)));
            }
            (None, None) => return Ok(None),
        };
        let waves = self.waves.unwrap_or(usual_waves);
        if let Some(&bad) = ohms.iter().find(|&&z| !waves.allows(z)) {
            let message = format!(
                "a \"{label}\" comment gives the reference {} Ω, which has no positive real part",
                show_complex(bad)
            );
            return Err(Error::input(message, RENORMALISE).at(&place.line(line)));
        }
        Ok(Some(Commented { references: References::new(ports, ohms, waves), label, line }))
    }

    /// The `Port Impedance` lists one after another, and the line of the first.
    fn listed(
        &self,
        header: &References,
        points: usize,
        place: &Place,
    ) -> Result<Option<(Vec<Complex64>, u64)>> {
        let (mut ohms, mut lines) = (Vec::new(), Vec::new());
        for list in &self.lists {
            let here = |error: Error| error.at(&place.line(list.line));
            let agrees = |&number: &f64| number == 0.0 || header.include(number);
            if let Some(impedances) = list.impedances(header.ports).map_err(here)? {
                ohms.extend(impedances);
                lines.push(list.line);
            } else if !list.numbers.iter().all(agrees) {
                let message = format!(
                    "a \"Port Impedance\" comment has {} numbers, but {} ports need {}",
                    list.numbers.len(),
                    header.ports,
                    2 * header.ports
                );
                return Err(here(Error::input(message, format!("complete it, or {RENORMALISE}"))));
            }
        }
        let Some(&line) = lines.first() else { return Ok(None) };
        let is_constant = ohms.chunks(header.ports).all(|list| list == &ohms[..header.ports]);
        if lines.len() != points && !is_constant {
            let message = format!(
                "there are {} differing \"Port Impedance\" comments for {points} frequencies",
                lines.len()
            );
            let remedy = format!("check that the file is whole, or {RENORMALISE}");
            return Err(Error::input(message, remedy).at(&place.line(line)));
        }
        Ok(Some((ohms, line)))
    }

    /// A warning if a comment states in words a resistance that is not among `references`.
    pub(super) fn contradiction(&self, references: &References, place: &Place) -> Option<Warning> {
        let &(ohms, line) = self.remarks.iter().find(|remark| !references.include(remark.0))?;
        let message = format!(
            "this comment speaks of {} Ω, but the data were read against {}",
            show_complex(ohms.into()),
            references.shown()
        );
        let remedy =
            "if the comment gives the true reference, write that after R in the option line";
        Some(Warning::new(message, remedy).at(&place.line(line)))
    }
}

impl References {
    fn include(&self, ohms: f64) -> bool {
        self.at(0).iter().any(|&reference| is_same(ohms.into(), reference))
    }

    /// Whether these are, at every point, the constant references of `other`.
    pub(super) fn agree_with(&self, other: &Self) -> bool {
        self.ohms.iter().zip(other.at(0).iter().cycle()).all(|(&a, &b)| is_same(a, b))
    }
}

/// Reads what follows `PortZ`, `Port1:100+j0 Port2:50+j0`, as each port's number and impedance.
fn port_z(text: &str) -> Result<Vec<(u16, Complex64)>> {
    let text = text.to_lowercase();
    let values = text.split("port").filter_map(|piece| {
        let (port, ohms) = piece.split_once([':', '='])?;
        Some((port.trim().parse().ok()?, ohms.trim().trim_end_matches([',', ';'])))
    });
    let read = |(port, ohms): (u16, &str)| {
        let ohms =
            field(ohms, 0).map(Complex64::from).ok_or(()).or_else(|()| parse_impedance(ohms));
        ohms.map(|ohms| (port, ohms)).map_err(|_| {
            let message = format!("the \"PortZ\" comment {} cannot be read", quoted(text.trim()));
            Error::input(message, "write it like \"PortZ Port1:100+j0 Port2:50+j0\"")
        })
    };
    values.map(read).collect()
}
