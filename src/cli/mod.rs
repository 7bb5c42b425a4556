//! The command line: arguments, progress and the exit status. Only this code prints.

mod analyse;
mod arguments;
mod compare;
mod console;
mod estimate;
mod inspect;
mod interrupt;
mod options;
mod plot;
mod subject;
mod sweep;
mod verify;

use std::ffi::OsString;
use std::io;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::diagnostic::{Error, ErrorKind, Result};
use arguments::{Arguments, Command};
use console::Console;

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

/// A reader that has seen enough is no failure.
fn is_closed_pipe(error: &Error) -> bool {
    error.kind() == ErrorKind::Io(io::ErrorKind::BrokenPipe)
}

fn run(command: Command, console: &Console) -> Result<ExitCode> {
    match command {
        Command::Verify(arguments) => return verify::verify(&arguments, console),
        Command::Sweep(arguments) => sweep::sweep(&arguments, console),
        Command::Compare(arguments) => compare::compare(&arguments, console),
        Command::Simulate(arguments) => sweep::simulate(&arguments, console),
        Command::Merge(arguments) => sweep::merge(&arguments, console),
        Command::Estimate(arguments) => estimate::estimate(&arguments, console),
        Command::Inspect(arguments) => inspect::inspect(&arguments, console),
        Command::Budget(arguments) => analyse::budget(&arguments, console),
        Command::Solve(arguments) => analyse::solve(&arguments, console),
        Command::Optimize(arguments) => analyse::optimize(&arguments, console),
        Command::Plot(arguments) => plot::plot(&arguments, console),
        Command::Init { preset, output } => {
            console.deliver(output.as_deref(), preset.template().as_bytes())
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "rollett", &mut script);
            console.deliver(None, &script)
        }
    }?;
    Ok(ExitCode::SUCCESS)
}
