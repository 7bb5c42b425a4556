//! The whole chain in typed code: two-port, terminations, six readings, estimator, and a parallel
//! Monte-Carlo sweep of the meter's noise against the standard's tolerance.
//!
//!     cargo run --release --example pipeline

#![expect(clippy::print_stdout, reason = "an example reports to its reader")]

use rollett::keys::{self, MatchingMode};
use rollett::network::{Complex64, TwoPort};
use rollett::table::{Format, Table};
use rollett::{Scenario, Study, estimator};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // An isolator by its Z-matrix. The figures are assumed.
    let ohms = Complex64::new;
    let z = [[ohms(56.0, 4.0), ohms(6.0, -1.0)], [ohms(92.0, 10.0), ohms(58.0, -3.0)]];
    let isolator = TwoPort::from_z(z).ok_or("the two-port passes nothing forward")?;
    println!("The isolator alone has K = {:.3}.", isolator.stability_factor());

    // The unknown is 25 Ω with 50 nH in series, at 433.92 MHz.
    let mut rig = Scenario::default();
    rig.set_key(keys::TWO_PORT_Z, isolator)?
        .set_key(keys::FREQUENCY, 433.92e6)?
        .set_key(keys::DUT_RESISTANCE, 25.0)?
        .set_key(keys::DUT_INDUCTANCE, 50e-9)?
        .set_key(keys::METER_NOISE, 0.003)?;

    // The method needs terminations that are matched anew for each reading, which is the default.
    // To show why, this rig keeps the terminations that match the isolator alone.
    let matched = isolator.conjugate_match().ok_or("the two-port is not stable")?;
    let mut untuned = rig.clone();
    untuned
        .set_key(keys::MATCHING_MODE, MatchingMode::Fixed)?
        .set_key(keys::MATCHING_SOURCE, matched.source)?
        .set_key(keys::MATCHING_LOAD, matched.load)?;

    for (name, scenario) in [("matched for each reading", &rig), ("left fixed", &untuned)] {
        Study::new(scenario).simulate(1, |trial| {
            let [forward, reverse] = [trial.readings.forward, trial.readings.reverse]
                .map(|powers| powers.map(|watts| 1e3 * watts));
            let estimate = estimator::paper(&trial.readings)?;
            println!("\nOne trial with the terminations {name}:");
            println!("  forward {forward:.3?} mW, reverse {reverse:.4?} mW");
            println!(
                "  Re Z_X = {:.2} Ω, and the true value is {} Ω",
                estimate.real_part, trial.actual
            );
            Ok::<(), Box<dyn std::error::Error>>(())
        })?;
    }

    // Each cell of the table is the worst of three unknowns, with up to 100,000 trials of each.
    rig.sweep_key(keys::DUT_RESISTANCE, [10.0, 50.0, 120.0])?
        .sweep_key(keys::METER_NOISE, [0.001, 0.002, 0.003, 0.004])?
        .sweep_key(keys::STANDARD_TOLERANCE, [0.001, 0.01, 0.02, 0.05])?
        .design_per(&[keys::METER_NOISE.name(), keys::STANDARD_TOLERANCE.name()])?;
    let comparison = Study::new(&rig).compare(None)?;
    print!("\n{}", Table::of_comparison(&comparison).to_text(Format::Table));
    Ok(())
}
