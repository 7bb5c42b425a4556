//! The paper's other statements and the rival instruments, which only the report gives.

use super::paper::{Topic, strays};
use super::{bound, percent};
use crate::scenario::Preset;
use crate::study::verify::remedies::{CORRECTION_TOLERANCE, RESONATOR_Q};
use crate::study::{
    Finding, InstrumentBounds, Observation, Row, Statement, Truth, Variant, Verdict, Verification,
};
use crate::table::words::capitalised;
use crate::units::number::{exact, rounded};

/// A preset's rig in a few words.
pub(crate) fn rig_name(preset: Preset) -> &'static str {
    match preset {
        Preset::Paper => "Ideal bench",
        Preset::Bench => "Real tuners and switches",
        Preset::Improved | Preset::Practical => "With the four remedies",
        Preset::Analyser => "Network analyser",
        Preset::SlottedLine => "Slotted line",
        Preset::Bridge => "Bridge (I-V meter)",
    }
}

/// The same beside rival instruments, where it must say which benches use the paper's method.
pub(crate) fn name_among_rivals(preset: Preset) -> String {
    let name = rig_name(preset);
    match preset {
        Preset::Analyser => format!("{name}, in reflection"),
        _ if Preset::POWER_METERS.contains(&preset) => {
            format!("Paper's method: {}", name.to_lowercase())
        }
        _ => name.into(),
    }
}

/// `rises by 7.8 percentage points`. A difference of two bounds is good to a tenth of a point at best.
fn change(fraction: f64) -> String {
    match (1000.0 * fraction).round() / 10.0 {
        0.0 => "stays the same".into(),
        f64::INFINITY => "becomes infinite".into(),
        points => {
            let verb = if points > 0.0 { "rises" } else { "falls" };
            format!("{verb} by {} percentage points", exact(rounded(points.abs(), 3)))
        }
    }
}

/// A figure as a clause that makes sense alone.
fn observation(&Observation { name, value, unit }: &Observation) -> String {
    let share = if value.is_finite() { percent(value, 3) } else { "infinite".into() };
    match name {
        "bound_change" => format!("the worst error bound {}", change(value)),
        "capacitance_change" => {
            format!("the worst error bound {} with the capacitance", change(value))
        }
        "leads_change" => format!("it {} with the leads", change(value)),
        "slotted_line_change" => format!("a slotted line's {}", change(value)),
        "bridge_change" => format!("a bridge's {}", change(value)),
        "meter_share" => format!("the meter's errors together cause {share} of that variance"),
        "bias" => {
            format!("the systematic error there, which is no part of the variance, is {share}")
        }
        "bound_of_standard" => format!("the standard alone would give {share}"),
        "stability_limit" => {
            format!("the circuit can oscillate below {}", unit.show_rounded(value, 3))
        }
        _ => format!("the worst error bound is {share}"),
    }
}

/// Every statement, with its verdict and the runs behind it.
pub(crate) fn statements(found: &Verification) -> Topic {
    let seen =
        |finding: &Finding| Vec::from_iter(finding.figures.iter().map(observation)).join("; ");
    let row = |statement: &Statement| {
        let truth = match statement.verdict {
            Truth::Ideal => "On the ideal bench, but not with real tuners".into(),
            verdict => capitalised(verdict.name()),
        };
        let [ideal, real] = [&statement.paper, &statement.bench].map(seen);
        let runs = format!(
            "{}. On the ideal bench, {ideal}. With real tuners and switches, {real}.",
            statement.test
        );
        vec![statement.words.into(), truth, runs]
    };
    let header = ["What the paper says", "Is it true?", "The test, and what it showed"]
        .map(String::from)
        .to_vec();
    Topic {
        heading: "The paper's other statements",
        text: "Each statement was tested on the ideal bench (preset `paper`), and with real tuners and switches (preset `bench`). \
               A test starts from the usual test points, inductance included, unless its row says otherwise. \
               Something \"does not matter\" if it moves the worst error bound by less than a fifth of the claimed 5 %. \
               The paper also says that a passive two-port avoids errors from an unstable power supply. rollett does not model supplies."
            .into(),
        table: [header].into_iter().chain(found.statements.iter().map(row)).collect(),
        ..Topic::default()
    }
}

