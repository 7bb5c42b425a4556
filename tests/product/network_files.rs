//! Touchstone files as other tools write them, and networks from arrays.

use rollett::input::{Touchstone, Waves};
use rollett::network::{Complex64, Parameters, TwoPort};

use crate::support::*;

fn fixture(name: &str) -> rollett::Result<Touchstone> {
    Touchstone::from_file(format!("{ROOT}/tests/fixtures/networks/{name}"))
}

fn parse(text: &str, name: &str) -> rollett::Result<Touchstone> {
    Touchstone::from_bytes(text.as_bytes(), name)
}

fn first(file: &Touchstone) -> Parameters {
    file.s_parameters(file.frequencies()[0], [1, 2]).unwrap()
}

fn k(s: Parameters) -> f64 {
    TwoPort::from_s(s, 50.0).unwrap().stability_factor()
}

fn warnings(file: &Touchstone) -> String {
    file.warnings().iter().map(|warning| format!("{warning}\n")).collect()
}

#[track_caller]
fn assert_same(found: Parameters, expected: Parameters, allowed: f64) {
    for (found, expected) in found.as_flattened().iter().zip(expected.as_flattened()) {
        assert!((found - expected).norm() <= allowed, "{found} is not {expected}");
    }
}

#[test]
fn references_in_a_comment_rule_with_a_warning() {
    // The file is a 1 dB, 20 dB isolator of VSWR 1.2, held against 100 Ω and 50 Ω.
    let isolator = [[1.0 / 11.0, 0.1], [10f64.powf(-0.05), 1.0 / 11.0]];
    let file = fixture("portz.s2p").unwrap();
    assert_same(first(&file), isolator.map(|row| row.map(Complex64::from)), 1e-8);
    assert_has(&warnings(&file), &["portz.s2p:3:", "PortZ", "100, 50 Ω"]);

    // A through between 25 Ω and 100 Ω reflects ±75/125; at 50 Ω it passes everything.
    let through = |options: &str, comment: &str| {
        parse(&format!("# RI {options}\n1 0.6 0 0.8 0 0.8 0 -0.6 0 {comment}"), "a.s2p")
    };
    for (options, comment, warns) in [
        ("R 25 100", "\n! Port Impedance 25 0 100 0\n! 2 0.6 0 0.8 0 0.8 0 -0.6 0", false),
        ("R 25 100", "\n! Port Impedance 25 ohms\n\n! 2 ports", false),
        ("R 25 100", "\n!PortZ  Port1:25+j0    Port2:100+j0", false),
        ("R 25 100", "\n! PortZ Port2:100+j0\n! PortZ Port1:25+j0", false),
        ("R", "\n! Port Impedance 25 0 100 0", false),
        ("", "! Port Impedance25 0\n! 100 0", true),
        ("", "\n! Port Impedance 25 0 0 0\n! 0 0 100 0", true),
        ("R 50", "\n! PORTZ PORT3: 25 + j0, PORT4: 1e2-j0", true),
    ] {
        let file = through(options, comment).unwrap();
        assert_within(first(&file)[1][0].re, 1.0, 1e-12);
        assert_eq!(!file.warnings().is_empty(), warns, "{comment}");
    }
    for (comment, cause) in [
        ("! Port Impedance 25 0 5 0 5 0 100 0", "couples"),
        ("! Port Impedance -25 0 100 0", "no positive real part"),
        ("! PortZ Port1:25+j0 Port2:100+j0 Port3:50+j0", "3 unequal"),
        ("! PortZ Port1:high", "cannot be read"),
        (
            "! Port Impedance 25 0 100 0\n2 0 0 1 0 1 0 0 0 ! Port Impedance 26 0 99 0\n3 0 0 1 0 1 0 0 0",
            "2 differing",
        ),
    ] {
        assert_has(&through("", comment).unwrap_err().to_string(), &["a.s2p:2:", cause]);
    }
}

