//! Names the files that are mistaken for readings.

use crate::diagnostic::Error;
use crate::input::rows::TextRow;

const INSPECT: &str =
    "give a table of power readings; a network's data go in a scenario, as Touchstone";
const GIVE_READINGS: &str = "give a table of power readings, as CSV, .xlsx or .ods";

/// The refusal for a file without a header of readings, if its first rows show what it is.
pub(super) fn named<'r>(rows: impl Iterator<Item = &'r TextRow>) -> Option<Error> {
    let lines: Vec<String> = rows.map(|row| row.cells.join(",")).collect();
    let text = lines.join("\n");
    let of_any_kind = || {
        crate::input::foreign::format_of(text.as_bytes(), &text)
            .map(|format| (format, GIVE_READINGS))
    };
    let (format, remedy) = lines.iter().find_map(|line| shown_by(line)).or_else(of_any_kind)?;
    Some(Error::input(format!("this is {format}, not a table of readings"), remedy))
}

fn shown_by(line: &str) -> Option<(&'static str, &'static str)> {
    let line = line.trim().to_lowercase();
    let words: Vec<&str> = line.trim_start_matches('#').split_whitespace().collect();
    let has = |options: &[&str]| words.iter().any(|word| options.contains(word));
    if line.starts_with('#') && has(&["hz", "khz", "mhz", "ghz"]) && has(&["ma", "db", "ri"]) {
        Some(("a Touchstone file", INSPECT))
    } else if ["[dut]", "[meter]", "[two_port]", "[sweep]"].contains(&&*line) {
        Some(("a scenario", "give the readings first, and the scenario beside them"))
    } else if line.contains("bound_pct") {
        Some(("a table of results", "a simulation writes readings, and a sweep does not"))
    } else if line.starts_with("par1") {
        Some(("a Parquet file", GIVE_READINGS))
    } else {
        None
    }
}
