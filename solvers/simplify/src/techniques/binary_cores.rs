//! Binary core removal.
//!
//! If a ∨ b is a clause and both cost w, then every solution pays w, and w more if it has both. A
//! new literal takes that second cost. Where ¬a and ¬b occur nowhere, a and b are then resolved
//! away, which joins each other clause of a with each of b; so it is done only if they have few.

use maxcert_common::Lit;

use crate::{Technique::BinaryCores, clauses::Ref, simplifier::Simplifier};

impl Simplifier<'_> {
    pub fn remove_binary_cores(&mut self) {
        for lit in self.costly_lits() {
            if self.is_done() {
                return;
            }
            if let Some((other, core)) = self.binary_core(lit) {
                self.relax(&[lit, other], vec![core]);
                self.resolve_away(lit);
                self.resolve_away(other);
                self.count(BinaryCores, 1);
            }
        }
    }

    fn binary_core(&self, lit: Lit) -> Option<(Lit, Ref)> {
        let weight = self.objective.cost(lit);
        let qualifies =
            |lit: Lit| self.clauses.count(!lit) == 0 && self.objective.cost(lit) == weight;
        if weight == 0 || !qualifies(lit) {
            return None;
        }
        self.spend(self.clauses.count(lit));
        self.clauses.partners(lit).find(|&(other, _)| {
            let [ours, theirs] = [lit, other].map(|lit| self.clauses.count(lit) - 1);
            qualifies(other) && ours * theirs <= ours + theirs
        })
    }
}
