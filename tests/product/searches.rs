//! Edges and optima that a search must not miss.
