use plotters::style::text_anchor::HPos;
use proptest::prelude::*;

use super::canvas::axis::Axis;
use super::canvas::colour_scale::ColourScale;
use super::canvas::drawing::{Label, Shape};
use super::canvas::frame::Frame;
use super::canvas::series::Style;
use super::canvas::theme;
use super::canvas::theme::text_width;
use super::charts::curves::curves;
use super::charts::heat_map::heat_map;
use super::data::grid::Dimension;
use super::data::pivot::Pivot;
use super::data::quantity::Quantity;
use super::view::View;
use super::*;
use crate::scenario::{Preset, Scenario};
use crate::study::verify::claim_map::MapPoint;
use crate::study::{ClaimMap, Verdict};
use crate::table::{Cell, Column, Content, SharedClaim, Table};
use crate::testing::{assert_close, seeded};

/// The range that a label covers across and down.
fn extent(label: &Label) -> [[f64; 2]; 2] {
    let (width, [x, y]) = (text_width(&label.text, label.size), label.at);
    let start = match label.anchor {
        HPos::Left => 0.0,
        HPos::Center => -width / 2.0,
        HPos::Right => -width,
    };
    let half = label.size / 2.0;
    match label.is_turned {
        true => [[x - half, x + half], [y - start - width, y - start]],
        false => [[x + start, x + start + width], [y - half, y + half]],
    }
}

fn assert_legible(drawing: &Drawing) {
    let labels: Vec<_> = drawing.labels().map(|label| (&label.text, extent(label))).collect();
    for (index, (text, own)) in labels.iter().enumerate() {
        let [[left, right], [top, bottom]] = *own;
        assert!(
            left >= 0.0 && right <= drawing.width && top >= 0.0 && bottom <= drawing.height,
            "{text} is clipped"
        );
        for (other_text, other) in &labels[..index] {
            let overlaps = (0..2).all(|i| own[i][0] < other[i][1] && other[i][0] < own[i][1]);
            assert!(!overlaps, "{text} overlaps {other_text}");
        }
    }
}

fn texts(drawing: &Drawing) -> Vec<&str> {
    drawing.labels().map(|label| &*label.text).collect()
}

#[test]
fn the_claim_maps_name_the_side_that_holds_and_the_side_that_fails() {
    let map = |preset| {
        let mut scenario = Scenario::preset(preset);
        scenario.set("run.trials", "1000").unwrap();
        ClaimMap::of(&scenario, &()).unwrap()
    };
    let (paper, bench, improved) = (map(Preset::Paper), map(Preset::Bench), map(Preset::Improved));
    let claim = SharedClaim { limit: Some(5.0), coverage: Some(95.0) };
    let panels = [
        ("Lossless tuners", &paper),
        ("A bench of real parts", &bench),
        ("The improved bench", &improved),
    ];
    for (count, holding, failing) in [(1, 1, 0), (2, 2, 1), (3, 3, 1)] {
        let drawing = claim_maps(&panels[..count], claim).unwrap();
        assert_legible(&drawing);
        let times = |word| texts(&drawing).into_iter().filter(|text| *text == word).count();
        assert_eq!([times("holds"), times("fails")], [holding, failing]);
    }
    let one_point = ClaimMap::of(&Scenario::default(), &()).unwrap();
    assert!(claim_maps(&[("One point", &one_point)], claim).is_none());
}

#[test]
fn an_undecided_point_of_a_claim_map_is_grey() {
    let point = |(resistance, reactance, bound, verdict)| MapPoint {
        resistance,
        reactance,
        verdict,
        bound,
    };
    let points = [
        (10.0, 0.0, 0.02, Verdict::Holds),
        (10.0, 50.0, 0.049, Verdict::Undecided),
        (20.0, 0.0, 0.02, Verdict::Holds),
        (20.0, 50.0, 0.03, Verdict::Holds),
    ];
    let map = ClaimMap { points: points.map(point).into(), ..ClaimMap::default() };
    let claim = SharedClaim { limit: Some(5.0), coverage: Some(95.0) };
    let drawing = claim_maps(&[("Rig", &map)], claim).unwrap();
    let is_grey =
        |shape: &&Shape| matches!(shape, Shape::Box { colour, .. } if *colour == theme::UNDECIDED);
    assert_eq!(drawing.shapes.iter().filter(is_grey).count(), 2, "the cell and the legend's patch");
    let has = |word| texts(&drawing).contains(&word);
    assert_eq!(["Holds", "Undecided", "Fails"].map(has), [true, true, false]);
}

