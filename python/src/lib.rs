//! `rollett._native`: the library's studies and tables, for the Python package beside this crate.
//!
//! `rollett/_native.pyi` declares what is here. Users call the package, which documents it.

mod errors;
mod estimate;
mod estimator;
mod figure;
mod inspect;
mod network;
mod portable;
mod report;
mod run;
mod scenario;
mod source;
mod studies;
mod table;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;
    use std::io::{self, Write};
    use std::process::ExitCode;

    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{
        estimate::estimate,
        figure::{Figure, plot},
        inspect::inspect,
        network::Network,
        portable::{network_of_text, network_text, save_files},
        report::{Report, verify},
        run::Runner,
        scenario::{Scenario, key_fields, key_of_column},
        studies::{budget, compare, influence, optimize, simulate, simulate_errors, solve, sweep},
        table::Answer,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command line, and returns its exit status.
    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        let status = py.detach(|| rollett::cli::main_from(arguments));
        // Only a Rust program's own exit would do this.
        io::stdout().flush().ok();
        // An `ExitCode` does not give its number away.
        (0..u8::MAX).find(|&number| ExitCode::from(number) == status).unwrap_or(u8::MAX)
    }
}
