use std::f64::consts::TAU;

use num_complex::Complex64;
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use super::*;
use crate::network::{Parameters, REFERENCE, TwoPort};
use crate::testing::{assert_close, assert_near, mutated, seeded};

const LOW: TunerLaw =
    TunerLaw { loss_db: 0.07, far_loss_db: 0.12, centre: Complex64::new(62.0, -18.0), vswr: 0.0 };
const HIGH: TunerLaw =
    TunerLaw { loss_db: 0.11, far_loss_db: 0.2, centre: Complex64::new(44.0, 8.0), vswr: 0.0 };

/// A tuner built part by part, from the device on port 1: a reactance, a pad at Re Z_c, a lossless
/// probe on a line, and a pad at 50 Ω. It shares no formula with the fit.
fn states(law: TunerLaw) -> Vec<Parameters> {
    let j = Complex64::I;
    let scaled_pad = |loss_db, ohms: f64| {
        let [[a, b], [c, d]] = TwoPort::attenuator(loss_db).abcd();
        TwoPort::from_abcd([[a, b * ohms / REFERENCE], [c * REFERENCE / ohms, d]])
    };
    let state = |(depth, step): (f64, u8)| {
        let (sin, cos) = (TAU * f64::from(step) / 10.0).sin_cos();
        let line = [[cos.into(), j * sin * REFERENCE], [j * sin / REFERENCE, cos.into()]];
        let tuner = TwoPort::series(j * law.centre.im)
            .then(&scaled_pad(law.loss_db, law.centre.re))
            .then(&TwoPort::from_abcd(line))
            .then(&TwoPort::shunt(j * depth / REFERENCE))
            .then(&TwoPort::attenuator(law.far_loss_db));
        tuner.s(REFERENCE).unwrap()
    };
    let positions = [0.4, 1.5, 4.0].into_iter().flat_map(|depth| (0..5).map(move |x| (depth, x)));
    positions.map(state).collect()
}

fn maury(blocks: &[(f64, Vec<Parameters>)]) -> String {
    let mut text = format!("Tuner file\nfstart,fstop,numfreq: 1 2 {} (GHz)\n", blocks.len());
    for (gigahertz, states) in blocks {
        text += &format!("\nFreq {gigahertz:.5} GHz, {} positions\nRange L P1", states.len());
        for [[s11, s12], [s21, s22]] in states {
            let pairs = [s11, s21, s12, s22].map(|s| format!("{:.9} {:.9}", s.re, s.im));
            text += &format!("\nPosition 1 2 3\n{}", pairs.join(" "));
        }
    }
    text
}

fn focus(blocks: &[(f64, Vec<Parameters>)]) -> String {
    let names = ["s11", "s12", "s21", "s22"].map(|s| format!("Gamma {s}\tPhi {s}"));
    let mut text = format!("! Probe\tFrequency\tPt Number\t{}\tloss\n", names.join("\t"));
    for (gigahertz, states) in blocks {
        for state in states {
            let polar = |s: &Complex64| format!("{:.9}\t{:.7}", s.norm(), s.arg().to_degrees());
            let pairs: Vec<String> = state.as_flattened().iter().map(polar).collect();
            text += &format!("1\t{gigahertz:.5}\t1\t{}\t0.3\n", pairs.join("\t"));
        }
    }
    text
}

fn both() -> [(f64, Vec<Parameters>); 2] {
    [(1.0, states(LOW)), (2.0, states(HIGH))]
}

fn read(text: &str) -> Result<TunerCalibration> {
    TunerCalibration::from_bytes(text.as_bytes(), "t")
}

fn warnings(text: &str) -> String {
    let file = read(text).unwrap();
    file.warnings(file.range(), DevicePort::One).iter().map(Warning::to_string).collect()
}

#[track_caller]
fn assert_law(found: TunerLaw, expected: TunerLaw) {
    assert_near(found.loss_db, expected.loss_db, 1e-6);
    assert_near(found.far_loss_db, expected.far_loss_db, 1e-6);
    assert_near((found.centre - expected.centre).norm(), 0.0, 1e-3);
}

