use std::cell::Cell;

use proptest::prelude::*;
use proptest::sample::select;

use super::kernel::{ArmKernel, PathFactors};
use super::*;
use crate::monte_carlo::{Block, Draws, Input, Model, for_each_trial, sample};
use crate::network::tests::stable_z;
use crate::scenario::{Key, Scenario, Value};
use crate::testing::{assert_close, assert_near, seeded};

/// One of the six readings by the kernel, as the engine would call it.
struct Reading {
    kernel: ArmKernel,
    reverse: bool,
    inputs: Vec<Input>,
}

impl Model for Reading {
    type Value = f64;
    type Workspace = Block;

    fn inputs(&self) -> &[Input] {
        &self.inputs
    }

    fn workspace(&self) -> Block {
        Block::default()
    }

    fn evaluate(&self, _: usize, draws: &Draws, other: &mut Block, values: &mut Block) {
        if self.reverse {
            self.kernel.read(draws, &mut PathFactors::default(), [other, values], |f, r| (f, r))
        } else {
            self.kernel.read(draws, &mut PathFactors::default(), [values, other], |f, r| (f, r))
        }
    }
}

/// Compares the kernel with the plain cascade, and counts the readings that have no match.
fn compare(scenario: &Scenario) -> usize {
    const TRIALS: usize = 200;
    let rig = PowerMeter::at(&scenario.point(0).spec()).unwrap();
    let fast: [Vec<f64>; 6] = std::array::from_fn(|k| {
        let kernel = ArmKernel::new(&rig, Arm::ALL[k % 3]);
        sample(&Reading { kernel, reverse: k >= 3, inputs: rig.sources.all_inputs() }, TRIALS, 3)
    });
    let exact = rig.exact_readings().sequence();
    let mut unmatched = 0;
    let each = for_each_trial(&rig.sources.all_inputs(), TRIALS as u64, 3, |trial, draw| {
        for (k, plain) in rig.readings(draw).sequence().into_iter().enumerate() {
            let fast = fast[k][trial as usize] * rig.sources.power;
            assert_eq!(fast.is_nan(), plain.is_nan());
            if plain.is_nan() {
                unmatched += 1;
            } else {
                assert_near(fast, plain, 1e-9 * (exact[k] + plain.abs()));
            }
        }
        Ok::<(), ()>(())
    });
    each.map(|()| unmatched).unwrap()
}

/// Each source at a size that moves the readings well clear of rounding.
const LARGE_SOURCES: [(&str, &str); 13] = [
    ("standard.tolerance", "5 %"),
    ("generator.tolerance", "5 %"),
    ("generator.drift", "2 %"),
    ("meter.nonlinearity", "2 %"),
    ("meter.zero", "2 uW"),
    ("meter.noise", "2 %"),
    ("meter.floor", "2 uW"),
    ("fixture.repeatability", "0.5 ohm"),
    ("matching.residual", "0.15"),
    ("meter.linearity", "2 %"),
    ("switch.imbalance", "0.3 dB"),
    ("switch.repeatability", "0.3 dB"),
    ("switch.isolation", "40 dB"),
];

const HARDWARE: [(&str, &str); 17] = [
    ("holder.capacitance", "0.1 pF"),
    ("holder.inductance", "2 nH"),
    ("resonator.capacitance", "0.1 pF"),
    ("fixture.delay", "0.1 ns"),
    ("matching.loss", "0.4 dB"),
    ("matching.far_loss", "0.3 dB"),
    ("matching.centre", "65-22j"),
    ("matching.vswr", "2"),
    ("switch.loss", "0.1 dB"),
    ("fixture.capacitance", "0.5 pF"),
    ("fixture.inductance", "4 nH"),
    ("fixture.resistance", "1 ohm"),
    ("fixture.shunt", "40 ohm"),
    ("resonator.q", "100"),
    ("method", "admittance"),
    ("meter.averages", "4"),
    ("matching.source", "30-20j"),
];

