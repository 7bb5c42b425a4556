//! The shares and directions of keys, on tables of functions whose answers are known.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rollett::study::{Influence, Influences, Trend};
use rollett::table::{Format, Table, Values};

use crate::support::*;

const KEYS: [&str; 4] = ["meter.noise", "meter.floor", "generator.power", "fixture.shunt"];
const COLUMNS: [&str; 4] =
    ["meter.noise_pct", "meter.floor_w", "generator.power_w", "fixture.shunt_ohm"];
const SEEDS: u64 = 100;

type Columns = Vec<(String, Values)>;

/// Four independent keys that are uniform on 0 to 1, and their bounds.
fn columns(seed: u64, designs: usize, bound: impl Fn([f64; 4]) -> f64) -> Columns {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let rows: Vec<[f64; 4]> = (0..designs).map(|_| random.random()).collect();
    let key = |key: usize| Values::Numbers(rows.iter().map(|row| row[key]).collect());
    let mut columns: Columns = (0..4).map(|at| (COLUMNS[at].into(), key(at))).collect();
    columns.push(("bound_pct".into(), Values::Numbers(rows.into_iter().map(bound).collect())));
    columns
}

fn numbers(columns: &mut Columns, position: usize) -> &mut Vec<f64> {
    let Values::Numbers(numbers) = &mut columns[position].1 else { panic!("text") };
    numbers
}

fn analysed(columns: Columns) -> Influences {
    Table::from_columns(columns).unwrap().influences(None, &()).unwrap()
}

fn of_each_seed(designs: usize, bound: impl Fn([f64; 4]) -> f64) -> Vec<Influences> {
    (0..SEEDS).map(|seed| analysed(columns(seed, designs, &bound))).collect()
}

fn key<'a>(found: &'a Influences, name: &str) -> &'a Influence {
    found.keys.iter().find(|own| own.key == name).unwrap()
}

/// Checks that each key has its trend on every seed. An inert one may raise one false alarm: at
/// 0.04 % for each, two in 100 seeds have a chance of 0.08 %.
#[track_caller]
fn assert_trends(runs: &[Influences], expected: [Trend; 4]) {
    for (name, trend) in KEYS.into_iter().zip(expected) {
        let wrong = runs.iter().filter(|found| key(found, name).trend != trend).count();
        assert!(wrong <= usize::from(trend == Trend::Unclear), "{name}: {wrong} are not {trend:?}");
    }
}

/// Checks a key's mean share, and that its 95 % interval covers the true one as often.
#[track_caller]
fn assert_shares(runs: &[Influences], name: &str, expected: f64) {
    // A share cannot be negative and a broken line misses some of a curve: each shifts the mean.
    const BIAS: f64 = 0.004;
    let own: Vec<&Influence> = runs.iter().map(|found| key(found, name)).collect();
    let count = own.len() as f64;
    let mean = own.iter().map(|own| own.share).sum::<f64>() / count;
    let variance = own.iter().map(|own| (own.share - mean).powi(2)).sum::<f64>() / (count - 1.0);
    assert_within(mean, expected, BIAS + SIGMAS * (variance / count).sqrt());
    let covered = own.iter().filter(|own| (own.low..=own.high).contains(&expected)).count();
    println!("{name}: {mean:.4} for {expected:.4}, covered {covered} times in {count}");
    assert!(covered as f64 / count > 0.95 - SIGMAS * (0.95 * 0.05 / count).sqrt(), "{covered}");
}

#[test]
fn shares_of_a_sum_of_normals_are_those_of_the_closed_form() {
    use statrs::distribution::{ContinuousCDF, Normal};
    // For y = Σ aᵢ zᵢ with Σ aᵢ² = 1, two sums that share only zᵢ have the correlation aᵢ². Their
    // rank correlation, which is the first-order index of the rank, is (6/π) asin(aᵢ²/2) (Pearson, 1907).
    let weights: [f64; 4] = [0.8, -0.48, 0.36, 0.0];
    let term = |(x, weight): (f64, f64)| weight * Normal::standard().inverse_cdf(x);
    let runs = of_each_seed(500, |x| x.into_iter().zip(weights).map(term).sum::<f64>().exp());
    for (name, weight) in KEYS.into_iter().zip(weights) {
        assert_shares(&runs, name, 6.0 / std::f64::consts::PI * (weight * weight / 2.0).asin());
    }
    use Trend::*;
    assert_trends(&runs, [LowerIsBetter, HigherIsBetter, LowerIsBetter, Unclear]);
    for found in &runs {
        let keys: f64 = found.keys.iter().map(|own| own.share).sum();
        assert_within(keys + found.together.unwrap().value, 1.0, 0.01);
    }
}

