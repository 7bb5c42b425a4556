//! The tables of `inspect`.

use super::Content::Digits;
use super::keys::key_column;
use super::{Cell, Column};
use crate::scenario::Key;
use crate::study::inspect::Response;

fn frequency_and(names: &[&str]) -> Vec<Column> {
    let values = names.iter().map(|name| Column::new(*name, Digits(5)));
    [key_column(Key::Frequency)].into_iter().chain(values).collect()
}

pub(crate) fn one_port_columns() -> Vec<Column> {
    frequency_and(&["re_z_ohm", "im_z_ohm"])
}

pub(crate) fn two_port_columns() -> Vec<Column> {
    frequency_and(&["k", "s21_db", "s12_db"])
}

pub(crate) fn two_port_cells(response: &Response) -> [Cell; 4] {
    let [forward, reverse] = response.transmissions;
    [response.frequency, response.k, forward, reverse].map(Cell::Number)
}
