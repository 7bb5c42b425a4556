//! The plain answer to the paper's claim, as the terminal and the report both give it.

use super::percent;
use super::requirements::limit;
use super::verdict::{assumed, coverage_and_limit};
use crate::arrays::Mapped;
use crate::scenario::{Key, Preset, Scenario};
use crate::study::strays::STRAYS;
use crate::study::verify::assumptions::described;
use crate::study::verify::paper_answer::{NOISES, PaperAnswer, TOLERANCES, TRADED};
use crate::study::{ClaimMap, Row, Verdict, Verification};
use crate::table::grid::{mark, rough_bound};
use crate::units::Unit;
use crate::units::number::grouped;

/// One topic of the answer: a paragraph, and then any list and any table.
#[derive(Default)]
pub(crate) struct Topic {
    /// On a terminal it opens the paragraph.
    pub(crate) heading: &'static str,
    pub(crate) text: String,
    pub(crate) list: Vec<String>,
    /// What stands above all columns of the table but the first.
    pub(crate) across: &'static str,
    /// The header comes first.
    pub(crate) table: Vec<Vec<String>>,
}

/// The runs that the answer rests on.
pub(crate) struct PlainAnswer<'a> {
    found: &'a Verification,
    runs: &'a PaperAnswer,
    ideal: &'a ClaimMap,
    with_stray: &'a ClaimMap,
    real_parts: &'a ClaimMap,
}

fn verdict(map: &ClaimMap) -> Verdict {
    map.summary.worst().map_or(Verdict::Undecided, |worst| worst.verdict)
}

fn worst_bound(worst: &Row) -> String {
    rough_bound(100.0 * worst.statistics.bound.value)
}

fn words<const N: usize>(cells: [&str; N]) -> Vec<String> {
    cells.map(String::from).to_vec()
}

/// `10 Ω with 50 nH at 1 GHz reads as 44.8 Ω`, if the claim fails.
fn misreading(map: &ClaimMap) -> Option<String> {
    let worst = map.summary.worst().filter(|worst| worst.verdict == Verdict::Fails)?;
    let [resistance, inductance, frequency] =
        [Key::DutResistance, Key::DutInductance, Key::Frequency]
            .map(|key| worst.location.text(key.name()));
    let shown = Unit::Ohm.show_rounded(worst.actual * (1.0 + worst.statistics.bias), 3);
    Some(format!(
        "{} with {} at {} reads as {shown} on average",
        resistance?, inductance?, frequency?
    ))
}

/// The holder's stray capacitance and the resonator's, with their units.
pub(super) fn strays() -> [String; 2] {
    STRAYS.map(|(key, farads)| key.show_number(farads))
}

impl<'a> PlainAnswer<'a> {
    /// `None` unless the scenario is the paper's.
    pub(crate) fn of(found: &'a Verification) -> Option<Self> {
        let rig = |preset| found.presets.iter().find(|rig| rig.preset == preset);
        let (paper, bench) = (rig(Preset::Paper)?, rig(Preset::Bench)?);
        let runs = found.paper_answer.as_ref()?;
        Some(Self {
            found,
            runs,
            ideal: &paper.map,
            with_stray: &paper.with_strays,
            real_parts: &bench.map,
        })
    }

    fn assumed(&self, key: Key) -> &str {
        assumed(self.found, key).unwrap_or_default()
    }

    /// The question, and its answer in a sentence.
    pub(crate) fn headline(&self) -> String {
        use Verdict::{Fails, Holds};
        let answer = match [self.ideal, self.with_stray, self.real_parts, &self.runs.practical]
            .mapped(verdict)
        {
            [Holds, Fails, Fails, Holds] => "Only on an ideal bench, or on a much improved one.",
            verdicts if verdicts.contains(&Verdict::Undecided) => {
                "These trials are too few to tell for every bench. Give more with --trials."
            }
            _ => "That depends on the bench, as the table shows.",
        };
        format!("Does the paper's {} claim hold? {answer}", self.assumed(Key::Limit))
    }

    /// What is claimed, and the verdict on each bench.
    pub(crate) fn benches(&self) -> Topic {
        let ([coverage, limit], points) =
            (coverage_and_limit(self.found), grouped(self.found.summary.points()));
        let [resistance, inductance, frequency] =
            [Key::DutResistance, Key::DutInductance, Key::Frequency]
                .mapped(|key| self.assumed(key));
        let [noise, tolerance] = TRADED.mapped(|key| self.assumed(key));
        let with_stray = format!("No losses, but {} across the part", strays()[0]);
        let with_remedies = format!("Real losses and {}, with four remedies", strays()[0]);
        let benches = [
            ("Ideal: no losses, no stray capacitance", Preset::Paper.name(), self.ideal),
            (&with_stray, "(none)", self.with_stray),
            ("Real losses, no stray capacitance", Preset::Bench.name(), self.real_parts),
            (&with_remedies, Preset::Practical.name(), &self.runs.practical),
        ];
        let row = |(name, preset, map): (&str, &str, &ClaimMap)| {
            let bound = map.summary.worst().map(worst_bound).unwrap_or_default();
            let failing = format!("{} of {points}", grouped(map.summary.count(Verdict::Fails)));
            words([name, preset, verdict(map).name(), &bound, &failing])
        };
        let header = words(["Bench", "Preset", "Verdict", "Worst bound", "Points that fail"]);
        Topic {
            text: format!(
                "Filinyuk and Havrilov (2004) measure a resistance from power readings alone, and claim {limit} even with a large reactance in series. \
                 This is tested as: {coverage} of measurements are within {limit} of the true resistance, at each of {points} test points \
                 (chip resistors of {resistance}, with {inductance} in series, at {frequency}). The error bound is the error that {coverage} of \
                 measurements stay within, and the worst bound is the largest over all test points. Every bench below has a power meter with {noise} noise, \
                 and a standard resistor with {tolerance} tolerance to compare the part with. A preset is a built-in bench, which the option --preset selects by name."
            ),
            table: [header].into_iter().chain(benches.map(row)).collect(),
            ..Topic::default()
        }
    }

