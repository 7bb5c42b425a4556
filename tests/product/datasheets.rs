//! Values as datasheets print them.

use rollett::Scenario;
use rollett::input::TableSource;

use crate::support::*;

fn number(key: &str, text: &str) -> rollett::Result<f64> {
    Ok(Scenario::default().set(key, text)?.number(key)?.unwrap())
}

#[test]
fn each_spelling_gives_its_figure() {
    let two_hundredths_db = 10f64.powf(0.002) - 1.0;
    // A return loss of 20 dB is a reflection of 0.1, and a VSWR of 1.1/0.9.
    let figures: [(&str, f64, &[&str]); 13] = [
        ("two_port.vswr", 1.25, &["1.25:1", "1,25 : 1 max", "1:1.25", "≤ 1.25", "VSWR < 1.25:1"]),
        (
            "two_port.vswr",
            11.0 / 9.0,
            &["20 dB", "−20dB", "RL > 20 dB", "20 dB return loss (typ.)"],
        ),
        ("matching.vswr", 20.0, &["20:1", "20"]),
        ("matching.residual", 0.1, &["20 dB", "0.1", "10 %"]),
        ("matching.residual", 0.2, &["1.5:1", "VSWR 1.5"]),
        ("two_port.isolation", 20.0, &["20 dB min", "> 20 dB", "20 dB Typ."]),
        ("meter.noise", 0.005, &["±0.5 %", "+/- 0.5% of reading", "0.5 % rms"]),
        ("meter.zero", 25e-9, &["±25 nW", "< ±25 nW"]),
        ("meter.linearity", two_hundredths_db, &["±0.02 dB", "0.02dB"]),
        ("meter.nonlinearity", two_hundredths_db, &["±0.02 dB"]),
        ("generator.tolerance", two_hundredths_db, &["± 0.02 dB max."]),
        ("switch.imbalance", 0.01, &["±0.01 dB"]),
        ("standard.tolerance", 0.01, &["±1 %"]),
    ];
    for (key, expected, texts) in figures {
        for text in texts {
            assert_relative(number(key, text).unwrap(), expected, 1e-11);
        }
    }
}

#[test]
fn a_spelling_without_one_meaning_is_refused() {
    for (key, text, cause) in [
        ("dut.resistance", "±50 ohm", "no tolerance"),
        ("two_port.insertion_loss", "±0.5 dB", "no tolerance"),
        ("standard.tolerance", "±0.1 dB", "does not fit"),
        ("meter.noise", "±0.5", "ambiguous"),
        ("two_port.vswr", "3:2", "not a VSWR"),
        ("two_port.vswr", "RL 20", "has no unit"),
        ("two_port.vswr", "0 dB", "reflects everything"),
        ("dut.inductor_q", "50:1", "does not fit"),
    ] {
        assert_has(&number(key, text).unwrap_err().to_string(), &[key, cause]);
    }
}

#[test]
fn sweeps_take_the_spellings_and_keep_their_guards() {
    let desk = Desk::new();
    let line = |axis: &str| format!("rollett simulate data/corner.toml --exact --sweep '{axis}'");
    for values in ["1.1:1,1.3:1,1.5:1", "1.1:1..1.5:1:3", "1.1..1.5:3"] {
        let rows = desk.ok(&line(&format!("two_port.vswr={values}"))).rows();
        let found: Vec<f64> = rows.iter().map(|row| row.number("two_port.vswr")).collect();
        assert_eq!(found, [1.1, 1.3, 1.5]);
    }
    desk.refuses(&line("meter.zero=±10,±25nW"), &["has no unit"]);
    desk.refuses(&line("two_port.vswr=20,26dB"), &["has no unit"]);
    desk.refuses(&line("two_port.vswr=1:0.1:2"), &["not a range"]);
}

