//! Compares an estimator of your own with the paper's, on the same draws.
//!
//! This one uses only the three forward readings, and takes the isolator's ratio of reverse to
//! forward power from its datasheet. It loses while the meter is quiet, and wins once the weak
//! reverse readings sink towards the meter's noise floor.
//!
//!     cargo run --release --example own_estimator

#![expect(clippy::print_stdout, reason = "an example reports to its reader")]

use rollett::{Readings, Scenario, Study, keys};

const INSERTION_LOSS_DB: f64 = 1.0;
const ISOLATION_DB: f64 = 20.0;

fn forward_only(readings: &Readings) -> Option<f64> {
    // Each arm's gain is g = √(P_forward · P_reverse)/P_G, and its K = (g + 1/g)/2.
    let reverse_over_forward = 10_f64.powf((INSERTION_LOSS_DB - ISOLATION_DB) / 10.0);
    let [unknown, standard, direct] = readings.forward.map(|watts| {
        let gain = watts / readings.power * reverse_over_forward.sqrt();
        (gain + gain.recip()) / 2.0
    });
    (standard > direct).then(|| readings.standard * (unknown - direct) / (standard - direct))
}

fn main() -> rollett::Result<()> {
    let mut rig = Scenario::default();
    rig.set_key(keys::TWO_PORT_INSERTION_LOSS, INSERTION_LOSS_DB)?
        .set_key(keys::TWO_PORT_ISOLATION, ISOLATION_DB)?
        .set_key(keys::DUT_RESISTANCE, 10.0)?
        .set_key(keys::DUT_INDUCTANCE, 50e-9)?
        .set_key(keys::STANDARD_TOLERANCE, 0.01)?
        .set_key(keys::METER_NOISE, 0.003)?
        .sweep_key(keys::METER_FLOOR, [0.1e-6, 1e-6])?;
    let study = Study::new(&rig);
    let (papers, ours) = (study.sweep()?, study.estimator(&forward_only).sweep()?);

    for (paper, own) in papers.iter().zip(&ours) {
        let [paper_bound, own_bound] = [paper, own].map(|row| 100.0 * row.statistics.bound.value);
        println!(
            "{}: the paper's error bound is {paper_bound:.1} %, ours {own_bound:.1} %",
            paper.location
        );
    }
    Ok(())
}
