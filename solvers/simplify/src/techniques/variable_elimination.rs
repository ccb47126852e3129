//! Bounded variable elimination.
//!
//! A variable with no cost can be replaced by all resolvents on it. That is done where the output
//! gets no more clauses, and a quarter more literals at most. Removing a soft clause does not count
//! as a saving, because its weight then needs a soft unit of its own.

use maxcert_common::Lit;

use crate::{Technique::VariableElimination, simplifier::Simplifier};

const MAX_PAIRS: usize = 400;
const LONGEST_RESOLVENT: usize = 24;

impl Simplifier<'_> {
    pub fn eliminate_variables(&mut self) {
        let mut candidates: Vec<_> = self.active().filter(|&lit| self.is_changed(lit)).collect();
        candidates.retain(|&lit| self.objective.costly(lit).is_none());
        candidates.sort_by_cached_key(|&lit| self.pairs(lit));
        for lit in candidates {
            if self.is_done() {
                return;
            }
            if self.is_active(lit) && self.pairs(lit) <= MAX_PAIRS && self.resolvents_fit(lit) {
                self.resolve_away(lit);
                self.count(VariableElimination, 1);
            }
        }
    }

    fn pairs(&self, lit: Lit) -> usize {
        self.clauses.count(lit) * self.clauses.count(!lit)
    }

    fn resolvents_fit(&self, lit: Lit) -> bool {
        let (mut clauses_left, mut literals_left) = (0, 0);
        for clause in self.clauses.with(lit).chain(self.clauses.with(!lit)) {
            let length = self.clauses.lits(clause).len();
            self.spend(length);
            clauses_left += usize::from(self.soft_label(clause).is_none());
            literals_left += length;
        }
        literals_left += literals_left / 4;
        for one in self.clauses.with(lit) {
            for other in self.clauses.with(!lit) {
                let Some(resolvent) = self.resolvent(lit, one, other) else { continue };
                if clauses_left == 0 || resolvent.len() > literals_left.min(LONGEST_RESOLVENT) {
                    return false;
                }
                clauses_left -= 1;
                literals_left -= resolvent.len();
            }
        }
        true
    }
}
