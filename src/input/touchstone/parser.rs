//! Walks a Touchstone file's lines, and sends each to the header or the records.

use std::borrow::Cow;

use super::comments::Comments;
use super::convert::Header;
use super::keywords::Keywords;
use super::options::HashLines;
use super::records::{Records, number};
use super::{POINT_LIMIT, PORT_LIMIT, Touchstone};
use crate::diagnostic::{Error, Place, Result, Warning, quoted};
use crate::units::trimmed;

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Network,
    Information,
    Noise,
    Ended,
}

struct Parser<'a> {
    text: &'a str,
    name: &'a str,
    place: &'a Place,
    section: Section,
    hash_lines: HashLines,
    keywords: Keywords,
    records: Option<Records>,
    comments: Comments,
}

pub(super) fn parse(text: &str, name: &str, place: &Place) -> Result<Touchstone> {
    let mut parser = Parser {
        text,
        name,
        place,
        section: Section::Network,
        hash_lines: HashLines::default(),
        keywords: Keywords::default(),
        records: None,
        comments: Comments::default(),
    };
    for (line, line_number) in text.lines().zip(1..) {
        parser.take_line(line, line_number).map_err(|error| error.at(&place.line(line_number)))?;
    }
    parser.finish().map_err(|error| error.at(place))
}

fn without_comment(line: &str) -> (&str, &str) {
    let (content, comment) = line.split_once('!').unwrap_or((line, ""));
    (trimmed(content), comment)
}

/// A row with spaces in place of the semicolons or commas that a spreadsheet put between its
/// values. Commas part values only where nothing else does.
fn spaced(row: &str) -> Cow<'_, str> {
    let has_only_commas = || {
        row.matches(',').count() >= 2
            && row.split(',').all(|cell| !cell.trim().contains([' ', '\t']))
    };
    if row.contains(';') {
        row.replace(';', " ").into()
    } else if row.contains(',') && has_only_commas() {
        row.replace(',', " ").into()
    } else {
        row.into()
    }
}

