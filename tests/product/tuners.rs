//! Tuners from calibration files.

use crate::support::*;

#[test]
#[ignore = "needs ROLLETT_PUBLIC_FILES"]
fn measured_tuners_give_the_figures_of_an_independent_fit() {
    let inspect = |file: &str| Desk::new().ok(&format!("rollett inspect {}", public(file))).rows();
    // Each figure with half a unit of its last digit.
    let check = |row: &Record, figures: &[(&str, f64, f64)]| {
        for &(column, expected, allowed) in figures {
            assert_within(row.number(column), expected, allowed);
        }
    };
    let maury = inspect("tuners/maury_MT982AU06.tun");
    let table = [
        (1.01e9, 277.0, [0.064, 0.110], [64.7, -22.2], 7.4, (0.0023, 0.00005)),
        (2.01e9, 648.0, [0.083, 0.165], [61.0, -20.9], 20.3, (0.012, 0.0005)),
    ];
    for (row, (hertz, states, losses, centre, vswr, residual)) in maury.iter().zip(table) {
        let figures = [
            ("frequency_hz", hertz, 0.0),
            ("states", states, 0.0),
            ("loss_db", losses[0], 0.0005),
            ("far_loss_db", losses[1], 0.0005),
            ("centre_re_ohm", centre[0], 0.05),
            ("centre_im_ohm", centre[1], 0.05),
            ("vswr", vswr, 0.05),
            ("residual_db", residual.0, residual.1),
        ];
        check(row, &figures);
    }
    // These have outliers. The figures are SciPy's fit of the law in dB, with Cauchy's loss at 0.05 dB;
    // a scale of 0.02 or 0.1 dB moves them by up to 0.005 dB.
    for (file, loss, far_loss) in [
        ("focus_source_tuner.txt", 0.104, 0.294),
        ("focus_source_tuner.txt --device-port 2", 0.302, 0.090),
        ("focus_load_tuner.txt --device-port 2", 0.182, 0.333),
    ] {
        let at_2_ghz = &inspect(&format!("tuners/{file}"))[0];
        check(at_2_ghz, &[("loss_db", loss, 0.005), ("far_loss_db", far_loss, 0.01)]);
    }
}

#[test]
fn a_calibration_serves_as_its_fitted_figures_and_only_within_its_band() {
    let desk = Desk::new();
    let fit = desk.ok("rollett inspect data/tuner.tun").rows().remove(1);
    let figures = format!(
        "--set matching.loss={} --set matching.far_loss={} --set matching.centre={}{}j --set matching.vswr={}",
        fit.text("loss_db"),
        fit.text("far_loss_db"),
        fit.text("centre_re_ohm"),
        fit.text("centre_im_ohm"),
        fit.text("vswr"),
    );
    let line = format!(
        "rollett simulate data/corner.toml --exact --set frequency={}",
        fit.text("frequency_hz")
    );
    let by_file = "--set matching.file=data/tuner.tun";
    let [from_file, from_figures] =
        [by_file, &figures].map(|keys| desk.ok(&format!("{line} {keys}")).row());
    assert_relative(from_file.number("p1x_w"), from_figures.number("p1x_w"), 1e-12);
    desk.refuses(&format!("{line} {by_file} --set frequency=2GHz"), &["matching.file", "1.1 GHz"]);
}
