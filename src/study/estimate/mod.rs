//! What each row of real readings gives, or each group of rows.

mod conformance;
mod copies;
mod given;
mod groups;
mod key_columns;
mod labels;
mod measured;
mod note;
mod options;
mod outcome;
mod references;
mod row_rigs;
pub(crate) mod uncertainty;

use std::rc::Rc;

pub(crate) use conformance::Decision;
use conformance::Limits;
use groups::{Group, Groups};
use key_columns::{KeyColumn, misspelling};
use labels::Labels;
use measured::{BEYOND_CHANCE, FALSE_ALARMS, Measured};
pub(crate) use note::{Note, NoteCount, NoteCounts};
pub use options::EstimateOptions;
use outcome::ErrorModel;
pub(crate) use outcome::Outcome;
use references::References;
use row_rigs::RowRigs;

use crate::diagnostic::{Place, Result, Warning};
use crate::estimator;
use crate::input::TableSource;
use crate::input::readings::{Entry, OtherColumn, ReadingsFile};
use crate::measurement::Method;
use crate::progress::Progress;
use crate::scenario::Key;
use crate::units::Unit;
use uncertainty::Analysis;
pub(crate) use uncertainty::RigDoubt;

/// Without a scenario, arms whose reverse over forward power differs by more than this are
/// suspect. A meter that scatters so much could not keep a result within 5 % anyway.
const GREATEST_RATIO_SPREAD: f64 = 1.05;

/// Which values the outcomes have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Contents {
    pub(crate) method: Method,
    pub(crate) is_grouped: bool,
    pub(crate) is_assessed: bool,
    pub(crate) is_corrected: bool,
    pub(crate) is_decided: bool,
}

/// Streams the outcomes of a table of readings.
pub(crate) struct Estimation<'a> {
    file: ReadingsFile<'a>,
    /// The columns that the fields below were last set up for.
    columns: Rc<[OtherColumn]>,
    labels: Labels,
    frequency_position: Option<usize>,
    rigs: Option<RowRigs<'a>>,
    limits: Option<Limits>,
    references: References,
    /// The groups that are yet to be given, once every row has been read.
    groups: Option<std::vec::IntoIter<Group>>,
    progress: &'a dyn Progress,
    warnings: Vec<Warning>,
    /// About the first column that only a later header has.
    lost_column: Option<Warning>,
    pub(crate) contents: Contents,
    pub(crate) row_notes: NoteCounts,
    pub(crate) group_notes: NoteCounts,
}

impl<'a> Estimation<'a> {
    pub(crate) fn open(source: TableSource<'a>, options: &EstimateOptions<'a>) -> Result<Self> {
        let (usual, unit_warning) = options.unit.clone().unzip();
        let mut warnings = Vec::from_iter(unit_warning.flatten());
        let folder = source.folder().to_owned();
        let file = ReadingsFile::open(source, options.own_names.clone(), usual)?;
        let columns = file.others();

        let mut rigs = options
            .scenario
            .map(|scenario| RowRigs::new(scenario, &columns, folder))
            .transpose()?;
        let first_rig =
            rigs.as_mut().zip(file.peek_entry()).and_then(|(rigs, entry)| rigs.rig(entry).ok());
        let references = References::new(options, &file, first_rig.as_deref(), &mut warnings)?;
        warnings.extend(rigs.iter().flat_map(RowRigs::warnings));
        if let Some(scenario) = options.scenario {
            let has_frequency = frequency_position(&columns).is_some();
            let misspelt =
                columns.iter().filter_map(|column| misspelling(column, scenario, has_frequency));
            warnings.extend(misspelt.map(|warning| warning.at(&file.header_place())));
        }
        let limits = Limits::new(options, &columns, references.method.unit(), &mut warnings)?;
        let labels = match &options.groups[..] {
            [] => Labels::all(&columns),
            names => {
                Labels::chosen(names, &columns).map_err(|error| error.at(&file.header_place()))?
            }
        };
        let contents = Contents {
            method: references.method,
            is_grouped: !options.groups.is_empty(),
            is_assessed: rigs.is_some(),
            is_corrected: rigs.as_ref().is_some_and(RowRigs::corrects),
            is_decided: limits.is_some(),
        };
        Ok(Self {
            file,
            frequency_position: frequency_position(&columns),
            columns,
            labels,
            rigs,
            limits,
            references,
            groups: None,
            progress: options.progress,
            warnings,
            lost_column: None,
            contents,
            row_notes: NoteCounts::default(),
            group_notes: NoteCounts::default(),
        })
    }

    /// The names of each outcome's labels.
    pub(crate) fn label_names(&self) -> &[String] {
        &self.labels.names
    }

    pub(crate) fn next_outcome(&mut self) -> Result<Option<Outcome>> {
        if !self.contents.is_grouped {
            return Ok(self.next_entry()?.map(|entry| self.outcome_of(entry)));
        }
        if self.groups.is_none() {
            self.groups = Some(self.gather()?.all.into_iter());
        }
        Ok(self.groups.as_mut().and_then(Iterator::next).map(|group| {
            let outcome = group.outcome();
            // The rows' own notes have been counted.
            let is_own =
                |note: &&Note| !matches!(note, Note::RowsLeftOut(_) | Note::RowsInconsistent(_));
            self.group_notes.add(outcome.line, outcome.notes.iter().filter(is_own));
            outcome
        }))
    }

