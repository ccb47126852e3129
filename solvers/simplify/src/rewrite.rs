//! The three ways in which a variable leaves the formula: fixed, replaced, or resolved away.

use maxcert_common::Lit;
use smallvec::SmallVec;

use crate::{
    Technique,
    clauses::{Lits, Ref, normalised},
    log::Sign,
    simplifier::Simplifier,
};

impl Simplifier<'_> {
    /// Fixes `lits`, given that `witness` makes them true in any solution at no more cost.
    pub fn fix_by_witness(&mut self, lits: &[Lit], witness: &[Lit]) {
        let ids = match lits {
            [] => return,
            [_] => vec![self.log.add_redundant(lits, witness)],
            _ => self.log.add_redundant_units(lits, witness),
        };
        let units: Vec<_> =
            lits.iter().zip(ids).map(|(&lit, id)| self.insert(&[lit], id)).collect();
        self.fix(&units);
    }

    /// Fixes the literals of unit clauses, and what they propagate if that is switched on. Each
    /// clause is rewritten once, however many literals it loses. Returns how many `units` were new.
    pub fn fix(&mut self, units: &[Ref]) -> usize {
        let mut trail = Vec::new();
        for &unit in units {
            let lit = self.clauses.lits(unit)[0];
            if self.fixed_by[lit.index()].or(self.fixed_by[(!lit).index()]).is_none() {
                self.fixed_by[lit.index()] = Some(unit);
                trail.push((lit, unit));
            }
        }
        let given = trail.len();
        if self.uses(Technique::UnitPropagation) {
            self.extend_trail(&mut trail);
        }
        for &(lit, unit) in &trail {
            for clause in self.clauses.listed(lit).into_iter().filter(|&clause| clause != unit) {
                self.remove_implied(clause, &[unit]);
            }
        }
        for &(lit, unit) in &trail {
            for clause in self.clauses.listed(!lit) {
                let shorter = self.add_shortened(clause);
                self.remove_implied(clause, &[shorter]);
            }
            if let Some(costly) = self.objective.costly(lit) {
                let sign = if costly == lit { Sign::Minus } else { Sign::Plus };
                self.shift(sign, self.objective.cost(costly), &[lit], unit, &[]);
            }
            self.remove_blocked(unit, lit);
        }
        given
    }

    /// Adds `clause` without its false literals.
    pub fn add_shortened(&mut self, clause: Ref) -> Ref {
        let (mut rest, mut reasons) = (Lits::new(), SmallVec::<[Ref; 8]>::new());
        for &lit in self.clauses.lits(clause) {
            match self.fixed_by[(!lit).index()] {
                Some(unit) => reasons.push(unit),
                None => rest.push(lit),
            }
        }
        self.spend(rest.len());
        reasons.push(clause);
        self.add_implied(&rest, &reasons)
    }

    /// Replaces `old` by `new`. `forward` is ¬old ∨ new, and `backward` is old ∨ ¬new; both go.
    pub fn replace(&mut self, old: Lit, new: Lit, forward: Ref, backward: Ref) {
        for (old, new, there, back) in
            [(old, new, forward, backward), (!old, !new, backward, forward)]
        {
            for clause in self.clauses.listed(old).into_iter().filter(|&clause| clause != back) {
                self.spend(self.clauses.lits(clause).len());
                match normalised(self.clauses.without(clause, old).into_iter().chain([new])) {
                    Some(lits) => {
                        let copy = self.add_implied(&lits, &[there, clause]);
                        self.remove_implied(clause, &[back, copy]);
                    }
                    None => self.remove_implied(clause, &[back]),
                }
            }
            if self.objective.cost(old) > 0 {
                self.shift(Sign::Plus, self.objective.cost(old), &[!old, new], there, &[back]);
            }
        }
        self.remove_blocked(forward, !old);
        self.remove_blocked(backward, old);
    }

    /// `None` for a tautology.
    pub fn resolvent(&self, pivot: Lit, one: Ref, other: Ref) -> Option<Lits> {
        let (one, other) = (self.clauses.lits(one), self.clauses.lits(other));
        self.spend(one.len() + other.len());
        normalised(one.iter().chain(other).copied().filter(|lit| lit.var() != pivot.var()))
    }

    /// Replaces the clauses of a variable with no cost by their resolvents.
    pub fn resolve_away(&mut self, lit: Lit) {
        // Each clause of the first side leaves VeriPB a goal for each of the second.
        let lit = if self.clauses.count(lit) < self.clauses.count(!lit) { !lit } else { lit };
        let (first, second) = (self.clauses.listed(lit), self.clauses.listed(!lit));
        for &one in &first {
            for &other in &second {
                if let Some(resolvent) = self.resolvent(lit, one, other) {
                    self.add_implied(&resolvent, &[one, other]);
                }
            }
        }
        first.into_iter().for_each(|clause| self.remove_blocked(clause, lit));
        second.into_iter().for_each(|clause| self.remove_blocked(clause, !lit));
    }

    /// Drops the labels that a soft clause no longer needs: it is gone, has no weight, or is a unit.
    pub fn drop_needless_labels(&mut self) {
        let (mut idle, mut of_units) = (Vec::new(), Vec::new());
        for label in self.labels().map(|var| Lit::new(var, false)) {
            if self.is_active(label) {
                idle.extend([label, !label].into_iter().find(|&lit| self.is_pure(lit)));
                of_units.extend(self.is_private(label).then_some(label));
            }
        }
        self.fix_by_witness(&idle, &idle);
        for label in of_units {
            if self.is_private(label) && !self.is_halted() {
                let partner = self.clauses.partners(label).next();
                if let Some((lit, backward)) = partner {
                    let forward = self.add_redundant(&[!label, !lit], &[!label]);
                    self.replace(label, !lit, forward, backward);
                }
            }
        }
    }
}
