//! Unit propagation.
//!
//! A hard clause with one literal left fixes it. The clauses that it satisfies go, and the others
//! lose its negation, which may leave more units.

use maxcert_common::Lit;

use crate::{Technique::UnitPropagation, clauses::Ref, simplifier::Simplifier};

impl Simplifier<'_> {
    pub fn propagate_units(&mut self) {
        let mut units = std::mem::take(&mut self.units);
        if self.uses(UnitPropagation) {
            units.retain(|&unit| self.clauses.is_alive(unit));
            let fixed = self.fix(&units);
            self.count(UnitPropagation, fixed);
        }
    }

    /// Adds the literals that those of `trail` force, each with its unit clause.
    pub fn extend_trail(&mut self, trail: &mut Vec<(Lit, Ref)>) {
        let (given, mut next) = (trail.len(), 0);
        while let Some(&(lit, _)) = trail.get(next) {
            next += 1;
            for clause in self.clauses.listed(!lit) {
                if self.clauses.falsify_one(clause) != 1 {
                    continue;
                }
                let is_fixed = |lit: Lit| self.fixed_by[lit.index()].is_some();
                let last = self.clauses.lits(clause).iter().copied().find(|&lit| !is_fixed(!lit));
                if let Some(forced) = last.filter(|&lit| !is_fixed(lit)) {
                    let unit = self.add_shortened(clause);
                    self.fixed_by[forced.index()] = Some(unit);
                    trail.push((forced, unit));
                }
            }
        }
        self.count(UnitPropagation, trail.len() - given);
    }
}