#[test]
fn the_kernel_equals_the_plain_cascade_in_and_out_of_reach() {
    const CASES: u32 = 400;
    let beyond_reach = Cell::new(0);
    proptest!(seeded(CASES), |(
        z in stable_z(),
        resistance in 1.0..300.0,
        reactance in -400.0..400.0,
        has_source in any::<[bool; LARGE_SOURCES.len()]>(),
        has_hardware in any::<[bool; HARDWARE.len()]>(),
        mode in select(&["each", "each", "once", "fixed"][..]),
        distribution in select(&["uniform", "triangular", "normal"][..]),
    )| {
        let mut scenario = Scenario::default();
        scenario.pin(Key::ZMatrix, Value::Matrix(z.into()));
        scenario.pin(Key::DutResistance, Value::Number(resistance));
        scenario.pin(Key::DutReactance, Value::Number(reactance));
        scenario.set("matching.mode", mode).unwrap().set("standard.distribution", distribution).unwrap();
        let options = LARGE_SOURCES.into_iter().zip(has_source).chain(HARDWARE.into_iter().zip(has_hardware));
        for ((key, value), _) in options.filter(|option| option.1) {
            scenario.set(key, value).unwrap();
        }
        compare(&scenario);
        let circuit = PowerMeter::at(&scenario.point(0).spec()).unwrap().circuit;
        beyond_reach.update(|count| count + u32::from(circuit.is_beyond_reach()));
    });
    assert!((CASES / 10..CASES / 2).contains(&beyond_reach.get()), "{beyond_reach:?}");
}

#[test]
fn the_kernel_loses_the_match_where_the_cascade_does() {
    for (method, loss) in
        [("impedance", "0"), ("impedance", "3 dB"), ("admittance", "0"), ("admittance", "3 dB")]
    {
        let mut scenario = Scenario::default();
        scenario.set("method", method).unwrap().set("matching.loss", loss).unwrap();
        scenario
            .set("fixture.repeatability", "300 ohm")
            .unwrap()
            .set("standard.tolerance", "50 %")
            .unwrap();
        assert!(compare(&scenario) > 20);
    }
}

#[test]
fn no_two_sources_share_a_stream() {
    let sources = ErrorSources::new(&Scenario::default().point(0).spec().rig).with_own_floor();
    let inputs = Source::ALL.into_iter().flat_map(|source| sources.inputs(source));
    let mut streams: Vec<_> = inputs.map(|input| input.stream).collect();
    streams.sort_unstable();
    assert!(streams.windows(2).all(|pair| pair[0] < pair[1]), "{streams:?}");
}

#[test]
fn the_stability_limit_is_where_equation_2_gives_1() {
    // (2 (40 + R) · 50 − 500)/500 = 1 at R = −30 Ω.
    let at = |ohms: f64| {
        let toml = format!(
            "two_port.z = [[\"40+7j\", 10], [50, 50]]\ndut.resistance = {ohms}\ndut.reactance = 99"
        );
        PowerMeter::at(&Scenario::from_toml(&toml).unwrap().point(0).spec())
    };
    assert_close(at(-29.99).unwrap().circuit.stability_limit().unwrap(), -30.0, 1e-12);
    let refusal = at(-31.0).unwrap_err();
    assert_eq!(
        refusal.message(),
        "the two-port is unstable behind -31 Ω: K = 0.8; the stability limit is -30 Ω"
    );
}

#[test]
fn with_strays_the_circuit_is_stable_just_above_its_limit_and_not_below() {
    for method in ["impedance", "admittance"] {
        let mut scenario = Scenario::default();
        let strays = [
            ("holder.capacitance", "0.2 pF"),
            ("resonator.q", "50"),
            ("resonator.capacitance", "0.1 pF"),
        ];
        for (key, value) in
            [("method", method), ("dut.inductance", "20 nH"), ("matching.loss", "0.1 dB")]
                .into_iter()
                .chain(strays)
        {
            scenario.set(key, value).unwrap();
        }
        let circuit = PowerMeter::at(&scenario.point(0).spec()).unwrap().circuit;
        let limit = circuit.stability_limit().unwrap();
        assert!(circuit.with_unknown(limit * (1.0 - 1e-9)).is_some(), "{method}");
        assert!(circuit.with_unknown(limit * (1.0 + 1e-9)).is_none(), "{method}");
    }
}
