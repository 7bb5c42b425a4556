//! Keys as constants: a typed value means what the same value means in a file.

use rollett::input::Touchstone;
use rollett::keys::{self, MatchingMode};
use rollett::network::{Complex64, TwoPort};
use rollett::{Scenario, Study};

use crate::support::*;

#[test]
fn typed_values_give_the_scenario_that_a_file_gives() {
    let file = Scenario::from_toml(
        r#"title = "Typed"
        dut.inductance = "50 nH"
        switch.loss = "0.2 dB"
        meter = { averages = 16 }
        matching = { mode = "fixed", source = "40+5j" }
        sweep."meter.noise" = ["0.1 %", "0.3 %"]"#,
    );
    let mut typed = Scenario::default();
    (|| {
        typed
            .set_key(keys::TITLE, "Typed".into())?
            .set_key(keys::DUT_INDUCTANCE, 50e-9)?
            .set_key(keys::SWITCH_LOSS, 0.2)?
            .set_key(keys::METER_AVERAGES, 16)?
            .set_key(keys::MATCHING_MODE, MatchingMode::Fixed)?
            .set_key(keys::MATCHING_SOURCE, Complex64::new(40.0, 5.0))?
            .sweep_key(keys::METER_NOISE, [0.001, 0.003])
            .map(drop)
    })()
    .unwrap();
    assert_eq!(typed.to_toml(), file.unwrap().to_toml());
}

/// A matched pad of 6 dB passes 10^−0.6 of the power each way in the direct arm.
#[test]
fn a_two_port_and_a_network_reach_the_readings() {
    let part = Touchstone::from_bytes(b"# GHz Z RI R 50\n1 0.2 1\n", "part.s1p").unwrap();
    let mut rig = Scenario::default();
    rig.set_key(keys::TWO_PORT_Z, TwoPort::attenuator(6.0)).unwrap();
    rig.set_key(keys::DUT_TOUCHSTONE, part).unwrap();
    let mut trials = Vec::new();
    let keep = |trial| {
        trials.push(trial);
        Ok::<(), rollett::Error>(())
    };
    Study::new(&rig).simulate(1, keep).unwrap();
    let readings = trials[0].readings;
    assert_relative(readings.reverse[2] / readings.power, 10_f64.powf(-0.6), 1e-9);
    assert_relative(trials[0].actual, 10.0, 1e-12);
}

#[test]
fn a_value_that_a_file_could_not_have_is_refused_with_its_key() {
    let mut rig = Scenario::default();
    let endless = TwoPort::from_abcd([[Complex64::new(f64::NAN, 0.0); 2]; 2]);
    let refusals = [
        (rig.set_key(keys::METER_NOISE, 3.0).map(drop), "meter.noise"),
        (rig.set_key(keys::FREQUENCY, f64::NAN).map(drop), "frequency"),
        (rig.set_key(keys::METER_AVERAGES, 0).map(drop), "meter.averages"),
        (rig.set_key(keys::MATCHING_LOAD, Complex64::new(-1.0, 0.0)).map(drop), "matching.load"),
        (rig.set_key(keys::TWO_PORT_Z, TwoPort::series(Complex64::ONE)).map(drop), "no Z-matrix"),
        (rig.set_key(keys::TWO_PORT_Z, endless).map(drop), "two_port.z"),
        (rig.set_key(keys::TWO_PORT_PORTS, [1, usize::MAX]).map(drop), "two_port.ports"),
        (rig.set_key(keys::MATCHING_FILE, "none.tun".into()).map(drop), "none.tun"),
        (rig.sweep_key(keys::METER_NOISE, []).map(drop), "empty"),
        (rig.sweep_key(keys::RUN_SEED, [1, 2]).map(drop), "cannot be swept"),
    ];
    for (refusal, part) in refusals {
        assert_has(&refusal.unwrap_err().to_string(), &[part]);
    }
    assert_eq!(rig.to_toml(), Scenario::default().to_toml());
}
