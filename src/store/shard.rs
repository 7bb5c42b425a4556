//! A part of a sweep or a comparison that runs apart.
//!
//! A shard is the CSV of some consecutive rows, with one more column. That column holds each row's
//! number, and its name says which shard of which run this is.

use std::fmt;
use std::str::FromStr;

use crate::table::as_typed;

/// The `number`th of `count` parts, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shard {
    pub(super) number: u32,
    pub(super) count: u32,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = text.split_once('/').and_then(|(i, n)| i.parse().ok().zip(n.parse().ok()));
        let shard = parts.map(|(number, count)| Self { number, count });
        let is_valid = |shard: &Self| (1..=shard.count).contains(&shard.number);
        shard.filter(is_valid).ok_or("write I/N with I from 1 to N, like 2/8")
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}

/// The command that a shard is a part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ShardOf {
    Sweep,
    Compare,
}

impl ShardOf {
    /// What all the shards add up to.
    pub(super) fn result_name(self) -> &'static str {
        match self {
            Self::Sweep => "a sweep",
            Self::Compare => "a comparison",
        }
    }

    /// What each row is.
    pub(crate) fn row_name(self) -> &'static str {
        match self {
            Self::Sweep => "point",
            Self::Compare => "design",
        }
    }
}

impl fmt::Display for ShardOf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Sweep => "sweep",
            Self::Compare => "compare",
        })
    }
}

/// What a shard's header says.
#[derive(Clone, PartialEq)]
pub(super) struct Label {
    pub(super) command: ShardOf,
    pub(super) shard: Shard,
    /// Those of the whole run.
    pub(super) rows: u32,
    /// The run's fingerprint.
    pub(super) run: String,
    /// Those of the other columns.
    pub(super) names: Vec<String>,
}

impl Label {
    /// The label of a header that has one, and the format of its file.
    pub(super) fn parse(header: &[String]) -> Option<(Self, u64)> {
        let (last, names) = header.split_last()?;
        let words: Vec<&str> = last.strip_suffix(')')?.split(' ').collect();
        let [row_name, "(shard", shard, "of", rows, "in", "run", run, "format", format] = words[..]
        else {
            return None;
        };
        let commands = [ShardOf::Sweep, ShardOf::Compare];
        let command = commands.into_iter().find(|command| command.row_name() == row_name)?;
        let (shard, rows) = (shard.parse().ok()?, rows.parse().ok()?);
        let names = names.iter().map(|name| as_typed(name).into()).collect();
        Some((Self { command, shard, rows, run: run.into(), names }, format.parse().ok()?))
    }
}
