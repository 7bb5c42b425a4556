//! The zip archive round a workbook.

use std::fmt;
use std::io::{self, BufReader, Cursor, Read};

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::limits::{UnpackLimits, too_many_bytes};
use crate::diagnostic::{Error, Place, Result, printable};
use crate::input::text::check_size;

const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";
/// The container of Excel 97, in which later versions also wrap an encrypted workbook.
pub(super) const COMPOUND_FILE_SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";

/// Whether a file starts as workbooks do.
pub(in crate::input) fn is_container(head: &[u8]) -> bool {
    head == ZIP_SIGNATURE || head == COMPOUND_FILE_SIGNATURE
}

pub(super) fn damaged(cause: impl fmt::Display) -> Error {
    let message = format!("the workbook cannot be read: {}", printable(&cause.to_string()));
    Error::input(message, "open it in a spreadsheet, and save it again with no password")
}

/// Hands each event of an XML part to `take`. An empty element comes as a start and an end.
pub(super) fn walk(
    bytes: &[u8],
    part: &str,
    mut take: impl FnMut(Event<'_>) -> Result<()>,
) -> Result<()> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let count = archive.len();
    let is_part = |&index: &usize| {
        let entry = archive.by_index_raw(index);
        entry.is_ok_and(|entry| entry.name_raw().eq_ignore_ascii_case(part.as_bytes()))
    };
    let Some(index) = (0..count).find(is_part) else { return Ok(()) };
    let content = archive.by_index(index).map_err(damaged)?;
    let mut xml = quick_xml::Reader::from_reader(BufReader::new(content));
    xml.config_mut().expand_empty_elements = true;
    let mut buffer = Vec::new();
    loop {
        match xml.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Eof => return Ok(()),
            event => take(event)?,
        }
        buffer.clear();
    }
}

pub(super) fn attribute(element: &BytesStart<'_>, name: &str) -> Option<String> {
    Some(element.try_get_attribute(name).ok()??.value.into_owned())
}

pub(super) enum WorkbookFormat {
    Xlsx,
    Ods,
}

/// The bytes of an archive that is a workbook and unpacks within the limit.
pub(super) fn read(
    source: impl Read,
    place: &Place,
    limits: &UnpackLimits,
) -> Result<(Vec<u8>, WorkbookFormat)> {
    let mut bytes = Vec::new();
    let read = source.take(limits.bytes + 1).read_to_end(&mut bytes);
    read.map_err(|error| Error::io("read", place, &error))?;
    check_size(bytes.len() as u64, limits.bytes, place)?;
    if bytes.starts_with(COMPOUND_FILE_SIGNATURE) {
        let message = "this is an old (.xls) or a password-protected Office file";
        return Err(Error::input(message, "save it as .xlsx, .ods or CSV, with no password"));
    }
    let mut archive = ZipArchive::new(Cursor::new(&bytes[..])).map_err(damaged)?;
    let format = format_of(&archive)?;
    check_unpacked_size(&mut archive, *limits)?;
    Ok((bytes, format))
}

fn format_of(archive: &ZipArchive<Cursor<&[u8]>>) -> Result<WorkbookFormat> {
    let has = |name| archive.index_for_name(name).is_some();
    let other =
        |what| Err(Error::input(format!("this is {what}"), "give an .xlsx, .ods or CSV file"));
    if has("xl/workbook.bin") {
        other("a binary workbook (.xlsb)")
    } else if has("word/document.xml") {
        other("a Word document")
    } else if has("[Content_Types].xml") {
        Ok(WorkbookFormat::Xlsx)
    } else if has("content.xml") {
        Ok(WorkbookFormat::Ods)
    } else {
        other("an archive, not a workbook")
    }
}

/// Unpacks every part to nowhere, because the size that an archive declares may be false.
fn check_unpacked_size(
    archive: &mut ZipArchive<Cursor<&[u8]>>,
    mut limits: UnpackLimits,
) -> Result<()> {
    let styles_limit = limits.bytes / UnpackLimits::STYLES_DIVISOR;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let is_styles = part.name_raw().to_ascii_lowercase().ends_with(b"styles.xml");
        let limit = if is_styles { limits.bytes.min(styles_limit) } else { limits.bytes };
        let size = match part.size() {
            declared if declared > limit => declared,
            _ => io::copy(&mut part.take(limit + 1), &mut io::sink()).map_err(damaged)?,
        };
        if size > limit {
            return Err(too_many_bytes());
        }
        limits.spend(0, size)?;
    }
    Ok(())
}
