//! Learns a clause from a conflict, hard or soft, and forgets the least useful ones.

use std::io;

use maxcert_common::Lit;
use maxcert_pb::ConstraintId;

use super::{Conflict, NO_REASON, Solver};
use crate::{Log, UNLOGGED};

impl Solver {
    /// Learns the clause of the first unique implication point and jumps back to where it is unit.
    pub fn learn(&mut self, conflict: &Conflict, log: &mut Log) -> io::Result<()> {
        let level = conflict.lits.iter().map(|&lit| self.variable(lit).level).max().unwrap_or(0);
        self.backtrack(level as usize);
        let mut seen = Vec::new();
        let mut open = self.see(&conflict.lits, level, &mut seen);
        let (mut clause, mut resolved) = (Vec::new(), Vec::new());
        let mut position = self.trail.len();
        while level > 0 && clause.is_empty() {
            position -= 1;
            let lit = self.trail[position];
            if self.variable(lit).is_seen {
                open -= 1;
                if open == 0 {
                    clause.push(!lit);
                } else {
                    open += self.see_reason(lit, level, &mut seen);
                    resolved.push(lit);
                }
            }
        }
        // An earlier literal gives way to its reason where that cannot lengthen the clause.
        let mut next = 0;
        while let Some(&lit) = seen.get(next) {
            next += 1;
            let variable = self.variable(lit);
            if variable.level == 0 {
                resolved.push(lit);
            } else if variable.level < level {
                let is_replaced =
                    self.clauses.get(variable.reason as usize).is_some_and(|reason| {
                        let is_covered = |&other: &Lit| {
                            self.variable(other).is_seen || self.variable(other).level == 0
                        };
                        reason.lits.len() == 2 || reason.lits.iter().all(is_covered)
                    });
                if is_replaced {
                    self.see_reason(lit, level, &mut seen);
                    resolved.push(lit);
                } else {
                    clause.push(lit);
                }
            }
        }
        let id = self.derive(&clause, resolved, &conflict.hints, log)?;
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
        self.backtrack(levels.get(1).map_or(0, |&level| level as usize));
        self.insert(clause, id, levels.len() as u32, log)
    }

    /// Sets the free literal `lit`, whose negation would complete `conflict`.
    pub fn force(&mut self, lit: Lit, conflict: &Conflict, log: &mut Log) -> io::Result<()> {
        let (fixed, mut clause): (Vec<_>, Vec<_>) =
            conflict.lits.iter().partition(|&&other| self.variable(other).level == 0);
        clause.push(lit);
        let id = self.derive(&clause, fixed, &conflict.hints, log)?;
        let glue = clause.len() as u32 + 2;
        self.insert(clause, id, glue, log)
    }

    /// Marks the literals, and counts those at `level` that are new.
    fn see(&mut self, lits: &[Lit], level: u32, seen: &mut Vec<Lit>) -> usize {
        let mut count = 0;
        for &lit in lits {
            let variable = &mut self.variables[lit.var() as usize];
            if !std::mem::replace(&mut variable.is_seen, true) {
                seen.push(lit);
                count += usize::from(variable.level == level);
            }
        }
        count
    }

    fn see_reason(&mut self, lit: Lit, level: u32, seen: &mut Vec<Lit>) -> usize {
        let reason = self.variable(lit).reason as usize;
        let lits = std::mem::take(&mut self.clauses[reason].lits);
        let count = self.see(&lits, level, seen);
        self.clauses[reason].lits = lits;
        count
    }

    /// Logs `clause`, whose negation propagates the variables of `resolved` and then fails `last`.
    fn derive(
        &self,
        clause: &[Lit],
        mut resolved: Vec<Lit>,
        last: &[ConstraintId],
        log: &mut Log,
    ) -> io::Result<ConstraintId> {
        let Some(proof) = log else { return Ok(UNLOGGED) };
        resolved.sort_unstable_by_key(|&lit| self.variable(lit).position);
        let reasons = resolved.iter().map(|&lit| match self.variable(lit) {
            variable if variable.level == 0 => variable.unit,
            variable => self.clauses[variable.reason as usize].id,
        });
        proof.rup(clause, &reasons.chain(last.iter().copied()).collect::<Vec<_>>())
    }

    /// The constraints that set the root literals among `lits`.
    pub fn units(&self, lits: &[Lit]) -> Vec<ConstraintId> {
        lits.iter().map(|&lit| self.variable(lit).unit).collect()
    }

    /// Deletes the half of the learned clauses that span the most levels, reasons excepted.
    pub fn forget(&mut self, log: &mut Log) -> io::Result<()> {
        let reason = |lit| if self.value(lit) > 0 { self.variable(lit).reason } else { NO_REASON };
        let mut doomed: Vec<_> = (0..self.clauses.len())
            .filter(|&at| {
                self.clauses[at].glue > 0 && reason(self.clauses[at].lits[0]) != at as u32
            })
            .collect();
        doomed.sort_by_key(|&at| (self.clauses[at].glue, self.clauses[at].lits.len()));
        let doomed = &doomed[doomed.len() / 2..];
        for &at in doomed {
            (self.clauses[at].lits, self.clauses[at].glue) = (Vec::new(), 0);
            self.free_slots.push(at as u32);
        }
        self.learned -= doomed.len();
        for watches in &mut self.watches {
            watches.retain(|watch| !self.clauses[watch.clause as usize].lits.is_empty());
        }
        let Some(proof) = log else { return Ok(()) };
        proof.delete(&doomed.iter().map(|&at| self.clauses[at].id).collect::<Vec<_>>())
    }
}