#[test]
fn the_fit_recovers_a_tuner_in_either_format_and_from_either_port() {
    let turn = |[[s11, s12], [s21, s22]]: Parameters| [[s22, s21], [s12, s11]];
    let turned =
        both().map(|(gigahertz, states)| (gigahertz, states.into_iter().map(turn).collect()));
    let reach = states(LOW).iter().map(|s| s[0][0].norm()).fold(0.0, f64::max);
    for write in [maury, focus] {
        for (blocks, port) in [(&both(), DevicePort::One), (&turned, DevicePort::Two)] {
            let file = read(&write(blocks)).unwrap();
            let [low, high] = file.fits(port).unwrap() else { panic!("not two fits") };
            assert_law(low.law, LOW);
            assert_law(high.law, HIGH);
            assert_close(low.law.vswr, (1.0 + reach) / (1.0 - reach), 1e-6);
            assert!(low.states == 15 && low.residual_db < 1e-6);
            assert_eq!(file.warnings(file.range(), port), []);
        }
    }
}

#[test]
fn the_law_is_interpolated_and_never_extrapolated() {
    let file = read(&maury(&both())).unwrap();
    let centre = Complex64::new(57.5, -11.5);
    let quarter = TunerLaw { loss_db: 0.08, far_loss_db: 0.14, centre, vswr: 0.0 };
    assert_law(file.law_at(1.25e9, DevicePort::One).unwrap(), quarter);
    assert_law(file.law_at(2e9, DevicePort::One).unwrap(), HIGH);
    for frequency in [0.999e9, 2.001e9, f64::NAN] {
        let error = file.law_at(frequency, DevicePort::One).unwrap_err();
        assert!(error.message().contains("1 GHz to 2 GHz"), "{error}");
    }
}

#[test]
fn a_lossless_tuner_has_no_loss_and_draws_no_warning() {
    let text = maury(&[(1.0, states(TunerLaw { loss_db: 0.0, far_loss_db: 0.0, ..LOW }))]);
    let law = read(&text).unwrap().law_at(1e9, DevicePort::One).unwrap();
    assert!(law.loss_db < 1e-6 && law.far_loss_db.abs() < 1e-6 && law.centre.re > 0.0, "{law:?}");
    assert_eq!(warnings(&text), "");
}

#[test]
fn a_state_with_gain_is_named_and_spoils_nothing() {
    let mut spoilt = states(LOW);
    spoilt[1][0][0] = Complex64::new(1.02, 0.0);
    let text = focus(&[(1.0, spoilt)]);
    assert!(warnings(&text).starts_with("t:3: 1 state is not passive: line 3 at 1 GHz"));
    let law = read(&text).unwrap().law_at(1e9, DevicePort::One).unwrap();
    assert_law(law, LOW);
    assert!((1.0..30.0).contains(&law.vswr));
}

#[test]
fn a_lossy_state_is_named_and_spoils_nothing_wherever_it_lies() {
    for (state, loss_db) in (0..15).flat_map(|state| [0.6, 6.0, 60.0].map(|db| (state, db))) {
        let mut spoilt = states(LOW);
        spoilt[state][0][1] *= 10f64.powf(-loss_db / 20.0);
        spoilt[state][1][0] *= 10f64.powf(-loss_db / 20.0);
        let text = focus(&[(1.0, spoilt)]);
        assert_law(read(&text).unwrap().law_at(1e9, DevicePort::One).unwrap(), LOW);
        let said = warnings(&text);
        assert!(said.contains(&format!("follow: line {} at 1 GHz", state + 2)), "{said}");
    }
}

#[test]
fn states_that_follow_no_law_give_none() {
    let mut wild = states(LOW);
    for (index, state) in wild.iter_mut().enumerate() {
        state[1][0] *= [1.0, 0.3, 0.6, 0.15][index % 4];
    }
    let error = read(&focus(&[(1.0, wild)])).unwrap().law_at(1e9, DevicePort::One).unwrap_err();
    assert!(error.message().contains("do not follow the tuner law"), "{error}");
}

#[test]
fn a_fit_with_gain_at_the_rim_is_held_with_a_warning() {
    // The loss falls as the reflection grows, which no pad on the device's side can do.
    let odd = |mut s: Parameters| {
        let loss = 0.9 + 0.09 * s[0][0].norm_sqr();
        s[0][1] *= loss;
        s[1][0] *= loss;
        s
    };
    let lossless = states(TunerLaw { loss_db: 0.0, far_loss_db: 0.0, ..LOW });
    let text = maury(&[(1.0, lossless.into_iter().map(odd).collect())]);
    assert!(warnings(&text).contains("held at 50 Ω") && warnings(&text).contains("scatter"));
    assert_eq!(read(&text).unwrap().law_at(1e9, DevicePort::One).unwrap().loss_db, 0.0);
}

