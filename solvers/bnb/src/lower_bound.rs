//! What the search asks of a lower bound.

use std::io;

use maxcert_common::{Cost, Lit};
use maxcert_engine::{ConstraintId, Proof, Work};

use crate::{Statistics, cdcl::Conflict};

/// A way to bound the cost of all extensions of a partial assignment.
pub trait LowerBound {
    /// Bounds the node whose `values` are 1, -1 or 0 for each [`Lit::index`]. It may stop once it
    /// has reached `upper`, and must be exact if every variable has a value.
    fn evaluate(&mut self, values: &[i8], level: usize, upper: Cost) -> Cost;

    /// The false literals that the last bound rests on. The hints are the false soft clauses, which
    /// then propagate their relaxation literals.
    fn explain(&mut self, values: &[i8], statistics: &mut Statistics) -> Conflict;

    /// Derives the constraints that the last bound is the sum of.
    fn justify(&mut self, values: &[i8], proof: &mut Proof) -> io::Result<Derived>;

    /// The positions of the soft clauses that have one open literal, and at least `gap` of weight
    /// that the last bound did not use.
    fn hardenable(&self, _gap: Cost) -> Vec<usize> {
        Vec::new()
    }

    /// The literal to branch on at the last node.
    fn branch(&self) -> Option<Lit>;

    fn work(&self) -> Work;
}

/// A lower bound as the proof has it.
pub struct Derived {
    /// The weighted constraints whose sum bounds `scale` times the objective.
    pub terms: Vec<(Cost, ConstraintId)>,
    pub scale: Cost,
    /// The constraints from this one on serve only this node, and can be deleted after it.
    pub first_temporary: Option<ConstraintId>,
}

impl Derived {
    /// Adds the lower bound to the constraint `upper`, which bounds the objective from above.
    pub fn add_to(&self, upper: ConstraintId, proof: &mut Proof) -> io::Result<ConstraintId> {
        proof.rule("pol").sum(self.terms.iter().copied().chain([(self.scale, upper)])).derives()
    }
}
