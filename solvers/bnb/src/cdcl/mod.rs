//! Clause learning over the shared propagator: decision levels, saved phases, and the proof of
//! each learned clause.

mod learn;
mod order;

use std::io;

use maxcert_common::Lit;
use maxcert_engine::{
    ConstraintId,
    propagator::{ClauseRef, Propagator},
};

use crate::{MaybeLog, UNLOGGED};
use order::Order;

/// False literals, and constraints that propagate to a conflict when those are false.
#[derive(Default)]
pub struct Conflict {
    pub lits: Vec<Lit>,
    pub hints: Vec<ConstraintId>,
}

#[derive(Clone, Copy, Default)]
struct Variable {
    level: u32,
    phase: bool,
    /// Marked by the conflict analysis under way.
    is_seen: bool,
}

pub struct Solver<'p, 'a> {
    pub propagator: Propagator<ConstraintId>,
    pub log: MaybeLog<'p, 'a>,
    variables: Vec<Variable>,
    /// Where each decision is on the trail.
    level_starts: Vec<usize>,
    /// By level: the part of all assignments that is open there and not under the next decision, if each decision
    /// takes half.
    shares: Vec<f64>,
    /// The part that conflicts have ruled out, by the same count.
    pub explored: f64,
    /// By clause: the number of levels that it had when it was learned; 0 for one that stays.
    glues: Vec<u32>,
    order: Order,
    /// The learned clauses in store.
    pub learned: usize,
    /// The contradiction, once there is one.
    pub refutation: Option<ConstraintId>,
}

impl<'p, 'a> Solver<'p, 'a> {
    /// A solver that branches on the variables up to `branching`.
    pub fn new(branching: u32, variables: u32, log: MaybeLog<'p, 'a>) -> Self {
        Self {
            propagator: Propagator::new(variables),
            log,
            variables: vec![Variable::default(); variables as usize + 1],
            level_starts: Vec::new(),
            shares: vec![1.0],
            explored: 0.0,
            glues: Vec::new(),
            order: Order::new(branching),
            learned: 0,
            refutation: None,
        }
    }

    pub fn fresh(&mut self) -> Lit {
        self.variables.push(Variable::default());
        self.propagator.fresh()
    }

    pub fn level(&self) -> usize {
        self.level_starts.len()
    }

    fn variable(&self, lit: Lit) -> Variable {
        self.variables[lit.var() as usize]
    }

    /// Adds a clause that stays.
    pub fn add(&mut self, lits: Vec<Lit>, id: ConstraintId) -> io::Result<()> {
        debug_assert_eq!(self.level(), 0, "above the root, the clause could be false");
        self.insert(lits, id, 0)
    }

    /// Stores a clause, and sets its one open literal if it is unit. Only at the root may it be false.
    fn insert(&mut self, mut lits: Vec<Lit>, id: ConstraintId, glue: u32) -> io::Result<()> {
        // The two watched literals are ones that are not false, or else those of the latest levels.
        let is_false = |lit| self.propagator.is_false(lit);
        for watched in 0..lits.len().min(2) {
            let rank = |lit| if is_false(lit) { self.variable(lit).level } else { u32::MAX };
            let best = (watched..lits.len()).rev().max_by_key(|&at| rank(lits[at]));
            lits.swap(watched, best.unwrap_or(watched));
        }
        let Some(&first) = lits.first().filter(|&&lit| !is_false(lit)) else {
            return self.learn(&Conflict { lits, hints: vec![id] });
        };
        let is_unit = self.propagator.is_open(first) && lits.get(1).is_none_or(|&l| is_false(l));
        let clause = self.propagator.add(&lits, id);
        self.glues.resize(self.glues.len().max(clause as usize + 1), 0);
        self.glues[clause as usize] = glue;
        self.learned += usize::from(glue > 0);
        if is_unit {
            self.assign(first, Some(clause));
        }
        self.derive_units()
    }

    fn assign(&mut self, lit: Lit, reason: Option<ClauseRef>) {
        self.propagator.assign(lit, reason);
        self.note_assigned(self.propagator.trail().len() - 1);
    }

    /// Gives the literals from the trail's position `start` on their level and phase.
    fn note_assigned(&mut self, start: usize) {
        let level = self.level() as u32;
        for lit in &self.propagator.trail()[start..] {
            self.variables[lit.var() as usize] =
                Variable { level, phase: lit.is_positive(), is_seen: false };
        }
    }

    /// Derives the unit clause of each new literal at the root, so that later hints need no reasons
    /// for it.
    fn derive_units(&mut self) -> io::Result<()> {
        let propagator = &mut self.propagator;
        while self.level_starts.is_empty()
            && let Some(&lit) = propagator.trail().get(propagator.units.len())
        {
            let mut unit = UNLOGGED;
            if let (Some(log), Some(reason)) = (&mut self.log, propagator.reason(lit)) {
                let others = propagator.lits(reason)[1..].iter();
                let units =
                    others.map(|&other| propagator.unit(other).expect("it was set earlier"));
                unit =
                    log.rup(&[lit], &units.chain([propagator.id(reason)]).collect::<Vec<_>>())?;
            }
            propagator.units.push(unit);
        }
        Ok(())
    }

    pub fn decide(&mut self, lit: Lit) {
        let level = self.level();
        self.shares[level] /= 2.0;
        self.shares.push(self.shares[level]);
        self.level_starts.push(self.propagator.trail().len());
        self.assign(lit, None);
    }

    /// The open variable that was last in a conflict, with the value that it last had.
    pub fn most_active(&mut self) -> Option<Lit> {
        let var = self.order.first(|var| self.propagator.values()[2 * var as usize] == 0)?;
        Some(Lit::new(var, self.variables[var as usize].phase))
    }

    /// Makes `lit` the value to try first.
    pub fn prefer(&mut self, lit: Lit) {
        self.variables[lit.var() as usize].phase = lit.is_positive();
    }

    pub fn backtrack(&mut self, level: usize) {
        let Some(&start) = self.level_starts.get(level) else { return };
        self.propagator.trail()[start..].iter().for_each(|lit| self.order.release(lit.var()));
        self.propagator.undo(start);
        self.level_starts.truncate(level);
        let undone: f64 = self.shares.drain(level + 1..).sum();
        self.shares[level] += undone;
    }

    pub fn propagate(&mut self) -> io::Result<Option<Conflict>> {
        let start = self.propagator.trail().len();
        let conflict = self.propagator.propagate().map(|clause| Conflict {
            lits: self.propagator.lits(clause).to_vec(),
            hints: vec![self.propagator.id(clause)],
        });
        self.note_assigned(start);
        self.derive_units().map(|()| conflict)
    }
}
