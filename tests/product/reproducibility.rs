//! A result depends on the scenario and the seed alone.

use crate::support::*;

const GRID: &str = "--trials 40000 --sweep estimator=paper,weighted --sweep dut.resistance=10..120:12 --sweep meter.floor=0,1uW,30uW";

#[test]
fn the_same_bytes_on_any_threads_and_any_vector_instructions() {
    let desk = Desk::new();
    desk.write("all.toml", read("benches/all-sources.toml"));
    for command in [
        format!("sweep all.toml {GRID}"),
        format!("sweep data/corner.toml {GRID} --precision 0.1%"),
        format!("sweep data/corner.toml {GRID} --set run.sampler=sobol --precision 0.02%"),
        "sweep data/corner.toml --trials 3e6".into(),
        "sweep --preset improved --trials 9000 --set frequency=1GHz".into(),
        "compare --preset bench --trials 20000 --vary meter.noise=0.1%..1% --samples 9".into(),
        "sweep data/corner.toml --trials 3000 --set run.sampler=reference --sweep dut.resistance=10,20".into(),
        "budget data/corner.toml".into(),
        "solve data/corner.toml --for meter.noise --trials 20000".into(),
    ] {
        let run = |level: &str, threads: u8| {
            desk.ok(&format!("ROLLETT_SIMD={level} rollett {command} --threads {threads}")).out
        };
        let (expected, middle) =
            (run("auto", 1), if cfg!(target_arch = "x86_64") { "avx2" } else { "auto" });
        for (level, threads) in [("auto", 2), ("auto", 3), ("portable", 2), (middle, 2)] {
            assert!(
                run(level, threads) == expected,
                "{command} differs with {level} on {threads} threads"
            );
        }
    }
}

#[test]
fn a_row_is_the_same_alone_and_within_a_sweep() {
    let desk = Desk::new();
    for options in ["", "--precision 0.2%", "--set run.sampler=sobol"] {
        let all = desk.ok(&format!("rollett sweep data/corner.toml {GRID} {options}")).out;
        for (estimator, ohms, floor) in
            [("paper", 10, "0"), ("weighted", 70, "1e-6"), ("paper", 120, "3e-5")]
        {
            let point = format!(
                "--set estimator={estimator} --set dut.resistance={ohms} --set meter.floor={floor}"
            );
            let alone = desk
                .ok(&format!("rollett sweep data/corner.toml --trials 40000 {point} {options}"))
                .out;
            let row = format!("{estimator},{ohms},{floor},{}", alone.lines().nth(1).unwrap());
            assert!(all.lines().any(|line| line == row), "{row}");
        }
    }
}

#[test]
fn rows_keep_their_places_though_points_run_in_the_order_that_shares_most() {
    let desk = Desk::new();
    for sampler in ["random", "sobol"] {
        // The package moves the gradient so little that neighbours share a Sobol rotation.
        let sweep = |noises: &str| {
            let run = format!("--trials 9000 --set run.sampler={sampler}");
            let grid = "--set dut.package=0402 --sweep dut.inductance=3nH..50nH:30 --sweep dut.resistance=10..120:4";
            desk.ok(&format!(
                "rollett sweep data/corner.toml {run} {grid} --sweep meter.noise={noises}"
            ))
            .out
        };
        let together = sweep("0.1%,0.5%,0.2%");
        for (place, noise) in ["0.1%", "0.5%", "0.2%"].into_iter().enumerate() {
            let own = together.lines().skip(1 + place).step_by(3);
            assert!(own.eq(sweep(noise).lines().skip(1)), "{sampler} at {noise}");
        }
    }
}

#[test]
fn unknowns_that_share_fits_give_the_same_bytes_in_any_shards() {
    let desk = Desk::new();
    let sweep = "rollett sweep --preset improved --trials 3000 --sweep frequency=0.3GHz,1GHz";
    desk.ok(&format!("for i in $(seq 7); do {sweep} --shard $i/7 -o part-$i.csv; done"));
    assert!(desk.ok("rollett merge part-?.csv").out == desk.ok(sweep).out);
}

#[test]
fn more_trials_extend_a_run_and_a_new_source_leaves_the_others_draws() {
    let desk = Desk::new();
    let simulate = |options: &str| desk.ok(&format!("rollett simulate data/corner.toml {options}"));
    assert!(simulate("--trials 9000").out.starts_with(&simulate("--trials 700").out));
    assert_ne!(simulate("--seed 2").out, simulate("--seed 1").out);
    // Drift does not reach the first reading.
    let [plain, drifting] = ["", "--set generator.drift=1%"].map(|option| simulate(option).row());
    assert_eq!(plain.text("p1x_w"), drifting.text("p1x_w"));
    assert_ne!(plain.text("p2_w"), drifting.text("p2_w"));
}

#[test]
fn simulated_readings_give_the_errors_that_a_sweep_summarises() {
    let desk = Desk::new();
    let rows =
        desk.ok("rollett simulate data/corner.toml --trials 2000 | rollett estimate -").rows();
    let mut errors: Vec<f64> =
        rows.iter().map(|row| (10.0 * row.number("re_z_ohm") - 100.0).abs()).collect();
    errors.sort_by(f64::total_cmp);
    assert_relative(
        desk.ok("rollett sweep data/corner.toml --trials 2000").row().number("bound_pct"),
        errors[1899],
        // The sweep runs this point in single precision.
        1e-4,
    );
}