    fn next_entry(&mut self) -> Result<Option<Entry>> {
        self.progress.proceed()?;
        let Some(entry) = self.file.next_entry()? else { return Ok(None) };
        if !Rc::ptr_eq(&entry.others, &self.columns) {
            self.columns = entry.others.clone();
            self.frequency_position = frequency_position(&self.columns);
            let lost = self
                .labels
                .follow(&self.columns)
                .map(|warning| warning.at(&self.file.header_place()));
            self.lost_column = self.lost_column.take().or(lost);
            self.rigs.iter_mut().for_each(|rigs| rigs.follow(&entry.others));
            self.limits.iter_mut().for_each(|limits| limits.follow(&entry.others));
        }
        Ok(Some(entry))
    }

    /// A row's estimate, or why it has none.
    fn measure(&mut self, entry: &Entry) -> Result<Measured, Note> {
        let fault = if entry.is_summary { Note::Summary } else { Note::Unread };
        let measurement = entry.measurement.as_ref().map_err(|error| fault(error.clone()))?;
        let rig = self.rigs.as_mut().map(|rigs| rigs.rig(entry)).transpose().map_err(fault)?;
        let readings = self.references.complete(measurement, rig.as_deref()).map_err(fault)?;
        let assessed = rig.map(|rig| rig.analyse(&readings).map(|analysis| (rig, analysis)));
        let assessed = assessed.transpose().map_err(Note::Failed)?;
        let assessment = assessed.as_ref().map(|(_, analysis)| analysis.assessment);
        let estimate = match assessment {
            Some(assessment) => assessment.estimate,
            None => estimator::paper(&readings).map_err(Note::Failed)?,
        };
        let is_inconsistent = match assessment.and_then(|assessment| assessment.consistency) {
            Some(probability) => probability < FALSE_ALARMS,
            None => readings.ratio_spread() > GREATEST_RATIO_SPREAD,
        };
        let limits =
            self.limits.as_ref().zip(assessed.as_ref()).map(|(limits, (rig, _))| {
                limits.of(entry).map(|limits| rig.biased(&readings, limits))
            });
        Ok(Measured {
            readings,
            estimate,
            assessed,
            is_inconsistent,
            unusual_power: Unit::Watt.is_unusual(readings.power).then_some(readings.power),
            limits,
        })
    }

    fn outcome_of(&mut self, mut entry: Entry) -> Outcome {
        let measured = self.measure(&entry);
        let mut outcome = Outcome {
            line: entry.row.line,
            labels: self.labels.take(&mut entry),
            notes: notes_on_readings(&measured),
            ..Outcome::default()
        };
        if let Ok(Measured { estimate, assessed, limits, .. }) = measured {
            (outcome.real_part, outcome.estimate) = (Some(estimate.real_part), Some(estimate));
            if let Some((rig, Analysis { assessment, errors, biases, twin, doubt, .. })) = assessed
            {
                outcome.uncertainty = Some(assessment.uncertainty);
                outcome.interval = Some(assessment.interval);
                outcome.consistency = assessment.consistency;
                outcome.correction = assessment.correction;
                let excess = assessment.consistency.filter(|&p| p < BEYOND_CHANCE).map(birge_ratio);
                let (location, coverage) = (&rig.location, rig.coverage);
                let model = ErrorModel { errors, biases, twin, doubt, excess, location, coverage };
                outcome.judge(estimate.real_part, &model, limits);
            }
        }
        self.row_notes.add(entry.row.line, &outcome.notes);
        outcome
    }

    fn gather(&mut self) -> Result<Groups> {
        let mut groups = Groups::default();
        while let Some(entry) = self.next_entry()? {
            let measured = self.measure(&entry);
            let mut notes = notes_on_readings(&measured);
            match self.labels.group_of(&entry) {
                _ if entry.is_summary => {}
                Some(labels) => {
                    let frequency = self.frequency_position.map_or("", |at| entry.row.cell(at));
                    groups.named(labels, entry.row.line).add(measured.ok(), frequency);
                }
                None => notes.push(Note::Ungrouped),
            }
            self.row_notes.add(entry.row.line, &notes);
        }
        Ok(groups)
    }

    pub(crate) fn place(&self) -> &Place {
        self.file.place()
    }

    /// Whether the next outcome would have to wait for the source.
    pub(crate) fn is_drained(&self) -> bool {
        !self.contents.is_grouped && self.file.is_drained()
    }

    /// What was doubtful about the options, which is known before the first outcome.
    pub(crate) fn opening_warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// What was doubtful about the file so far.
    pub(crate) fn file_warnings(&self) -> impl Iterator<Item = Warning> {
        self.file.warnings().into_iter().chain(self.lost_column.clone())
    }
}

/// √(χ²/2), where the tail of χ² with two degrees of freedom is exp(−χ²/2).
fn birge_ratio(tail: f64) -> f64 {
    (-tail.ln()).sqrt()
}

fn frequency_position(columns: &[OtherColumn]) -> Option<usize> {
    let mut keys = columns.iter().filter_map(|column| KeyColumn::new(column, None));
    keys.find(|column| column.key == Key::Frequency).map(|column| column.position)
}

fn notes_on_readings(measured: &Result<Measured, Note>) -> Vec<Note> {
    match measured {
        Ok(measured) => {
            let inconsistent = measured.is_inconsistent.then_some(Note::Inconsistent);
            inconsistent.into_iter().chain(measured.unusual_power.map(Note::UnusualPower)).collect()
        }
        Err(note) => vec![note.clone()],
    }
}
