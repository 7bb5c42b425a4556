//! The product as users meet it: the command line and the public library. One binary links fast.

#![expect(clippy::print_stdout, reason = "--nocapture shows the figures of docs/validation.md")]

mod analysis;
mod bad_input;
mod batch;
mod compare;
mod datasheets;
mod design_figures;
mod design_study;
mod designs;
mod estimate;
mod figures;
mod formats;
mod influence;
mod inspect;
mod instruments;
mod interpolation;
mod intervals;
mod logs;
mod manual;
mod misread;
mod network_files;
mod own_estimator;
mod reference;
mod reference_sampler;
mod released_api;
mod released_interface;
mod reproducibility;
mod samplers;
mod scenario_files;
mod searches;
mod sentences;
mod specification;
mod stated_errors;
mod stated_keys;
mod storage;
mod support;
mod terminal;
mod touchstone;
mod trade_off_table;
mod tuners;
mod typed_keys;
mod verify;
mod weighted;
