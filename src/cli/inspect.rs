//! `inspect`.

use std::path::PathBuf;

use super::console::Console;
use super::options::Output;
use crate::diagnostic::{Place, Result};
use crate::input::Connection;
use crate::report::sentences;
use crate::scenario::{Key, Scenario};
use crate::study::Inspector;
use crate::table::Table;

#[derive(clap::Args, Debug)]
pub(super) struct Inspect {
    /// A Touchstone file, or a Maury or Focus tuner calibration
    file: PathBuf,

    /// The ports of the Touchstone file that serve as the input and the output [default: 1,2]
    #[arg(long, value_name = "IN,OUT")]
    ports: Option<String>,

    /// How a part is connected in a two-port file: series, shunt, or auto to tell from the data
    #[arg(long, value_enum, default_value = "auto", hide_possible_values = true)]
    connection: Connection,

    /// The port of a tuner calibration that faces the device [default: 1]
    #[arg(long, value_name = "PORT")]
    device_port: Option<usize>,

    #[command(flatten)]
    output: Output,
}

pub(super) fn inspect(arguments: &Inspect, console: &Console) -> Result<()> {
    let mut inspector = Inspector::new().connection(arguments.connection);
    if let Some(ports) = &arguments.ports {
        let mut choice = Scenario::default();
        choice
            .set(Key::FilePorts.name(), ports)
            .map_err(|error| error.at(&Place::new("--ports")))?;
        inspector = inspector.ports(choice.ports());
    }
    if let Some(port) = arguments.device_port {
        inspector = inspector.device_port(port);
    }
    let found = inspector.file(&arguments.file)?;
    console.warn(found.warnings());
    arguments.output.present(console, &Table::of_inspection(&found), &sentences::inspection(&found))
}
