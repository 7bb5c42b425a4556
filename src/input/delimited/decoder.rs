//! The encoding of a table that is read as a stream.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use crate::diagnostic::{Place, Warning};
use crate::input::text::guess_encoding;

/// Decodes cells in the encoding that the first telling text reveals.
pub(super) struct Decoder {
    pub(super) encoding: Option<&'static Encoding>,
    pub(super) warning: Option<Warning>,
}

impl Decoder {
    fn learn(&mut self, cells: &csv::ByteRecord, place: impl Fn() -> Place) {
        if self.encoding.is_some() || cells.as_slice().is_ascii() {
            return;
        }
        self.encoding = guess_encoding(&cells.iter().collect::<Vec<_>>().join(&b' '));
        if let Some(guess) = self.encoding.filter(|&guess| guess != UTF_8) {
            let message = format!("the text is not UTF-8; it was read as {}", guess.name());
            let remedy = |option| {
                format!("if names come out wrong, give {option} or save the file as UTF-8")
            };
            let warning = Warning::new(message, remedy("the encoding"));
            self.warning = Some(warning.with_flag_remedy(remedy("--encoding")).at(&place()));
        }
    }

    pub(super) fn cells(
        &mut self,
        cells: &csv::ByteRecord,
        place: impl Fn() -> Place,
    ) -> Vec<String> {
        self.learn(cells, &place);
        let encoding = self.encoding.unwrap_or(WINDOWS_1252);
        // Most rows are ASCII, and one look at the whole row is quicker than one at each cell.
        if let Ok(row) = str::from_utf8(cells.as_slice())
            && row.is_ascii()
            && encoding.is_ascii_compatible()
        {
            let cell = |position| cells.range(position).map_or("", |range| &row[range]).to_owned();
            return (0..cells.len()).map(cell).collect();
        }
        let decode = |cell| {
            let (text, damaged) = encoding.decode_without_bom_handling(cell);
            if damaged && self.warning.is_none() {
                let message =
                    format!("some bytes are not {}; they became \u{fffd}", encoding.name());
                self.warning =
                    Some(Warning::new(message, "save the file in one encoding").at(&place()));
            }
            text.into_owned()
        };
        cells.iter().map(decode).collect()
    }
}
