//! The rig of each row: the scenario, with the keys that the row's columns set.

use std::collections::HashMap;
use std::path::PathBuf;
use std::rc::Rc;

use crate::diagnostic::{Error, Result, Warning, quoted};
use crate::input::readings::{Entry, OtherColumn};
use crate::input::rows::Heading;
use crate::rig::impedance;
use crate::scenario::spec::CorrectionMode;
use crate::scenario::{Key, Scenario, Value};
use crate::study::Assessor;
use crate::study::uncertainty::check_axes;
use crate::units::number::Decimal;

/// Rigs are kept for rows that return to them, as repeated sweeps do. Beyond this many all go.
const MOST_RIGS: usize = 4096;

/// The most points of the remaining sweep that are searched for one row's largest bias.
const BIAS_POINTS: u64 = 256;

/// A bare frequency below this many hertz has more likely lost its unit, as in a scenario.
const UNUSUAL_FREQUENCY: f64 = 1e4;

/// The key that a header cell names, and the unit written in it: `frequency_hz`, `Freq (MHz)`.
pub(super) fn key_of(heading: &str) -> Option<(Key, &str)> {
    Heading::candidates(heading).find_map(|heading| {
        let name = match &*heading.name.to_lowercase() {
            "freq" | "freq." | "частота" => Key::Frequency.name().into(),
            other => other.to_owned(),
        };
        // The standard's column already says which method the readings are for.
        let may_vary = |key: &&Key| key.can_sweep() && **key != Key::Method;
        let key = *Key::ALL.iter().filter(may_vary).find(|key| key.name() == name)?;
        let is_unit = key.unit().scale(heading.unit).is_some();
        (heading.unit.is_empty() || is_unit || (key.is_numeric() && heading.suits(key.unit())))
            .then_some((key, heading.unit))
    })
}

struct KeyColumn {
    key: Key,
    position: usize,
    unit: String,
}

impl KeyColumn {
    fn new(column: &OtherColumn) -> Option<Self> {
        let (key, unit) = key_of(&column.meaning)?;
        let unit = if column.unit.is_empty() { unit } else { &column.unit };
        Some(Self { key, position: column.position, unit: unit.into() })
    }

    /// The cell as a scenario would write the value.
    fn text(&self, entry: &Entry) -> Result<String> {
        let cell = entry.row.cell(self.position);
        if !self.key.is_numeric() {
            // A spreadsheet makes the package 0402 a number.
            let is_package = matches!(self.key, Key::DutPackage | Key::StandardPackage);
            let zero = if is_package && cell.len() == "402".len() { "0" } else { "" };
            let is_bare = cell.ends_with(|c: char| c.is_ascii_digit() || c == 'j');
            let unit = if is_bare { &self.unit } else { "" };
            return Ok(format!("{zero}{} {unit}", cell.trim_start_matches('\'')).trim_end().into());
        }
        let cell = entry.settled(self.position)?;
        let Some((number, "")) = Decimal::split(&cell) else { return Ok(cell.into()) };
        if self.key == Key::Frequency
            && self.unit.is_empty()
            && number.value(0, None)? < UNUSUAL_FREQUENCY
        {
            let remedy = "put the unit in the header, like \"frequency (MHz)\"";
            return Err(Error::input(format!("{} has no unit", quoted(&cell)), remedy));
        }
        Ok(format!("{cell} {}", self.unit).trim_end().into())
    }
}

type Rig = Result<Rc<Assessor>>;

pub(super) struct RowRigs<'a> {
    scenario: &'a Scenario,
    /// What the paths in cells are relative to.
    folder: PathBuf,
    columns: Vec<KeyColumn>,
    /// By the cells of the key columns.
    rigs: HashMap<Vec<String>, Rig>,
    last: Option<(Vec<String>, Rig)>,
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
        scenario.validate()?;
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
        self.columns = columns.iter().filter_map(KeyColumn::new).collect();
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
            let message = format!("nothing gives {key}, so the correction takes {taken}");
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

    pub(super) fn rig(&mut self, entry: &Entry) -> Rig {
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
        for column in
            self.columns.iter().filter(|column| !entry.row.cell(column.position).is_empty())
        {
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
        Ok(scenario)
    }
}
