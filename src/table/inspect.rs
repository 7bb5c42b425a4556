//! The tables of `inspect`.

use super::Content::{Count, Digits};
use super::{Cell, Column, Kind, Measure, Table};
use crate::arrays::Mapped;
use crate::input::tuner::TunerFit;
use crate::scenario::Key;
use crate::study::Inspection;
use crate::study::inspect::{Contents, Network};
use crate::units::Unit::{Decibel, Ohm, Plain};

impl Table {
    /// One row for each frequency of the file. A two-port has `k`, `s21_db` and `s12_db`, a part
    /// `re_z_ohm` and `im_z_ohm`, and a tuner calibration the parameters of its fitted law.
    pub fn of_inspection(inspection: &Inspection) -> Self {
        match &inspection.contents {
            Contents::Network(network) => of_network(network),
            Contents::Tuner { fits, .. } => of_tuner(fits),
        }
    }
}

fn of_network(Network { frequencies, part, pair, .. }: &Network) -> Table {
    let of_pair =
        pair.iter().flat_map(|_| [Measure::StabilityFactor, Measure::Forward, Measure::Reverse]);
    let measures =
        of_pair.chain(part.iter().flat_map(|_| [Measure::Resistance, Measure::Reactance]));
    let values = measures.map(|measure| Column::of(measure, Digits(5)));
    let mut table = Table::new(
        Kind::Other,
        [Column::of_key(Key::Frequency)].into_iter().chain(values).collect(),
    );
    for (point, &frequency) in frequencies.iter().enumerate() {
        let of_pair = pair.iter().flat_map(|pair| {
            let response = &pair.responses[point];
            let [forward, reverse] = response.transmissions.mapped(|size| 20.0 * size.log10());
            [response.k, forward, reverse]
        });
        let of_part = part.iter().map(|part| part.impedances[point]).flat_map(|z| [z.re, z.im]);
        table.push([frequency].into_iter().chain(of_pair).chain(of_part).map(Cell::Number));
    }
    table
}

fn of_tuner(fits: &[TunerFit]) -> Table {
    let mut columns = vec![Column::of_key(Key::Frequency), Column::other("states", Plain, Count)];
    let of_law = [
        ("loss", Decibel),
        ("far_loss", Decibel),
        ("centre_re", Ohm),
        ("centre_im", Ohm),
        ("vswr", Plain),
    ];
    columns.extend(of_law.map(|(stem, unit)| Column::other(stem, unit, Digits(3))));
    columns.extend(
        ["residual", "median_residual"].map(|stem| Column::other(stem, Decibel, Digits(2))),
    );
    columns.push(Column::other("outliers", Plain, Count));
    let row = |fit: &TunerFit| {
        let law = fit.law;
        let of_law = [law.loss_db, law.far_loss_db, law.centre.re, law.centre.im, law.vswr];
        let of_fit = [fit.residual_db, fit.median_residual_db, fit.outliers.len() as f64];
        let numbers = [fit.frequency, fit.states as f64].into_iter().chain(of_law).chain(of_fit);
        numbers.map(Cell::Number).collect()
    };
    Table::of_rows(Kind::Other, columns, fits.iter().map(row))
}
