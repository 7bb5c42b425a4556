//! Names the formats that are mistaken for Touchstone.

use crate::diagnostic::Error;
use crate::input::text::HEADER_LINES;
use crate::input::tuner::TunerFormat;
use crate::units::trimmed;

const EXPORT: &str = "export the data as Touchstone (.s1p, .s2p), or convert them with scikit-rf";
const DOWNLOAD: &str = "download the Touchstone file itself";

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

/// How a line of each text format starts, in lower case; its name; and what to do.
const STARTS: [(&str, &str, &str); 17] = [
    ("citifile", "a CITIfile", EXPORT),
    ("begin ch", "a Keysight analyser's CSV export", EXPORT),
    ("freq[hz];", "a Rohde & Schwarz analyser's CSV export", EXPORT),
    ("begin acdata", "an MDIF file", EXPORT),
    ("begin block", "an MDIF file", EXPORT),
    ("var ", "an MDIF file", EXPORT),
    ("<qucs dataset", "a Qucs dataset", EXPORT),
    ("plotname:", "a SPICE raw file", EXPORT),
    (".subckt", "a SPICE model", "give the part's S-parameter file (.s2p)"),
    (".model", "a SPICE model", "give the part's S-parameter file (.s2p)"),
    ("[ibis ver]", "an IBIS model", "give the part's S-parameter file (.s2p)"),
    ("<!doctype html", "a web page", DOWNLOAD),
    ("<html", "a web page", DOWNLOAD),
    ("version https://git-lfs", "a Git LFS pointer", DOWNLOAD),
    ("<?xml", "an XML file", EXPORT),
    ("{", "a JSON file", EXPORT),
    ("format = ", "a scenario", "give the Touchstone file that it names"),
];

fn refusal(format: &str, remedy: &str) -> Error {
    Error::input(format!("this is {format}, not Touchstone"), remedy)
}

/// The refusal for a file that failed to read, if it shows another format.
pub(super) fn named(bytes: &[u8], text: &str) -> Option<Error> {
    if let Some((_, format)) = MAGIC.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Some(refusal(format, EXPORT));
    }
    if let Some(format) = TunerFormat::of(text) {
        let format = format!("a {} tuner calibration", format.maker());
        return Some(refusal(&format, "give it as matching.file"));
    }
    let lines = text.lines().take(HEADER_LINES).map(trimmed);
    let lines: Vec<String> = lines
        .filter(|line| !line.is_empty() && !line.starts_with('!'))
        .map(str::to_lowercase)
        .collect();
    for line in &lines {
        if let Some((_, format, remedy)) = STARTS.iter().find(|known| line.starts_with(known.0)) {
            return Some(refusal(format, remedy));
        }
    }
    let has_options = lines.iter().any(|line| line.starts_with('#'));
    let is_table_header = |line: &String| {
        line.trim_start_matches('"').starts_with(char::is_alphabetic)
            && line.contains([',', ';', '\t'])
    };
    (!has_options && lines.first().is_some_and(is_table_header))
        .then(|| refusal("a table with a header row, such as CSV", EXPORT))
}
