//! `inspect`.

use std::path::PathBuf;

use super::console::Console;
use super::options::Output;
use crate::diagnostic::{Error, Place, Result};
use crate::input::Touchstone;
use crate::scenario::{Key, Scenario};
use crate::study::inspect::{contents, findings, responses};
use crate::table::{Cell, Table, inspect as columns};

#[derive(clap::Args, Debug)]
pub(super) struct Inspect {
    /// A Touchstone file
    file: PathBuf,

    /// The input port and the output port [default: 1,2]
    #[arg(long, value_name = "IN,OUT")]
    ports: Option<String>,

    #[command(flatten)]
    output: Output,
}

pub(super) fn inspect(Inspect { file, ports, output }: &Inspect, console: &Console) -> Result<()> {
    let file = Touchstone::from_file(file)?;
    console.warn(file.warnings());
    let mut sentences = vec![contents(&file)];
    if file.ports() == 1 && ports.is_none() {
        let row = |&hertz: &f64| {
            file.impedance(hertz).map(|z| [hertz, z.re, z.im].map(Cell::Number).to_vec())
        };
        let rows = file.frequencies().iter().map(row).collect::<Result<Vec<_>, Error>>()?;
        sentences.push("It can serve as dut.touchstone or standard.touchstone.".into());
        return output.present(
            console,
            &Table::of_rows(columns::one_port_columns(), rows),
            &sentences,
        );
    }
    let mut choice = Scenario::default();
    if let Some(ports) = ports {
        choice
            .set(Key::FilePorts.name(), ports)
            .map_err(|error| error.at(&Place::new("--ports")))?;
    }
    let ports @ [input, output_port] = choice.ports();
    let responses = responses(&file, ports)?;
    if file.ports() > 2 {
        sentences.push(format!("Shown from port {input} to port {output_port}, with the others matched; --ports picks two."));
    }
    sentences.extend(findings(&file, ports, &responses));
    output.stream(console, columns::two_port_columns(), |table| {
        responses.iter().try_for_each(|response| table.row(&columns::two_port_cells(response)))
    })?;
    output.conclude(console, &sentences)
}
