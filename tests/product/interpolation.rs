//! Values between a file's points, against the closed forms of the circuits that made the file.

use std::f64::consts::TAU;

use rollett::input::Touchstone;
use rollett::network::{Complex64, TwoPort};

use crate::support::*;

const J: Complex64 = Complex64::I;

/// An impedance in ohms at an angular frequency.
type Circuit = fn(f64) -> Complex64;

fn reflection(z: Complex64, ohms: f64) -> Complex64 {
    (z - ohms) / (z + ohms)
}

/// A part at these frequencies in MHz: as S at two references, as Z, as Y, in series and in shunt.
fn forms(circuit: Circuit, megahertz: &[f64]) -> [String; 6] {
    let file = |options: &str, entries: fn(Complex64) -> Vec<Complex64>| {
        let row = |&f: &f64| {
            let pair = |x: &Complex64| format!(" {} {}", x.re, x.im);
            format!("{f}{}\n", entries(circuit(TAU * f * 1e6)).iter().map(pair).collect::<String>())
        };
        format!("# MHz RI {options}\n{}", megahertz.iter().map(row).collect::<String>())
    };
    [
        file("S R 50", |z| vec![reflection(z, 50.0)]),
        file("S R 5", |z| vec![reflection(z, 5.0)]),
        file("Z R 1", |z| vec![z]),
        file("Y R 75", |z| vec![75.0 / z]),
        file("S R 75", |z| TwoPort::series(z).s(75.0).unwrap().concat()),
        file("S R 50", |z| TwoPort::shunt(z.inv()).s(50.0).unwrap().concat()),
    ]
}

fn behind_a_line(omega: f64) -> Complex64 {
    let turned = Complex64::from_polar(0.9, 1.0 - omega * 1.5e-9);
    50.0 * (1.0 + turned) / (1.0 - turned)
}

#[test]
fn lumped_parts_and_lines_are_exact_between_points_in_every_form() {
    let circuits: [(&str, Circuit); 7] = [
        ("series L", |omega| 10.0 + J * omega * 50e-9),
        ("series L near the rim", |omega| 0.05 + J * omega * 500e-9),
        ("series C", |omega| 2.0 + (J * omega * 5e-12).inv()),
        ("negative, series L", |omega| -5.0 + J * omega * 20e-9),
        ("parallel C", |omega| (1.0 / 500.0 + J * omega * 2e-12).inv()),
        ("parallel L", |omega| (1.0 / 300.0 + (J * omega * 80e-9).inv()).inv()),
        ("line", behind_a_line),
    ];
    for (name, circuit) in circuits {
        for points in [&[100.0, 200.0][..], &[100.0, 200.0, 300.0], &[20.0, 100.0, 200.0, 350.0]] {
            for text in forms(circuit, points) {
                let file = Touchstone::from_bytes(text.as_bytes(), name).unwrap();
                for hertz in [110e6, 150e6, 199e6] {
                    let (found, exact) = (file.impedance(hertz).unwrap(), circuit(TAU * hertz));
                    let is_exact = (found.re - exact.re).abs() < 1e-7 * exact.re.abs()
                        && (found - exact).norm() < 1e-7 * exact.norm();
                    assert!(is_exact, "{name}: {found} is not {exact} in\n{text}");
                }
            }
        }
    }
}

#[test]
fn a_resonance_between_points_keeps_its_resistance() {
    let series: Circuit = |omega| 3.0 + J * omega * 300e-9 + (J * omega * 4e-12).inv();
    for text in forms(series, &[100.0, 200.0]) {
        let file = Touchstone::from_bytes(text.as_bytes(), "series").unwrap();
        assert_relative(file.impedance(145e6).unwrap().re, 3.0, 1e-9);
    }
    let tank: Circuit = |omega| (0.005 + J * omega * 5e-12 + (J * omega * 20e-9).inv()).inv();
    for points in [&[100.0, 1000.0][..], &[100.0, 550.0, 1000.0], &[10.0, 100.0, 1000.0, 1e4]] {
        for text in forms(tank, points) {
            let file = Touchstone::from_bytes(text.as_bytes(), "tank").unwrap();
            assert_relative(file.impedance(460e6).unwrap().re, tank(TAU * 460e6).re, 1e-7);
        }
    }
    for (name, hertz, ohms) in [("near-match.s1p", 500e6, 50.0), ("ten-ohm-50nH.z1p", 150e6, 10.0)]
    {
        let file = Touchstone::from_file(format!("{ROOT}/tests/fixtures/networks/{name}")).unwrap();
        assert_relative(file.impedance(hertz).unwrap().re, ohms, 1e-9);
    }
}

#[test]
fn noise_on_an_open_does_not_send_it_round_the_chart() {
    let text = "# MA\n1 0.9991 0.3\n2 0.9990 -0.4\n3 0.9992 0.2\n4 0.9989 -0.1";
    let file = Touchstone::from_bytes(text.as_bytes(), "a.s1p").unwrap();
    assert!(file.impedance(2.67e9).unwrap().norm() > 50e3);
}

