//! What the product says about a result, checked by a run.
