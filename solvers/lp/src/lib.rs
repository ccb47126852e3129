//! Branch and cut: each node is bounded by the linear program of the clauses.
//!
//! Floating point only proposes a multiplier for each row (`simplex`, `relaxation`). The bound that counts is their sum
//! in integers (`bound`), which is what the proof adds up, so a rounding error can only weaken it. Cheung, Gleixner and
//! Steffy, "Verifying Integer Programming Results" (IPCO 2017), describe proofs of this kind.

mod bound;
mod branching;
mod cliques;
mod options;
mod relaxation;
mod rounding;
mod rows;
mod search;
mod simplex;
mod tree;
mod tuning;

use maxcert_engine::log::{MaybeLog, UNLOGGED};

pub use options::{Options, Statistics, Technique};
pub use search::BranchAndCut;
