//! A design study: saved, sharded, merged, ranked and specified.
