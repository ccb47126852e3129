//! What a search that reasons with inequalities asks of its proof, which is VeriPB's or a linear certificate.

use std::io;

use maxcert_common::{Cost, Lit, Outcome};

use crate::{ConstraintId, Problem, Proof, expression::Expression, objective::Term};

/// The proof, if one is being written.
pub type MaybeLog<'p, 'a> = Option<Box<dyn Log<'a> + 'p>>;

/// Stands for every constraint when no proof is written.
pub const UNLOGGED: ConstraintId = ConstraintId(0);

/// The two halves of y ⇔ sum ≥ degree.
#[derive(Clone, Copy)]
pub struct Definition {
    /// If y is true, the sum reaches the degree.
    pub reached: ConstraintId,
    /// If y is false, it does not.
    pub missed: ConstraintId,
}

/// Negating every literal maps the formula to itself, so `fixed` can be taken to be true.
pub struct FlipSymmetry {
    pub fixed: Lit,
    /// The positions in the formula of the clauses that are each other's mirror image. The rest are their own.
    pub pairs: Vec<[usize; 2]>,
}

/// A proof under way, over the variables and the relaxed view of a [`Problem`].
pub trait Log<'a> {
    /// Opens the proof. With a symmetry, it returns the unit clause of the fixed literal.
    fn begin(&mut self, symmetry: Option<&FlipSymmetry>) -> io::Result<Option<ConstraintId>>;

    /// What the proof calls a constraint of the problem.
    fn given(&self, id: ConstraintId) -> ConstraintId;

    /// The same for the constraint `id` of the formula's clause at `index`, with each literal once. A repeated one has a
    /// coefficient above 1, which the sum of a bound cannot use.
    fn given_set(
        &mut self,
        problem: &Problem,
        index: usize,
        id: ConstraintId,
    ) -> io::Result<ConstraintId> {
        let has_repeat =
            problem.clause(index).lits.len() < problem.formula().clause(index).lits.len();
        let id = self.given(id);
        if has_repeat { self.derive(Expression::default().push(id).saturate()) } else { Ok(id) }
    }

    /// The constraint that the objective is below `upper`, the cost of a solution.
    fn below(&mut self, upper: Cost) -> io::Result<ConstraintId>;

    /// Derives a clause whose negation `hints` propagate to a conflict, in one pass. A hint that is a clause
    /// must have at most one literal that is not false.
    fn rup(&mut self, clause: &[Lit], hints: &[ConstraintId]) -> io::Result<ConstraintId>;

    fn derive(&mut self, expression: &Expression) -> io::Result<ConstraintId>;

    /// Defines `name`, a positive literal past the problem's, as saying that `terms` reach `degree`.
    fn threshold(&mut self, name: Lit, terms: &[Term], degree: Cost) -> io::Result<Definition>;

    /// Defines a variable d as u ≠ v. Returns the clauses d ∨ ¬u ∨ v and d ∨ u ∨ ¬v, and then ¬d ∨ u ∨ v and
    /// ¬d ∨ ¬u ∨ ¬v.
    fn difference(&mut self, lits: [Lit; 2]) -> io::Result<[[ConstraintId; 2]; 2]>;

    fn delete(&mut self, ids: &[ConstraintId]) -> io::Result<()>;

    /// Proves the bound that a stopped search concludes with. The sum of `least` and `scale` times "the objective
    /// is below `lower`" must be in conflict, once `hints` have propagated.
    fn raise_bound(
        &mut self,
        lower: Cost,
        least: Expression,
        scale: Cost,
        hints: &[ConstraintId],
    ) -> io::Result<()>;

    /// Ends the proof with the empty clause `refutation`, or else with the last bound.
    fn conclude(&mut self, outcome: &Outcome, refutation: Option<ConstraintId>) -> io::Result<()>;

    /// The proof itself if it is VeriPB's, which has steps without loss of generality.
    fn veripb(&mut self) -> Option<&mut Proof<'a>> {
        None
    }
}
