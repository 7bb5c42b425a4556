//! Settles which references a file's numbers are held against, and turns them into S-parameters.

use nalgebra::DMatrix;
use num_complex::Complex64;

use super::comments::{Commented, Comments, RENORMALISE};
use super::keywords::Keywords;
use super::options::{Options, Parameter, StatedReference};
use super::points::Points;
use super::references::{References, Waves};
use crate::diagnostic::{Error, Result, Warning};
use crate::network::{REFERENCE, scattering};

/// All that a file says about its numbers.
pub(super) struct Header<'a> {
    pub(super) options: &'a Options,
    pub(super) keywords: &'a Keywords,
    pub(super) comments: &'a Comments,
}

impl Header<'_> {
    /// Makes the matrices of `points` S-matrices, and gives their references.
    ///
    /// The references of Z, Y, H and G data are only their unit, so those go to 50 Ω at every
    /// port. Version 1 holds them normalised; version 2 holds ohms and siemens.
    pub(super) fn convert(&self, points: &mut Points) -> Result<References> {
        let stated = self.stated_references(points)?;
        let (parameter, ports) = (self.options.parameter, points.ports);
        let has_own_unit = matches!(self.options.reference, StatedReference::Ohms(_));
        let units = match parameter {
            Parameter::S => return self.true_references(stated, points),
            _ if self.keywords.version_2 => References::new(ports, vec![1.0.into()], Waves::Power),
            _ if has_own_unit => stated,
            _ => self.true_references(stated, points)?,
        };
        for (point, entries) in points.matrices.chunks_mut(ports * ports).enumerate() {
            let matrix = DMatrix::from_row_slice(ports, ports, entries);
            match scattering_of(matrix, parameter, units.at(point), units.waves) {
                Some(s) => entries.copy_from_slice(s.transpose().as_slice()),
                None => entries.fill(Complex64::new(f64::INFINITY, 0.0)),
            }
        }
        Ok(References::standard(ports))
    }

    /// The references in the header, where `[Reference]` overrides the option line.
    fn stated_references(&self, points: &mut Points) -> Result<References> {
        let ports = points.ports;
        let ohms = match (&self.keywords.references, &self.options.reference) {
            (Some(ohms), _) | (None, StatedReference::Ohms(ohms)) => ohms,
            (None, _) => return Ok(References::standard(ports)),
        };
        if ohms.len() != ports && ohms.len() != 1 {
            let message =
                format!("there are {} reference resistances for {ports} ports", ohms.len());
            return Err(Error::input(message, "give one for each port"));
        }
        let references =
            References::new(ports, ohms.clone(), self.comments.waves.unwrap_or(Waves::Power));
        if self.keywords.references.is_some() && ohms.len() < ports {
            let message =
                format!("[Reference] has one value, which was taken for all {ports} ports");
            points.warn(Warning::new(message, "give one for each port"), None);
        }
        if !references.are_real() && self.comments.waves.is_none() {
            let message = format!("the reference is complex, {}", self.assumed_waves(&references));
            points.warn(Warning::new(message, RENORMALISE), None);
        }
        Ok(references)
    }

    /// The references in the comments where there are any, else the `stated` ones.
    fn true_references(&self, stated: References, points: &mut Points) -> Result<References> {
        let is_bare = self.options.reference == StatedReference::Bare;
        let is_stated = self.keywords.references.is_some()
            || matches!(self.options.reference, StatedReference::Ohms(_));
        match self.comments.references(&stated, points.len(), &points.place)? {
            Some(commented) if commented.references.agree_with(&stated) => Ok(stated),
            Some(Commented { references, label, line }) => {
                // scikit-rf says that the comments rule, and what they mean.
                let is_declared =
                    self.comments.waves.is_some() || (is_bare && references.are_real());
                if !is_declared {
                    let message = format!(
                        "a \"{label}\" comment gives other reference impedances than the option line; the data were read against the comment's, {}",
                        self.assumed_waves(&references)
                    );
                    let remedy = "if the data are renormalised already, remove such comments";
                    points.warn(Warning::new(message, remedy), Some(line));
                }
                Ok(references)
            }
            None => {
                let remedy = format!(
                    "{RENORMALISE}, or write the true reference after R in the option line"
                );
                match self.comments.not_renormalised {
                    Some(line) if !is_stated => {
                        let message = "the file says that its data are not renormalised, but gives no reference impedance";
                        return Err(Error::input(message, remedy).at(&points.place.line(line)));
                    }
                    Some(line) => {
                        let message = format!(
                            "the file says that its data are not renormalised, so their reference may not be the stated {}",
                            stated.shown()
                        );
                        let remedy = format!(
                            "if the stated reference is right, remove the comment; if not, {RENORMALISE}"
                        );
                        points.warn(Warning::new(message, remedy), Some(line));
                    }
                    None if is_bare && !is_stated => {
                        let message =
                            "the option line's R has no value, so the reference was taken as 50 Ω";
                        points.warn(Warning::new(message, remedy), None);
                    }
                    None => {}
                }
                points.warnings.extend(self.comments.contradiction(&stated, &points.place));
                Ok(stated)
            }
        }
    }

    /// The references in words, with the definition of the waves where it matters and was assumed.
    fn assumed_waves(&self, references: &References) -> String {
        if references.are_real() || self.comments.waves.is_some() {
            return references.shown();
        }
        format!("{}, taken to define {} waves", references.shown(), references.waves.name())
    }
}

/// The S-matrix at 50 Ω of a Z, Y, H or G matrix that is normalised to `units`, in ohms.
fn scattering_of(
    matrix: DMatrix<Complex64>,
    parameter: Parameter,
    units: &[Complex64],
    waves: Waves,
) -> Option<DMatrix<Complex64>> {
    let takes_current = |port| parameter.takes_current(port);
    if units.iter().any(|ohms| ohms.im != 0.0) {
        // scikit-rf normalises by way of the S-matrix, whatever its references.
        return waves.at_50_ohms(&scattering::from_immittance(&matrix, takes_current)?, units);
    }
    let scale = |port: usize| {
        let root = (units[port].re / REFERENCE).sqrt();
        if takes_current(port) { root } else { root.recip() }
    };
    let normalised =
        matrix.map_with_location(|row, column, entry| entry * scale(row) * scale(column));
    scattering::from_immittance(&normalised, takes_current)
}
