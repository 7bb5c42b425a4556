use std::path::Path;

use std::cell::Cell;

use proptest::prelude::*;

use super::key::declaration::Kind;
use super::*;
use crate::testing::{mutated, seeded};

fn numbers(sweep: &str) -> Vec<f64> {
    let scenario = Scenario::from_toml(&format!("[sweep]\n{sweep}")).unwrap();
    (0..scenario.point_count())
        .map(|index| scenario.point(index).location.values[0].1.number().unwrap())
        .collect()
}

#[test]
fn every_declared_default_is_valid() {
    for &key in Key::ALL {
        assert_eq!(
            key.declaration().default.is_none(),
            *key.default_value() == Value::Unset,
            "{key}"
        );
        assert!(
            key.declaration()
                .search
                .is_none_or(|search| key.allows(search.from) && key.allows(search.to)),
            "{key}"
        );
    }
}

#[test]
fn every_key_sets_a_field_of_its_own_kind() {
    let touchstone = concat!(env!("CARGO_MANIFEST_DIR"), "/data/isolator.s2p");
    for &key in Key::ALL {
        let text = match key.declaration().kind {
            Kind::Text => "a title".into(),
            Kind::Number(unit, least, _) | Kind::Unbounded(unit, least, _) => unit.show(least),
            Kind::Count(least, _) => least.to_string(),
            Kind::OneOf(choices) => choices[choices.len() - 1].name().into(),
            Kind::Impedance => "25-10j".into(),
            Kind::Matrix => "[[1, 2], [3, 4]]".into(),
            Kind::Ports => "2, 1".into(),
            Kind::Correlations => "{ keys = ['matching.loss', 'switch.loss'], r = 0.5 }".into(),
            Kind::File => touchstone.into(),
            Kind::TunerFile => concat!(env!("CARGO_MANIFEST_DIR"), "/data/tuner.tun").into(),
        };
        for value in [&key.parse(&text, Path::new("")).unwrap(), key.default_value()] {
            assert!(key.assign(value, &mut PointSpec::default()).is_some(), "{key}");
        }
    }
}

#[test]
fn keys_are_set_swept_and_read_as_numbers() {
    let mut scenario = Scenario::default();
    scenario.set_number("dut.inductance", 5e-9).unwrap();
    scenario.sweep_numbers("meter.noise_pct", [0.1, 0.3]).unwrap();
    assert_eq!(scenario.text("dut.inductance"), Ok(Some("5 nH".into())));
    assert_eq!(scenario.span(Key::Noise), [0.001, 0.003]);
    assert_eq!(scenario.number("meter.noise"), Ok(None));
    assert_eq!(scenario.number("claim.limit_pct"), Ok(Some(5.0)));
    for (key, number) in [("meter.noise", 3.0), ("frequency", f64::NAN), ("method", 1.0)] {
        assert!(scenario.set_number(key, number).unwrap_err().message().contains(key));
    }
}

#[test]
fn the_manual_lists_every_key_as_declared() {
    let row = |key: &Key| {
        let default = key.declaration().default.unwrap_or("");
        format!("| `{key}` | {default} | {} | {} |\n", key.range(), key.declaration().help)
    };
    let table = format!("|---|---|---|---|\n{}", String::from_iter(Key::ALL.iter().map(row)));
    assert!(include_str!("../../docs/scenarios.md").ends_with(&table), "expected:\n{table}");
}

