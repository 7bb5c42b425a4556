//! The limits on what a workbook may unpack to.

use crate::diagnostic::{Error, Result};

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
    pub(super) const STYLES_DIVISOR: u64 = 32;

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

pub(super) fn too_many_bytes() -> Error {
    let limit = UnpackLimits::DEFAULT.bytes >> 20;
    let styles = limit / UnpackLimits::STYLES_DIVISOR;
    let message = format!(
        "the workbook unpacks to more than the limit of {limit} MiB ({styles} MiB of styles)"
    );
    Error::input(message, TOO_LARGE)
}
