//! The typed table that every result becomes, and its text as CSV, JSON, aligned columns,
//! Markdown or LaTeX.
//!
//! ```
//! use rollett::table::{Format, Table};
//! use rollett::{Scenario, Study};
//!
//! let mut scenario = Scenario::default();
//! scenario.sweep("meter.noise", "0.1%,0.3%")?;
//! let table = Table::of_sweep(&scenario, &Study::new(&scenario).sweep()?);
//! assert_eq!(table.numbers("meter.noise_pct"), Some(&[0.1, 0.3][..]));
//! assert!(table.to_text(Format::Csv).starts_with("meter.noise_pct,actual_ohm,"));
//! # Ok::<(), rollett::Error>(())
//! ```

mod aligned;
mod blocks;
pub(crate) mod budget;
mod cell;
mod column;
pub(crate) mod compare;
mod estimate;
pub(crate) mod grid;
pub(crate) mod influence;
mod inspect;
mod keys;
mod kind;
mod markup;
mod measure;
mod memory;
pub(crate) mod recognise;
mod rounding;
pub(crate) mod solve;
mod sweep;
mod verify;
pub(crate) mod words;
pub(crate) mod wrap;
mod writer;

pub(crate) use aligned::align;
pub use cell::Cell;
pub use column::Column;
#[cfg(feature = "plot")]
pub(crate) use column::find_design;
pub(crate) use column::{Content, find};
pub use estimate::Estimates;
pub(crate) use kind::Kind;
pub(crate) use measure::Measure;
pub(crate) use memory::SharedClaim;
pub use memory::{Table, Values};
#[cfg(feature = "plot")]
pub(crate) use rounding::brief_limit;
pub(crate) use rounding::to_interval;
pub use sweep::Layout;
pub use writer::Format;
pub(crate) use writer::TableWriter;
#[cfg(feature = "plot")]
pub(crate) use writer::as_typed;
#[cfg(feature = "cli")]
pub(crate) use writer::from_csv;
