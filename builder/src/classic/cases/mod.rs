//! A proof by cases, for formulas whose compensation clauses pile up.
//!
//! The soft clauses are split along a decision tree. In each case, refutations by propagation close
//! the gap between the bounds, and their compensation clauses are dropped with the case. What each
//! case proves is resolved back up the tree to one empty clause. `plan` finds the tree without
//! writing anything, and `write` writes it.

mod plan;
mod write;

use std::collections::BTreeMap;

use maxcert_common::{Cost, Lit};
use maxcert_oracle::ClauseId;

use super::refutation::Refutation;
pub use write::prove;

/// What is proved under the decisions that lead to a node of the tree.
struct Case {
    /// Refutations, each with its weight. Their last clauses are false in the case.
    refutations: Vec<(Refutation, Cost)>,
    rest: Rest,
    /// The most weight that a path from here takes of each entry of the pool.
    needs: BTreeMap<usize, Cost>,
}

enum Rest {
    Nothing,
    /// This hard clause is false in the case.
    Infeasible(ClauseId),
    /// The cases that the literal is true, and that it is false.
    Branch(Lit, Box<[Case; 2]>),
}

impl Case {
    fn new(refutations: Vec<(Refutation, Cost)>, rest: Rest) -> Self {
        let mut needs = BTreeMap::new();
        if let Rest::Branch(_, sides) = &rest {
            for (&entry, &weight) in sides.iter().flat_map(|side| &side.needs) {
                let need = needs.entry(entry).or_default();
                *need = weight.max(*need);
            }
        }
        for (refutation, weight) in &refutations {
            refutation.soft_leaves().for_each(|entry| *needs.entry(entry).or_default() += weight);
        }
        Self { refutations, rest, needs }
    }
}
