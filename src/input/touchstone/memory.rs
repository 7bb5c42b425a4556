//! A network from arrays, and back to a file's text.

use num_complex::Complex64;

use super::points::Points;
use super::references::{References, Waves};
use super::{POINT_LIMIT, PORT_LIMIT, Touchstone};
use crate::diagnostic::{Error, Place, Result};
use crate::units::show_complex;

impl Touchstone {
    /// A network from arrays, laid out as scikit-rf's `f`, `s` and `z0`.
    ///
    /// - `name` appears in messages, with a point's position, counted from 1, in place of a line.
    /// - `frequencies` are in hertz.
    /// - `matrices` has one S-matrix for each frequency, by rows. Its length gives the port count.
    /// - `references` are in ohms: one for all ports, one for each, or that for each frequency.
    /// - `waves` matters only where a reference is complex.
    ///
    /// ```
    /// use rollett::input::{Touchstone, Waves};
    ///
    /// let load = Touchstone::from_arrays("load", &[1e9], &[0.2.into()], &[100.0.into()], Waves::Power)?;
    /// assert!((load.impedance(1e9)?.re - 150.0).abs() < 1e-12);
    /// # Ok::<(), rollett::Error>(())
    /// ```
    pub fn from_arrays(
        name: &str,
        frequencies: &[f64],
        matrices: &[Complex64],
        references: &[Complex64],
        waves: Waves,
    ) -> Result<Self> {
        let place = Place::new(name);
        let refuse = |message: String, remedy: &str| Err(Error::input(message, remedy).at(&place));
        let count = frequencies.len();
        if !(1..=POINT_LIMIT).contains(&count) {
            return refuse(
                format!("there are {count} frequencies"),
                &format!("give 1 to {POINT_LIMIT}"),
            );
        }
        let ports = (matrices.len() / count).isqrt();
        if ports * ports * count != matrices.len() || !(1..=PORT_LIMIT).contains(&ports) {
            let message =
                format!("there are {} S-parameters for {count} frequencies", matrices.len());
            let remedy = format!("give one square matrix of up to {PORT_LIMIT} ports for each");
            return refuse(message, &remedy);
        }
        if ![1, ports, ports * count].contains(&references.len()) {
            let message =
                format!("there are {} reference impedances for {ports} ports", references.len());
            return refuse(message, "give one, one for each port, or that for each frequency");
        }
        if let Some(&ohms) = references.iter().find(|&&ohms| !waves.allows(ohms)) {
            let message =
                format!("the reference {} Ω has no positive real part", show_complex(ohms));
            return refuse(message, "renormalise the network to 50 ohms");
        }
        let points = Points {
            frequencies: frequencies.into(),
            lines: (1..=count as u64).collect(),
            matrices: matrices.into(),
            ..Points::new(ports, &place)
        };
        points
            .into_file(References::new(ports, references.into(), waves))
            .map_err(|error| error.at(&place))
    }

    /// The network as a version 2 file, which reads back to the same bits. Complex or varying
    /// references go into `Port Impedance` comments, as scikit-rf writes them.
    pub fn to_text(&self) -> String {
        let (ports, references) = (self.ports(), &self.references);
        let pairs = |values: &[Complex64]| -> String {
            values.iter().map(|value| format!(" {:e} {:e}", value.re, value.im)).collect()
        };
        let needs_comments = references.vary() || !references.are_real();
        let mut text = String::new();
        if needs_comments {
            text += &format!("! S-parameter uses the {} definition\n", references.waves.name());
        }
        text += &format!("[Version] 2.0\n# Hz S RI R 50\n[Number of Ports] {ports}\n");
        if ports == 2 {
            text += "[Two-Port Data Order] 12_21\n";
        }
        text += &format!("[Number of Frequencies] {}\n", self.frequencies.len());
        if !needs_comments {
            let ohms: String =
                references.at(0).iter().map(|ohms| format!(" {}", ohms.re)).collect();
            text += &format!("[Reference]{ohms}\n");
        }
        text += "[Network Data]\n";
        for (point, matrix) in self.matrices.chunks(ports * ports).enumerate() {
            let row_length = if ports == 2 { matrix.len() } else { ports };
            let rows: Vec<String> = matrix.chunks(row_length).map(pairs).collect();
            text += &format!("{:e}{}\n", self.frequencies[point], rows.join("\n"));
            if needs_comments {
                text += &format!("! Port Impedance{}\n", pairs(references.at(point)));
            }
        }
        text + "[End]\n"
    }
}
