//! The rig of each row: the scenario, with the keys that the row's columns set.

use std::collections::HashMap;
use std::path::PathBuf;
use std::rc::Rc;

use super::key_columns::KeyColumn;
use super::uncertainty::{check_axes, check_takes_readings};
use crate::diagnostic::{Error, Result, Warning};
use crate::input::readings::{Entry, OtherColumn};
use crate::instrument::impedance;
use crate::scenario::spec::CorrectionMode;
use crate::scenario::{Key, Scenario, Value};
use crate::study::Assessor;

/// Rigs are kept for rows that return to them, as repeated sweeps do. Beyond this many all go.
const MOST_RIGS: usize = 4096;

/// The most points of the remaining sweep that are searched for one row's largest bias.
const BIAS_POINTS: u64 = 256;

/// Any one of these states the reactance that is added to the unknown.
const REACTANCE_KEYS: [Key; 4] =
    [Key::DutInductance, Key::DutReactance, Key::DutInductorFile, Key::DutFile];

type RowRig = Result<Rc<Assessor>>;

pub(super) struct RowRigs<'a> {
    scenario: &'a Scenario,
    /// What the paths in cells are relative to.
    folder: PathBuf,
    columns: Vec<KeyColumn>,
    /// By the cells of the key columns.
    rigs: HashMap<Vec<String>, RowRig>,
    last: Option<(Vec<String>, RowRig)>,
    /// The files that have been read, by their key and their cell.
    files: Vec<(Key, String, Value)>,
}

impl<'a> RowRigs<'a> {
    /// Refuses a scenario that leaves open what no column gives.
    pub(super) fn new(
        scenario: &'a Scenario,
        columns: &[OtherColumn],
        folder: PathBuf,
    ) -> Result<Self> {
        check_takes_readings(scenario)?;
        let values = Key::ALL
            .iter()
            .flat_map(|&key| scenario.extremes(key).into_iter().map(move |value| (key, value)));
        let files = values
            .filter(|(_, value)| value.file().is_some())
            .map(|(key, value)| (key, key.show(&value), value));
        let mut rigs = Self {
            scenario,
            folder,
            columns: Vec::new(),
            rigs: HashMap::new(),
            last: None,
            files: files.collect(),
        };
        rigs.follow(columns);
        check_axes(scenario, &rigs.keys())?;
        if rigs.columns.is_empty() {
            rigs.last = Some((Vec::new(), Ok(Assessor::new(scenario)?.into())));
        }
        Ok(rigs)
    }

    fn keys(&self) -> Vec<Key> {
        self.columns.iter().map(|column| column.key).collect()
    }

    /// Finds the key columns of a new header.
    pub(super) fn follow(&mut self, columns: &[OtherColumn]) {
        let had_columns = !self.columns.is_empty();
        self.columns = columns
            .iter()
            .filter_map(|column| KeyColumn::new(column, Some(self.scenario)))
            .collect();
        if had_columns || !self.columns.is_empty() {
            (self.rigs, self.last) = (HashMap::new(), None);
        }
    }

    /// Whether any row may be corrected.
    pub(super) fn corrects(&self) -> bool {
        self.scenario.chooses(CorrectionMode::Model) || self.keys().contains(&Key::CorrectionMode)
    }

    /// What a correction takes from the keys' defaults, which nobody chose.
    pub(super) fn warnings(&self) -> Vec<Warning> {
        let is_stated = |key| self.scenario.is_given(key) || self.keys().contains(&key);
        let rig = self.scenario.point(0).spec().rig;
        let is_pure = impedance(&rig.dut, rig.frequency).is_ok_and(|ohms| ohms.im == 0.0);
        let states_reactance = Key::ALL
            .iter()
            .any(|&key| key.is_of_dut() && key != Key::DutResistance && is_stated(key));
        let warning = |key: Key, taken: String| {
            let message = format!(
                "neither the scenario nor the log gives {key}, so the correction takes {taken}"
            );
            Warning::new(
                message,
                format!("set it in the scenario, or add a column {}", key.column()),
            )
        };
        let mut warnings = Vec::new();
        if self.corrects() && is_pure && !states_reactance {
            warnings.push(warning(Key::DutReactance, "the unknown for a pure resistance".into()));
        } else if self.corrects() && !is_stated(Key::Frequency) {
            warnings.push(warning(Key::Frequency, Key::Frequency.show_number(rig.frequency)));
        }
        warnings
    }

    pub(super) fn rig(&mut self, entry: &Entry) -> RowRig {
        let cells = || self.columns.iter().map(|column| entry.row.cell(column.position));
        if let Some((_, rig)) = self.last.as_ref().filter(|(last, _)| last.iter().eq(cells())) {
            return rig.clone();
        }
        let cells: Vec<String> = cells().map(String::from).collect();
        let rig = self.rigs.get(&cells).cloned().unwrap_or_else(|| {
            let rig = self
                .scenario_of(entry)
                .and_then(|scenario| Assessor::searching(&scenario, BIAS_POINTS))
                .map(Rc::new);
            if self.rigs.len() == MOST_RIGS {
                self.rigs.clear();
            }
            self.rigs.insert(cells.clone(), rig.clone());
            rig
        });
        self.last = Some((cells, rig.clone()));
        rig
    }

    /// An empty cell keeps the scenario's value.
    fn scenario_of(&mut self, entry: &Entry) -> Result<Scenario> {
        let (mut scenario, mut set) = (self.scenario.clone(), Vec::new());
        for column in self.columns.iter().filter(|column| column.is_filled(entry)) {
            let (key, before) = (column.key, scenario.value(column.key).clone());
            let text = column.text(entry).map_err(|error| error.about(key))?;
            let known = self.files.iter().find(|file| file.0 == key && file.1 == text);
            match known {
                Some(file) => scenario.assign(key, file.2.clone())?,
                None => scenario.set_within(&self.folder, key, &text)?,
            }
            let value = scenario.value(key);
            if known.is_none() && value.file().is_some() && self.files.len() < MOST_RIGS {
                self.files.push((key, text, value.clone()));
            }
            if set.contains(&key) && *value != before {
                return Err(Error::input(
                    format!("two columns disagree on {key}"),
                    "remove or rename one of them",
                ));
            }
            set.push(key);
        }
        self.check_empty_cells(&scenario).map(|()| scenario)
    }

    /// Refuses a row whose correction would take a default for what its columns leave empty.
    fn check_empty_cells(&self, of_row: &Scenario) -> Result<()> {
        let needs: [&[Key]; 2] = [&[Key::Frequency], &REACTANCE_KEYS];
        let is_open = |keys: &&[Key]| !keys.iter().any(|&key| of_row.is_given(key));
        let mut open = needs.into_iter().filter(is_open).flatten();
        match open.find(|key| self.keys().contains(key)) {
            Some(key) if of_row.chooses(CorrectionMode::Model) => Err(Error::input(
                format!("the correction needs {key}, but its cell is empty"),
                "enter it, even if it is 0",
            )),
            _ => Ok(()),
        }
    }
}
