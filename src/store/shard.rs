//! A part of a sweep that runs apart.
//!
//! A shard is the sweep's CSV for a run of consecutive points, with one more column. That column
//! holds each point's number, and its name says which shard of which run this is.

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

impl Shard {
    /// The shard whose file has this header.
    pub(crate) fn of_header(header: &[String]) -> Option<Self> {
        Label::parse(header).map(|(label, _)| label.shard)
    }
}

/// What a shard's header says.
#[derive(Clone, PartialEq)]
pub(super) struct Label {
    pub(super) shard: Shard,
    pub(super) points: u32,
    pub(super) run: String,
    pub(super) names: Vec<String>,
}

impl Label {
    pub(super) fn parse(header: &[String]) -> Option<(Self, u64)> {
        let (last, names) = header.split_last()?;
        let words: Vec<&str> =
            last.strip_prefix("point (shard ")?.strip_suffix(')')?.split(' ').collect();
        let [shard, "of", points, "in", "run", run, "format", format] = words[..] else {
            return None;
        };
        let (shard, points) = (shard.parse().ok()?, points.parse().ok()?);
        let names = names.iter().map(|name| as_typed(name).into()).collect();
        Some((Self { shard, points, run: run.into(), names }, format.parse().ok()?))
    }
}