#[test]
fn a_reference_that_is_in_doubt_is_named() {
    assert_has(&fixture("notrenorm.s1p").unwrap_err().to_string(), &["s1p:2:", "not renormalised"]);
    for (header, doubt) in [
        ("! Data is not renormalised\n# RI R 75", "may not be the stated 75 Ω"),
        ("! Reference impedance: 75 Ohm\n# RI R 50", "speaks of 75 Ω"),
        ("! Z0 = 75\n# RI", "speaks of 75 Ω"),
        ("# RI R", "taken as 50 Ω"),
        ("# RI R (50+5j)", "power waves"),
    ] {
        assert_has(&warnings(&parse(&format!("{header}\n1 0 0"), "a.s1p").unwrap()), &[doubt]);
    }
}

#[test]
fn the_resistance_of_a_y_file_is_a_unit_and_ends_no_port() {
    let from_s = Touchstone::from_file(format!("{ROOT}/data/circulator.s3p")).unwrap();
    let from_y = fixture("circulator-siemens.y3p").unwrap();
    assert_same(first(&from_y), from_s.s_parameters(500e6, [1, 2]).unwrap(), 1e-6);
}

#[test]
fn what_scikit_rf_writes_against_complex_references_is_the_same_network() {
    let z = [[(100.0, 20.0), (10.0, 0.0)], [(50.0, -5.0), (25.0, -10.0)]];
    let z = z.map(|row| row.map(|(re, im)| Complex64::new(re, im)));
    let expected = TwoPort::from_z(z).unwrap().s(50.0).unwrap();
    for name in ["power.s2p", "pseudo.ts", "traveling.s2p", "power.h2p", "pseudo-y.ts"] {
        let file = fixture(&format!("skrf-{name}")).unwrap();
        let copy = parse(&file.to_text(), "copy").unwrap();
        assert_eq!(warnings(&file) + &warnings(&copy), "");
        for frequency in [1e9, 1.3e9, 2e9] {
            assert_same(file.s_parameters(frequency, [1, 2]).unwrap(), expected, 1e-9);
            assert_eq!(copy.s_parameters(frequency, [1, 2]), file.s_parameters(frequency, [1, 2]));
        }
    }
}

#[test]
fn files_with_one_clear_meaning_are_read() {
    // K = (1 + g²)/2g for a matched two-port with g = |S12 S21|.
    for (name, g) in [("minus-inf.s2p", 10f64.powf(-21.0 / 20.0)), ("bare-r.s2p", 0.089)] {
        let file = fixture(name).unwrap();
        assert_relative(k(first(&file)), (1.0 + g * g) / (2.0 * g), 1e-9);
        assert_eq!(warnings(&file), "");
    }
    for (name, cause) in [
        ("no-order-reciprocal.ts", "order of the 12 and 21"),
        ("one-reference.ts", "for all 2 ports"),
        ("hash-comment.s2p", "read as a comment"),
    ] {
        let file = fixture(name).unwrap();
        assert_relative(first(&file)[1][0].re, 10f64.powf(-0.3), 1e-12);
        assert_has(&warnings(&file), &[name, cause]);
    }
    for text in [
        "#MHz S RI R50\n100 0.2 0",
        "# MHz S RI R = 50 Ohm\n100, 0.2, 0",
        "# MHz S RI R (50+0j)\n100;0,2;0",
        "#\n# THz S RI\n1D-4 2.0D-1 0",
        "[Version] 1.1\n# MHz S RI\n100,0.2,0",
    ] {
        let file = parse(text, "a.s1p").unwrap();
        assert_relative(file.impedance(1e8).unwrap().re, 75.0, 1e-12);
        assert_eq!(warnings(&file), "", "{text}");
    }
}

