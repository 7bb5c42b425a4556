//! `init`.

use std::fs;
use std::path::{Path, PathBuf};

use super::console::Console;
use super::subject::preset_parser;
use crate::diagnostic::Result;
use crate::scenario::Preset;
use crate::store::file::unwritable;

macro_rules! from_data {
    ($($name:literal),* $(,)?) => {
        [$(($name, include_str!(concat!("../../data/", $name)))),*]
    };
}

/// The name and the text of each file in `data/` that is not a preset.
const EXAMPLES: &[(&str, &str)] = &from_data![
    "admittance.toml",
    "candidates.csv",
    "certificate.toml",
    "changes.csv",
    "circulator.s3p",
    "corner.toml",
    "isolator.s2p",
    "lossy-inductor.toml",
    "lossy-tuners-fixture.toml",
    "lossy-tuners.toml",
    "negative-resistance.toml",
    "no-retuning.toml",
    "own-isolator.toml",
    "pad.toml",
    "readings.csv",
    "study.toml",
    "tutorial.toml",
    "tuner.tun",
    "untold-inductance.toml",
];

#[derive(clap::Args, Debug)]
pub(super) struct Init {
    /// The built-in scenario to print
    #[arg(long, value_name = "NAME", default_value_t, value_parser = preset_parser())]
    preset: Preset,

    /// Write to this file; an existing file with different content is kept as FILE.~N~
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Write the example scenarios, network files and tables into this folder, instead of printing
    /// a scenario
    #[arg(long, value_name = "DIR", conflicts_with_all = ["preset", "output"])]
    examples: Option<PathBuf>,
}

pub(super) fn init(Init { preset, output, examples }: &Init, console: &Console) -> Result<()> {
    match examples {
        Some(folder) => write_examples(folder, console),
        None => console.deliver(output.as_deref(), preset.template().as_bytes()),
    }
}

fn write_examples(folder: &Path, console: &Console) -> Result<()> {
    fs::create_dir_all(folder).map_err(unwritable(folder))?;
    for (name, text) in EXAMPLES {
        console.deliver(Some(&folder.join(name)), text.as_bytes())?;
    }
    let (count, folder) = (EXAMPLES.len(), folder.display());
    console.remark(format_args!(
        "Wrote {count} files to {folder}. Each scenario opens with its question and its command."
    ));
    Ok(())
}
