use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use super::*;
use crate::testing::{assert_close, mutated, seeded};

fn read(text: &str, name: &str) -> Result<Touchstone> {
    Touchstone::from_bytes(text.as_bytes(), name)
}

/// A version 2 two-port at 1 GHz.
fn version_2(options: &str, keywords: &str, data: &str) -> String {
    format!(
        "[Version] 2.1\n# GHz {options}\n[Number of Ports] 2\n[Two-Port Data Order] 12_21\n\
         [Number of Frequencies] 1\n{keywords}\n[Network Data]\n1 {data}\n[End]\n"
    )
}

#[test]
fn every_parameter_set_gives_the_same_network() {
    // Z = [[100, 10], [50, 25]] Ω has determinant 2000 Ω², which gives Y, H and G by hand, and
    // (Z + 50)⁻¹ has 10750 Ω², which gives S.
    let expected =
        [[3250.0, 1000.0], [5000.0, -4250.0]].map(|row| row.map(|entry| entry / 10750.0));
    let mut files = vec![
        "# GHz Z RI R 50\n1 2 0 1 0 0.2 0 0.5 0".into(),
        "# GHz G RI R 50\n1 0.5 0 0.5 0 -0.1 0 0.4 0".into(),
        "# GHz Z RI R 100 25\n1 1 0 1 0 0.2 0 1 0".into(),
    ];
    for keywords in [
        "",
        "[Reference] 10 200",
        "[reference]\n75 ! input\n20\n[Begin Information]\n[x] y\n[End Information]",
    ] {
        files.extend([
            version_2("Z RI", keywords, "100 0 10 0 50 0 25 0"),
            version_2("Y MA R 1", keywords, "0.0125 0 0.005 180\n0.025 -180 0.05 0"),
            version_2("H RI", keywords, "80 0 0.4\n0 -2 0 0.04 0"),
            version_2("G RI", keywords, "0.01 0 -0.1 0 0.5 0 20 0"),
        ]);
    }
    for text in files {
        let s = read(&text, "file").unwrap().s_parameters(1e9, [1, 2]).unwrap();
        for (found, expected) in s.as_flattened().iter().zip(expected.as_flattened()) {
            assert!((found - expected).norm() < 1e-12, "{text}: {found} != {expected}");
        }
    }
}

#[test]
fn ports_pick_two_of_any_layout() {
    let three = |format: &str, data: &str| {
        format!(
            "[Version] 2.0\n# RI\n[Number of Ports] 3\n[Matrix Format] {format}\n[Network Data]\n1 {data}"
        )
    };
    let picked = |text: &str| {
        read(text, "file").unwrap().s_parameters(1e9, [3, 1]).unwrap().map(|row| row.map(|s| s.re))
    };
    let rows = ".11 0 .12 0 .13 0\n.21 0 .22 0 .23 0\n.31 0 .32 0 .33 0";
    assert_eq!(picked(&format!("# RI\n1 {rows}")), [[0.33, 0.31], [0.13, 0.11]]);
    assert_eq!(picked(&three("Full", rows)), [[0.33, 0.31], [0.13, 0.11]]);
    assert_eq!(
        picked(&three("Lower", ".11 0\n.21 0 .22 0\n.31 0 .32 0 .33 0")),
        [[0.33, 0.31], [0.31, 0.11]]
    );
    assert_eq!(
        picked(&three("upper", ".11 0 .12 0 .13 0\n.22 0 .23 0\n.33 0")),
        [[0.33, 0.13], [0.13, 0.11]]
    );
}

#[test]
fn a_turning_phase_keeps_its_magnitude_and_nothing_is_extrapolated() {
    let file = read("#\n1 0 0 0.9 120 0.1 0 0 0\n2 0 0 0.7 -100 0.1 0 0 0", "a.s2p").unwrap();
    let (magnitude, angle) = file.s_parameters(1.25e9, [1, 2]).unwrap()[1][0].to_polar();
    assert_close(magnitude, 0.85, 1e-12);
    assert_close(angle.to_degrees(), 155.0, 1e-12);
    for frequency in [0.999e9, 2.001e9, f64::NAN] {
        assert!(
            file.s_parameters(frequency, [1, 2]).unwrap_err().message().contains("1 GHz to 2 GHz")
        );
    }
}

#[test]
fn disorder_is_sorted_with_a_warning() {
    let file = read("# Hz RI\n2 0.2 0\n1 0 0\n2 0.2 0", "a.s1p").unwrap();
    assert_eq!(file.frequencies(), [1.0, 2.0]);
    assert_close(file.impedance(2.0).unwrap().re, 75.0, 1e-12);
    assert!(file.warnings()[0].to_string().starts_with("a.s1p:3:"));
}

