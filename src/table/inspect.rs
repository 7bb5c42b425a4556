//! The tables of `inspect`.

use super::Content::{Count, Digits};
use super::keys::key_column;
use super::{Cell, Column, Table};
use crate::input::tuner::TunerFit;
use crate::scenario::Key;
use crate::study::Inspection;
use crate::study::inspect::{Contents, Network};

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
    let of_pair = pair.iter().flat_map(|_| ["k", "s21_db", "s12_db"]);
    let names = of_pair.chain(part.iter().flat_map(|_| ["re_z_ohm", "im_z_ohm"]));
    let values = names.map(|name| Column::new(name, Digits(5)));
    let mut table = Table::new([key_column(Key::Frequency)].into_iter().chain(values).collect());
    for (point, &frequency) in frequencies.iter().enumerate() {
        let of_pair = pair.iter().flat_map(|pair| {
            let response = &pair.responses[point];
            let [forward, reverse] = response.transmissions.map(|size| 20.0 * size.log10());
            [response.k, forward, reverse]
        });
        let of_part = part.iter().map(|part| part.impedances[point]).flat_map(|z| [z.re, z.im]);
        table.push([frequency].into_iter().chain(of_pair).chain(of_part).map(Cell::Number));
    }
    table
}

fn of_tuner(fits: &[TunerFit]) -> Table {
    let mut columns = vec![key_column(Key::Frequency), Column::new("states", Count)];
    let names = ["loss_db", "far_loss_db", "centre_re_ohm", "centre_im_ohm", "vswr"];
    columns.extend(names.map(|name| Column::new(name, Digits(3))));
    columns.push(Column::new("residual_db", Digits(2)));
    columns.extend([Column::new("median_residual_db", Digits(2)), Column::new("outliers", Count)]);
    let row = |fit: &TunerFit| {
        let law = fit.law;
        let of_law = [law.loss_db, law.far_loss_db, law.centre.re, law.centre.im, law.vswr];
        let of_fit = [fit.residual_db, fit.median_residual_db, fit.outliers.len() as f64];
        let numbers = [fit.frequency, fit.states as f64].into_iter().chain(of_law).chain(of_fit);
        numbers.map(Cell::Number).collect()
    };
    Table::of_rows(columns, fits.iter().map(row))
}
