//! Inputs that a reader could take for something else, each with its right result.