#[test]
fn files_read_however_they_were_saved() {
    let (maury, focus) = (maury(&both()), focus(&both()));
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    for bytes in [
        utf16(&format!("\u{feff}{}", maury.replace('\n', "\r\n"))),
        maury.replace('.', ",").into(),
        maury.replace("1.00000 GHz", "1000 MHz").to_uppercase().into(),
        utf16(&focus),
        focus.replace('\t', "  ").into(),
        focus.replace('\t', ",").into(),
        format!("My tuner\n\n{}", focus.replace('\t', ";").replace('.', ",")).into(),
    ] {
        let file = TunerCalibration::from_bytes(&bytes, "t").unwrap();
        assert_law(file.law_at(1e9, DevicePort::One).unwrap(), LOW);
    }
}

#[test]
fn no_cut_of_a_maury_file_passes_in_silence() {
    let whole = maury(&both().map(|(gigahertz, states)| (gigahertz, states[3..8].to_vec())));
    assert_eq!(warnings(&whole), "");
    for cut in (0..whole.len()).map(|end| &whole[..end]) {
        assert!(read(cut).is_err() || warnings(cut).contains("cut off"), "{cut}");
    }
}

#[test]
fn faults_are_named_with_their_line() {
    let (one, table) = (maury(&both()[..1]), focus(&both()));
    let short = table.trim_end().rsplit_once('\n').unwrap().0;
    assert!(warnings(short).contains("2 GHz, has 14 states"));
    for (text, cause) in [
        ("# GHz S MA R 50\n1 0 0".into(), "no tuner calibration"),
        ("Tuner file".into(), "no states"),
        (one.replace("15 pos", "16 pos"), "t:4: 1 GHz announces 16 positions, but has 15"),
        (one.replace("1.00000 GHz", "1000000 GHz"), "t:4: 1000 THz is no frequency"),
        (one.replacen("Position 1 2 3", "Position 1 2 3\n0 0 x", 1), "t:7: \"x\" is not"),
        (format!("{one}\n0 0 1 0 1 0 0 0\n"), "t:36: this row of numbers follows no"),
        (maury(&[(1.0, states(LOW)), (1.0, states(LOW))]), "another block of states in line 4"),
        (table.replace("Phi s21", "Angle"), "t:1: the header has no column \"Phi s21\""),
        (table[..table.len() - 20].into(), "t:31: this row has 10 values"),
        (focus(&[(1.0, states(LOW)[..3].to_vec())]), "cannot be fitted to 3 passive states"),
        // One depth of the probe gives one circle, which cannot tell loss from far loss.
        (focus(&[(1.0, states(LOW)[..5].to_vec())]), "cannot be fitted to 5 passive states"),
    ] {
        let error = read(&text).and_then(|file| file.law_at(1e9, DevicePort::One)).unwrap_err();
        assert!(error.to_string().contains(cause), "{cause}: {error}");
    }
}

#[test]
fn damaged_files_give_a_usable_law_or_an_error() {
    let few = [(1.0, states(LOW)[3..9].to_vec())];
    let samples = Vec::leak([maury(&few), focus(&few)].map(|text| &*text.leak()).to_vec());
    let cases = 2000;
    let fitted = std::cell::Cell::new(0);
    let check = |bytes: Vec<u8>| {
        let file = TunerCalibration::from_bytes(&bytes, "t");
        if let Ok(law) = file.and_then(|file| file.law_at(file.range()[0], DevicePort::One)) {
            fitted.set(fitted.get() + 1);
            prop_assert!(law.loss_db >= 0.0 && (law.loss_db + law.far_loss_db).is_finite());
            prop_assert!(law.centre.re > 0.0 && law.vswr >= 1.0 && law.vswr.is_finite());
        }
        Ok(())
    };
    TestRunner::new(seeded(cases)).run(&mutated(samples), check).unwrap();
    // Both outcomes must be common, or the property says nothing.
    assert!((cases / 5..cases * 4 / 5).contains(&fitted.get()), "{} were fitted", fitted.get());
}