fn number() -> impl Strategy<Value = f64> {
    prop_oneof![
        4 => (-15.0..15.0).prop_map(|power| 10f64.powf(power)),
        4 => -200.0..200.0,
        1 => (0.0..1.0).prop_map(|step: f64| 1e9 + step * 1e3),
        1 => Just(0.0),
    ]
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn no_text_is_clipped_or_overlaps(
        x in prop::sample::select(vec!["meter.floor_w", "dut.resistance_ohm", "meter.noise_pct", "dut.touchstone"]),
        y in prop::sample::select(vec!["frequency_hz", "two_port.insertion_loss_db", "standard.touchstone"]),
        rows in prop::collection::vec((number(), number(), prop_oneof![5 => number(), 1 => Just(f64::INFINITY)]), 1..16),
        title in "[ a-zW]{0,300}",
    ) {
        let mut pivot = Pivot::new((crate::table::Kind::Sweep, &[x, y, "bound_pct"].map(Column::stored)), x, Some(y), None).unwrap();
        for (x, y, bound) in rows {
            pivot.add(&[x, y, bound].map(Cell::Number)).unwrap();
        }
        let grid = pivot.finish();
        assert_legible(&curves(&grid, &View::new(&title, Some(5.0))).unwrap());
        assert_legible(&heat_map(&grid, &View::new(&title, Some(5.0))));
    }

    #[test]
    fn designs_stay_legible_at_any_size(
        rows in prop::collection::vec(("[a-zW ]{1,30}", number(), prop_oneof![9 => number().prop_map(f64::abs), 1 => Just(f64::INFINITY)]), 1..70),
        x in prop::sample::select(vec!["design", "cost"]),
        size in prop::option::of((400..1400u32, 250..900u32)),
    ) {
        let rows = rows.into_iter().map(|(name, cost, bound)| vec![Cell::text(name), Cell::Number(cost), Cell::Number(bound)]);
        let plot = Plot::new(x).limit("5 %");
        let plot = size.into_iter().fold(plot, |plot, (width, height)| plot.size(width, height));
        match plot.drawing(&table(&["design", "cost", "bound_pct"], rows)) {
            Ok(drawing) => assert_legible(&drawing),
            Err(error) => assert!(size.is_some() && error.message().contains("no room"), "{error}"),
        }
    }
}

fn table(names: &[&str], rows: impl IntoIterator<Item = Vec<Cell>>) -> Table {
    let rows: Vec<_> = rows.into_iter().collect();
    let content =
        |cell: &Cell| if cell.number().is_some() { Content::Digits(6) } else { Content::Passed };
    let columns =
        names.iter().zip(&rows[0]).map(|(name, cell)| Column::recognised(name, content(cell)));
    let columns: Vec<Column> = columns.collect();
    Table::of_rows(crate::table::recognise::recognise(&columns), columns, rows)
}

fn numbers<const N: usize>(names: [&str; N], rows: &[[f64; N]]) -> Table {
    table(&names, rows.iter().map(|row| row.map(Cell::Number).to_vec()))
}

/// The height of each disc of this radius.
fn discs(drawing: &Drawing, size: f64) -> Vec<f64> {
    let heights = drawing.shapes.iter().filter_map(|shape| match shape {
        Shape::Disc { at, radius, .. } if *radius == size => Some(at[1]),
        _ => None,
    });
    heights.collect()
}

#[test]
fn repeated_readings_are_drawn_with_their_mean() {
    let readings = [9.0, 10.0, 14.0, f64::NAN];
    let rows = readings.map(|ohms| vec![Cell::text("10"), Cell::Number(2.0), Cell::Number(ohms)]);
    let drawing = Plot::new("part").drawing(&table(&["part", "k_x", "re_z_ohm"], rows)).unwrap();
    // The first of each is the legend's.
    let ([_, nine, ten, fourteen], [_, mean]) =
        (&discs(&drawing, 2.0)[..], &discs(&drawing, 3.4)[..])
    else {
        panic!("three readings and one mean are expected");
    };
    assert_close((fourteen - nine) / (ten - nine), 5.0, 1e-9);
    assert_close((mean - nine) / (ten - nine), 2.0, 1e-9);
    assert!(drawing.remark.contains("leave out 1 reading"));
}

#[test]
fn a_range_clips_a_curve_where_it_crosses_the_edge() {
    let axis = |name| Axis::linear(&Quantity::of(&Column::stored(name)), [0.0, 10.0]);
    let (x, y) = (axis("x"), axis("y"));
    let frame =
        Frame { x, y, left: 0.0, right: 10.0, top: 0.0, bottom: 10.0, has_turned_ticks: false };
    let stretches = frame.clipped(&[[0.0, 0.0], [2.5, 20.0], [5.0, 20.0], [10.0, 0.0]]);
    assert_eq!(stretches, [[[0.0, 10.0], [1.25, 0.0]], [[7.5, 0.0], [10.0, 10.0]]]);
}

#[test]
fn a_signed_map_is_centred_on_zero() {
    let ends = |column, values: [f64; 2]| {
        ColourScale::over(&Quantity::of(&Column::stored(column)), values.into_iter(), None)
            .axis
            .ends
    };
    assert_eq!(ends("im_z_ohm", [-1.0, 4.0]), [-4.0, 4.0]);
    assert_eq!(ends("bias_pct", [1.0, 4.0]), [-4.0, 4.0]);
    assert_eq!(ends("s21_db", [-4.0, -1.0]), [-4.0, -1.0]);
}

#[test]
fn sixteen_curves_differ_without_their_colours() {
    let looks = Style::of_each(&Dimension::names(vec![String::new(); 16])).unwrap();
    let looks = looks.into_iter().map(|mut style| {
        style.colour = theme::INK;
        format!("{style:?}")
    });
    assert_eq!(looks.collect::<std::collections::HashSet<_>>().len(), 16);
}