#[test]
fn a_two_ports_reflection_passes_through_a_match() {
    let row = |f: f64, x: f64| {
        let s11 = reflection(50.0 + J * x, 50.0);
        format!("{f} {} {} 0.9 0 0.1 0 0 0\n", s11.re, s11.im)
    };
    let text = format!("# RI\n{}{}", row(1.0, -5.0), row(2.0, 5.0));
    let file = Touchstone::from_bytes(text.as_bytes(), "a.s2p").unwrap();
    assert_within(file.s_parameters(1.5e9, [1, 2]).unwrap()[0][0].norm(), 0.0, 1e-12);
}

#[test]
fn a_run_warns_only_where_its_frequencies_fall_in_a_coarse_gap() {
    let desk = Desk::new();
    let isolator = |step: f64| {
        let row = |at: f64| {
            format!("{} 0.1 0 0.9 {phase} 0.1 {phase} 0.1 0\n", 100.0 * at, phase = -step * at)
        };
        format!("# MHz MA\n{}{}{}", row(1.0), row(2.0), row(3.0))
    };
    desk.write("fast.s2p", isolator(150.0));
    desk.write("slow.s2p", isolator(30.0));
    desk.write("peak.s1p", "# MHz Z RI R 1\n100 10 0\n200 100 0\n300 10 0");
    desk.write("line.s1p", &forms(behind_a_line, &[100.0, 300.0, 500.0])[0]);
    // Re Z = (f/100 MHz)² Ω is 6.25 Ω at 250 MHz.
    desk.write("bent.s1p", "# MHz Z RI R 1\n100 1 0\n200 4 0\n300 9 0\n400 16 0");
    for (setting, frequencies, doubt) in [
        ("dut.touchstone=bent.s1p", "250MHz", "too coarse"),
        (
            "two_port.touchstone=fast.s2p",
            "100MHz,250MHz",
            "at 250 MHz: between its points at 200 MHz and 300 MHz, the phase of S21 turns by 150°",
        ),
        ("two_port.touchstone=fast.s2p", "100MHz,300MHz", ""),
        ("two_port.touchstone=slow.s2p", "100MHz..300MHz:9", ""),
        ("two_port.touchstone=data/isolator.s2p", "100MHz..1GHz:50", ""),
        ("dut.touchstone=peak.s1p", "150MHz", "Re Z was taken as 55 Ω"),
        ("standard.touchstone=line.s1p", "150MHz", "turns by 108°"),
        ("dut.touchstone=fixtures/networks/near-match.s1p", "500MHz", ""),
        ("dut.touchstone=fixtures/networks/ten-ohm-50nH.z1p", "150MHz", ""),
    ] {
        let ran = desk.ok(&format!(
            "rollett simulate --exact --set {setting} --sweep frequency={frequencies} data/corner.toml"
        ));
        assert_eq!(ran.err.contains("too coarse"), !doubt.is_empty(), "{}\n{}", ran.line, ran.err);
        assert_has(&ran.err, &[doubt]);
    }
}

#[test]
fn a_stated_connection_decides_only_what_the_data_leave_open() {
    let desk = Desk::new();
    // As a series element, S11 = 0 and S21 = 0.999 give B = 50 Ω (1 − 0.999²)/(2 · 0.999).
    desk.write("small.s2p", "# RI\n1 0 0 0.999 0 0.999 0 0 0");
    desk.write("pad.s2p", "# RI\n1 0 0 0.5 0 0.5 0 0 0");
    let line = |file: &str, connection: &str| {
        format!(
            "rollett simulate data/corner.toml --exact --set dut.touchstone={file} --set dut.connection={connection}"
        )
    };
    let estimate = desk.ok(&format!("{} | rollett estimate -", line("small.s2p", "series")));
    assert_relative(estimate.row().number("re_z_ohm"), 25.0 * (1.0 / 0.999 - 0.999), 1e-6);
    assert_has(&desk.ok(&line("pad.s2p", "shunt")).err, &["not those of a lone part"]);
    desk.refuses(&line("fixtures/networks/series-resistor.s2p", "shunt"), &["one in series"]);
}

#[test]
fn a_two_port_that_is_no_lone_part_is_refused() {
    for (row, cause) in [
        ("0 0 0.5 0 0.5 0 0 0", "neither a part in series"),
        ("0.09 0 0.9 0 0.1 0 0.09 0", "neither a part in series"),
        ("0 0 0.999 0 0.999 0 0 0", "do not tell"),
    ] {
        let file = Touchstone::from_bytes(format!("# RI\n1 {row}").as_bytes(), "a.s2p").unwrap();
        assert_has(&file.impedance(1e9).unwrap_err().to_string(), &[cause, "dut.connection"]);
    }
}

#[test]
#[ignore = "needs ROLLETT_PUBLIC_FILES"]
fn vendors_inductors_give_their_listed_impedances() {
    // From the chain matrix, by an independent model.
    for (name, hertz, listed) in [
        ("coilcraft_0603CT_47N.s2p", 998e6, Complex64::new(4.79, 309.8)),
        ("coilcraft_0402AF_220.s2p", 987e6, Complex64::new(66.5, 80.8)),
    ] {
        let found = Touchstone::from_file(public(&format!("parts/{name}")))
            .unwrap()
            .impedance(hertz)
            .unwrap();
        assert_relative(found.re, listed.re, 3e-3);
        assert_relative(found.im, listed.im, 3e-3);
    }
}
