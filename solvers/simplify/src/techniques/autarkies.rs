//! Pure literals and autarkies.
//!
//! An autarky is a partial assignment that satisfies every clause it touches. If it also costs
//! nothing, it can be written over any solution. A pure literal is an autarky by itself. A larger
//! one is found from a full assignment, by giving up the variables of each clause that is not
//! satisfied until none is left to give up.

use maxcert_common::Lit;

use crate::{Technique::Autarkies, simplifier::Simplifier};

impl Simplifier<'_> {
    pub fn is_pure(&self, lit: Lit) -> bool {
        self.clauses.count(!lit) == 0 && self.objective.cost(lit) == 0 && self.is_active(lit)
    }

    pub fn fix_autarkies(&mut self) {
        let mut candidates = self.changed_lits();
        candidates.extend(self.costly_lits().into_iter().map(|lit| !lit));
        while let Some(lit) = candidates.pop().filter(|_| !self.is_halted()) {
            if self.is_pure(lit) {
                let neighbours =
                    self.clauses.with(lit).flat_map(|clause| self.clauses.lits(clause));
                candidates.extend(neighbours.map(|&neighbour| !neighbour));
                self.fix_by_witness(&[lit], &[lit]);
                self.count(Autarkies, 1);
            }
        }
        let commoner =
            |lit| if self.clauses.count(lit) < self.clauses.count(!lit) { !lit } else { lit };
        self.fix_autarky_within(&self.active().map(commoner).collect::<Vec<_>>());
    }

    /// Fixes the largest autarky that agrees with `assignment`, wherever that costs nothing.
    pub fn fix_autarky_within(&mut self, assignment: &[Lit]) {
        if self.is_halted() {
            return;
        }
        let free = |&lit: &Lit| if self.objective.cost(lit) > 0 { !lit } else { lit };
        let mut lits: Vec<_> =
            assignment.iter().map(free).filter(|&lit| self.is_active(lit)).collect();
        let mut holds = vec![false; self.table_size()];
        lits.iter().for_each(|lit| holds[lit.index()] = true);
        let (mut support, mut unsatisfied) = (vec![0; self.clauses.places()], Vec::new());
        for clause in self.clauses.all() {
            let count = self.clauses.lits(clause).iter().filter(|lit| holds[lit.index()]).count();
            support[clause.index()] = count as u32;
            unsatisfied.extend((count == 0).then_some(clause));
        }
        while let Some(clause) = unsatisfied.pop() {
            for given_up in self.clauses.lits(clause).iter().map(|&lit| !lit) {
                if std::mem::take(&mut holds[given_up.index()]) {
                    for other in self.clauses.with(given_up) {
                        support[other.index()] -= 1;
                        unsatisfied.extend((support[other.index()] == 0).then_some(other));
                    }
                }
            }
        }
        lits.retain(|lit| holds[lit.index()]);
        self.fix_by_witness(&lits, &lits);
        self.count(Autarkies, lits.len());
    }
}