fn instrument_name(instrument: &InstrumentBounds) -> String {
    match (instrument.variant, instrument.preset) {
        (Variant::Perfect, _) => "A perfect one-port instrument, for reference".into(),
        (Variant::Series, _) => {
            "Network analyser, with the part in series between two ports".into()
        }
        (_, Preset::Bench) => {
            "The paper's method with real tuners and switches, and no shunt or weighted estimator"
                .into()
        }
        (_, preset) => name_among_rivals(preset),
    }
}

/// What the table of instruments shows, counted from its runs.
fn conclusions(instruments: &[InstrumentBounds]) -> Option<[String; 3]> {
    let bench = instruments.iter().find(|instrument| instrument.preset == Preset::Bench)?;
    let is_rival = |instrument: &&InstrumentBounds| {
        !Preset::POWER_METERS.contains(&instrument.preset) && instrument.variant != Variant::Perfect
    };
    let rivals: Vec<_> = instruments.iter().filter(is_rival).collect();
    let share = |has: &dyn Fn(&InstrumentBounds) -> bool| match rivals
        .iter()
        .filter(|rival| has(rival))
        .count()
    {
        0 => "no rival is".into(),
        count if count == rivals.len() => "every rival is".into(),
        count => format!("{count} of the {} rivals are", rivals.len()),
    };
    let beats = |of_rival: &Row, of_bench: &Row| of_rival.severity(of_bench).is_lt();
    Some([
        format!(
            "With nothing added, {} more accurate than the paper's method with real tuners.",
            share(&|rival| beats(&rival.alone, &bench.alone))
        ),
        format!(
            "With a correction and a resonator that has no stray capacitance, {} within the claimed 5 %.",
            share(&|rival| rival.with_resonator.verdict == Verdict::Holds)
        ),
        format!(
            "With stray capacitance at the resonator, {} more accurate than the paper's method. In that method the input tuner \
             tunes this capacitance out. A rival would escape this capacitance too, if it were calibrated behind its resonator.",
            share(&|rival| beats(&rival.with_resonator_stray, &bench.with_resonator_stray))
        ),
    ])
}

const RIVALS_CAUTION: &str = "Do not rank the rivals against each other. The sizes of the analyser's and the bridge's errors \
    come from datasheets, the slotted line's are assumed, and each error of unknown phase is given a random one. The bridge is a best case, as it leaves out two errors that its maker publishes.";

const PERFECT_NOTE: &str = "The perfect instrument reads the impedance at its port exactly. Its row therefore shows \
    the error that the stray capacitances, the resonator and the correction cause by themselves. \
    An instrument that has the part in series between two ports feels the strays differently, and may do better.";

/// The worst bounds of the method and its rivals.
pub(crate) fn instruments(found: &Verification) -> Topic {
    let row = |instrument: &InstrumentBounds| {
        [instrument_name(instrument)].into_iter().chain(instrument.steps().map(bound)).collect()
    };
    // That bench has a resonator and a correction from the start, so the columns' headings are not true of it.
    let rows = found.instruments.iter().filter(|instrument| instrument.preset != Preset::Improved);
    let notes = [PERFECT_NOTE, RIVALS_CAUTION].map(String::from);
    let [holder, resonator] = strays();
    let header = vec![
        "Instrument".into(),
        "With nothing added".into(),
        format!(
            "With {holder} of stray capacitance across the part, and a correction whose amount is right to within {}",
            percent(CORRECTION_TOLERANCE, 2)
        ),
        format!("Also with a resonator of Q {RESONATOR_Q}"),
        format!("Also with {resonator} of stray capacitance at the resonator"),
    ];
    Topic {
        heading: "Would another instrument do better?",
        text: "Three rival instruments measure the same test points: a network analyser (connected in two ways), a slotted line and a bridge. \
               Each column of the table adds to the one before it. Every instrument gets the same two remedies, a correction and a resonator. \
               So the first row is not the bench with all four remedies, which does better. \
               The correction subtracts the systematic error that a model of the losses, the holder and the resonator predicts. \
               In this table it is assumed to be wrong by up to a fifth of that amount. \
               The correction hardly helps the analyser and the bridge, whose main errors are what their calibration leaves. Those errors have an unknown phase, so no model can predict them. \
               It helps the slotted line more, as most of that instrument's error is systematic."
            .into(),
        list: conclusions(&found.instruments).into_iter().flatten().chain(notes).collect(),
        across: "Worst error bound",
        table: [header].into_iter().chain(rows.map(row)).collect(),
    }
}
