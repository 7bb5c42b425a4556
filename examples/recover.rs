//! Recovers Re Z_X from six readings, then gives it an uncertainty.
//!
//!     cargo run --example recover

#![expect(clippy::print_stdout, reason = "an example reports to its reader")]

use rollett::study::Assessor;
use rollett::{Readings, Scenario, estimator, keys};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // In watts: with the unknown, with the standard, and direct.
    let forward = [6.955e-3, 4.466e-3, 8.071e-3];
    let reverse = [87.57e-6, 56.04e-6, 101.84e-6];
    let readings = Readings::new(forward, reverse, 10e-3, 50.0);

    let estimate = estimator::paper(&readings)?;
    println!("Re Z_X = {:.2} Ω, from K = {:.3}", estimate.real_part, estimate.k_unknown);

    let mut rig = Scenario::default();
    rig.set_key(keys::METER_NOISE, 0.003)?
        .set_key(keys::METER_FLOOR, 0.1e-6)?
        .set_key(keys::STANDARD_TOLERANCE, 0.01)?;
    let assessment = Assessor::new(&rig)?.assess(&readings)?;
    let [low, high] = assessment.interval;
    println!("u = {:.2} Ω; 95 % interval {low:.2} to {high:.2} Ω", assessment.uncertainty);
    Ok(())
}
