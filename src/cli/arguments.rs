//! The commands, with the examples that their help shows.

use clap::{Parser, Subcommand};

use super::{
    analyse, compare, estimate, influence, init, inspect, merge, plot, simulate, sweep, verify,
};

/// Simulate the measurement of Re Z with a power meter and Rollett's stability factor, and find its
/// errors. A scenario describes the rig by named settings, called keys. A test point is one
/// combination of the swept keys. The error bound is the error that 95 % of measurements stay
/// within. By default, the claim is that the error bound is at most 5 % of the true value.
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

    /// The number of threads to use; results do not depend on it [default: one for each core]
    #[arg(long, global = true, value_name = "N", help_heading = "Resources", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(super) threads: Option<u16>,
}

#[derive(Debug, Subcommand)]
pub(super) enum Command {
    /// Say whether the accuracy claim holds and on what assumptions, and write tables, figures and
    /// a report
    #[command(after_help = "\
Examples:
  rollett verify
  rollett verify --preset bench
  rollett verify --set \"meter.noise=0.5 %\" --out noisy
  rollett init --examples data
  rollett verify --set two_port.touchstone=data/isolator.s2p")]
    Verify(verify::Verify),

    /// Simulate the measurement at each test point, and give one row of error statistics for each
    #[command(after_help = "\
Examples:
  rollett sweep --set frequency=1GHz --set dut.package=0402 --set dut.inductance=50nH
  rollett sweep --sweep meter.noise=0.1%..1%:10 --trials 20000 -o results.csv --resume
  rollett sweep --shard 1/2 -o shard-1.csv")]
    Sweep(sweep::Sweep),

    /// Compare designs (variants of a rig), scenarios or presets by their worst error bound, and
    /// give each a verdict
    #[command(after_help = "\
Examples:
  rollett compare --per meter.noise=0.1%..0.4%:4 --per standard.tolerance=0.1%,1%,2%,5%
  rollett compare --preset bench --preset improved
  rollett compare --vary meter.noise=0.1%..1% --vary standard.tolerance=0.1%..3%:log --samples 64
  rollett init --examples data
  rollett compare --preset practical --designs data/candidates.csv --cost price
  rollett compare data/study.toml --samples 64 --set frequency=1GHz --out study")]
    Compare(compare::Compare),

    /// Say which keys matter most in a table from `compare`, and within what joint limits on those
    /// keys the claim holds
    #[command(after_help = "\
Example:
  rollett compare --vary meter.noise=0.1%..1% --vary meter.floor=10nW..1uW --samples 64 -o r.csv
  rollett influence r.csv")]
    Influence(influence::Influence),

    /// Give simulated power readings or their errors, one row for each trial (simulated
    /// measurement)
    #[command(after_help = "\
Examples:
  rollett simulate --set frequency=1GHz --set dut.resistance=10 --exact
  rollett simulate --set frequency=1GHz --set dut.resistance=10 --trials 5 | rollett estimate -
  rollett simulate --preset analyser --set frequency=1GHz --set dut.resistance=10 --errors")]
    Simulate(simulate::Simulate),

    /// Compute Re Z from each row of a table of real or simulated power readings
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

    /// Give the uncertainty budget at the worst test point, one row for each source of error
    #[command(after_help = "\
Examples:
  rollett budget
  rollett budget --preset improved --set matching.residual=0.03")]
    Budget(analyse::Budget),

    /// Find the largest or smallest value of a key for which the claim holds at every test point
    #[command(after_help = "\
Examples:
  rollett solve --for meter.noise
  rollett solve --for generator.power
  rollett solve --for meter.noise --per standard.tolerance=0..4%:5")]
    Solve(analyse::Solve),

    /// Find the values of chosen keys that minimise the worst error bound
    #[command(after_help = "\
Example:
  rollett optimize --vary standard.resistance=5..500ohm --vary two_port.isolation=3..40dB")]
    Optimize(analyse::Optimize),

    /// Draw a table of results as curves, a heat map, bars, or the error bound against cost
    #[command(after_help = "\
Examples:
  rollett sweep --set frequency=1GHz --sweep meter.noise=0.1%..1%:4 -o r.csv
  rollett plot r.csv --x dut.resistance --by meter.noise -o curves.svg
  rollett plot r.csv --x dut.resistance --y meter.noise -o map.png
  rollett budget | rollett plot - -o budget.svg")]
    Plot(plot::Plot),

    /// Join the parts (shards) of a split sweep or comparison into exactly the result of a single
    /// run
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
        /// The shell to write the script for
        shell: clap_complete::Shell,
    },
}
