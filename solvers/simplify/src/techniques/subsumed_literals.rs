//! Subsumed literal elimination.
//!
//! Let every clause with a have b, and every clause with ¬b have ¬a. Then a solution with a stays
//! one when a is made false and b true. If b costs no more than a, then a can be false for good.

use maxcert_common::Lit;

use crate::{Technique::SubsumedLiterals, simplifier::Simplifier};

impl Simplifier<'_> {
    pub fn fix_subsumed_literals(&mut self) {
        for lit in self.changed_lits() {
            if self.is_done() {
                return;
            }
            if let Some(better) = self.subsuming(lit) {
                self.fix_by_witness(&[!lit], &[!lit, better]);
                self.count(SubsumedLiterals, 1);
            }
        }
    }

    fn subsuming(&self, lit: Lit) -> Option<Lit> {
        let (clauses, objective) = (&self.clauses, &self.objective);
        let always_with = |one: Lit, other: Lit| {
            clauses
                .with(one)
                .inspect(|_| self.spend(1))
                .all(|clause| clauses.contains(clause, other))
        };
        let candidates =
            clauses.lits(clauses.with(lit).next().filter(|_| objective.cost(!lit) == 0)?);
        self.spend(candidates.len());
        candidates.iter().copied().find(|&better| {
            better != lit
                && clauses.count(better) >= clauses.count(lit)
                && clauses.count(!better) <= clauses.count(!lit)
                && objective.cost(better) <= objective.cost(lit)
                && always_with(lit, better)
                && always_with(!better, !lit)
        })
    }
}