#[test]
fn missing_values_cost_only_their_ports_or_the_row_at_0_hz() {
    let file = fixture("unexcited-port.s3p").unwrap();
    assert_eq!(first(&file)[1][0].re, 0.89);
    assert_has(&warnings(&file), &["S13 is not a number"]);
    assert_has(file.s_parameters(1e8, [1, 3]).unwrap_err().message(), &["ports 1 and 3"]);

    let capacitor = parse("# Z RI R 1\n0 nan -inf\n1 2 -300", "a.z1p").unwrap();
    assert_eq!(capacitor.frequencies(), [1e9]);
    assert_has(&warnings(&capacitor), &["a.z1p:2:", "0 Hz"]);
}

#[test]
fn repeats_of_a_frequency_are_averaged_with_a_warning() {
    let file = fixture("segment-join.s2p").unwrap();
    assert_eq!(file.frequencies(), [1e8, 2e8, 3e8]);
    let mean = (0.1 + 10f64.powf(-20.01 / 20.0)) / 2.0;
    assert_relative(file.s_parameters(2e8, [1, 2]).unwrap()[0][1].re, mean, 1e-12);
    assert_has(&warnings(&file), &["s2p:4: 200 MHz is repeated"]);
}

#[test]
fn another_format_is_named() {
    assert_has(&fixture("analyser.cti").unwrap_err().to_string(), &["CITIfile", "Touchstone"]);
    for (text, format) in [
        ("!c\n\nBEGIN CH1_DATA\nFreq(Hz),S11(REAL),S11(IMAG)\n1,2,3\nEND", "Keysight"),
        ("VAR bias = 1\nBEGIN ACDATA\n# GHz S MA R 50\n% F n11x n11y\n1 0 0\nEND", "MDIF"),
        ("* A chip\n.SUBCKT chip 1 2\nR1 1 2 50\n.ENDS", "SPICE"),
        ("\n<!DOCTYPE html>\n<html>", "web page"),
        ("Frequency,Real,Imaginary\n1,2,3", "CSV"),
        ("%PDF-1.7", "PDF"),
        (&read("data/tuner.tun"), "Maury tuner calibration"),
        (&read("data/corner.toml"), "a scenario"),
    ] {
        assert_has(parse(text, "a.s2p").unwrap_err().message(), &[format, "not Touchstone"]);
    }
}

#[test]
fn arrays_take_any_references_and_are_checked() {
    let load = Complex64::new(30.0, 40.0);
    let references = [Complex64::new(60.0, 15.0), Complex64::new(20.0, -5.0)];
    for (waves, s) in [
        (Waves::Power, references.map(|z| (load - z.conj()) / (load + z))),
        (Waves::Pseudo, references.map(|z| (load - z) / (load + z))),
    ] {
        let file = Touchstone::from_arrays("load", &[1e9, 2e9], &s, &references, waves).unwrap();
        for frequency in [1e9, 1.5e9, 2e9] {
            assert_within((file.impedance(frequency).unwrap() - load).norm(), 0.0, 1e-10);
        }
    }
    let (zero, fifty) = (Complex64::ZERO, Complex64::from(50.0));
    let refusal = |frequencies: &[f64], s: &[Complex64], references: &[Complex64]| {
        Touchstone::from_arrays("n", frequencies, s, references, Waves::Power)
            .unwrap_err()
            .to_string()
    };
    assert_has(&refusal(&[], &[], &[fifty]), &["n: there are 0 frequencies"]);
    assert_has(&refusal(&[1e9], &[zero; 3], &[fifty]), &["3 S-parameters"]);
    assert_has(&refusal(&[1e9], &[zero; 4], &[fifty; 3]), &["3 reference impedances"]);
    assert_has(&refusal(&[1e9], &[zero], &[zero]), &["no positive real part"]);
    assert_has(&refusal(&[1e9, f64::NAN], &[zero; 2], &[fifty]), &["n:2:", "not finite"]);
    assert_has(&refusal(&[1e9], &[f64::NAN.into()], &[fifty]), &["no finite S-parameters"]);
}