impl Parser<'_> {
    fn take_line(&mut self, line: &str, line_number: u64) -> Result<()> {
        let (content, comment) = without_comment(line);
        self.take_content(content, line_number)?;
        let follows_data = self.records.as_ref().is_some_and(|records| records.len() > 0);
        self.comments.take(comment, line_number, follows_data)
    }

    fn take_content(&mut self, content: &str, line_number: u64) -> Result<()> {
        if let Some((name, argument)) =
            content.strip_prefix('[').and_then(|rest| rest.split_once(']'))
        {
            let words = name.split([' ', '\t', '_', '-']).filter(|word| !word.is_empty()).take(8);
            return self.take_keyword(
                &words.collect::<Vec<_>>().join(" ").to_lowercase(),
                argument.trim(),
            );
        }
        match (self.section, content.strip_prefix('#')) {
            _ if content.is_empty() => Ok(()),
            (Section::Information, _) => Ok(()),
            (Section::Ended, _) => Err(after_end(content)),
            (_, Some(fields)) => {
                self.hash_lines.take(fields, line_number, self.records.is_some());
                Ok(())
            }
            (Section::Noise, None) => check_noise(&spaced(content)),
            (Section::Network, None)
                if self.records.is_none() && self.keywords.awaits_references() =>
            {
                self.keywords.add_references(content)
            }
            (Section::Network, None) => self.take_data(&spaced(content), line_number),
        }
    }

    fn take_keyword(&mut self, name: &str, argument: &str) -> Result<()> {
        self.section = match (self.section, name) {
            (Section::Information, "end information") => Section::Network,
            (Section::Information, _) => Section::Information,
            (Section::Ended, _) => return Err(after_end(name)),
            (_, "network data" | "noise data" | "end") if !argument.is_empty() => {
                let message = format!("{} follows [{name}] on its line", quoted(argument));
                return Err(Error::input(message, "give the keyword a line of its own"));
            }
            (_, "end") => Section::Ended,
            _ if !self.keywords.version_2 && name != "version" => {
                let message = format!("the keyword {} comes before any [Version]", quoted(name));
                return Err(Error::input(message, "start the file with [Version] 2.0"));
            }
            (_, "noise data") => Section::Noise,
            _ if self.records.is_some() => {
                let message = format!("the keyword {} comes after the data", quoted(name));
                return Err(Error::input(message, "move it above [Network Data]"));
            }
            (_, "begin information") => Section::Information,
            (_, "network data") => self.records().map(|_| Section::Network)?,
            (section, _) => self.keywords.take(name, argument).map(|()| section)?,
        };
        Ok(())
    }

    fn take_data(&mut self, line: &str, line_number: u64) -> Result<()> {
        // Without [Noise Data], only the two counts tell noise from a short row of network data.
        let before_noise = self.keywords.points.filter(|_| self.keywords.announces_noise());
        let records = self.records()?;
        let is_whole = before_noise == Some(records.len()) && records.check_whole().is_ok();
        if records.starts_noise(line)
            || (is_whole && records.ports() == 2 && check_noise(line).is_ok())
        {
            self.section = Section::Noise;
            return check_noise(line);
        }
        records.add_line(line, line_number)?;
        if records.len() > POINT_LIMIT {
            let message = format!("the file has more than the limit of {POINT_LIMIT} frequencies");
            return Err(Error::input(message, "export fewer points"));
        }
        Ok(())
    }

    /// The records, which the first call sets up from the header.
    fn records(&mut self) -> Result<&mut Records> {
        match &mut self.records {
            Some(records) => Ok(records),
            none => {
                let options = self.hash_lines.options();
                let options = options.ok_or_else(|| no_options(&self.hash_lines, self.place))?;
                let ports = match self.keywords.ports {
                    None if !self.keywords.version_2 => {
                        ports_by_name(self.name).or_else(|| ports_by_data(self.text))
                    }
                    stated => stated,
                };
                let ports =
                    ports.filter(|ports| (1..=PORT_LIMIT).contains(ports)).ok_or_else(|| {
                        let message = format!(
                            "the number of ports is unknown, or above the limit of {PORT_LIMIT}"
                        );
                        Error::input(
                            message,
                            "name the file like .s2p, or in version 2 give [Number of Ports]",
                        )
                    })?;
                Ok(none.insert(Records::new(options, &self.keywords, ports, self.place)?))
            }
        }
    }

    fn finish(self) -> Result<Touchstone> {
        if self.section == Section::Information {
            let remedy = "add [End Information] above [Network Data]";
            return Err(Error::input("[Begin Information] is never closed", remedy));
        }
        if self.hash_lines.options().is_none() && self.hash_lines.comment.is_some() {
            return Err(no_options(&self.hash_lines, self.place));
        }
        let warnings = self.header_warnings();
        let records = self.records.filter(|records| records.len() > 0).ok_or_else(|| {
            Error::input("the file has no data rows", "export it again with its network data")
        })?;
        records.check_whole()?;
        if let Some(declared) = self.keywords.points.filter(|&count| count != records.len()) {
            return Err(Error::input(
                format!(
                    "[Number of Frequencies] is {declared}, but the file has {}",
                    records.len()
                ),
                "check that the file is whole, or correct the keyword",
            ));
        }
        let options = records.options.clone();
        let mut points = records.into_points(warnings)?;
        let header =
            Header { options: &options, keywords: &self.keywords, comments: &self.comments };
        let references = header.convert(&mut points)?;
        points.into_file(references)
    }

    fn header_warnings(&self) -> Vec<Warning> {
        let mut warnings = Vec::new();
        if let Some((line, _)) = self.hash_lines.comment {
            let message =
                "this line starts with \"#\" but is no option line; it was read as a comment";
            let warning = Warning::new(message, "start comments with \"!\"");
            warnings.push(warning.at(&self.place.line(line)));
        }
        if let Some(line) = self.hash_lines.conflict {
            let message = "this option line differs from the first, which rules";
            warnings.push(Warning::new(message, "remove the wrong one").at(&self.place.line(line)));
        }
        // Both are required, but whole files without them are common.
        for (keyword, is_missing, loss) in [
            ("[Number of Frequencies]", self.keywords.points.is_none(), "rows may be missing"),
            ("[End]", self.section != Section::Ended, "its last number may be cut short"),
        ] {
            if self.keywords.version_2 && is_missing {
                let message = format!("the file has no {keyword}, so {loss}");
                let remedy = format!("check that the file is whole, then add {keyword}");
                warnings.push(Warning::new(message, remedy).at(self.place));
            }
        }
        warnings
    }
}

/// Why there are no options: the fault in a line that looked like them, or that there is none.
fn no_options(hash_lines: &HashLines, place: &Place) -> Error {
    match &hash_lines.comment {
        Some((line, error)) => error.clone().at(&place.line(*line)),
        None => Error::input(
            "there is no option line before this, so units and format are unknown",
            "put one such as \"# GHz S MA R 50\" above the data, and start comments with \"!\"",
        ),
    }
}

fn after_end(content: &str) -> Error {
    Error::input(
        format!("{} follows [End]", quoted(content)),
        "remove it, or move [End] to the last line",
    )
}

/// Noise parameters are not used, but network data must not hide among them.
fn check_noise(line: &str) -> Result<()> {
    match line.split_whitespace().try_fold(0, |count, token| number(token, 0).map(|_| count + 1))? {
        5 => Ok(()),
        count => Err(Error::input(
            format!(
                "this row has {count} values, but follows the start of the noise data, whose rows have 5"
            ),
            "put the noise data last, or complete the short row above",
        )),
    }
}

/// The N of an ending like `.sNp`.
fn ports_by_name(name: &str) -> Option<usize> {
    let ending = name.rsplit_once('.')?.1.to_ascii_lowercase();
    ending.strip_prefix(['s', 'z', 'y', 'h', 'g'])?.strip_suffix('p')?.parse().ok()
}

/// The N for which the first record has 1 + 2N² values. Only a record's first line has an odd count.
fn ports_by_data(text: &str) -> Option<usize> {
    let rows = text
        .lines()
        .map(|line| without_comment(line).0)
        .filter(|row| !row.is_empty() && !row.starts_with(['#', '[']));
    let mut counts = rows.map(|row| spaced(row).split_whitespace().count());
    let values = counts.next()? + counts.take_while(|count| count % 2 == 0).sum::<usize>();
    Some((values / 2).isqrt()).filter(|ports| 1 + 2 * ports * ports == values)
}
