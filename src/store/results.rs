//! Reads a stored table of results, as CSV or JSON, a row at a time.

use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use encoding_rs_io::DecodeReaderBytesBuilder;
use serde_json::{Map, Value as Json};

use super::claim::ClaimCheck;
use super::shard::Label;
use crate::diagnostic::{Error, Place, Result, Warning, quoted};
use crate::input::delimited::DelimitedReader;
use crate::input::text;
use crate::scenario::Key;
use crate::table::{Cell, Column, Measure, SharedClaim, as_typed, find};
use crate::units::number::{Decimal, Mark, exact};
use crate::units::trimmed;

/// The most bytes of one object in JSON.
const OBJECT_LIMIT: u64 = 1 << 20;

/// What a file's rows were gathered into, and what the file tells of the claim.
pub(crate) struct Stored<T> {
    pub(crate) gathered: T,
    /// The limit is the one in the run's metadata, or else 5 %, if the verdicts agree with it.
    pub(crate) claim: SharedClaim,
    /// Whether there are no metadata, so that a limit is only the usual 5 %.
    pub(crate) is_limit_assumed: bool,
    /// The line that names the rig; empty if nothing records it.
    pub(crate) rig: String,
    pub(crate) warnings: Vec<Warning>,
}

/// Takes the header, then each row.
type Sink<'a> = &'a mut dyn FnMut(&[String]) -> Result<()>;

/// A stored cell as a number, unless its column holds names.
pub(crate) fn typed(text: &str, holds_names: bool) -> Cell {
    match text.parse() {
        _ if holds_names => Cell::text(text.to_string()),
        Ok(number) => Cell::Number(number),
        Err(_) if text.is_empty() => Cell::EMPTY,
        Err(_) => Cell::text(text.to_string()),
    }
}

/// Refuses a word among a swept key's numbers, which would part a point from its neighbours.
fn check_numbers(keys: &[Option<Key>], cells: &[Cell]) -> Result<()> {
    let word = |(key, cell): (&Option<Key>, &Cell)| {
        Some((key.filter(|key| key.is_numeric())?, quoted(cell.as_text()?)))
    };
    keys.iter().zip(cells).find_map(word).map_or(Ok(()), |(key, word)| {
        let message = format!("{} is {word}, which is not a number", key.column());
        Err(Error::input(message, "write a plain number, in the unit that ends the column's name"))
    })
}

