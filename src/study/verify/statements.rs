//! What the paper says, statement by statement, each tested by runs on an ideal and a real rig.

use crate::diagnostic::Result;
use crate::instrument::{Batch, Experiment};
use crate::parallel;
use crate::progress::Progress;
use crate::scenario::{Key, Preset, Scenario};
use crate::study::budget::first_order::{FirstOrder, first_order};
use crate::study::run::screening::worst_point;
use crate::study::{Row, Verdict};
use crate::units::Unit;

/// A change has no effect if it moves the worst bound by less than this share of the limit.
const NO_EFFECT: f64 = 0.2;

/// The paper's largest added inductance, and none.
const LARGEST_INDUCTANCE: &str = "50 nH";
const NO_INDUCTANCE: (&str, &str) = ("dut.inductance", "0");

/// Where a statement is true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Truth {
    /// On both rigs.
    Yes,
    /// Only between lossless tuners.
    Ideal,
    /// Not even there.
    No,
}

impl Truth {
    /// `yes`, `ideal` or `no`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Yes => "yes",
            Self::Ideal => "ideal",
            Self::No => "no",
        }
    }
}

/// A number that a statement's test measured.
#[derive(Clone, Copy, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Observation {
    /// What it is, such as `bound` or `bound_change`.
    pub name: &'static str,
    /// A fraction, or ohms for `stability_limit`.
    pub value: f64,
    #[serde(skip)]
    pub(crate) unit: Unit,
}

/// What a statement's test gave on one rig.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// Whether the statement is true of this rig.
    pub passes: bool,
    /// The figures, the deciding one first.
    pub figures: Vec<Observation>,
}

/// One thing that Filinyuk and Havrilov (2004) say, and what runs show of it.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Statement {
    /// A name for programs, such as `unknown_reactance`.
    pub id: &'static str,
    /// What the paper says, in this project's words.
    pub words: &'static str,
    /// How that is tested.
    pub test: &'static str,
    /// Where it is true.
    pub verdict: Truth,
    /// On the preset `paper`.
    pub paper: Finding,
    /// On the preset `bench`.
    pub bench: Finding,
}

/// A rig, and what is needed to run variations of it.
struct Rig<'a> {
    scenario: &'a Scenario,
    progress: &'a dyn Progress,
}

/// A statement before its runs.
struct Test {
    id: &'static str,
    words: &'static str,
    description: &'static str,
    run: fn(&Rig<'_>) -> Result<Finding>,
    /// Whether the real rig has a say in the verdict.
    counts_bench: bool,
}

const TESTS: [Test; 9] = [
    Test {
        id: "accuracy",
        words: "The method is accurate to 5 % over its whole range",
        description: "The worst error bound must be within 5 %",
        run: |rig| rig.claim(&[]),
        counts_bench: true,
    },
    Test {
        id: "unknown_reactance",
        words: "The unknown's reactance does not matter",
        description: "The inductance in series with the unknown goes from none to 50 nH",
        run: |rig| {
            rig.no_effect(
                &[NO_INDUCTANCE],
                &[("bound_change", "dut.inductance", LARGEST_INDUCTANCE)],
            )
        },
        counts_bench: true,
    },
    Test {
        id: "standard_reactance",
        words: "The standard's reactance does not matter",
        description: "The inductance in series with the standard goes from none to 50 nH, while the unknown has none",
        run: |rig| {
            rig.no_effect(
                &[NO_INDUCTANCE],
                &[("bound_change", "standard.inductance", LARGEST_INDUCTANCE)],
            )
        },
        counts_bench: true,
    },
    Test {
        id: "holder_reactance",
        words: "The part's holder and leads do not matter",
        description: "Starting from the bounds in the first row, 20 fF is added across the part, and then 2 nH of leads instead",
        run: |rig| {
            rig.no_effect(
                &[],
                &[
                    ("capacitance_change", "holder.capacitance", "20 fF"),
                    ("leads_change", "holder.inductance", "2 nH"),
                ],
            )
        },
        counts_bench: true,
    },
    Test {
        id: "meter_dominates",
        words: "The random error of the stability factor K comes mainly from the power readings",
        description: "The test is whether the power meter causes most of the variance of the measured resistance, which comes from three values of K, at the worst test point with 10 Ω",
        run: meter_dominates,
        counts_bench: true,
    },
    Test {
        id: "method_error",
        words: "With perfect instruments, the method's error is that of the standard resistor",
        description: "The readings are made exact. Perfect instruments include lossless tuners, so the ideal bench decides this statement",
        run: method_error,
        counts_bench: false,
    },
    Test {
        id: "negative_resistance",
        words: "The method can measure a negative resistance",
        description: "The test is whether resistances of −10 to −30 Ω, with no inductance, give results at all, as the paper promises no accuracy for them",
        run: negative_resistance,
        counts_bench: true,
    },
    Test {
        id: "admittance",
        words: "The method also measures the real part of an admittance",
        description: "This is another circuit, with each part from the line to ground, and it measures conductance. \
            Each resistor gets 20 pF in parallel, in place of the series inductance. The method should ignore that susceptance, as the series circuit ignores reactance",
        run: |rig| {
            rig.claim(&[
                ("method", "admittance"),
                NO_INDUCTANCE,
                ("dut.package_capacitance", "20 pF"),
            ])
        },
        counts_bench: true,
    },
    Test {
        id: "rivals",
        words: "Reactance harms this method less than it harms a bridge or a slotted line",
        description: "The inductance in series with the unknown goes from none to 50 nH, for each of the three instruments",
        run: rivals,
        counts_bench: true,
    },
];

fn ratio(name: &'static str, value: f64) -> Observation {
    Observation { name, value, unit: Unit::Ratio }
}

fn bound(row: &Row) -> f64 {
    row.statistics.bound.value
}

impl Rig<'_> {
    fn with(&self, changes: &[(&str, &str)]) -> Result<Scenario> {
        let mut changed = self.scenario.clone();
        for (key, value) in changes {
            changed.set(key, value)?;
        }
        Ok(changed)
    }

