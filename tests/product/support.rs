//! Runs the command in a scratch folder, and reads its tables.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use rollett::Scenario;
use rollett::study::{self, Row};

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");
pub const BINARY: &str = env!("CARGO_BIN_EXE_rollett");

pub fn read(path: impl AsRef<Path>) -> String {
    let path = Path::new(ROOT).join(path);
    fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// An empty folder but for copies of `data`, `examples` and `fixtures`.
pub struct Desk(tempfile::TempDir);

pub fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        match entry.path().is_dir() {
            true => copy_folder(&entry.path(), &to.join(entry.file_name())),
            false => drop(fs::copy(entry.path(), to.join(entry.file_name())).unwrap()),
        }
    }
}

impl Desk {
    /// One without those copies, as a user has who installed only the binary.
    pub fn empty() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn new() -> Self {
        let desk = Self::empty();
        for (from, to) in
            [("data", "data"), ("examples", "examples"), ("tests/fixtures", "fixtures")]
        {
            copy_folder(&Path::new(ROOT).join(from), &desk.path(to));
        }
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        read(self.path(name))
    }

    /// A shell in the folder, which finds `rollett` on its path.
    pub fn shell(&self, line: &str) -> Command {
        let folder = Path::new(BINARY).parent().unwrap().display();
        // Given a bare name and a changed PATH, Rust forks this whole process, which is slow.
        let mut command = Command::new("/usr/bin/env");
        command.args(["bash", "-o", "pipefail", "-c", line]).current_dir(self.0.path());
        command.env("PATH", format!("{folder}:{}", std::env::var("PATH").unwrap()));
        command.env_remove("COLUMNS");
        command
    }

    pub fn run(&self, line: &str) -> Ran {
        let output = self.shell(line).output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Ran { line: line.into(), status: output.status.code().unwrap_or(-1), out, err }
    }

    #[track_caller]
    pub fn ok(&self, line: &str) -> Ran {
        self.run(line).ends(0)
    }

    /// Expects status 2, no output, and a message with a remedy and all these parts.
    #[track_caller]
    pub fn refuses(&self, line: &str, parts: &[&str]) {
        let ran = self.run(line).ends(2);
        assert_eq!(ran.out, "", "{line}");
        assert_has(&ran.err, parts);
        assert_has(&ran.err, &["error: ", "help: "]);
    }
}

#[derive(Debug)]
pub struct Ran {
    pub line: String,
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    #[track_caller]
    pub fn ends(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{}\n{}", self.line, self.err);
        self
    }

    pub fn rows(&self) -> Vec<Record> {
        records(&self.out)
    }

    #[track_caller]
    pub fn row(&self) -> Record {
        let [row] = self.rows().try_into().unwrap();
        row
    }
}

/// One row of a CSV table, by column.
#[derive(Debug)]
pub struct Record(HashMap<String, String>);

impl Record {
    #[track_caller]
    pub fn text(&self, column: &str) -> &str {
        self.0.get(column).unwrap_or_else(|| panic!("no {column} in {self:?}"))
    }

    #[track_caller]
    pub fn number(&self, column: &str) -> f64 {
        self.text(column).parse().unwrap_or_else(|_| panic!("{column} is no number in {self:?}"))
    }
}

pub fn records(csv: &str) -> Vec<Record> {
    csv::Reader::from_reader(csv.as_bytes()).deserialize().map(|row| Record(row.unwrap())).collect()
}

#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    let unwrapped = text.split_whitespace().collect::<Vec<_>>().join(" ");
    parts.iter().for_each(|part| assert!(unwrapped.contains(part), "no {part:?} in:\n{text}"));
}

#[track_caller]
pub fn assert_within(found: f64, expected: f64, allowed: f64) {
    assert!(
        found == expected || (found - expected).abs() <= allowed,
        "{found} is not {expected} ± {allowed}"
    );
}

#[track_caller]
pub fn assert_relative(found: f64, expected: f64, share: f64) {
    assert_within(found, expected, share * expected.abs());
}

/// Statistical checks allow this many standard errors: one false alarm in 150,000.
pub const SIGMAS: f64 = 4.5;

/// Checks a count of successes against its binomial standard error.
#[track_caller]
pub fn assert_share(count: usize, total: usize, probability: f64) {
    let error = (probability * (1.0 - probability) / total as f64).sqrt();
    assert_within(count as f64 / total as f64, probability, SIGMAS * error);
}

pub fn changed(mut scenario: Scenario, changes: &[(&str, &str)]) -> Scenario {
    for (key, value) in changes {
        scenario.set(key, value).unwrap();
    }
    scenario
}

/// `data/corner.toml` with changes.
pub fn corner(changes: &[(&str, &str)]) -> Scenario {
    changed(Scenario::from_toml(&read("data/corner.toml")).unwrap(), changes)
}

/// The only row of a scenario.
pub fn only_row(scenario: &Scenario) -> Row {
    let [row] = study::sweep(scenario, &()).unwrap().try_into().unwrap();
    row
}

/// A file of the folder `ROLLETT_PUBLIC_FILES`, which holds third parties' measurements.
pub fn public(name: &str) -> String {
    let folder = std::env::var_os("ROLLETT_PUBLIC_FILES");
    let folder = folder.expect("set ROLLETT_PUBLIC_FILES to the folder of third-party files");
    Path::new(ROOT).join(folder).join(name).display().to_string()
}
