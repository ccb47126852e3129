//! Blocked clauses.
//!
//! If every resolvent of a clause on one of its literals is a tautology, then flipping that literal
//! repairs the clause and breaks no other. The clause can go if the flip costs nothing.

use maxcert_common::Lit;

use crate::{Technique::BlockedClauses, clauses::Ref, simplifier::Simplifier};

impl Simplifier<'_> {
    pub fn remove_blocked_clauses(&mut self) {
        let mut due = self.changed_lits();
        let mut is_due = vec![false; self.table_size()];
        due.iter().for_each(|lit| is_due[lit.index()] = true);
        while let Some(lit) = due.pop() {
            is_due[lit.index()] = false;
            if self.objective.cost(lit) > 0 {
                continue;
            }
            for clause in self.clauses.listed(lit) {
                if self.is_done() {
                    return;
                }
                if self.is_blocked(clause, lit) {
                    self.remove_blocked(clause, lit);
                    self.count(BlockedClauses, 1);
                    let freed = self.clauses.lits(clause).iter().map(|&lit| !lit);
                    due.extend(
                        freed.filter(|lit| !std::mem::replace(&mut is_due[lit.index()], true)),
                    );
                }
            }
        }
    }

    fn is_blocked(&self, clause: Ref, pivot: Lit) -> bool {
        self.clauses.with(!pivot).all(|other| {
            let lits = self.clauses.lits(other);
            self.spend(lits.len());
            lits.iter().any(|&lit| lit != !pivot && self.clauses.contains(clause, !lit))
        })
    }
}
