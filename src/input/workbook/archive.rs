//! The zip archive round a workbook, and the limits on what it may unpack to.

use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use super::{COMPOUND_FILE_SIGNATURE, damaged};
use crate::diagnostic::{Error, Place, Result};
use crate::input::text::check_size;

const TOO_LARGE: &str =
    "delete what lies outside the table, or save the sheet as CSV, which has no limit";

/// What a workbook may still take.
#[derive(Clone, Copy, Debug)]
pub(super) struct UnpackLimits {
    /// Of all parts unpacked, and again of the text in all cells, which may share it.
    pub(super) bytes: u64,
    /// Counting the empty ones that have to be filled in.
    pub(super) cells: u64,
}

impl UnpackLimits {
    pub(super) const DEFAULT: Self = Self { bytes: 128 << 20, cells: 4_000_000 };

    /// A style takes far more memory than its few bytes of XML, so its part gets this share.
    const STYLES_DIVISOR: u64 = 32;

    pub(super) fn spend(&mut self, cells: u64, bytes: u64) -> Result<()> {
        self.bytes = self.bytes.checked_sub(bytes).ok_or_else(too_many_bytes)?;
        self.cells = self.cells.checked_sub(cells).ok_or_else(|| {
            let limit = crate::units::number::grouped(Self::DEFAULT.cells);
            Error::input(
                format!("the workbook spans more than the limit of {limit} cells"),
                TOO_LARGE,
            )
        })?;
        Ok(())
    }
}

fn too_many_bytes() -> Error {
    let limit = UnpackLimits::DEFAULT.bytes >> 20;
    let styles = limit / UnpackLimits::STYLES_DIVISOR;
    let message = format!(
        "the workbook unpacks to more than the limit of {limit} MiB ({styles} MiB of styles)"
    );
    Error::input(message, TOO_LARGE)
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