#[test]
fn ranges_step_through_the_numbers_that_a_person_would_type() {
    assert_eq!(
        numbers(r#"meter.noise = { from = "0.1 %", to = "0.4 %", points = 4 }"#),
        [0.001, 0.002, 0.003, 0.004]
    );
    assert_eq!(
        numbers(r#""dut.reactance" = { from = 0.3, to = -0.15, step = -0.1 }"#),
        [0.3, 0.2, 0.1, 0.0, -0.1]
    );
    assert_eq!(
        numbers(r#"meter.averages = { from = 1, to = 64, points = 4, scale = "log" }"#),
        [1.0, 4.0, 16.0, 64.0]
    );
    assert_eq!(
        numbers(r#"generator.power = { from = "0 dBm", to = "20 dBm", points = 3 }"#),
        [0.001, 0.01, 0.1]
    );
}

#[test]
fn axes_keep_the_files_order_and_the_last_varies_fastest() {
    let toml =
        "[sweep]\ndut.resistance = [1, 2]\nfrequency = [3, 4]\ndut.package = [\"0402\", \"0603\"]";
    let scenario = Scenario::from_toml(toml).unwrap();
    assert_eq!(
        scenario.point(5).location.to_string(),
        "dut.resistance = 2 Ω, frequency = 3 Hz, dut.package = 0603"
    );
}

#[test]
fn written_scenarios_read_back_the_same() {
    let mut scenario = Scenario::paper();
    scenario.set("two_port.z", r#"[["42+9j", 6], ["61+48j ohm", "57-12j"]]"#).unwrap();
    scenario.set("title", "a \"quoted\"\nname").unwrap().set("meter.zero", "-33.3 dBm").unwrap();
    scenario
        .sweep("dut.inductor_q", "lossless,80")
        .unwrap()
        .sweep("meter.floor", "1nW..1uW:7:log")
        .unwrap();
    for text in [scenario.to_toml(), scenario.to_commented_toml()] {
        let again = Scenario::from_toml(&text).unwrap();
        assert_eq!(again.fingerprint(), scenario.fingerprint());
        assert!(Key::ALL.iter().all(|&key| again.extremes(key) == scenario.extremes(key)));
        assert_eq!(again.warnings(), []);
    }
    assert_ne!(scenario.fingerprint(), Scenario::paper().fingerprint());
}

#[test]
fn faults_are_named_with_their_line_and_remedy() {
    for (toml, expected) in [
        ("[meter]\nnois = 0", ["scenario:2:", "did you mean meter.noise?"]),
        ("[meter]\n\nfrequency = 1", ["scenario:3:", "did you mean frequency?"]),
        ("[metre]", ["scenario:1:", "unknown key \"metre\""]),
        ("meter.noise = 0.3", ["meter.noise: the bare ratio", "0.3 %"]),
        ("meter.noise = \"-1 %\"", ["\"-1 %\" is out of range", "0 % to 100 %"]),
        ("\nmeter.noise = 0.3 %", ["scenario:2:", "plain quotes"]),
        ("frequency = nan", ["\"nan\" is not a finite number", "1.5 GHz"]),
        ("dut.package = 402", ["not a choice", "\"0402\""]),
        ("dut.resistance = [1, 2]", ["array", "[sweep]"]),
        ("nonsense = 1\nformat = 2", ["scenario:2:", "reads format 1"]),
        ("two_port.vswr = 1\ntwo_port.z = [[1, 2], [3, 4]]", ["scenario:2:", "keep one form"]),
        ("dut.touchstone = \"absent.s1p\"", ["scenario:1:", "cannot read absent.s1p"]),
        ("[sweep]\nrun.seed = [1]", ["cannot be swept", "one value"]),
        ("[sweep]\nfrequency = [\n1,\n\"2 H\"]", ["scenario:4:", "does not fit"]),
        ("[sweep]\nfrequency = []", ["empty", "at least one"]),
        ("[sweep]\nfrequency = \"file\"", ["scenario:2:", "needs a Touchstone file"]),
        (
            "[sweep]\nfrequency = { from = 0.1, to = \"1 GHz\", points = 3 }",
            ["has no unit", "0.1GHz"],
        ),
        ("[sweep]\nfrequency = { from = 1, to = 2, step = 0 }", ["never lead", "direction"]),
        (
            "[sweep]\nfrequency = { from = 1, to = 2, step = 1e-12 }",
            ["limit of 10,000,000", "fewer"],
        ),
        (
            "[sweep]\nmeter.floor = { from = 0, to = 1, points = 3, scale = \"log\" }",
            ["log scale", "neither 0"],
        ),
        ("[sweep]\nfrequency = [100, 500, \"1 GHz\"]", ["\"100\" has no unit", "100GHz"]),
        ("[sweep]\nfrequency = [\"1 GHz\", 2]", ["\"2\" has no unit", "2GHz"]),
        ("[sweep]\nmeter.averages = { from = 1, to = 2, points = 3 }", ["1.5", "not whole"]),
    ] {
        let error = Scenario::from_toml(toml)
            .and_then(|scenario| scenario.validate())
            .unwrap_err()
            .to_string();
        assert!(expected.iter().all(|part| error.contains(part)), "{toml}: {error}");
    }
}

#[test]
fn a_key_without_effect_draws_a_warning() {
    let warnings = |toml: &str| Scenario::from_toml(toml).unwrap().warnings();
    assert!(
        warnings("matching.load = 75")[0]
            .to_string()
            .starts_with("scenario:1: matching.load has no effect")
    );
    assert_eq!(warnings("matching.mode = \"once\"\nmatching.residual = 0.1").len(), 1);
    assert_eq!(warnings("matching.load = 75\n[sweep]\nmatching.mode = [\"each\", \"fixed\"]"), []);
}

#[test]
fn damaged_scenarios_give_values_in_range_or_an_error() {
    const SAMPLES: &[&str] = &[
        include_str!("../../data/paper.toml"),
        "two_port.z=[[1,\"2j\"],[3,4]]\n[sweep]\nmeter.floor={from=\"1 nW\",to=\"4u7 W\",points=3,scale=\"log\"}\ndut.reactance={from=-1,to=9,step=2}",
    ];
    let (accepted, refused) = (Cell::new(0), Cell::new(0));
    proptest!(seeded(2000), |(bytes in mutated(SAMPLES))| {
        let text = String::from_utf8_lossy(&bytes);
        let scenario = Scenario::from_toml(&text).and_then(|read| read.validate().map(|()| read));
        let Ok(scenario) = scenario else {
            prop_assert!(!SAMPLES.contains(&&*text));
            refused.update(|count| count + 1);
            return Ok(());
        };
        accepted.update(|count| count + u32::from(!SAMPLES.contains(&&*text)));
        for (key, value) in scenario.point(scenario.point_count() / 2).location.values {
            prop_assert!(value.number().is_none_or(|number| key.allows(number)));
        }
        let again = Scenario::from_toml(&scenario.to_toml()).unwrap();
        prop_assert_eq!(again.fingerprint(), scenario.fingerprint());
    });
    // A third of the first sample is comment, where damage does no harm.
    assert!(accepted.get() > 50 && refused.get() > 500, "{accepted:?}, {refused:?}");
}