/// Reads `path`, or standard input for `-`. `start` gets the header, and `add` each row.
pub(crate) fn read<T>(
    path: &Path,
    start: impl Fn(&[String]) -> Result<T>,
    add: impl Fn(&mut T, &[Cell]) -> Result<()>,
) -> Result<Stored<T>> {
    let (source, place) = text::open(path)?;
    let mut check = ClaimCheck::new(path);
    let (mut gathered, mut verdict_and_bound, mut rows) = (None::<T>, None, 0);
    let (mut holds_names, mut keys, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
    let mut sink = |texts: &[String]| {
        let Some(gathered) = &mut gathered else {
            let columns = Vec::from_iter(texts.iter().map(|name| Column::stored(name)));
            if let Some((Label { shard, command, .. }, _)) = Label::parse(texts) {
                let message = format!("this is only shard {shard} of {}", command.result_name());
                warnings.push(
                    Warning::new(message, "merge the shards to see the true worst case").at(&place),
                );
            }
            verdict_and_bound =
                find(&columns, Measure::Verdict).zip(find(&columns, Measure::Bound));
            holds_names = columns.iter().map(Column::holds_names).collect();
            keys = columns.iter().map(Column::key).collect();
            return start(texts).map(|started| gathered = Some(started));
        };
        let cells: Vec<Cell> =
            texts.iter().zip(&holds_names).map(|(text, &names)| typed(text, names)).collect();
        if let Some((verdict, bound)) = verdict_and_bound {
            check_numbers(&keys, &cells)?;
            let bound =
                cells[bound].number().filter(|bound| !bound.is_nan()).unwrap_or(f64::INFINITY);
            check.add(&texts[verdict], bound);
        }
        rows += 1;
        add(gathered, &cells)
    };
    // PowerShell's ">" saves UTF-16, which JSON's parser does not read.
    let mut source = BufReader::new(
        DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(source),
    );
    let head = source.fill_buf().map_err(|error| Error::io("read", &place, &error))?;
    let warning = match head.trim_ascii_start() {
        [b'[' | b'{', ..] => read_json(source, &place, &mut sink).map(|()| None)?,
        _ => read_csv(source, &place, &mut sink)?,
    };
    let empty = || Error::input("there are no rows", "give a table that rollett wrote").at(&place);
    let gathered = gathered.filter(|_| rows > 0).ok_or_else(empty)?;
    let rig = check.rig();
    let (claim, is_limit_assumed, doubt) = check.finish(&place);
    warnings.extend(warning.into_iter().chain(doubt));
    Ok(Stored { gathered, claim, is_limit_assumed, rig, warnings })
}

/// A cell as rollett writes it, even if a spreadsheet has saved it since.
fn respelt(cell: &str, mark: Option<Mark>) -> String {
    let cell = as_typed(trimmed(cell));
    let whole =
        Decimal::split(cell).filter(|(_, rest)| rest.is_empty() && cell.parse::<f64>().is_err());
    whole.and_then(|(decimal, _)| decimal.value(0, mark).ok()).map_or_else(|| cell.into(), exact)
}

fn read_csv(source: impl Read, place: &Place, sink: Sink<'_>) -> Result<Option<Warning>> {
    let name = |cell: &String| {
        let lower = trimmed(cell).to_lowercase();
        let column = Column::stored(&lower);
        let is_ours = column.key().is_some()
            || (lower.ends_with("_pct") && !lower.contains([',', ';', '\t']))
            || [Measure::KUnknown, Measure::Trials, Measure::Failed, Measure::Verdict]
                .into_iter()
                .any(|measure| column.is(measure));
        is_ours.then_some(lower)
    };
    let is_header = |cells: &[String]| cells.iter().filter_map(name).count().min(1);
    let mut table = DelimitedReader::open(source, place.clone(), None, (is_header, 1))?;
    let spelt = |cell| name(cell).unwrap_or_else(|| as_typed(trimmed(cell)).into());
    let header: Vec<String> = table.header.cells.iter().map(spelt).collect();
    if header.is_empty() {
        return Err(Error::input(
            "there is no header of results",
            "give a table that rollett wrote",
        )
        .at(place));
    }
    sink(&header).map_err(|error| error.at(&place.line(table.header.line)))?;
    let mark = (table.delimiter != b',').then_some(Mark::Comma);
    while let Some(row) = table.next_row()? {
        let mut cells: Vec<String> = row.cells.iter().map(|cell| respelt(cell, mark)).collect();
        // Spreadsheets drop an empty last cell, and add empty ones.
        let is_surplus = cells.iter().skip(header.len()).any(|cell| !cell.is_empty());
        if is_surplus || cells.len() + 1 < header.len() {
            let message =
                format!("the row has {} cells, but the header has {}", cells.len(), header.len());
            return Err(Error::input(message, "mend or remove the row").at(&place.line(row.line)));
        }
        cells.resize(header.len(), String::new());
        sink(&cells).map_err(|error| error.at(&place.line(row.line)))?;
    }
    Ok(table.warning().cloned())
}

/// The next byte that is not white space. It stays unread.
fn peek(source: &mut impl BufRead) -> io::Result<Option<u8>> {
    while let Some(&byte) = source.fill_buf()?.first() {
        if !byte.is_ascii_whitespace() {
            return Ok(Some(byte));
        }
        source.consume(1);
    }
    Ok(None)
}

fn read_json(mut source: impl BufRead, place: &Place, sink: Sink<'_>) -> Result<()> {
    let (mut header, bounds) = (Vec::<String>::new(), Measure::BOUNDS.map(Measure::name));
    for row in 1.. {
        let damaged = |why: &dyn std::fmt::Display| {
            let remedy = "give an array with one object for each row, as --format json writes it";
            Error::input(format!("row {row} of the JSON is damaged: {why}"), remedy).at(place)
        };
        match peek(&mut source).map_err(|error| Error::io("read", place, &error))? {
            Some(b']') if row > 1 => break,
            Some(byte) if byte == if row == 1 { b'[' } else { b',' } => source.consume(1),
            _ => return Err(damaged(&"it is not part of an array")),
        }
        let mut objects =
            serde_json::Deserializer::from_reader(source.by_ref().take(OBJECT_LIMIT)).into_iter();
        let object: Map<String, Json> = objects
            .next()
            .ok_or_else(|| damaged(&"it is missing"))?
            .map_err(|error| damaged(&error))?;
        if row == 1 {
            header = object.keys().cloned().collect();
            sink(&header).map_err(|error| error.at(place))?;
        }
        let cell = |name: &String| match object.get(name) {
            None => Err(damaged(&format_args!("it has no {name:?}"))),
            // JSON has no infinity, and a bound is never empty.
            Some(Json::Null) if bounds.contains(name) => Ok("inf".into()),
            Some(Json::Null) => Ok(String::new()),
            Some(Json::String(text)) => Ok(text.clone()),
            Some(other) => Ok(other.to_string()),
        };
        let cells = header.iter().map(cell).collect::<Result<Vec<_>>>()?;
        sink(&cells).map_err(|error| error.about(format_args!("row {row}")).at(place))?;
    }
    Ok(())
}
