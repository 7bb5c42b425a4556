use proptest::prelude::*;

use super::*;
use crate::Readings;
use crate::instrument::power_meter::PowerMeter;
use crate::network::tests::stable_z;
use crate::scenario::{Key, Scenario, Value};
use crate::testing::{assert_close, seeded};

fn corner() -> Readings {
    Readings::new(
        [6.952880e-3, 4.456273e-3, 8.089541e-3],
        [8.753157e-5, 5.610115e-5, 1.018413e-4],
        0.01,
        50.0,
    )
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn the_ideal_rig_returns_the_real_part_whatever_the_reactance(
        z in stable_z(),
        resistance in 1.0..500.0,
        reactances in [-500.0..500.0, -500.0..500.0],
        fixture in [0.0..5.0, 0.0..50e-9],
        shunt in any::<bool>(),
    ) {
        let mut scenario = Scenario::default();
        scenario.pin(Key::ZMatrix, Value::Matrix(z.into()));
        // Before a shunt arm, a fixture's resistance would act as tuner loss does.
        let keys = [Key::DutResistance, Key::DutReactance, Key::StandardReactance, Key::FixtureInductance, Key::FixtureResistance];
        let values = [resistance, reactances[0], reactances[1], fixture[1], if shunt { 0.0 } else { fixture[0] }];
        keys.into_iter().zip(values).for_each(|(key, value)| scenario.pin(key, Value::Number(value)));
        scenario.set("method", if shunt { "admittance" } else { "impedance" }).unwrap();

        let expected = if shunt { resistance / (resistance * resistance + reactances[0] * reactances[0]) } else { resistance };
        let readings = PowerMeter::at(&scenario.point(0).spec()).unwrap().exact_readings();
        assert_close(paper(&readings).unwrap().real_part, expected, 1e-9);
        for noise in [Noise::new(0.0, 0.0), Noise::new(0.003, 1e-6), Noise::new(0.0, 1e-6)] {
            assert_close(weighted(&readings, &noise.unwrap()).unwrap().real_part, expected, 1e-9);
        }
    }
}

#[test]
fn the_paper_names_each_way_to_fail() {
    let with = |change: fn(&mut Readings)| {
        let mut readings = corner();
        change(&mut readings);
        paper(&readings).unwrap_err()
    };
    assert_eq!(with(|r| r.reverse[1] = -1e-9), Failure::NotPositive { name: "p20", value: -1e-9 });
    assert_eq!(with(|r| r.standard = 0.0), Failure::NotPositive { name: "standard", value: 0.0 });
    assert_eq!(with(|r| r.power = 1e-4), Failure::GainTooHigh);
    assert_eq!(
        with(|r| (r.forward[1], r.reverse[1]) = (r.forward[2], r.reverse[2])),
        Failure::NoContrast
    );
}

#[test]
fn the_weighted_fit_needs_no_positive_reverse_reading() {
    let mut readings = corner();
    readings.reverse = [-1e-7, 0.0, -2e-7];
    // With q = 0, equation 5 is R₀ (1/F_X − 1/F_d)/(1/F₀ − 1/F_d).
    let [x, standard, direct] = readings.forward.map(f64::recip);
    let estimate = weighted(&readings, &Noise::new(0.003, 1e-6).unwrap()).unwrap();
    assert_close(estimate.real_part, 50.0 * (x - direct) / (standard - direct), 1e-4);
    assert!(estimate.k_direct.is_nan());
}

#[test]
fn the_weighted_fit_agrees_with_scipy() {
    // scipy.optimize.least_squares on the six residuals; see test_scipy.py.
    let readings =
        Readings::new([6.97e-3, 4.44e-3, 8.08e-3], [8.6e-5, 5.7e-5, 1.03e-4], 0.01, 50.0);
    assert_close(
        weighted(&readings, &Noise::new(0.003, 1e-6).unwrap()).unwrap().real_part,
        9.833350,
        1e-4,
    );
}
