//! The clause-learning core: a trail, two watched literals, and a proof id for every clause.

mod learn;
mod order;

use std::io;

use maxcert_common::Lit;
use maxcert_pb::ConstraintId;

use crate::{Log, UNLOGGED};
use order::Order;

const NO_REASON: u32 = u32::MAX;

/// False literals, and constraints that propagate to a conflict when those are false.
#[derive(Clone, Default)]
pub struct Conflict {
    pub lits: Vec<Lit>,
    pub hints: Vec<ConstraintId>,
}

struct Stored {
    /// The first two are watched, and a reason implies the first. Empty in a free slot.
    lits: Vec<Lit>,
    id: ConstraintId,
    /// The number of levels in a learned clause; 0 in a clause that stays.
    glue: u32,
}

#[derive(Clone, Copy)]
struct Watch {
    blocker: Lit,
    clause: u32,
}

#[derive(Clone)]
struct Variable {
    level: u32,
    position: u32,
    reason: u32,
    /// The unit constraint of a variable that is set at the root.
    unit: ConstraintId,
    phase: bool,
    is_seen: bool,
}

#[derive(Default)]
pub struct Solver {
    /// 1, -1 or 0 for each [`Lit::index`].
    pub values: Vec<i8>,
    variables: Vec<Variable>,
    trail: Vec<Lit>,
    level_starts: Vec<usize>,
    propagated: usize,
    clauses: Vec<Stored>,
    free_slots: Vec<u32>,
    watches: Vec<Vec<Watch>>,
    order: Order,
    /// The learned clauses in store.
    pub learned: usize,
    /// The watches visited so far.
    pub work: u64,
    /// The contradiction, once there is one.
    pub refutation: Option<ConstraintId>,
}

impl Solver {
    /// A solver that branches on the variables up to `branching`.
    pub fn new(branching: u32, variables: u32) -> Self {
        let mut solver = Self { order: Order::new(branching), ..Self::default() };
        (0..=variables).for_each(|_| solver.grow());
        solver
    }

    fn grow(&mut self) {
        let (reason, unit) = (NO_REASON, UNLOGGED);
        let variable =
            Variable { level: 0, position: 0, reason, unit, phase: false, is_seen: false };
        self.variables.push(variable);
        self.values.extend([0, 0]);
        self.watches.extend([Vec::new(), Vec::new()]);
    }

    pub fn fresh(&mut self) -> Lit {
        self.grow();
        Lit::new(self.variables.len() as u32 - 1, true)
    }

    pub fn level(&self) -> usize {
        self.level_starts.len()
    }

    pub fn value(&self, lit: Lit) -> i8 {
        self.values[lit.index()]
    }

    fn variable(&self, lit: Lit) -> &Variable {
        &self.variables[lit.var() as usize]
    }

    /// Adds a clause that stays. The solver must be at the root.
    pub fn add(&mut self, lits: Vec<Lit>, id: ConstraintId, log: &mut Log) -> io::Result<()> {
        self.insert(lits, id, 0, log)
    }

    /// Stores a clause and propagates it if it is unit. Only at the root may it be false.
    fn insert(
        &mut self,
        mut lits: Vec<Lit>,
        id: ConstraintId,
        glue: u32,
        log: &mut Log,
    ) -> io::Result<()> {
        for watched in 0..lits.len().min(2) {
            let rank = |lit| if self.value(lit) < 0 { self.variable(lit).level } else { u32::MAX };
            let best = (watched..lits.len()).rev().max_by_key(|&at| rank(lits[at]));
            lits.swap(watched, best.unwrap_or(watched));
        }
        let Some(&first) = lits.first().filter(|&&lit| self.value(lit) >= 0) else {
            return self.learn(&Conflict { lits, hints: vec![id] }, log);
        };
        let is_unit = self.value(first) == 0 && lits.get(1).is_none_or(|&lit| self.value(lit) < 0);
        let clause = self.free_slots.pop().unwrap_or(self.clauses.len() as u32);
        if let [one, other, ..] = lits[..] {
            self.watches[one.index()].push(Watch { blocker: other, clause });
            self.watches[other.index()].push(Watch { blocker: one, clause });
        }
        self.learned += usize::from(glue > 0);
        match self.clauses.get_mut(clause as usize) {
            Some(slot) => *slot = Stored { lits, id, glue },
            None => self.clauses.push(Stored { lits, id, glue }),
        }
        if is_unit { self.imply(first, clause, log) } else { Ok(()) }
    }

