//! Pictures of a design study, and its page.
