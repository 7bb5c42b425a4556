//! Picks one sheet of an .xlsx or .ods workbook, which calamine reads.

mod archive;
mod ods;
mod sheet;
mod xlsx;

use std::fmt;
use std::io::Read;

use archive::{UnpackLimits, WorkbookFormat};
use calamine::{SheetType, SheetVisible};
use sheet::Sheet;

use super::rows::HeaderSearch;
use crate::diagnostic::{Error, Place, Result, Warning, printable, quoted};
use crate::units::trimmed;

const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";
/// The container of Excel 97, in which later versions also wrap an encrypted workbook.
const COMPOUND_FILE_SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";

/// Whether a file starts as workbooks do.
pub(super) fn is_container(head: &[u8]) -> bool {
    head == ZIP_SIGNATURE || head == COMPOUND_FILE_SIGNATURE
}

/// What the two formats have in common.
trait Workbook {
    fn sheets(&self) -> &[calamine::Sheet];
    fn read(&mut self, name: &str, limits: &mut UnpackLimits) -> Result<Sheet>;
}

pub(super) struct ChosenSheet {
    pub(super) sheet: Sheet,
    /// The file with the sheet's name.
    pub(super) place: Place,
    pub(super) warning: Option<Warning>,
}

/// The `wanted` sheet, or else the first of those with the best header.
pub(super) fn read(
    source: impl Read,
    place: &Place,
    wanted: Option<&str>,
    search: &HeaderSearch<'_>,
) -> Result<ChosenSheet> {
    choose(source, place, wanted, search, UnpackLimits::DEFAULT).map_err(|error| error.at(place))
}

fn choose(
    source: impl Read,
    place: &Place,
    wanted: Option<&str>,
    search: &HeaderSearch<'_>,
    mut limits: UnpackLimits,
) -> Result<ChosenSheet> {
    let (bytes, format) = archive::read(source, place, &limits)?;
    let mut workbook: Box<dyn Workbook> = match format {
        WorkbookFormat::Xlsx => Box::new(xlsx::open(&bytes)?),
        WorkbookFormat::Ods => Box::new(ods::open(&bytes, limits)?),
    };
    let mut sheets = workbook.sheets().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    match wanted {
        Some(wanted) => sheets = vec![named(&sheets, wanted)?.clone()],
        None => sheets.retain(|sheet| sheet.visible == SheetVisible::Visible),
    }

    let mut best: Option<(usize, &str, Sheet)> = None;
    let mut alike = Vec::new();
    for calamine::Sheet { name, .. } in &sheets {
        let sheet = workbook.read(name, &mut limits)?;
        let score = sheet.best_score(search);
        // A sheet with most of a header may well be the one that was meant.
        if 2 * score > search.enough {
            alike.push(name.as_str());
        }
        if best.as_ref().is_none_or(|best| score > best.0) {
            best = Some((score, name, sheet));
        }
    }
    let (score, name, mut sheet) =
        best.ok_or_else(|| Error::input("the workbook shows no sheet", "add or unhide one"))?;
    sheet.unmerge(search, &mut limits)?;
    alike.retain(|&other| other != name);
    let warning = (score >= search.enough && !alike.is_empty()).then(|| {
        let (read, others) = (quoted(name), listed(alike));
        let message = format!("only the sheet {read} was read; such a table is also in {others}");
        Warning::new(message, "name the sheet to read")
            .with_flag_remedy("choose one with --sheet")
            .at(place)
    });
    Ok(ChosenSheet {
        sheet,
        place: Place::new(format_args!("{place}[{}]", printable(name))),
        warning,
    })
}

/// The sheet of this name, in any letter case, or else of this number.
fn named<'s>(sheets: &'s [calamine::Sheet], wanted: &str) -> Result<&'s calamine::Sheet> {
    let folded = |name: &str| trimmed(name).to_lowercase();
    let by_number = || sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
    let found = sheets.iter().find(|sheet| folded(&sheet.name) == folded(wanted));
    found.or_else(by_number).ok_or_else(|| {
        let names = listed(sheets.iter().map(|sheet| sheet.name.as_str()));
        Error::input(format!("there is no sheet {}", quoted(wanted)), format!("it has {names}"))
    })
}

fn listed<'n>(names: impl IntoIterator<Item = &'n str>) -> String {
    const MOST_NAMES: usize = 20;
    names.into_iter().take(MOST_NAMES).map(quoted).collect::<Vec<_>>().join(", ")
}

fn damaged(cause: impl fmt::Display) -> Error {
    let message = format!("the workbook cannot be read: {}", printable(&cause.to_string()));
    Error::input(message, "open it in a spreadsheet, and save it again with no password")
}

#[cfg(test)]
mod tests;
