//! Learns a clause from a conflict, hard or soft, and deletes the least useful ones.

use std::io;

use maxcert_common::Lit;
use maxcert_engine::{ConstraintId, propagator::ClauseRef};

use super::{Conflict, Solver, Variable};
use crate::{UNLOGGED, tuning};

impl Solver<'_, '_> {
    /// Learns the clause of the first unique implication point and jumps back to where it is unit.
    pub fn learn(&mut self, conflict: &Conflict) -> io::Result<()> {
        debug_assert!(conflict.lits.iter().all(|&lit| self.propagator.is_false(lit)));
        // A soft conflict need not have a literal of the current level.
        let level = conflict.lits.iter().map(|&lit| self.variable(lit).level).max().unwrap_or(0);
        self.backtrack(level as usize);

        // Resolve back along the trail, until one literal of this level is left.
        let mut seen = Vec::new();
        let mut unresolved = mark(&mut self.variables, &conflict.lits, level, &mut seen);
        let (mut clause, mut resolved) = (Vec::new(), Vec::new());
        let mut position = self.propagator.trail().len();
        while level > 0 && clause.is_empty() {
            position -= 1;
            let lit = self.propagator.trail()[position];
            if self.variable(lit).is_seen {
                unresolved -= 1;
                if unresolved == 0 {
                    clause.push(!lit);
                } else {
                    unresolved += self.mark_reason(lit, level, &mut seen);
                    resolved.push(lit);
                }
            }
        }
        // A literal of an earlier level gives way to its reason where that cannot lengthen the clause.
        let mut next = 0;
        while let Some(&lit) = seen.get(next) {
            next += 1;
            if self.variable(lit).level == 0 {
                resolved.push(lit);
            } else if self.variable(lit).level < level && self.is_replaceable(lit) {
                self.mark_reason(lit, level, &mut seen);
                resolved.push(lit);
            } else if self.variable(lit).level < level {
                clause.push(lit);
            }
        }

        let id = self.derive(&clause, resolved, &conflict.hints)?;
        let mut vars: Vec<_> = seen.iter().map(|lit| lit.var()).collect();
        vars.iter().for_each(|&var| self.variables[var as usize].is_seen = false);
        self.order.bump(&mut vars);
        if clause.is_empty() {
            self.refutation = Some(id);
            return Ok(());
        }
        let mut levels: Vec<_> = clause.iter().map(|&lit| self.variable(lit).level).collect();
        levels.sort_unstable_by(|one, other| other.cmp(one));
        levels.dedup();
        self.explored += std::mem::take(&mut self.shares[level as usize]);
        self.backtrack(levels.get(1).map_or(0, |&level| level as usize));
        debug_assert!(self.propagator.is_open(clause[0]), "a learned clause is asserting");
        self.insert(clause, id, levels.len() as u32)
    }

    /// Sets the open literal `lit`, whose negation would complete `conflict`.
    pub fn force(&mut self, lit: Lit, conflict: &Conflict) -> io::Result<()> {
        let (at_root, mut clause): (Vec<_>, Vec<_>) =
            conflict.lits.iter().partition(|&&other| self.variable(other).level == 0);
        clause.push(lit);
        let id = self.derive(&clause, at_root, &conflict.hints)?;
        let glue = clause.len() as u32 + tuning::HARDENING_GLUE;
        self.insert(clause, id, glue)
    }

    /// Whether the reason of `lit` has at most one other literal, or none that is new to the clause.
    fn is_replaceable(&self, lit: Lit) -> bool {
        let is_known = |&lit: &Lit| self.variable(lit).is_seen || self.variable(lit).level == 0;
        let reason = self.propagator.reason(lit).map(|reason| self.propagator.lits(reason));
        reason.is_some_and(|lits| lits.len() == 2 || lits.iter().all(is_known))
    }

    fn mark_reason(&mut self, lit: Lit, level: u32, seen: &mut Vec<Lit>) -> usize {
        let reason = self.propagator.reason(lit).expect("a decision is never resolved on");
        mark(&mut self.variables, self.propagator.lits(reason), level, seen)
    }

    /// Logs `clause`, whose negation propagates the variables of `resolved`, and then makes the
    /// constraints `last` propagate to a conflict.
    fn derive(
        &mut self,
        clause: &[Lit],
        mut resolved: Vec<Lit>,
        last: &[ConstraintId],
    ) -> io::Result<ConstraintId> {
        let (Some(log), propagator) = (&mut self.log, &self.propagator) else {
            return Ok(UNLOGGED);
        };
        resolved.sort_unstable_by_key(|&lit| propagator.position(lit));
        let reasons = resolved.iter().filter_map(|&lit| {
            let unit = propagator.unit(lit);
            unit.or_else(|| Some(propagator.id(propagator.reason(lit)?)))
        });
        log.rup(clause, &reasons.chain(last.iter().copied()).collect::<Vec<_>>())
    }

    /// Deletes the half of the learned clauses that span the most levels, reasons excepted.
    pub fn reduce(&mut self) -> io::Result<()> {
        let propagator = &self.propagator;
        let is_reason = |clause| {
            let first = propagator.lits(clause)[0];
            propagator.is_true(first) && propagator.reason(first) == Some(clause)
        };
        let mut learned = Vec::from_iter(0..self.glues.len() as ClauseRef);
        learned.retain(|&clause| self.glues[clause as usize] > 0 && !is_reason(clause));
        learned.sort_by_key(|&clause| (self.glues[clause as usize], propagator.lits(clause).len()));
        let deleted = &learned[learned.len() / 2..];
        let ids: Vec<_> = deleted.iter().map(|&clause| propagator.id(clause)).collect();
        deleted.iter().for_each(|&clause| self.glues[clause as usize] = 0);
        self.learned -= deleted.len();
        self.propagator.remove(deleted);
        self.log.as_mut().map_or(Ok(()), |log| log.delete(&ids))
    }
}

/// Adds to `seen` those of `lits` that it lacks, and counts how many of them are at `level`.
fn mark(variables: &mut [Variable], lits: &[Lit], level: u32, seen: &mut Vec<Lit>) -> usize {
    let mut count = 0;
    for &lit in lits {
        let variable = &mut variables[lit.var() as usize];
        if !std::mem::replace(&mut variable.is_seen, true) {
            seen.push(lit);
            count += usize::from(variable.level == level);
        }
    }
    count
}
