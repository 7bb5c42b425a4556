//! The command line: arguments, progress and the exit status. Only this code prints.

mod analyse;
mod arguments;
mod batch;
mod changes;
mod compare;
mod console;
mod estimate;
mod folder;
mod influence;
mod init;
mod inspect;
mod interrupt;
mod merge;
mod options;
mod plot;
mod simulate;
mod subject;
mod sweep;
mod verify;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::diagnostic::{Error, Result};
use arguments::{Arguments, Command};
use console::{Console, is_closed_pipe};

/// Runs the command in the process's arguments.
///
/// The status is 0 when done, 1 when `verify` finds that the claim does not hold, and 2 on an error.
pub fn main() -> ExitCode {
    main_from(std::env::args_os())
}

/// Like [`main`], for a process whose own arguments are an interpreter's. The first is the name.
pub fn main_from(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    let (arguments, console) = (Arguments::parse_from(arguments), Console::new());
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(arguments.threads.map_or(0, usize::from))
        .build();
    let pool = pool.map_err(|error| {
        Error::input(format!("cannot start the threads: {error}"), "lower --threads")
    });
    let outcome = pool.and_then(|pool| pool.install(|| run(arguments.command, &console)));
    if interrupt::is_requested() {
        console.rest();
        interrupt::end();
    }
    match outcome {
        Ok(status) => status,
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            console.error(&error);
            ExitCode::from(2)
        }
    }
}

fn run(command: Command, console: &Console) -> Result<ExitCode> {
    match command {
        Command::Verify(arguments) => return verify::verify(&arguments, console),
        Command::Sweep(arguments) => sweep::sweep(&arguments, console),
        Command::Compare(arguments) => compare::compare(&arguments, console),
        Command::Simulate(arguments) => simulate::simulate(&arguments, console),
        Command::Merge(arguments) => merge::merge(&arguments, console),
        Command::Estimate(arguments) => estimate::estimate(&arguments, console),
        Command::Inspect(arguments) => inspect::inspect(&arguments, console),
        Command::Budget(arguments) => analyse::budget(&arguments, console),
        Command::Solve(arguments) => analyse::solve(&arguments, console),
        Command::Optimize(arguments) => analyse::optimize(&arguments, console),
        Command::Plot(arguments) => plot::plot(&arguments, console),
        Command::Influence(arguments) => influence::influence(&arguments, console),
        Command::Init(arguments) => init::init(&arguments, console),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "rollett", &mut script);
            console.deliver(None, &script)
        }
    }?;
    Ok(ExitCode::SUCCESS)
}