/// A uniform error of half-width a has σ = a/√3, and a triangular one a/√6 (GUM 4.3.7 and 4.3.9).
/// The tolerance of a normal one is 2σ.
fn half_widths_per_sigma() -> [(&'static str, f64); 3] {
    [("uniform", 3f64.sqrt()), ("triangular", 6f64.sqrt()), ("normal", 2.0)]
}

#[test]
fn rms_and_a_coverage_factor_give_the_sigma_that_they_state() {
    for text in [
        "0.3 % rms",
        "RMS 0.3 %",
        "0.3% (r.m.s.) typ.",
        "0.3 % of reading rms",
        "±0.6 % (k=2)",
        "0.6 %, K = 2",
        "0.588 % at k=1,96",
        "0.9 % (3σ)",
        "0.6 % 2-sigma",
    ] {
        assert_relative(number("meter.noise", text).unwrap(), 0.003, 1e-11);
        assert_relative(number("meter.linearity", text).unwrap(), 0.003 * 3f64.sqrt(), 1e-11);
    }
    // Every key says in its help what it measures, which is the origin of each expected value.
    let sigmas = Scenario::keys().filter(|key| key.help().starts_with('σ')).map(|key| (key, 1.0));
    let is_half_width = |help: &str| help.to_lowercase().contains("half-width");
    let half_widths = Scenario::keys().filter(|key| is_half_width(key.help()));
    let keys: Vec<_> = sigmas.chain(half_widths.map(|key| (key, 3f64.sqrt()))).collect();
    assert_eq!(keys.len(), 14);
    for (key, per_sigma) in keys {
        let unit = if key.range().contains('%') { "%" } else { "" };
        let plain = number(key.name(), &format!("0.1 {unit}")).unwrap();
        let stated = number(key.name(), &format!("0.2 {unit} (k=2)")).unwrap();
        assert_relative(stated, per_sigma * plain, 1e-11);
    }
    assert_eq!(number("matching.residual", "0.03 rms").unwrap(), 0.03);
    assert_eq!(number("meter.floor", "+10 dBm").unwrap(), 0.01);
    // The parts of a complex error have σ = radius/2, and its magnitude has rms = radius/√2.
    for (key, text, cause) in [
        (
            "bridge.accuracy",
            "1 % rms",
            "write 2 % if your figure is for its real and imaginary parts each, or 1.414 %",
        ),
        ("analyser.directivity", "46 dB rms", "write 39.98 dB"),
        ("matching.residual", "0.06 (k=2)", "write 0.04243 if"),
        ("claim.limit", "5 % (k=2)", "claim.coverage"),
        ("meter.noise", "1 % rms (k=2)", "says twice"),
        ("meter.noise", "1 % (k=0)", "no positive coverage factor"),
        ("meter.linearity", "40 % rms", "out of range"),
        ("meter.zero", "+50 nW", "write \"±50 nW\""),
        ("meter.linearity", "+0.02 dB max", "has one sign"),
    ] {
        assert_has(&number(key, text).unwrap_err().to_string(), &[key, cause]);
    }
}

#[test]
fn the_standards_sigma_holds_for_its_distribution_wherever_either_is_given() {
    let (tolerance, distribution) = ("standard.tolerance", "standard.distribution");
    // With no other error, the estimate's relative spread is the standard's, to 0.01 % of itself.
    let check = |scenario: &Scenario, points: usize| {
        let stored = Scenario::from_toml(&scenario.to_toml()).unwrap();
        assert_eq!(stored.fingerprint(), scenario.fingerprint());
        let rows = rollett::study::sweep(&stored, &()).unwrap();
        assert_eq!(rows.len(), points);
        for row in rows {
            // The standard error of a normal sample's σ is σ/√(2n), and less for the other shapes.
            assert_relative(row.statistics.standard_deviation, 0.005, SIGMAS / 8000f64.sqrt());
        }
    };
    let file = |text: &str| Scenario::from_toml(&format!("run.trials = 4000\n{text}")).unwrap();
    for (name, per_sigma) in half_widths_per_sigma() {
        let lines =
            [format!("{tolerance} = '1 % (k=2)'\n"), format!("{distribution} = '{name}'\n")];
        let mut set_later = file(&lines[0]);
        set_later.set(distribution, name).unwrap();
        for scenario in [file(&lines.concat()), file(&[&*lines[1], &lines[0]].concat()), set_later]
        {
            assert_relative(scenario.number(tolerance).unwrap().unwrap(), 0.005 * per_sigma, 1e-11);
            check(&scenario, 1);
        }
        let mut varied =
            file(&format!("[vary]\nsamples = 2\n'{tolerance}' = '0.4999% rms..0.5% rms'"));
        check(varied.set(distribution, name).unwrap(), 2);
    }
    let all = "uniform,triangular,normal";
    let mut swept = file("");
    check(swept.set(tolerance, "0.5 % rms").unwrap().sweep(distribution, all).unwrap(), 3);
    assert_eq!(swept.number(tolerance).unwrap(), None);
    check(swept.sweep(tolerance, "0.4999% rms..0.5% rms:2").unwrap(), 6);

    let table =
        format!("{tolerance} (%),{distribution}\n0.5 rms,triangular\n1 (k=2),normal\n0.5 rms,\n");
    let designs = rollett::Designs::read(TableSource::from_reader(table.as_bytes(), "parts"));
    let mut designed = file("");
    check(designed.set_designs(designs.unwrap()).unwrap(), 3);
    let refusal = designed.sweep(distribution, all).unwrap().validate().unwrap_err();
    assert_has(&refusal.to_string(), &["0.866 % for uniform, 1.225 % for triangular or 1 %"]);
    let too_wide = file(&format!("{tolerance} = '25 % rms'\n{distribution} = 'triangular'"));
    assert_has(&too_wide.validate().unwrap_err().to_string(), &["61.24 %", "out of range"]);
}

/// The values of a key at each point, once the scenario has been written out and read again.
fn points_of(scenario: &Scenario, key: &str) -> Vec<f64> {
    let mut stored = Scenario::from_toml(&scenario.to_toml()).unwrap();
    assert_eq!(stored.fingerprint(), scenario.fingerprint());
    let rows = rollett::study::sweep(stored.set("run.trials", "1").unwrap(), &()).unwrap();
    rows.iter().map(|row| row.location.number(key).unwrap()).collect()
}

fn vswr_of(return_loss: f64) -> f64 {
    let reflection = 10f64.powf(-return_loss / 20.0);
    (1.0 + reflection) / (1.0 - reflection)
}

#[test]
fn a_range_is_even_in_the_terms_in_which_it_is_written() {
    let losses = [10.0, 15.0, 20.0, 25.0, 30.0];
    let watts = [-10.0, -5.0, 0.0, 5.0, 10.0].map(|dbm: f64| 1e-3 * 10f64.powf(dbm / 10.0));
    let changes = [0.0, 0.25, 0.5, 0.75, 1.0].map(|db: f64| 10f64.powf(db / 10.0) - 1.0);
    let reflections = losses.map(|db: f64| 10f64.powf(-(db + 10.0) / 20.0));
    let half_widths = [1.0, 2.0, 3.0, 4.0, 5.0].map(|sigma| sigma * 1e-3 * 3f64.sqrt());
    for (key, [from, to, step], expected) in [
        ("two_port.vswr", ["10 dB", "30 dB", "5 dB"], losses.map(vswr_of)),
        ("two_port.vswr", ["-10 dB", "-30 dB", "-5 dB"], losses.map(vswr_of)),
        ("matching.residual", ["20 dB", "40 dB", "5 dB"], reflections),
        ("generator.power", ["-10 dBm", "10 dBm", "5 dB"], watts),
        ("meter.linearity", ["0", "1 dB", "0.25 dB"], changes),
        ("meter.linearity", ["0.1 % rms", "0.5 % rms", "0.1 %"], half_widths),
    ] {
        let text = format!("sweep.'{key}' = {{ from = '{from}', to = '{to}', step = '{step}' }}");
        let mut counted = Scenario::default();
        counted.sweep(key, &format!("{from}..{to}:5")).unwrap();
        for scenario in [Scenario::from_toml(&text).unwrap(), counted] {
            let found = points_of(&scenario, key);
            assert_eq!(found.len(), 5, "{text}");
            found.iter().zip(expected).for_each(|(&found, e)| assert_relative(found, e, 1e-10));
        }
    }
    let power = Scenario::from_toml(&read("tests/fixtures/hard-cases/power.toml")).unwrap();
    assert_eq!(points_of(&power, "generator.power").len(), 5);
}

#[test]
fn designs_and_a_search_fill_a_range_of_return_losses() {
    // Each eighth of the range gets one of the first eight points of a Sobol sequence.
    let mut scenario = Scenario::default();
    scenario.sample_designs(&[("two_port.vswr", "14dB..62dB")], 8).unwrap();
    let mut found = points_of(&scenario, "two_port.vswr");
    found.sort_by(|a, b| b.total_cmp(a));
    for (vswr, from) in found.into_iter().zip((14..).step_by(6).map(f64::from)) {
        assert!((vswr_of(from + 6.0)..=vswr_of(from)).contains(&vswr), "{vswr} from {from} dB");
    }
    // Mistuning only adds error, so the least reflection is best: 40 dB is 0.01.
    let optimize =
        "rollett optimize data/corner.toml --trials 500 --vary matching.residual=20dB..40dB";
    assert_has(&Desk::new().ok(optimize).err, &["matching.residual = 0.01"]);
}

#[test]
fn a_marked_figure_in_a_log_keeps_the_unit_of_its_heading() {
    let desk = Desk::new();
    let uncertainty = |heading: &str, cell: &str| {
        let header = format!("p1x_mw,p10_mw,p1_mw,p2x_uw,p20_uw,p2_uw,{heading}");
        desk.write("log.csv", format!("{header}\n6.95,4.46,8.09,87.5,56.1,101.8,{cell}\n"));
        desk.ok("rollett estimate log.csv --scenario data/corner.toml").row().number("u_ohm")
    };
    let floor = |cell| uncertainty("meter.floor (nW)", cell);
    assert_eq!(["±500", "500 rms"].map(floor), [floor("500"); 2]);
    // A uniform error with σ = 0.3 % has the half-width √3 · 0.3 %.
    let expected = uncertainty("meter.linearity", &format!("{} %", 0.3 * 3f64.sqrt()));
    for (words, cell) in [("% rms", "0.3"), ("% rms", "0.3%"), ("k=2", "0.6 %"), ("3σ", "0.3% rms")]
    {
        assert_relative(uncertainty(&format!("meter.linearity ({words})"), cell), expected, 1e-9);
    }
}