#[test]
fn a_boundary_is_shaded_on_the_side_that_holds() {
    for (outcome, is_below) in [("largest", true), ("smallest", false)] {
        let rows =
            [1.0, 2.0].map(|x| vec![Cell::Number(x), Cell::Number(0.3), Cell::text(outcome)]);
        let boundary = table(&["dut.resistance_ohm", "meter.noise_pct", "outcome"], rows);
        let drawing = Plot::new("dut.resistance").drawing(&boundary).unwrap();
        let line = discs(&drawing, 3.4)[0];
        let heights = drawing.shapes.iter().flat_map(|shape| match shape {
            Shape::Area { outline, .. } => &outline[..],
            _ => &[],
        });
        let shade: Vec<f64> = heights.map(|spot| spot[1]).filter(|&y| y != line).collect();
        assert!(!shade.is_empty() && shade.iter().all(|&y| (y > line) == is_below));
    }
}

#[test]
fn tables_in_memory_share_a_figure_and_errors_name_no_flag() {
    let names = ["frequency_hz", "bound_pct"];
    let (old, new) = (numbers(names, &[[1e8, 3.0], [1e9, 4.0]]), numbers(names, &[[5e8, 2.0]]));
    let figure = Plot::new("frequency").draw_tables(&[("old", &old), ("new", &new)]).unwrap();
    assert!(!figure.warnings()[0].to_string().contains("--"));
    assert!(["\nold\n", "\nnew\n"].iter().all(|name| figure.to_svg().unwrap().contains(name)));
    let plot = || Plot::new("frequency");
    for wrong in [
        Plot::default(),
        plot().y("bound"),
        plot().limit("5"),
        plot().only("frequency", "2 GHz"),
        plot().x_range("2 GHz..3 GHz"),
        plot().size(1, 1),
    ] {
        let error = wrong.draw(&old).err().expect("a refusal");
        assert!(!error.to_string().contains("--"), "{error}");
    }
    assert!(plot().draw_tables(&[]).is_err());
}

/// Values that go round 9.7, 10 and 10.3, several times on each pixel, and the height of 10.
fn crowded(second: &str, value: &str) -> (Drawing, f64) {
    let rows = (0..5000).map(|n| [f64::from(n), 2.0, 9.7 + 0.3 * f64::from(n % 3)]);
    let table = numbers(["sample", second, value], &rows.collect::<Vec<_>>());
    let drawing = Plot::new("sample").value(value).drawing(&table).unwrap();
    let ten = drawing.labels().find(|label| label.text == "10").unwrap().at[1];
    (drawing, ten)
}

fn assert_centred(heights: &[f64], expected: f64) {
    let mean = heights.iter().sum::<f64>() / heights.len() as f64;
    assert!(heights.len() > 1000 && (mean - expected).abs() < 1.0, "{mean} is not {expected}");
}

#[test]
fn thousands_of_readings_are_drawn_round_their_mean() {
    let (drawing, ten) = crowded("k_x", "re_z_ohm");
    let heights = drawing.shapes.iter().filter_map(|shape| match shape {
        Shape::Disc { at, .. } => Some(at[1]),
        _ => None,
    });
    assert_centred(&heights.collect::<Vec<_>>(), ten);
}

#[test]
fn a_crowded_curve_keeps_its_lows_as_well_as_its_highs() {
    let (drawing, ten) = crowded("k", "s21_db");
    let lines = drawing.shapes.iter().filter_map(|shape| match shape {
        Shape::Line { through, .. } => Some(through),
        _ => None,
    });
    let curve = lines.max_by_key(|line| line.len()).unwrap();
    assert_centred(&curve.iter().map(|spot| spot[1]).collect::<Vec<_>>(), ten);
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn panels_stay_legible_at_any_size(
        rows in prop::collection::vec((prop::array::uniform7(number()), prop_oneof![9 => number().prop_map(f64::abs), 1 => Just(f64::INFINITY)]), 3..12),
        count in 1..=7usize,
        size in prop::sample::select(vec!["640x700", "400x900", "1600x900", "column", "70mm", "180x120mm"]),
    ) {
        let keys = ["meter.floor_w", "correction.tolerance_pct", "resonator.q", "two_port.insertion_loss_db", "frequency_hz", "dut.inductance_h", "standard.resistance_ohm"];
        let names = [&["design"], &keys[..count], &["bound_pct"]].concat();
        let row = |(index, (values, bound)): (usize, ([f64; 7], f64))| {
            let numbers = values.into_iter().take(count).chain([bound]).map(Cell::Number);
            [Cell::text(index.to_string())].into_iter().chain(numbers).collect()
        };
        let plot = Plot::default().panels().limit("5 %").size_of(size);
        match plot.drawing(&table(&names, rows.into_iter().enumerate().map(row))) {
            Ok(drawing) => assert_legible(&drawing),
            Err(error) => assert!(["no room", "differ in a key"].iter().any(|why| error.message().contains(why)), "{error}"),
        }
    }
}
