//! Scenarios: the keys, their values and the sweep over them.

mod change;
mod check;
mod design;
mod deviation;
mod key;
pub mod keys;
mod own_estimator;
mod preset;
pub(crate) mod spec;
pub(crate) mod spread;
mod state;
mod stated;
mod sweep;
mod toml;

pub use design::designs::Designs;
pub(crate) use design::designs::{Design, NAME_COLUMN};
pub(crate) use design::per::VALUE_SEPARATOR;
pub(crate) use design::range::KeyRange;
pub(crate) use key::choice::{Choice, OWN_ESTIMATOR};
pub use key::declaration::Edge;
pub(crate) use key::declaration::Search;
pub use key::info::KeyInfo;
pub use key::key_value::KeyValue;
pub(crate) use key::list::Key;
pub(crate) use key::value::Value;
pub use preset::Preset;
pub(crate) use spec::PointSpec;
pub use state::Scenario;
use state::{FILE_KEYS, Setting};
pub(crate) use sweep::axis::{Axis, Range};
pub use sweep::point::Location;
pub(crate) use sweep::point::Point;
pub(crate) use sweep::scale::Scale;
#[cfg(feature = "cli")]
pub(crate) use toml::read::title_in;
pub(crate) use toml::values::Locate;

#[cfg(test)]
mod tests;
