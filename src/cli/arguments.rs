//! The commands, with the examples that their help shows.

use clap::{Parser, Subcommand};

use super::{
    analyse, compare, estimate, influence, init, inspect, merge, plot, simulate, sweep, verify,
};

/// Simulate the power-meter measurement of Re Z by Rollett's stability factor, and find its errors.
#[derive(Debug, Parser)]
#[command(
    name = "rollett",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  rollett verify
  rollett init -o rig.toml
  rollett sweep rig.toml -o results.csv
  rollett plot results.csv --x dut.resistance -o bound.png

Exit status: 0 done, 1 verify found that the claim fails or is undecided, 2 an error."
)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub(super) command: Command,

    /// Threads to use; results do not depend on it [default: one for each core]
    #[arg(long, global = true, value_name = "N", help_heading = "Resources", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(super) threads: Option<u16>,
}

#[derive(Debug, Subcommand)]
pub(super) enum Command {
    /// Say whether the claim holds and on what, and write tables, figures and a report
    #[command(after_help = "\
Examples:
  rollett verify
  rollett verify --preset bench
  rollett verify --set \"meter.noise=0.5 %\" --out noisy
  rollett init --examples data
  rollett verify --set two_port.touchstone=data/isolator.s2p")]
    Verify(verify::Verify),

    /// Run the trials, and give one row for each point
    #[command(after_help = "\
Examples:
  rollett sweep --set frequency=1GHz --set dut.package=0402 --set dut.inductance=50nH
  rollett sweep --sweep meter.noise=0.1%..1%:10 --trials 20000 -o results.csv --resume
  rollett sweep --shard 1/2 -o shard-1.csv")]
    Sweep(sweep::Sweep),

    /// Give each design, scenario or preset its worst point and its verdict
    #[command(after_help = "\
Examples:
  rollett compare --per meter.noise=0.1%..0.4%:4 --per standard.tolerance=0.1%,1%,2%,5%
  rollett compare --preset bench --preset improved
  rollett compare --vary meter.noise=0.1%..1% --vary standard.tolerance=0.1%..3%:log --samples 64
  rollett init --examples data
  rollett compare --preset practical --designs data/candidates.csv --cost price
  rollett compare data/study.toml --samples 64 --set frequency=1GHz --out study")]
    Compare(compare::Compare),

    /// Say which keys decide a comparison, and within what limits any mix of them keeps the claim
    #[command(after_help = "\
Example:
  rollett compare --vary meter.noise=0.1%..1% --vary meter.floor=10nW..1uW --samples 64 -o r.csv
  rollett influence r.csv")]
    Influence(influence::Influence),

    /// Make synthetic readings or their errors, one row for each trial
    #[command(after_help = "\
Examples:
  rollett simulate --set frequency=1GHz --set dut.resistance=10 --exact
  rollett simulate --set frequency=1GHz --set dut.resistance=10 --trials 5 | rollett estimate -
  rollett simulate --preset analyser --set frequency=1GHz --set dut.resistance=10 --errors")]
    Simulate(simulate::Simulate),

    /// Recover Re Z from each row of real or synthetic readings
    #[command(after_help = "\
The header names the six readings p1x, p10, p1 (forward) and p2x, p20, p2 (reverse): with the \
unknown, with the standard, and direct. pg is the generator's power and r0 the standard.

Examples:
  rollett init --examples data
  rollett estimate data/readings.csv
  rollett estimate data/readings.csv --scenario data/corner.toml -o results.csv")]
    Estimate(estimate::Estimate),

    /// Show what a Touchstone file or a tuner calibration holds, and whether it suits the method
    #[command(after_help = "\
Examples:
  rollett init --examples data
  rollett inspect data/isolator.s2p
  rollett inspect data/circulator.s3p --ports 2,3
  rollett inspect data/tuner.tun")]
    Inspect(inspect::Inspect),

    /// Give the uncertainty budget at the worst point, one row for each source
    #[command(after_help = "\
Examples:
  rollett budget
  rollett budget --preset improved --set matching.residual=0.03")]
    Budget(analyse::Budget),

    /// Find the limiting value of a key, at which the claim holds at every point
    #[command(after_help = "\
Examples:
  rollett solve --for meter.noise
  rollett solve --for generator.power
  rollett solve --for meter.noise --per standard.tolerance=0..4%:5")]
    Solve(analyse::Solve),

    /// Find the values that minimise the worst bound
    #[command(after_help = "\
Example:
  rollett optimize --vary standard.resistance=5..500ohm --vary two_port.isolation=3..40dB")]
    Optimize(analyse::Optimize),

    /// Draw results as curves, a heat map, bars or a trade-off
    #[command(after_help = "\
Examples:
  rollett sweep --set frequency=1GHz --sweep meter.noise=0.1%..1%:4 -o r.csv
  rollett plot r.csv --x dut.resistance --by meter.noise -o curves.svg
  rollett plot r.csv --x dut.resistance --y meter.noise -o map.png
  rollett budget | rollett plot - -o budget.svg")]
    Plot(plot::Plot),

    /// Join the shards of a sweep or a comparison into exactly the unsharded result
    #[command(after_help = "\
Example:
  rollett sweep --shard 1/2 -o shard-1.csv
  rollett sweep --shard 2/2 -o shard-2.csv
  rollett merge shard-*.csv -o results.csv")]
    Merge(merge::Merge),

    /// Print a built-in scenario with every key explained, or write the example files
    #[command(after_help = "\
Examples:
  rollett init -o rig.toml
  rollett init --preset practical -o bench.toml
  rollett init --examples data")]
    Init(init::Init),

    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  eval \"$(rollett completions bash)\"")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}
