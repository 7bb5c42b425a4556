//! A scenario as a TOML file.

pub(crate) mod entries;
mod load;
mod portable;
pub(crate) mod read;
mod syntax;
pub(crate) mod values;
mod vary;
pub(crate) mod write;