#[test]
fn a_knee_is_no_inner_optimum_and_an_inner_optimum_is_found() {
    use Trend::*;
    let bound = |[a, b, c, _]: [f64; 4]| {
        1.0 + 4.0 * (a - 0.63).max(0.0) + 4.0 * (b - 0.4).powi(2) + (-8.0 * c).exp()
    };
    assert_trends(&of_each_seed(400, bound), [LowerIsBetter, BestInside, HigherIsBetter, Unclear]);
    // With so many designs, the fit's own overshoot at the knee would be significant.
    let found = analysed(columns(0, 50_000, bound));
    assert_eq!(
        KEYS.map(|name| key(&found, name).trend),
        [LowerIsBetter, BestInside, HigherIsBetter, Unclear]
    );
}

#[test]
fn a_key_that_is_worst_inside_has_a_share_and_no_direction() {
    let runs = of_each_seed(300, |[a, ..]| 2.0 - (a - 0.45).abs());
    assert_trends(&runs, [Trend::Unclear; 4]);
    assert!(runs.iter().all(|found| key(found, KEYS[0]).share > 0.97));
}

#[test]
fn a_pure_interaction_goes_to_no_key() {
    let runs = of_each_seed(500, |[a, b, ..]| 1.0 + (a - 0.5) * (b - 0.5));
    assert_trends(&runs, [Trend::Unclear; 4]);
    let together =
        runs.iter().map(|found| found.together.unwrap().value).sum::<f64>() / SEEDS as f64;
    // Noise gives each of four keys σ = √(2·12)/500, of which a share keeps 0.4 σ on average.
    assert_within(together, 1.0 - 4.0 * 0.4 * 24f64.sqrt() / 500.0, 0.01);
}

#[test]
fn ties_and_infinite_bounds_share_a_rank() {
    // The rank is an indicator of both events, each of chance ½, whose indices are ⅓ each.
    let runs =
        of_each_seed(2000, |[a, b, ..]| if a > 0.5 && b > 0.5 { f64::INFINITY } else { 3.0 });
    use Trend::*;
    assert_trends(&runs, [LowerIsBetter, LowerIsBetter, Unclear, Unclear]);
    for name in &KEYS[..2] {
        let mean = runs.iter().map(|found| key(found, name).share).sum::<f64>() / SEEDS as f64;
        // A broken line of 19 segments misses about a twentieth of a step.
        assert!((0.93 / 3.0..1.0 / 3.0).contains(&mean), "{mean}");
    }
}

#[test]
fn a_choice_is_a_set_of_levels() {
    let level = |x: f64| (3.0 * x) as usize;
    let with_choice = |seed| {
        let mut columns = columns(seed, 600, |[a, .., d]| [1.0, 2.0, 0.0][level(d)] + a);
        let names =
            numbers(&mut columns, 3).iter().map(|&x| ["ideal", "0402", "0603"][level(x)].into());
        columns[3] = ("dut.package".into(), Values::Texts(names.collect()));
        analysed(columns)
    };
    let runs: Vec<_> = (0..SEEDS).map(with_choice).collect();
    // The bound is uniform, so it is its own rank: the variances are ⅔ and 1/12.
    assert_shares(&runs, "dut.package", 8.0 / 9.0);
    assert_shares(&runs, KEYS[0], 1.0 / 9.0);
    assert!(runs.iter().all(|found| key(found, "dut.package").trend == Trend::Unclear));
}

#[test]
fn a_dip_within_the_bounds_own_intervals_is_no_optimum() {
    let mut columns = columns(0, 500, |[a, ..]| 2.0 - 0.001 * a + (a - 0.7).max(0.0));
    assert_eq!(analysed(columns.clone()).keys[0].trend, Trend::BestInside);
    for (name, factor) in [("bound_low_pct", 0.99), ("bound_high_pct", 1.01)] {
        let ends = numbers(&mut columns, 4).iter().map(|bound| bound * factor).collect();
        columns.push((name.into(), Values::Numbers(ends)));
    }
    assert_eq!(analysed(columns).keys[0].trend, Trend::LowerIsBetter);
}

#[test]
fn a_table_that_cannot_tell_gets_a_message_and_no_shares() {
    let sum = |x: [f64; 4]| x.iter().sum();
    let mut twins = columns(0, 300, sum);
    let [first, second] = [0, 1].map(|position| numbers(&mut twins, position).clone());
    *numbers(&mut twins, 1) = first.iter().zip(second).map(|(a, b)| (a + 0.1 * b).exp()).collect();
    for (columns, words) in [
        (columns(0, 20, sum), "too few designs"),
        (columns(0, 0, sum), "differ in no key"),
        (columns(0, 300, |_| f64::INFINITY), "the same bound"),
        (twins, "move together: meter.noise, meter.floor"),
    ] {
        let found = analysed(columns);
        assert_has(found.warnings()[0].message(), &[words]);
        let rows = records(&Table::of_influences(&found).to_text(Format::Csv));
        assert_eq!(rows.len(), 5);
        assert!(rows.iter().all(|row| row.text("share_pct").is_empty()));
    }
    let refused = of_each_seed(48, sum).iter().filter(|found| found.keys.is_empty()).count();
    assert_eq!(refused, 0, "independent keys were said to move together");
}

