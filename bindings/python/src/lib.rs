//! The module `maxcert._native`: the Rust library, call for call. What makes it Python is in `../maxcert`.
#![cfg(feature = "python")]

mod errors;
mod formula;
mod jobs;
mod limits;
mod solver;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        formula::Formula,
        jobs::{Options, check, enumerate, explain, export, solve},
        limits::{Limits, Stop},
        solver::Solver,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
