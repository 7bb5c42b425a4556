//! For each tolerance of the standard, finds the largest meter noise that keeps the 5 % claim at 10 Ω.
//!
//!     cargo run --release --example trade_off

#![expect(clippy::print_stdout, reason = "an example reports to its reader")]

use rollett::keys::{DUT_RESISTANCE, METER_FLOOR, METER_NOISE, STANDARD_TOLERANCE};
use rollett::{Scenario, Study};

fn main() -> rollett::Result<()> {
    let mut scenario = Scenario::default();
    scenario
        .set_key(DUT_RESISTANCE, 10.0)?
        .set_key(METER_FLOOR, 0.1e-6)?
        .sweep_key(STANDARD_TOLERANCE, [0.0, 0.01, 0.02, 0.03, 0.04])?;
    let boundary =
        Study::new(&scenario).solve_per(METER_NOISE.name(), STANDARD_TOLERANCE.name(), None)?;

    println!("Tolerance  Largest noise");
    for solution in boundary {
        let [tolerance, noise] = [solution.per.number_of(STANDARD_TOLERANCE), solution.value]
            .map(|fraction| 100.0 * fraction.unwrap_or(f64::NAN));
        println!("{tolerance:7.0} %  {noise:11.2} %");
    }
    Ok(())
}