    fn assign(&mut self, lit: Lit, reason: u32) {
        self.values[lit.index()] = 1;
        self.values[(!lit).index()] = -1;
        let variable = &mut self.variables[lit.var() as usize];
        variable.level = self.level_starts.len() as u32;
        variable.position = self.trail.len() as u32;
        variable.reason = reason;
        variable.phase = lit.is_positive();
        self.trail.push(lit);
    }

    fn imply(&mut self, lit: Lit, reason: u32, log: &mut Log) -> io::Result<()> {
        self.assign(lit, reason);
        if let Some(proof) = log.as_mut().filter(|_| self.level() == 0) {
            let clause = &self.clauses[reason as usize];
            let units = clause.lits[1..].iter().map(|&other| self.variable(other).unit);
            let hints: Vec<_> = units.chain([clause.id]).collect();
            self.variables[lit.var() as usize].unit = proof.rup(&[lit], &hints)?;
        }
        Ok(())
    }

    pub fn decide(&mut self, lit: Lit) {
        self.level_starts.push(self.trail.len());
        self.assign(lit, NO_REASON);
    }

    /// The free variable that was last in a conflict, with the value that it last had.
    pub fn most_active(&mut self) -> Option<Lit> {
        let var = self.order.first(|var| self.values[2 * var as usize] == 0)?;
        Some(Lit::new(var, self.variables[var as usize].phase))
    }

    /// Makes `lit` the value to try first.
    pub fn prefer(&mut self, lit: Lit) {
        self.variables[lit.var() as usize].phase = lit.is_positive();
    }

    pub fn backtrack(&mut self, level: usize) {
        let Some(&start) = self.level_starts.get(level) else { return };
        for lit in self.trail.drain(start..) {
            self.values[lit.index()] = 0;
            self.values[(!lit).index()] = 0;
            self.order.release(lit.var());
        }
        self.level_starts.truncate(level);
        self.propagated = self.propagated.min(start);
    }

    pub fn propagate(&mut self, log: &mut Log) -> io::Result<Option<Conflict>> {
        let mut conflict = None;
        while conflict.is_none() && self.propagated < self.trail.len() {
            let falsified = !self.trail[self.propagated];
            self.propagated += 1;
            let mut watches = std::mem::take(&mut self.watches[falsified.index()]);
            self.work += watches.len() as u64;
            let mut next = 0;
            while let Some(watch) = watches.get_mut(next) {
                next += 1;
                if self.values[watch.blocker.index()] > 0 {
                    continue;
                }
                let Stored { lits, id, .. } = &mut self.clauses[watch.clause as usize];
                if lits[0] == falsified {
                    lits.swap(0, 1);
                }
                watch.blocker = lits[0];
                let value = self.values[lits[0].index()];
                if value > 0 {
                    continue;
                }
                if let Some(at) = (2..lits.len()).find(|&at| self.values[lits[at].index()] >= 0) {
                    lits.swap(1, at);
                    next -= 1;
                    self.watches[lits[1].index()].push(watches.swap_remove(next));
                } else if value == 0 {
                    self.imply(watch.blocker, watch.clause, log)?;
                } else {
                    conflict = Some(Conflict { lits: lits.clone(), hints: vec![*id] });
                    break;
                }
            }
            self.watches[falsified.index()] = watches;
        }
        Ok(conflict)
    }
}
