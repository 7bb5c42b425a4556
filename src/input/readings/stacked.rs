//! Gathers measurements from a log that has one reading a row.

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};

use super::entry::Entry;
use super::layout::OtherColumn;
use crate::arrays::array_from_fn;
use crate::diagnostic::{Error, Result};
use crate::input::rows::{Heading, TextRow};
use crate::measurement::NAMES;

/// Columns that may change within a measurement, and so do not tell two apart.
const PASSING_HEADINGS: [&str; 16] = [
    "",
    "time",
    "timestamp",
    "date",
    "datetime",
    "t",
    "elapsed",
    "xvalue",
    "temp",
    "temperature",
    "comment",
    "note",
    "status",
    "direction",
    "arm",
    "час",
];
/// The most bytes of rows that may wait for the rest of their measurements.
const WAITING_LIMIT: usize = 64 << 20;

/// A measurement that has some of its readings.
struct Partial {
    /// That of its first row, with the readings so far.
    entry: Entry,
    has: [bool; 6],
    first: usize,
}

impl Partial {
    fn add(&mut self, reading: usize, row: Entry) {
        self.has[reading] = true;
        let Ok(gathered) = &mut self.entry.measurement else { return };
        match row.measurement {
            Ok(part) if part.standard != gathered.standard => {
                let message = format!(
                    "the standard changes within the measurement, at line {}",
                    row.row.line
                );
                self.entry.measurement = Err(Error::input(message, "give all six rows one value"));
            }
            Ok(part) => {
                // Each reading counts against the generator's power in its own row.
                let mut value = part.values[reading];
                if let (Some(first), Some(row_power), false) =
                    (gathered.power, part.power, value.is_gain)
                {
                    value.size *= first / row_power;
                }
                gathered.values[reading] = value;
            }
            Err(error) => self.entry.measurement = Err(error),
        }
    }

    fn finish(mut self) -> Entry {
        let missing: Vec<&str> =
            NAMES.into_iter().zip(self.has).filter(|(_, has)| !has).map(|(name, _)| name).collect();
        if !missing.is_empty() {
            let message = format!("the measurement has no row for {}", missing.join(", "));
            let remedy = "give it six rows that agree in the columns that name it";
            self.entry.measurement = Err(Error::input(message, remedy));
        }
        self.entry
    }
}

/// Rows belong together if they agree in the columns that name a measurement.
pub(super) struct Gatherer {
    /// The columns that change from one reading to the next, by name.
    passing: HashSet<String>,
    /// Whether the log lists every `p1x` before the first `p10`, so that repeats queue up.
    is_by_reading: bool,
    /// By the line of their first rows.
    waiting: BTreeMap<u64, Partial>,
    /// For each name and each reading, the measurements that lack it, oldest first.
    lacking: HashMap<Vec<String>, [VecDeque<u64>; 6]>,
    size: usize,
    /// The name and the first reading of the last whole measurement.
    last: Option<(Vec<String>, usize)>,
}

impl Gatherer {
    /// Learns the log's order from its first rows, each with the reading that it names.
    pub(super) fn new(first_rows: &[(usize, &TextRow)], others: &[OtherColumn]) -> Self {
        let mut seen = HashSet::new();
        let run: Vec<&TextRow> = first_rows
            .iter()
            .take_while(|(reading, _)| seen.insert(*reading))
            .map(|row| row.1)
            .collect();
        // Two values may be two parts; three within one measurement are a clock or a counter.
        let passes = |other: &&OtherColumn| {
            let values: HashSet<&str> = run.iter().map(|row| row.cell(other.position)).collect();
            let mut names =
                Heading::candidates(&other.meaning).map(|heading| heading.folded_name());
            values.len() > 2 || names.any(|name| PASSING_HEADINGS.contains(&&*name))
        };
        Self {
            passing: others.iter().filter(passes).map(|other| other.name.clone()).collect(),
            is_by_reading: run.len() == 1,
            waiting: BTreeMap::new(),
            lacking: HashMap::new(),
            size: 0,
            last: None,
        }
    }

    /// The cells of a row that name its measurement.
    pub(super) fn name(&self, row: &TextRow, others: &[OtherColumn]) -> Vec<String> {
        let naming = others.iter().filter(|other| !self.passing.contains(&other.name));
        naming.map(|other| row.cell(other.position).into()).collect()
    }

    /// Takes the row of one reading, and adds any measurement that it ends to `ended`.
    pub(super) fn add(&mut self, reading: usize, row: Entry, ended: &mut Vec<Entry>) -> Result<()> {
        let name = self.name(&row.row, &row.others);
        // Between repeats of one part, only the order shows where a measurement begins.
        let begins = self.last.as_ref().is_some_and(|last| last.0 == name && last.1 == reading);
        let mut lacking = self.lacking.remove(&name).unwrap_or_default();
        if !self.is_by_reading && (begins || lacking[reading].is_empty()) {
            let unfinished = lacking.iter().find_map(|lines| lines.front().copied());
            ended.extend(unfinished.and_then(|line| self.take(line)).map(Partial::finish));
            lacking = Default::default();
        }

        if let Some(line) = lacking[reading].pop_front() {
            let is_whole = self.waiting.get_mut(&line).is_some_and(|partial| {
                partial.add(reading, row);
                partial.has == [true; 6]
            });
            if let Some(whole) = is_whole.then(|| self.take(line)).flatten() {
                self.last = Some((name.clone(), whole.first));
                ended.push(whole.finish());
            }
        } else {
            let has: [bool; 6] = array_from_fn(|position| position == reading);
            for (lines, _) in lacking.iter_mut().zip(has).filter(|(_, has)| !has) {
                lines.push_back(row.row.line);
            }
            self.size += size_of::<Partial>() + row.row.size();
            self.waiting.insert(row.row.line, Partial { entry: row, has, first: reading });
        }
        if lacking.iter().any(|lines| !lines.is_empty()) {
            self.lacking.insert(name, lacking);
        }
        if self.size > WAITING_LIMIT {
            let message = format!(
                "over {} MiB of rows wait for the rest of their six readings",
                WAITING_LIMIT >> 20
            );
            return Err(Error::input(
                message,
                "sort the log so that each measurement's rows stand together",
            ));
        }
        Ok(())
    }

    fn take(&mut self, line: u64) -> Option<Partial> {
        let partial = self.waiting.remove(&line)?;
        self.size -= size_of::<Partial>() + partial.entry.row.size();
        Some(partial)
    }

    /// The measurements that never got all six readings.
    pub(super) fn finish(self) -> impl Iterator<Item = Entry> {
        self.waiting.into_values().map(Partial::finish)
    }
}
