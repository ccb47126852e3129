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

use maxcert_engine::{ConstraintId, log::Log};

pub use options::{Options, Statistics, Technique};
pub use search::BranchAndCut;

/// The proof, if one is being written.
type MaybeLog<'p, 'a> = Option<Box<dyn Log<'a> + 'p>>;

/// Stands for every constraint when no proof is written.
const UNLOGGED: ConstraintId = ConstraintId(0);
