//! Unit propagation under assumptions, with the clauses behind a conflict.

use maxcert_common::Lit;

use crate::{clauses::Ref, simplifier::Simplifier};

pub struct Prober {
    holds: Vec<bool>,
    /// The literals of the last probe, with the clause that forced each.
    trail: Vec<(Lit, Option<Ref>)>,
}

impl Prober {
    pub fn new(simplifier: &Simplifier) -> Self {
        Self { holds: vec![false; simplifier.table_size()], trail: Vec::new() }
    }

    /// What the last probe made true, if it found no conflict.
    pub fn implied(&self) -> impl Iterator<Item = Lit> {
        self.trail.iter().map(|&(lit, _)| lit)
    }

    /// The clauses that propagate `assumptions` to a conflict, in order.
    pub fn refute(&mut self, simplifier: &Simplifier, assumptions: &[Lit]) -> Option<Vec<Ref>> {
        self.trail.drain(..).for_each(|(lit, _)| self.holds[lit.index()] = false);
        assumptions.iter().for_each(|&lit| self.assign(lit, None));
        let conflict = self.propagate(simplifier)?;
        // `holds` doubles as the mark: clearing a literal's entry says that its reason is needed.
        let mut reasons = Vec::new();
        let mut need = |clause: Ref, holds: &mut [bool]| {
            simplifier.clauses.lits(clause).iter().for_each(|&lit| holds[(!lit).index()] = false);
            reasons.push(clause);
        };
        need(conflict, &mut self.holds);
        for &(lit, reason) in self.trail.iter().rev() {
            if let Some(reason) = reason.filter(|_| !self.holds[lit.index()]) {
                need(reason, &mut self.holds);
            }
        }
        reasons.reverse();
        Some(reasons)
    }

    fn assign(&mut self, lit: Lit, reason: Option<Ref>) {
        self.holds[lit.index()] = true;
        self.trail.push((lit, reason));
    }

    fn propagate(&mut self, simplifier: &Simplifier) -> Option<Ref> {
        let mut next = 0;
        while let Some(&(lit, _)) = self.trail.get(next).filter(|_| !simplifier.is_done()) {
            next += 1;
            for clause in simplifier.clauses.with(!lit) {
                let lits = simplifier.clauses.lits(clause);
                simplifier.spend(1 + lits.len() / 8);
                let mut open = lits.iter().filter(|&&lit| !self.holds[(!lit).index()]);
                match open.next() {
                    None => return Some(clause),
                    Some(&last) if !self.holds[last.index()] && open.next().is_none() => {
                        self.assign(last, Some(clause));
                    }
                    Some(_) => {}
                }
            }
        }
        None
    }
}
