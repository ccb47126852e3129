//! What the search asks of a lower bound.

use std::io;

use maxcert_common::{Cost, Lit};
use maxcert_pb::{ConstraintId, Proof};

use crate::{Statistics, cdcl::Conflict};

/// A way to bound the cost of all extensions of a partial assignment.
pub trait Bound {
    /// Bounds the node whose `values` are 1, -1 or 0 for each [`Lit::index`]. It may stop once it
    /// has reached `upper`, and must be exact if every variable has a value.
    fn evaluate(&mut self, values: &[i8], level: usize, upper: Cost) -> Cost;

    /// The false literals that the last bound rests on, and the clauses that propagate its payers.
    fn blame(&mut self, values: &[i8], statistics: &mut Statistics) -> Conflict;

    /// Derives the last bound as a linear constraint.
    fn justify(&mut self, values: &[i8], proof: &mut Proof) -> io::Result<Derived>;

    /// The soft clauses, by index, that have one free literal and `gap` of their weight left.
    fn too_costly(&self, _gap: Cost) -> Vec<usize> {
        Vec::new()
    }

    /// The literal to branch on at the last node.
    fn branch(&self) -> Option<Lit>;

    /// The work done so far, in steps of about one visit to a clause.
    fn work(&self) -> u64;
}

/// A derived bound.
pub struct Derived {
    /// The weighted constraints whose sum bounds `scale` times the objective.
    pub terms: Vec<(Cost, ConstraintId)>,
    pub scale: Cost,
    /// The first of the latest constraints that are of no use once the sum is made.
    pub scratch: Option<ConstraintId>,
}

impl Derived {
    /// Adds the bound to `limit`, which bounds the objective from above.
    pub fn against(&self, limit: ConstraintId, proof: &mut Proof) -> io::Result<ConstraintId> {
        proof.rule("pol").sum(self.terms.iter().copied().chain([(self.scale, limit)])).derives()
    }
}
