//! What is wrong or doubtful about a scenario as a whole.

pub(crate) mod across_keys;
pub(crate) mod forms;
pub(crate) mod idle_keys;
pub(crate) mod warnings;
