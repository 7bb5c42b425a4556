//! Picks one sheet of an .xlsx or .ods workbook, which calamine reads.

mod archive;
mod limits;
mod ods;
mod ods_cells;
mod ods_styles;
mod sheet;
mod shown;
mod xlsx;
mod xlsx_format;

use std::io::Read;

use archive::WorkbookFormat;
pub(super) use archive::is_container;
use calamine::{SheetType, SheetVisible};
use limits::UnpackLimits;
use sheet::{Sheet, Workbook};

use super::rows::HeaderSearch;
use crate::diagnostic::{Error, Place, Result, Warning, printable, quoted};
use crate::units::trimmed;

pub(super) struct ChosenSheet {
    pub(super) sheet: Sheet,
    /// The file with the sheet's name.
    pub(super) place: Place,
    pub(super) warnings: Vec<Warning>,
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
    let place = Place::new(format_args!("{place}[{}]", printable(name)));
    let warnings = warning.into_iter().chain(sheet.hidden_warnings(search, &place)).collect();
    Ok(ChosenSheet { sheet, place, warnings })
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

#[cfg(test)]
mod tests;
