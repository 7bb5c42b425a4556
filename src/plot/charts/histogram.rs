//! The distribution of the error at one point.

use crate::arrays::Mapped;
use crate::plot::canvas::axis::{Axis, round_step};
use crate::plot::canvas::drawing::Drawing;
use crate::plot::canvas::legend::Symbol;
use crate::plot::canvas::theme::{FAILS, HOLDS, INK, PALETTE, WIDTH};
use crate::plot::data::quantity::Quantity;
use crate::study::Row;
use crate::table::words::location_in_words;
use crate::units::Unit;
use crate::units::number::{counted, rounded};

/// A histogram of `errors`, which are fractions, with the row's limit and bound drawn in.
pub(crate) fn histogram(errors: &[f64], row: &Row, title: &str) -> Drawing {
    let mut sorted: Vec<f64> = errors.iter().filter(|e| e.is_finite()).map(|e| 100.0 * e).collect();
    sorted.sort_by(f64::total_cmp);
    let quantile =
        |share: f64| sorted.get((share * sorted.len() as f64) as usize).copied().unwrap_or(0.0);
    // Heavy tails would squeeze the body into one bin.
    let (limit, spread) = (100.0 * row.limit, 4.0 * (quantile(0.75) - quantile(0.25)));
    let low = quantile(0.0002).max(quantile(0.25) - spread).min(-1.1 * limit);
    let high = quantile(0.9998).min(quantile(0.75) + spread).max(1.1 * limit);
    let width = round_step(high - low, 110.0);
    let edges: Vec<f64> = ((low / width).floor() as i64..=(high / width).floor() as i64 + 1)
        .map(|n| n as f64 * width)
        .collect();
    let below: Vec<usize> =
        edges.iter().map(|&edge| sorted.partition_point(|&error| error < edge)).collect();
    let shares: Vec<f64> = below
        .windows(2)
        .map(|pair| 100.0 * (pair[1] - pair[0]) as f64 / errors.len() as f64)
        .collect();

    let at = if row.location.is_empty() { "" } else { " at " };
    let trials = counted(errors.len() as u64, "trial");
    let mut remark = format!("{trials}{at}{}.", location_in_words(&row.location));
    let outside = sorted.len() - (below[below.len() - 1] - below[0]);
    for (count, fate) in [(errors.len() - sorted.len(), "fail"), (outside, "lie beyond the axis")] {
        if count > 0 {
            remark += &format!(
                " {} {fate}.",
                Unit::Ratio.show_rounded(count as f64 / errors.len() as f64, 2)
            );
        }
    }
    let error = Quantity::new("Error", Unit::Ratio);
    let x = Axis::linear(&error, [edges[0], edges[edges.len() - 1]]);
    let marks = [("Limit", limit, INK), ("Bound", 100.0 * row.statistics.bound.value, PALETTE[2])];
    let marks: Vec<_> =
        marks.into_iter().filter(|mark| mark.1 <= x.ends[1].max(-x.ends[0])).collect();
    let entry = |&(name, size, colour)| {
        (Symbol::Dashes, colour, format!("{name} ±{}", error.show(rounded(size, 3))))
    };
    let mut legend = vec![
        (Symbol::Patch, HOLDS, "Within the limit".into()),
        (Symbol::Patch, FAILS, "Beyond it".into()),
    ];
    legend.extend(marks.iter().map(entry));
    let mut drawing = Drawing::headed(title, &remark, &legend, WIDTH);

    let tallest = shares.iter().copied().fold(0.1, f64::max);
    let frame = drawing.frame(
        x,
        Axis::linear(&Quantity::new("Share of trials", Unit::Ratio), [0.0, 1.08 * tallest]),
        0.0,
    );
    frame.draw_grid(&mut drawing);
    for (bin, &share) in edges.windows(2).zip(&shares).filter(|bin| *bin.1 > 0.0) {
        let colour = if bin[0].midpoint(bin[1]).abs() <= limit { HOLDS } else { FAILS };
        drawing.fill([frame.spot(bin[0], share), frame.spot(bin[1], 0.0)], colour);
    }
    for (_, size, colour) in marks {
        for at in [-size, size].into_iter().filter(|&at| (0.0..=1.0).contains(&frame.x.share(at))) {
            drawing.dashes(frame.y.ends.mapped(|y| frame.spot(at, y)), colour);
        }
    }
    frame.draw_axes(&mut drawing);
    drawing
}