    fn worst(&self, changes: &[(&str, &str)]) -> Result<Row> {
        worst_point(&self.with(changes)?, self.progress)
    }

    fn claim(&self, changes: &[(&str, &str)]) -> Result<Finding> {
        let worst = self.worst(changes)?;
        Ok(Finding {
            passes: worst.verdict == Verdict::Holds,
            figures: vec![ratio("bound", bound(&worst))],
        })
    }

    /// How far each of `trials`, a figure's name with a key and its value, moves the worst bound from `start`.
    fn no_effect(
        &self,
        start: &[(&str, &str)],
        trials: &[(&'static str, &str, &str)],
    ) -> Result<Finding> {
        let before = self.worst(start)?;
        let change = |&(name, key, value): &(&'static str, &str, &str)| {
            let after = self.worst(&[start, &[(key, value)]].concat())?;
            Ok(ratio(name, bound(&after) - bound(&before)))
        };
        let figures: Vec<Observation> = trials.iter().map(change).collect::<Result<_>>()?;
        Ok(Finding {
            passes: figures.iter().all(|change| change.value.abs() < NO_EFFECT * before.limit),
            figures,
        })
    }

    /// How far the paper's largest inductance raises the worst bound.
    fn rise_by_reactance(&self) -> Result<f64> {
        Ok(bound(&self.worst(&[("dut.inductance", LARGEST_INDUCTANCE)])?)
            - bound(&self.worst(&[NO_INDUCTANCE])?))
    }
}

fn meter_dominates(rig: &Rig<'_>) -> Result<Finding> {
    let scenario = rig.with(&[("dut.resistance", "10 ohm")])?;
    let worst = worst_point(&scenario, rig.progress)?;
    let experiment = Experiment::with_separate_draws(&scenario.point_at(worst.location).spec())?;
    let (mut of_meter, mut of_all) = (0.0, 0.0);
    for FirstOrder { source, variance, .. } in first_order(&experiment, &Batch::new(&experiment)) {
        of_all += variance;
        of_meter += if Key::named(source.name)?.is_of_meter() { variance } else { 0.0 };
    }
    let bias = experiment.systematic_error().unwrap_or(f64::NAN);
    Ok(Finding {
        passes: of_meter > of_all / 2.0,
        figures: vec![ratio("meter_share", of_meter / of_all), ratio("bias", bias)],
    })
}

fn method_error(rig: &Rig<'_>) -> Result<Finding> {
    let is_of_readings =
        |key: Key| key.declaration().source.is_some() && key != Key::StandardTolerance;
    let exact = worst_point(&rig.scenario.clone().without(is_of_readings), rig.progress)?;
    let is_of_standard =
        |key: Key| matches!(key, Key::StandardTolerance | Key::StandardDistribution);
    let only_standard = rig
        .scenario
        .clone()
        .without(|key| !(is_of_standard(key) || key.is_of_claim() || key.is_of_run()));
    let of_standard = bound(&worst_point(&only_standard, rig.progress)?);
    Ok(Finding {
        passes: (bound(&exact) - of_standard).abs() < NO_EFFECT * exact.limit,
        figures: vec![ratio("bound", bound(&exact)), ratio("bound_of_standard", of_standard)],
    })
}

fn negative_resistance(rig: &Rig<'_>) -> Result<Finding> {
    let mut scenario = rig.with(&[("dut.package", "ideal"), NO_INDUCTANCE])?;
    scenario.sweep("dut.resistance", "-10,-20,-30")?;
    let worst = worst_point(&scenario, rig.progress)?;
    let limit_at =
        |index| Experiment::new(&scenario.point(index).spec()).ok()?.instrument().stability_limit();
    let nearest_limit = (0..scenario.point_count()).filter_map(limit_at).reduce(f64::max);
    let limit =
        nearest_limit.map(|value| Observation { name: "stability_limit", value, unit: Unit::Ohm });
    Ok(Finding {
        passes: bound(&worst).is_finite(),
        figures: [ratio("bound", bound(&worst))].into_iter().chain(limit).collect(),
    })
}

fn rivals(rig: &Rig<'_>) -> Result<Finding> {
    let of_rival = |preset| {
        Rig { scenario: &Scenario::preset(preset).run_like(rig.scenario), ..*rig }
            .rise_by_reactance()
    };
    let (of_method, slotted_line, bridge) =
        (rig.rise_by_reactance()?, of_rival(Preset::SlottedLine)?, of_rival(Preset::Bridge)?);
    Ok(Finding {
        passes: of_method < slotted_line.min(bridge),
        figures: vec![
            ratio("bound_change", of_method),
            ratio("slotted_line_change", slotted_line),
            ratio("bridge_change", bridge),
        ],
    })
}

/// Tests every statement on a rig with lossless tuners and on one of real parts.
pub(super) fn statements(
    paper: &Scenario,
    bench: &Scenario,
    progress: &dyn Progress,
) -> Result<Vec<Statement>> {
    let statement = |test: &Test| {
        let [paper, bench] = [paper, bench].map(|scenario| (test.run)(&Rig { scenario, progress }));
        let (paper, bench) = (paper?, bench?);
        let verdict = match (paper.passes, bench.passes || !test.counts_bench) {
            (true, true) => Truth::Yes,
            (true, false) => Truth::Ideal,
            (false, _) => Truth::No,
        };
        Ok(Statement {
            id: test.id,
            words: test.words,
            test: test.description,
            verdict,
            paper,
            bench,
        })
    };
    parallel::try_map(&TESTS, statement)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each verdict, with the same changes to both presets or to the bench alone.
    fn verdicts(
        of_both: &[(&str, &str)],
        of_bench: &[(&str, &str)],
    ) -> impl Fn(&str) -> Truth + use<> {
        let small = [("run.trials", "4000"), ("frequency", "1 GHz"), ("dut.package", "0402")];
        let changed = |preset, own: &[(&str, &str)]| {
            Rig { scenario: &Scenario::preset(preset), progress: &() }
                .with(&[&small, of_both, own].concat())
                .unwrap()
        };
        let found =
            statements(&changed(Preset::Paper, &[]), &changed(Preset::Bench, of_bench), &())
                .unwrap();
        move |id| found.iter().find(|statement| statement.id == id).unwrap().verdict
    }

    #[test]
    fn a_verdict_follows_its_rig() {
        let as_given = verdicts(&[], &[]);
        let lossless = verdicts(
            &[],
            &[("matching.loss", "0"), ("switch.loss", "0"), ("matching.vswr", "unlimited")],
        );
        for id in ["unknown_reactance", "standard_reactance", "rivals"] {
            assert_eq!((as_given(id), lossless(id)), (Truth::Ideal, Truth::Yes), "{id}");
        }
        let poor_standard = verdicts(&[("standard.tolerance", "10 %")], &[]);
        assert_eq!((as_given("accuracy"), poor_standard("accuracy")), (Truth::Ideal, Truth::No));
        assert_eq!(
            (as_given("meter_dominates"), poor_standard("meter_dominates")),
            (Truth::Yes, Truth::No)
        );
        assert_eq!(
            (
                as_given("method_error"),
                verdicts(&[("matching.loss", "0.1 dB")], &[])("method_error")
            ),
            (Truth::Yes, Truth::No)
        );
        // The holder's effect goes with ωCX, so with the square of the frequency.
        let slow = verdicts(&[("frequency", "10 MHz")], &[]);
        assert_eq!(
            (as_given("holder_reactance"), slow("holder_reactance")),
            (Truth::No, Truth::Yes)
        );
        // A 15 Ω shunt leaves the two-port's input too little resistance for −30 Ω.
        let shunted = verdicts(&[], &[("fixture.shunt", "15 ohm")]);
        assert_eq!(
            (as_given("negative_resistance"), shunted("negative_resistance")),
            (Truth::Yes, Truth::Ideal)
        );
    }
}