    /// `None` if no bench fails.
    pub(crate) fn reasons(&self) -> Option<Topic> {
        let of_tuners = misreading(self.real_parts).map(|misreading| {
            format!(
                "The part sits in series before an isolator. Two tuners match the circuit, the power through it is read in both directions, \
                 and the power that is lost gives the resistance. \
                 The more reactance the tuners must match, the more power real tuners and switches lose, and the method takes that loss for resistance: {misreading}."
            )
        });
        let of_holder = misreading(self.with_stray).map(|misreading| {
            format!(
                "Even without losses, a stray capacitance of {} across the whole part (resistor and inductance together) raises its real part: {misreading}.",
                strays()[0]
            )
        });
        let text = Vec::from_iter(of_tuners.into_iter().chain(of_holder)).join(" ");
        (!text.is_empty()).then(|| Topic { heading: "Why it fails", text, ..Topic::default() })
    }

    pub(crate) fn remedies(&self) -> Topic {
        let practical = Scenario::preset(Preset::Practical);
        let is_of_inductance = |key: &Key| key.uncertain_key() == Some(Key::DutInductance);
        let spread = practical.stated_keys().into_iter().find(is_of_inductance);
        let known_to = spread.and_then(|key| practical.shared(key)).map(|share| percent(share, 2));
        Topic {
            heading: "The four remedies",
            text: "The preset practical adds these to the paper's method:".into(),
            list: vec![
                "A resonator: a variable reactance in series that cancels the part's reactance, so that the tuners have little to match.".into(),
                format!(
                    "A shunt: a resistor of {} across the isolator's input. A small resistance then changes the readings more.",
                    described(&practical, Key::FixtureShunt)
                ),
                "A weighted estimator: a formula that trusts the strong readings, taken forward through the isolator, more than the weak reverse ones. It is needed because the shunt weakens all readings.".into(),
                format!(
                    "A correction: it subtracts the error that a model of the bench predicts. It must be told the part's inductance, which the paper set out to avoid. This preset assumes that the inductance is known to ±{}.",
                    known_to.unwrap_or_default()
                ),
            ],
            ..Topic::default()
        }
    }

    pub(crate) fn trade_off(&self) -> Topic {
        let cell = |worst: &Row| worst_bound(worst) + mark(worst.verdict.name());
        let line = |(noise, rows): (f64, &[Row])| {
            [percent(noise, 3)].into_iter().chain(rows.iter().map(cell)).collect()
        };
        let header = ["Meter noise".into()]
            .into_iter()
            .chain(TOLERANCES.map(|share| percent(share, 3)))
            .collect();
        let lines = NOISES.into_iter().zip(self.runs.trade_off.chunks(TOLERANCES.len())).map(line);
        let is_undecided = |worst: &Row| worst.verdict == Verdict::Undecided;
        let doubt = match self.runs.trade_off.iter().any(is_undecided) {
            true => " A ? marks one that is too near the limit to tell.",
            false => "",
        };
        Topic {
            heading: "The trade-off",
            text: format!(
                "This table gives the ideal bench's worst bound, by the standard resistor's \
                 tolerance and the power meter's noise (the standard deviation of one reading). A * marks a bound that fails the claim.{doubt}"
            ),
            across: "Tolerance of the standard resistor",
            table: [header].into_iter().chain(lines).collect(),
            ..Topic::default()
        }
    }

    pub(crate) fn limits(&self) -> Topic {
        let ideal = TRADED.iter().filter_map(|&key| {
            self.found
                .requirements
                .iter()
                .map(|source| &source.solution)
                .find(|found| found.solved == key)
        });
        let row = |name: &str, limits: Vec<String>| [vec![name.into()], limits].concat();
        let [noise, tolerance] = TRADED.mapped(|key| self.assumed(key));
        Topic {
            heading: "How good the meter and the standard must be",
            text:
                "Each limit is for one of the two, while the other stays at the value in brackets."
                    .into(),
            table: vec![
                words([
                    "Bench",
                    &format!("Noise limit ({tolerance} tolerance)"),
                    &format!("Tolerance limit ({noise} noise)"),
                ]),
                row("Ideal (preset paper)", ideal.map(limit).collect()),
                row(
                    "Four remedies (preset practical)",
                    self.runs.practical_limits.iter().map(limit).collect(),
                ),
            ],
            ..Topic::default()
        }
    }

    pub(crate) fn origins(&self) -> Topic {
        Topic {
            heading: "What is measured and what is assumed",
            text: "These are simulations, and no whole bench was built. The losses were measured on one real tuner and one real switch. \
                   The paper gives no data for the meter, the standard or the isolator, so those are assumed. \
                   So are the stray capacitances, the four remedies, and how well the correction knows the bench's losses and capacitances."
                .into(),
            ..Topic::default()
        }
    }
}
