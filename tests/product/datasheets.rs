//! Values as datasheets print them.

use rollett::Scenario;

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