#[test]
fn the_table_has_a_row_for_each_key_before_the_bound_and_one_for_the_rest() {
    let mut columns = columns(0, 200, |[_, b, ..]| 1.0 + b);
    numbers(&mut columns, 2).fill(0.01);
    // The keys of the worst point follow the bound, and are results.
    let worst_point = numbers(&mut columns, 4).clone();
    columns.push(("frequency_hz".into(), Values::Numbers(worst_point)));
    let csv = Table::of_influences(&analysed(columns)).to_text(Format::Csv);
    assert!(
        csv.starts_with("key,share_pct,share_low_pct,share_high_pct,direction,keep_from,keep_to\n")
    );
    let rows = records(&csv);
    assert_eq!([rows[0].text("key"), rows[0].text("direction")], ["meter.floor", "lower"]);
    assert_within(rows[0].number("share_pct"), 100.0, 1e-4);
    assert_eq!((rows.len(), rows[4].text("key")), (5, "together"));

    let text = |cells: [&'static str; 2]| Values::Texts(cells.map(Into::into).into());
    for (name, cells, words) in [
        ("price", ["1", "2"], "no column bound_pct"),
        ("bound_pct", ["1", ""], "empty in row 2"),
        ("bound_pct", ["n/a", "inf"], "\"n/a\" in row 1"),
    ] {
        let table = Table::from_columns([(name.into(), text(cells))]).unwrap();
        assert_has(table.influences(None, &()).unwrap_err().message(), &[words]);
    }
}

/// The share of each key in the CSV that `influence` gives for a comparison, and its sentences.
fn shares_of(comparison: &str) -> (Vec<Record>, String) {
    let line = format!(
        "cd fixtures/hard-cases; rollett compare {comparison} 2> /dev/null | rollett influence -"
    );
    let ran = Desk::new().ok(&line);
    (ran.rows(), ran.err)
}

#[test]
fn a_ripple_gets_its_share_and_its_period() {
    // A sum of a sine wave and a line, with 6 to 40 periods in the range.
    for (seed, periods) in (0..).zip([6.0, 17.3, 40.0]) {
        let wave = |x: f64| (std::f64::consts::TAU * periods * x).sin();
        let mut columns = columns(seed, 300, |[a, b, ..]| 3.0 + wave(a) + 0.3 * b);
        columns[0].0 = "fixture.delay_s".into();
        let found = analysed(columns);
        assert_eq!((found.keys[0].key, found.keys[0].trend), ("fixture.delay", Trend::Unclear));
        // The variances are ½ and 0.09/12, and ranks change that little.
        assert!(found.keys[0].share > 0.9, "{periods}: {found:?}");
    }
    // An independent model gives 76 % and 23 %, and the period is 1/(2 · 1 GHz).
    let (rows, said) = shares_of("study-line.toml");
    for (row, (key, share)) in rows.iter().zip([("fixture.delay", 76.0), ("meter.noise", 23.0)]) {
        assert_eq!(row.text("key"), key);
        assert!((row.number("share_low_pct")..row.number("share_high_pct")).contains(&share));
    }
    assert_has(&said, &["fixture.delay matters most", "ripples with a period of about 5"]);
}

#[test]
fn a_fit_that_misses_most_of_the_variance_names_no_leader() {
    let too_fast = |[a, b, ..]: [f64; 4]| 3.0 + (5000.0 * a).sin() + 0.8 * b;
    let said =
        rollett::report::sentences::influences(&analysed(columns(0, 300, too_fast))).join(" ");
    assert_has(&said, &["The fit does not explain the data"]);
    assert!(!said.contains("matters most"), "{said}");
}

#[test]
fn a_gentle_rise_after_a_steep_fall_is_an_inner_optimum() {
    // A small standard gives little contrast, and a large one sinks its readings into the floor.
    let (rows, _) = shares_of(
        "point.toml --vary standard.resistance=1..2000:log --vary meter.floor=1nW..1uW:log \
         --vary meter.noise=0.05%..0.8%:log --samples 512 --trials 5000",
    );
    let standard = rows.iter().find(|row| row.text("key") == "standard.resistance").unwrap();
    assert_eq!(standard.text("direction"), "between");
}

#[test]
fn a_full_factorial_has_exact_shares() {
    // The noise moves a design's rank by 8 places, the floor by 4 on average and the tolerance by
    // 2, while the inductance changes nothing. So the variances are as 16 : 4 : 1 : 0.
    let (rows, _) = shares_of("point.toml --designs factorial.csv");
    let expected = [
        ("meter.noise", 16.0, "lower"),
        ("meter.floor", 4.0, "lower"),
        ("standard.tolerance", 1.0, "lower"),
        ("dut.inductance", 0.0, "none"),
    ];
    for (row, (key, part, direction)) in rows.iter().zip(expected) {
        assert_eq!([row.text("key"), row.text("direction")], [key, direction]);
        assert_within(row.number("share_pct"), 100.0 * part / 21.0, 0.01);
    }
}
