//! The kinds of figure.

pub(crate) mod bars;
pub(crate) mod boundary;
pub(crate) mod claim_maps;
pub(crate) mod curves;
pub(crate) mod heat_map;
pub(crate) mod histogram;
pub(crate) mod scatter;
pub(crate) mod trade_off;
