//! What the search asks of a lower bound.

use std::io;

use maxcert_common::{Cost, Lit};
use maxcert_engine::{ConstraintId, Work, expression::Expression, log::Log};

use crate::{Statistics, cdcl::Conflict};

/// A way to bound the cost of all extensions of a partial assignment.
pub trait LowerBound {
    /// Bounds the node whose `values` are 1, -1 or 0 for each [`Lit::index`]. It may stop once it
    /// has reached `upper`, and must be exact if every variable has a value.
    fn evaluate(&mut self, values: &[i8], level: usize, upper: Cost) -> Cost;

    /// The false literals that the last bound rests on. The hints are the false soft clauses, which
    /// then propagate their relaxation literals.
    fn explain(&mut self, values: &[i8], statistics: &mut Statistics) -> Conflict;

    /// The derivation of the last bound.
    fn justify(&mut self, values: &[i8], log: &mut dyn Log) -> io::Result<Derived>;

    /// The positions of the soft clauses that have one open literal, and at least `gap` of weight
    /// that the last bound did not use.
    fn hardenable(&self, _gap: Cost) -> Vec<usize> {
        Vec::new()
    }

    /// The literal to branch on at the last node.
    fn branch(&self) -> Option<Lit>;

    fn work(&self) -> Work;

    /// A guess at the work of the first evaluation, if that is still to come and takes far longer than the others.
    fn warm_up(&self) -> Work {
        0
    }
}

/// A lower bound as the proof has it.
pub struct Derived {
    /// A sum that bounds `scale` times the objective from below.
    pub sum: Expression,
    pub scale: Cost,
    /// Constraints that serve only this node.
    pub temporary: Vec<ConstraintId>,
}
