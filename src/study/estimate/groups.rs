//! The means of repeated measurements.

use std::collections::HashMap;
use std::rc::Rc;

use statrs::function::gamma::{checked_gamma_lr, checked_gamma_ur};

use super::copies::Copies;
use super::measured::{BEYOND_CHANCE, FALSE_ALARMS, Measured};
use super::note::Note;
use super::outcome::{ErrorModel, Outcome};
use super::uncertainty::{BiasedLimits, Components, RigDoubt};
use crate::arrays::Mapped;
use crate::diagnostic::{Error, Result};
use crate::measurement::Arm;
use crate::scenario::Location;
use crate::study::budget::NEGLIGIBLE_SHARE;

/// Repeats that scatter by this share of the scenario's noise may only show a cautious scenario.
const LEAST_SHARE_OF_NOISE: f64 = 1.0 / 3.0;

/// The sums over a group's rows that a scenario gives.
struct Assessed {
    components: Components,
    biases: [f64; 2],
    correction: Option<f64>,
    /// Those of the first row that has one.
    twin: Option<f64>,
    doubt: Option<RigDoubt>,
    /// Those of the first row's rig.
    coverage: f64,
    location: Location,
}

#[derive(Default)]
pub(super) struct Group {
    /// That of its first row.
    line: u64,
    labels: Rc<[String]>,
    count: u64,
    mean: f64,
    /// Σ (x − mean)², by Welford's update.
    squares: f64,
    copies: Copies,
    left_out: u64,
    inconsistent: u64,
    /// As the first row that has one writes it.
    frequency: String,
    has_several_frequencies: bool,
    assessed: Option<Assessed>,
    limits: Option<Result<BiasedLimits>>,
}

impl Group {
    /// Adds a row, which may have no estimate, and whose `frequency` may be empty.
    pub(super) fn add(&mut self, row: Option<Measured>, frequency: &str) {
        let Some(row) = row else { return self.left_out += 1 };
        if self.frequency.is_empty() {
            self.frequency = frequency.into();
        }
        self.has_several_frequencies |= !frequency.is_empty() && frequency != self.frequency;
        self.count += 1;
        self.copies.add(&row.readings);
        let deviation = row.estimate.real_part - self.mean;
        self.mean += deviation / self.count as f64;
        self.squares += deviation * (row.estimate.real_part - self.mean);
        self.inconsistent += u64::from(row.is_inconsistent);
        if let Some((rig, analysis)) = row.assessed {
            let sums = self.assessed.get_or_insert_with(|| Assessed {
                components: Components::default(),
                biases: [0.0; 2],
                twin: None,
                correction: None,
                doubt: None,
                coverage: rig.coverage,
                location: rig.location.clone(),
            });
            sums.components.add(&analysis.components);
            sums.biases = [0, 1].mapped(|end| sums.biases[end] + analysis.biases[end]);
            sums.twin = sums.twin.or(analysis.twin);
            sums.doubt = sums.doubt.or(analysis.doubt);
            if let Some(correction) = analysis.assessment.correction {
                *sums.correction.get_or_insert(0.0) += correction;
            }
        }
        // A sheet often states the limits in a group's first row alone.
        self.limits = match (self.limits.take(), row.limits) {
            (Some(Ok(known)), Some(Ok(new))) if known.stated != new.stated => {
                Some(Err(Error::input(
                    "the rows differ in their nominal value or tolerance",
                    "give them one",
                )))
            }
            (Some(Ok(known)), Some(Ok(new))) => Some(Ok(known.with(new))),
            (Some(Ok(known)), _) => Some(Ok(known)),
            (known, new) => known.or(new),
        };
    }

