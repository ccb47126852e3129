//! TrimMaxSAT.
//!
//! A soft clause that no solution satisfies only adds its weight to every cost. A SAT solver is
//! asked to avoid each costly literal that no model has avoided yet. Each model clears many at
//! once, and each refutation fixes one.

use anyhow::Result;

use crate::{simplifier::Simplifier, solver::Solver};

impl Simplifier<'_> {
    pub fn trim(&mut self, solver: &mut Solver) -> Result<()> {
        // Where every clause is soft, any one of them can be satisfied.
        if self.clauses.all().all(|clause| self.soft_label(clause).is_some()) {
            return Ok(());
        }
        let mut open = self.costly_lits();
        while !solver.is_spent() && !self.is_halted() {
            // Paying for a literal that is cleared leaves more room to avoid the others.
            let cleared: Vec<_> = open.extract_if(.., |lit| solver.has_seen(!*lit)).collect();
            cleared.into_iter().for_each(|lit| solver.prefer(lit));
            let Some(lit) = open.pop() else { break };
            solver.test(self, !lit)?;
        }
        Ok(())
    }
}
