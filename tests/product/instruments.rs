//! The contract that every instrument passes, and the rivals in every study.
