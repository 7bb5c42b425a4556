use plotters::style::text_anchor::HPos;
use proptest::prelude::*;

use super::drawing::{Label, Shape};
use super::theme::text_width;
use super::*;
use crate::plot::pivot::Pivot;
use crate::scenario::{Preset, Scenario};
use crate::study::ClaimMap;
use crate::table::SharedClaim;
use crate::testing::seeded;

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
    let labels = drawing.shapes.iter().filter_map(|shape| match shape {
        Shape::Label(label) => Some((&label.text, extent(label))),
        _ => None,
    });
    let labels: Vec<_> = labels.collect();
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
    let labels = drawing.shapes.iter().filter_map(|shape| match shape {
        Shape::Label(label) => Some(&*label.text),
        _ => None,
    });
    labels.collect()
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
        let mut pivot = Pivot::new(&[x, y, "bound_pct"].map(String::from), x, Some(y), None).unwrap();
        for (x, y, bound) in rows {
            pivot.add(&[x, y, bound].map(crate::table::Cell::Number)).unwrap();
        }
        let grid = pivot.finish();
        assert_legible(&curves(&grid, &title, Some(5.0)).unwrap());
        assert_legible(&heat_map(&grid, &title, Some(5.0)));
    }
}
