//! The rival instruments in every study. `instrument::tests` holds the contract that each passes.

use crate::support::*;

const RIVALS: [(&str, &str); 3] = [
    ("analyser", "analyser.source_match"),
    ("slotted-line", "slotted_line.accuracy"),
    ("bridge", "bridge.accuracy"),
];

/// 10 Ω with 5 nH at 1 GHz.
const POINT: &str =
    "--set frequency=1GHz --set dut.package=ideal --set dut.inductance=5nH --set dut.resistance=10";

#[test]
fn a_bridges_scatter_has_its_closed_form() {
    const TRIALS: f64 = 200_000.0;
    let desk = Desk::empty();
    desk.write("rig.toml", "instrument = 'bridge'\ndut = { resistance = 30, reactance = 40 }");
    let errors =
        "--set bridge.accuracy=1% --set bridge.short_residual=0.4 --set bridge.open_residual=80uS";
    // Re c has the deviation ½, and the three radii are 0.01 · 50 Ω, 0.4 Ω and 80 µS · (50 Ω)².
    let expected = 100.0 * 0.5 * (0.25f64 + 0.16 + 0.04).sqrt() / 30.0;
    for sampler in ["random", "sobol", "reference"] {
        let line = format!(
            "rollett sweep rig.toml {errors} --trials {TRIALS} --set run.sampler={sampler}"
        );
        let found = desk.ok(&line).row().number("std_pct");
        assert_relative(found, expected, SIGMAS / (2.0 * TRIALS).sqrt());
    }
}

#[test]
fn the_searches_and_the_budget_serve_every_rival() {
    let desk = Desk::empty();
    for (preset, key) in RIVALS {
        let run = |command: &str| {
            desk.ok(&format!("rollett {command} --preset {preset} {POINT} --trials 20000"))
        };
        let sources = run("budget").rows();
        assert!(sources.iter().any(|row| row.text("source") == key), "{preset}");
        assert!(sources.iter().all(|row| !row.text("source").starts_with("meter.")), "{preset}");

        let limit =
            run("solve --for dut.reactance --edge largest").row().number("dut.reactance_ohm");
        let verdict_at = |ohms: f64| {
            run(&format!("sweep --set dut.reactance={ohms}")).row().text("verdict").to_owned()
        };
        assert_eq!([verdict_at(limit), verdict_at(limit + 20.0)], ["holds", "fails"], "{preset}");

        let best = run("optimize --vary dut.reactance=-100..100").row();
        assert!(best.number("bound_pct") < best.number("bound_before_pct"), "{preset}");
    }
}

#[test]
fn the_instrument_can_be_swept_sharded_and_set_by_a_design() {
    let desk = Desk::empty();
    let errors =
        "--set analyser.directivity=40 --set bridge.accuracy=1% --set slotted_line.vswr=1.02";
    let subject = format!("{POINT} {errors} --trials 2000");
    let names = ["power_meter", "network_analyser", "slotted_line", "bridge"];
    let sweep = format!("rollett sweep {subject} --sweep instrument={}", names.join(","));
    let whole = desk.ok(&sweep);
    desk.ok(&format!("for i in 1 2 3; do {sweep} --shard $i/3 -o $i.csv; done"));
    assert_eq!(desk.ok("rollett merge 1.csv 2.csv 3.csv").out, whole.out);

    desk.write("designs.csv", format!("instrument\n{}", names.join("\n")));
    let compared = desk.ok(&format!("rollett compare {subject} --designs designs.csv")).rows();
    for ((name, swept), compared) in names.iter().zip(whole.rows()).zip(compared) {
        let alone = desk.ok(&format!("rollett sweep {subject} --set instrument={name}")).row();
        assert!(alone.number("bound_pct") > 0.0, "{name}");
        assert_eq!(
            [swept.text("bound_pct"), compared.text("bound_pct")],
            [alone.text("bound_pct"); 2]
        );
    }
}

#[test]
fn readings_and_keys_belong_to_their_instrument() {
    let desk = Desk::new();
    for (preset, key) in RIVALS {
        desk.refuses(&format!("rollett simulate --preset {preset}"), &["power meter"]);
        desk.refuses(
            &format!("rollett estimate data/readings.csv --preset {preset}"),
            &["power meter"],
        );
        let table = format!("[{}]", key.split('.').next().unwrap());
        let own = desk.ok(&format!("rollett init --preset {preset}")).out;
        assert!(own.contains(&table) && !own.contains("[meter]"), "{own}");
        assert!(!desk.ok("rollett init").out.contains(&table));
        let idle = format!("rollett sweep --preset {preset} {POINT} --set meter.noise=1%");
        assert_has(&desk.ok(&idle).err, &["meter.noise has no effect"]);
    }
    let negative = "rollett budget --preset slotted-line --set dut.resistance=-10";
    desk.refuses(negative, &["cannot measure a negative resistance"]);
}

#[test]
fn simulated_errors_are_those_that_a_sweep_ranks() {
    let desk = Desk::empty();
    for preset in ["improved", "analyser", "slotted-line", "bridge"] {
        let subject =
            format!("--preset {preset} {POINT} --set holder.capacitance=20fF --trials 2000");
        let errors = desk.ok(&format!("rollett simulate {subject} --errors")).rows();
        let mut sizes: Vec<f64> = errors.iter().map(|row| row.number("error_pct").abs()).collect();
        sizes.sort_by(f64::total_cmp);
        let bound = desk.ok(&format!("rollett sweep {subject}")).row().number("bound_pct");
        // The sweep may work in single precision.
        assert_relative(sizes[1899], bound, 1e-3);
    }
}