#[test]
fn faults_are_named_with_their_line() {
    let row = "1 0 0 1 0 1 0 0 0";
    for (text, cause) in [
        (row.into(), "a.s2p:1: there is no option line"),
        ("# GHz".into(), "no data rows"),
        ("# GHz MHz".into(), "twice"),
        ("# R 0".into(), "a.s2p:1: the reference \"0\" has no positive real part"),
        (format!("# GHz S XY\n{row}"), "a.s2p:1: \"XY\" does not belong"),
        (format!("# R 50 50 50\n{row}"), "3 reference resistances"),
        (format!("#\n0.5 0 0 1 0 1 0\n{row}"), "a.s2p:2: this row has 7 values"),
        (format!("#\n{row} 0 0"), "a.s2p:2: this row has 11 values"),
        (format!("#\n{row}\n2 0 0 1 0"), "a.s2p:3: this row has 5 values"),
        (format!("#\n{row}\n1 0 0 1 0\n{row}"), "a.s2p:4: this row has 9 values, but follows"),
        (format!("#\n{row}\n1 0 0 1 0 1 0 1 0"), "other values in line 2"),
        ("#\n1 NaN 0 1 0 1 0 0 0".into(), "a.s2p:2: \"NaN\" is not a finite number"),
        (
            format!("#\n{row}\n! Port Impedance 51 1 52"),
            "a.s2p:3: a \"Port Impedance\" comment has 3",
        ),
        (
            "[Version] 2.0\n#\n[Number of Ports] 2\n1 0 0 1 0 0.9 0 0 0".into(),
            "[Two-Port Data Order]",
        ),
        ("[Version] 2.0\n#\n[Number of Ports] 99999".into(), "from 1 to 512"),
        (version_2("", "[Mixed-Mode Order] D1,2 C1,2", ""), "mixed-mode"),
        (version_2("", "[Refrence] 50 50", ""), "did you mean [Reference]?"),
        (version_2("", "", "0 0 1 0 1 0 0 0\n2 0 0 1 0 1 0 0 0"), "is 1, but the file has 2"),
        ("# Z RI\n1 -1 0 0 0 0 0 -1 0".into(), "no finite S-parameters"),
    ] {
        let error = read(&text, "a.s2p").unwrap_err().to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn a_damaged_version_2_file_is_never_read_in_silence() {
    let whole = version_2("RI", "", "0 0 1 0 1 0 0 0.25");
    let uncounted = whole.replace("[Number of Frequencies] 1\n", "");
    let noisy = version_2("RI", "[Number of Noise Frequencies] 1", "0 0 1 0 1 0 0 0\n2 1 0 0 9");
    for text in [&whole, &noisy, &noisy.replace("\n2 ", "\n[Noise Data]\n2 ")] {
        assert_eq!(read(text, "a.ts").unwrap().warnings(), []);
    }
    for (text, cause) in [(&whole.replace("5\n[End]", ""), "[End]"), (&uncounted, "[Number of")] {
        let file = read(text, "a.ts").unwrap();
        assert!(matches!(file.warnings(), [only] if only.message().contains(cause)), "{text}");
    }
    for (text, cause) in [
        // Three one-port rows have the nine values of one two-port row.
        (uncounted.replace("0 0 1 0 1 0 0", "0 0\n2 0 0\n3 0"), "a.ts:7: this row has 3 values"),
        (whole.replace("[End]", "2 0 0 1 0\n[End]"), "a.ts:9: this row has 5 values"),
        (whole.replace("[End]", "[End] 2 0"), "a.ts:9: \"2 0\" follows [end]"),
        (whole.replace("Data]\n", "Data] "), "follows [network data]"),
        (version_2("", "[Begin Information]", "0 0 1 0 1 0 0 0"), "never closed"),
    ] {
        let error = read(&text, "a.ts").unwrap_err().to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn a_negative_magnitude_is_read_with_a_warning() {
    let rows = "1 0.5 -90\n2 -0.5 0\n3 -0.25 0";
    let file = read(&format!("#\n{rows}"), "a.s1p").unwrap();
    assert_close(file.impedance(2e9).unwrap().re, 50.0 / 3.0, 1e-12);
    assert!(file.warnings()[0].to_string().starts_with("a.s1p:3: the magnitude -0.5 is negative"));
    for format in ["DB", "RI"] {
        assert_eq!(read(&format!("# {format}\n{rows}"), "a.s1p").unwrap().warnings(), []);
    }
}

#[test]
fn a_reference_too_far_from_50_ohms_gives_an_error_and_no_nan() {
    let file = read("# RI R 1e20\n1 0.1 0 0.9 0 0.2 0 0.3 0", "a.s2p").unwrap();
    assert!(file.s_parameters(1e9, [1, 2]).unwrap_err().remedy().contains("reference"));
}

#[test]
fn damaged_files_give_finite_data_at_rising_frequencies_or_an_error() {
    const SAMPLES: &[&str] = &[
        "! c\n# MHz S DB R 50\n100 -20 0 -1 0 -20 0 -14 0\n200 -inf 0 -1 9 -20 0 -14 0\n100 0 1 0 2\n",
        "[Version] 2.0\n# Y RI\n[Number of Ports] 2\n[Reference] 50\n25\n[Matrix Format] Lower\n[Network Data]\n1 1 0 2 0 3 0\n[End]",
        "!PortZ Port1:75+j0\n# RI R\n1 0.1 0.2\n! Port Impedance 60 5\n2 0.3 -0.2\n! Port Impedance 61 4\n",
    ];
    let (cases, read) = (3000, std::cell::Cell::new(0));
    let check = |bytes: Vec<u8>| {
        let Ok(file) = Touchstone::from_bytes(&bytes, "file") else { return Ok(()) };
        read.set(read.get() + 1);
        prop_assert!(file.frequencies().is_sorted_by(|a, b| a < b));
        let between = f64::midpoint(file.range()[0], file.range()[1]);
        if let Ok(s) = file.s_parameters(between, [1, 2]) {
            prop_assert!(s.as_flattened().iter().all(|entry| entry.is_finite()));
        }
        let _ = (file.coarse_part([between], Connection::Series), file.impedance(between));
        let copy = Touchstone::from_bytes(file.to_text().as_bytes(), "copy");
        prop_assert_eq!(copy.map(|copy| copy.to_text()), Ok(file.to_text()));
        Ok(())
    };
    TestRunner::new(seeded(cases)).run(&mutated(SAMPLES), check).unwrap();
    // Both outcomes must be common, or the property says nothing.
    assert!((cases / 5..cases * 4 / 5).contains(&read.get()), "{} were read", read.get());
}
