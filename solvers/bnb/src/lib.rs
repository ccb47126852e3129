//! Branch and bound with clause learning, certified in VeriPB or by a linear certificate.
//!
//! The search assigns variables as a CDCL solver does. At each node it bounds the cost of all
//! extensions from below. A bound that reaches the cost of the best solution is a *soft conflict*,
//! and a clause is learned from it as from any other conflict. The bound comes from local cores
//! (`look_ahead`) or, for binary soft clauses, from frustrated cycles (`cycles`).
//!
//! It follows Vandesande, Coll, Li and Bogaerts, "Certified Branch-and-Bound MaxSAT Solving".

mod cdcl;
mod clauses;
mod cycles;
mod diagram;
mod look_ahead;
mod lower_bound;
mod options;
mod pruning;
mod search;
mod strategy;
mod symmetry;
mod tabu;
mod tuning;

use maxcert_common::{Control, Outcome};
use maxcert_engine::{
    Problem, Proof, Search,
    log::{MaybeLog, UNLOGGED},
};

pub use options::{Options, Statistics, Technique};
pub use search::BranchAndBound;

/// Solves `problem`, and writes `proof` through to its conclusion. If `control` stops the search,
/// the outcome and the proof give the bounds so far.
pub fn solve(
    problem: &Problem,
    proof: Option<&mut Proof>,
    options: &Options,
    control: &Control,
) -> anyhow::Result<(Outcome, Statistics)> {
    let mut search = BranchAndBound::new(problem, proof, options, control)?;
    let result = (search.run()?, search.statistics());
    control.release(search);
    Ok(result)
}
