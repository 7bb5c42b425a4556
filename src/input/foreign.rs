//! Names the formats that are mistaken for those that rollett reads.

use super::text::{HEADER_LINES, strip_label};
use crate::units::trimmed;

/// The first bytes of binary formats.
const MAGIC: [(&[u8], &str); 8] = [
    (b"%PDF", "a PDF document"),
    (b"\x89PNG", "a picture"),
    (b"\xff\xd8\xff", "a picture"),
    (b"\x89HDF", "an HDF5 file"),
    (b"MATLAB ", "a MATLAB file"),
    (b"\x93NUMPY", "a NumPy file"),
    (b"\x80\x02c", "a pickled Python object"),
    (b"\x80\x04\x95", "a pickled Python object"),
];

/// How a line of each text format starts, in lower case.
const STARTS: [(&str, &str); 18] = [
    ("citifile", "a CITIfile"),
    ("begin ch", "a Keysight analyser's CSV export"),
    ("freq[hz];re:", "a Rohde & Schwarz analyser's CSV export"),
    ("freq[hz];db:", "a Rohde & Schwarz analyser's CSV export"),
    ("begin acdata", "an MDIF file"),
    ("begin block", "an MDIF file"),
    ("maury swept tuner file", "a Maury swept tuner file"),
    ("<qucs dataset", "a Qucs dataset"),
    ("plotname:", "a SPICE raw file"),
    (".subckt", "a SPICE model"),
    (".model", "a SPICE model"),
    ("[ibis ver]", "an IBIS model"),
    ("<!doctype html", "a web page"),
    ("<html", "a web page"),
    ("version https://git-lfs", "a Git LFS pointer"),
    ("<?xml", "an XML file"),
    ("{", "a JSON file"),
    ("format = ", "a scenario"),
];

/// The first lines of a text, without the empty ones and the comments that start with `!`.
pub(super) fn first_lines(text: &str) -> impl Iterator<Item = &str> {
    let lines = text.lines().take(HEADER_LINES).map(trimmed);
    lines.filter(|line| !line.is_empty() && !line.starts_with('!'))
}

/// The format that a file's start shows, with its article. Ask only once the file has failed to
/// read: a title may start as one of these does.
pub(super) fn format_of(bytes: &[u8], text: &str) -> Option<&'static str> {
    let binary = MAGIC.iter().find(|(magic, _)| bytes.starts_with(magic)).map(|known| known.1);
    let of_line = |line| STARTS.iter().find(|(start, _)| strip_label(line, start).is_some());
    binary.or_else(|| first_lines(text).find_map(of_line).map(|known| known.1))
}