    pub(super) fn outcome(self) -> Outcome {
        let n = self.count as f64;
        let mut outcome = Outcome {
            line: self.line,
            labels: self.labels.to_vec(),
            real_part: (self.count > 0).then_some(self.mean),
            repeats: self.count,
            scatter: (self.count > 1).then(|| (self.squares / (n - 1.0)).sqrt()),
            ..Outcome::default()
        };
        outcome.notes.extend((self.left_out > 0).then_some(Note::RowsLeftOut(self.left_out)));
        outcome
            .notes
            .extend((self.inconsistent > 0).then_some(Note::RowsInconsistent(self.inconsistent)));
        outcome.notes.extend(self.has_several_frequencies.then_some(Note::SeveralFrequencies));
        // Without noise, sound repeats are alike.
        let has_noise = self.assessed.as_ref().is_none_or(|sums| sums.components.independent > 0.0);
        outcome.notes.extend(self.copies.copied_rows().filter(|_| has_noise).map(Note::Copies));
        let Some(Assessed { mut components, biases, twin, correction, doubt, coverage, location }) =
            self.assessed
        else {
            return outcome;
        };
        let allowed = (components.scatter / n).sqrt();
        let observed = outcome.scatter.unwrap_or(0.0);
        let chance = chance_of_scatter(observed, allowed, n, self.mean);
        outcome
            .notes
            .extend((chance < FALSE_ALARMS).then_some(Note::Scatter { observed, allowed }));
        let excess = (chance < BEYOND_CHANCE).then_some(observed / allowed);
        if has_noise {
            let (factor, note) = factor_of_shared_noise(&self.copies, &components, n, observed);
            components.independent *= factor;
            outcome.notes.extend(note);
        }
        components.scale(n.recip());
        let errors = components.sum();
        let reach = errors.half_width(coverage);
        outcome.uncertainty = Some(errors.standard_uncertainty());
        outcome.interval = Some([self.mean - reach, self.mean + reach]);
        outcome.correction = correction.map(|sum| sum / n);
        let (biases, location) = (biases.mapped(|sum| sum / n), &location);
        let model = ErrorModel { errors, biases, twin, doubt, excess, location, coverage };
        outcome.judge(self.mean, &model, self.limits);
        outcome
    }
}

/// How many times the noise's variance in a mean of `n` rows exceeds that of independent rows, and
/// any reason other than copies of whole rows. `sums` are over the rows.
fn factor_of_shared_noise(
    copies: &Copies,
    sums: &Components,
    n: f64,
    observed: f64,
) -> (f64, Option<Note>) {
    let share = |arm: Arm| sums.of_arms[arm as usize] / sums.of_arms.iter().sum::<f64>();
    let fresh: f64 = Arm::ALL.into_iter().filter(|&arm| !copies.is_shared(arm)).map(share).sum();
    let expected = (fresh * sums.independent / n).sqrt();
    // A filter that is slower than the log makes repeats alike without making them copies.
    let freedom = n / copies.factor_of_rows() - 1.0;
    let chi_squared = freedom * (observed / expected).powi(2);
    let chance = checked_gamma_lr(freedom / 2.0, chi_squared.max(f64::MIN_POSITIVE) / 2.0);
    if observed < LEAST_SHARE_OF_NOISE * expected
        && chance.is_ok_and(|chance| chance < FALSE_ALARMS)
    {
        return (n, Some(Note::TooSteady { observed, expected }));
    }
    let factor =
        Arm::ALL.mapped(|arm| share(arm) * (copies.factor_of_arm(arm) - 1.0)).iter().sum::<f64>();
    (
        1.0 + factor,
        Arm::ALL.into_iter().any(|arm| copies.is_shared(arm)).then_some(Note::SharedReadings),
    )
}

/// The tail beyond (n − 1) s²/σ² of χ² with n − 1 degrees of freedom; 1 where s is no excess.
fn chance_of_scatter(observed: f64, allowed: f64, n: f64, mean: f64) -> f64 {
    if observed <= allowed.max(NEGLIGIBLE_SHARE * mean.abs()) {
        return 1.0;
    }
    let chi_squared = (n - 1.0) * (observed / allowed).powi(2);
    // It has no tail to give if nothing is allowed.
    checked_gamma_ur((n - 1.0) / 2.0, chi_squared / 2.0).unwrap_or(0.0)
}

/// In the order of their first rows.
#[derive(Default)]
pub(super) struct Groups {
    pub(super) all: Vec<Group>,
    indices: HashMap<Rc<[String]>, usize>,
}

impl Groups {
    /// The group with these labels, which starts at `line` if it is new.
    pub(super) fn named(&mut self, labels: Vec<String>, line: u64) -> &mut Group {
        let labels: Rc<[String]> = labels.into();
        let index = *self.indices.entry(labels.clone()).or_insert(self.all.len());
        if index == self.all.len() {
            self.all.push(Group { line, labels, ..Group::default() });
        }
        &mut self.all[index]
    }
}
