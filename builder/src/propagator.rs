//! Unit propagation on the hard clauses, which can say why a literal holds.

use maxcert_common::Lit;
use maxcert_oracle::{ClauseId, Trace};

use crate::instance::Instance;

/// A clause's position in the propagator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HardRef(u32);

#[derive(Clone, Copy)]
struct Watch {
    clause: HardRef,
    /// Another literal of the clause; while it is true, the clause need not be visited.
    blocker: Lit,
}

struct Stored {
    start: usize,
    length: u32,
    id: ClauseId,
}

/// A hard clause that follows by propagation. It enters the trace only if it is needed.
#[derive(Clone, Debug)]
pub struct Explanation {
    pub lits: Vec<Lit>,
    premises: Vec<ClauseId>,
}

impl Explanation {
    pub fn enter(&self, trace: &Trace) -> ClauseId {
        match self.premises[..] {
            [given] => given,
            _ => trace.lemma(&self.lits, &self.premises),
        }
    }
}

pub struct Propagator {
    lits: Vec<Lit>,
    clauses: Vec<Stored>,
    watches: Vec<Vec<Watch>>,
    is_true: Vec<bool>,
    /// By variable: the clause that implied it, and its place on the trail.
    reasons: Vec<Option<HardRef>>,
    positions: Vec<u32>,
    trail: Vec<Lit>,
    propagated: usize,
    /// The unit clause of each literal that holds with nothing assumed. They start the trail.
    facts: Vec<ClauseId>,
    seen: Vec<bool>,
    /// Clause visits so far.
    pub effort: u64,
}

impl Propagator {
    /// `None` if propagation alone refutes the hard clauses, or the search was stopped.
    pub fn new(instance: &Instance) -> Option<Self> {
        let variables = instance.variables() as usize + 1;
        let mut propagator = Self {
            lits: Vec::new(),
            clauses: Vec::new(),
            watches: vec![Vec::new(); 2 * variables],
            is_true: vec![false; 2 * variables],
            reasons: vec![None; variables],
            positions: vec![0; variables],
            trail: Vec::new(),
            propagated: 0,
            facts: Vec::new(),
            seen: vec![false; variables],
            effort: 0,
        };
        for clause in instance.hard() {
            let stored = propagator.store(clause.lits, clause.tag);
            match *clause.lits {
                _ if instance.control.is_stopped() => return None,
                [] => return None,
                [unit] if propagator.is_false(unit) => return None,
                [unit] if !propagator.is_true(unit) => propagator.assign(unit, Some(stored)),
                _ => {}
            }
        }
        if propagator.propagate().is_some() {
            return None;
        }
        for position in 0..propagator.trail.len() {
            let fact = propagator.explain(propagator.trail[position], |_| false);
            propagator.facts.push(fact.enter(&instance.trace));
        }
        Some(propagator)
    }

    fn store(&mut self, lits: &[Lit], id: ClauseId) -> HardRef {
        let clause = HardRef(self.clauses.len() as u32);
        self.clauses.push(Stored { start: self.lits.len(), length: lits.len() as u32, id });
        self.lits.extend(lits);
        if let [first, second, ..] = *lits {
            self.watches[first.index()].push(Watch { clause, blocker: second });
            self.watches[second.index()].push(Watch { clause, blocker: first });
        }
        clause
    }

    /// Adds a lemma whose literals are all false, and returns it as the conflict that it is.
    pub fn learn(&mut self, lits: &[Lit], id: ClauseId) -> HardRef {
        let mut latest_first = lits.to_vec();
        latest_first.sort_unstable_by_key(|&lit| std::cmp::Reverse(self.position(lit)));
        self.store(&latest_first, id)
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.is_true[lit.index()]
    }

    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.is_true(!lit)
    }

    #[inline]
    pub fn is_open(&self, lit: Lit) -> bool {
        !self.is_true(lit) && !self.is_false(lit)
    }

    /// The true literals, in the order they were set.
    #[inline]
    pub fn trail(&self) -> &[Lit] {
        &self.trail
    }

    /// The place on the trail of an assigned literal's variable.
    #[inline]
    pub fn position(&self, lit: Lit) -> usize {
        self.positions[lit.var() as usize] as usize
    }

    /// Whether the hard clauses set the literal's variable, rather than [`Propagator::assume`].
    #[inline]
    pub fn is_implied(&self, lit: Lit) -> bool {
        self.reasons[lit.var() as usize].is_some()
    }

    /// Sets an open literal.
    #[inline]
    pub fn assume(&mut self, lit: Lit) {
        self.assign(lit, None);
    }

    #[inline]
    fn assign(&mut self, lit: Lit, reason: Option<HardRef>) {
        self.is_true[lit.index()] = true;
        self.reasons[lit.var() as usize] = reason;
        self.positions[lit.var() as usize] = self.trail.len() as u32;
        self.trail.push(lit);
    }

    /// Shortens the trail to `length`.
    pub fn undo(&mut self, length: usize) {
        self.trail.drain(length..).for_each(|lit| self.is_true[lit.index()] = false);
        self.propagated = self.propagated.min(length);
    }

    /// Propagates to the end, or to a clause that is false.
    pub fn propagate(&mut self) -> Option<HardRef> {
        while let Some(&lit) = self.trail.get(self.propagated) {
            self.propagated += 1;
            let mut watches = std::mem::take(&mut self.watches[(!lit).index()]);
            self.effort += watches.len() as u64 + 1;
            let mut conflict = None;
            watches
                .retain_mut(|watch| conflict.is_some() || self.visit(!lit, watch, &mut conflict));
            self.watches[(!lit).index()] = watches;
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    /// Returns whether the clause still watches `falsified`.
    #[inline]
    fn visit(&mut self, falsified: Lit, watch: &mut Watch, conflict: &mut Option<HardRef>) -> bool {
        if self.is_true(watch.blocker) {
            return true;
        }
        let Stored { start, length, .. } = self.clauses[watch.clause.0 as usize];
        let lits = &mut self.lits[start..start + length as usize];
        if lits[0] == falsified {
            lits.swap(0, 1);
        }
        let other = lits[0];
        watch.blocker = other;
        if self.is_true[other.index()] {
            return true;
        }
        if let Some(free) = (2..lits.len()).find(|&at| !self.is_true[(!lits[at]).index()]) {
            lits.swap(1, free);
            self.watches[lits[1].index()].push(*watch);
            return false;
        }
        if self.is_false(other) {
            *conflict = Some(watch.clause);
        } else {
            self.assign(other, Some(watch.clause));
        }
        true
    }

    /// The clause "`lit`, or one of the assumptions behind it is false", for an implied `lit`.
    /// A false literal for which `keeps` holds stays in the clause instead of its own causes.
    pub fn explain(&mut self, lit: Lit, keeps: impl Fn(Lit) -> bool) -> Explanation {
        if let Some(&fact) = self.facts.get(self.position(lit)) {
            return Explanation { lits: vec![lit], premises: vec![fact] };
        }
        let reason = self.reasons[lit.var() as usize].expect("only implied literals are explained");
        self.trace_back(reason, Some(lit), keeps)
    }

    /// The clause "one of the assumptions behind `conflict` is false".
    pub fn explain_conflict(&mut self, conflict: HardRef) -> Explanation {
        self.trace_back(conflict, None, |_| false)
    }

    fn trace_back(
        &mut self,
        last: HardRef,
        implied: Option<Lit>,
        keeps: impl Fn(Lit) -> bool,
    ) -> Explanation {
        let mut explanation = Explanation { lits: Vec::from_iter(implied), premises: Vec::new() };
        let mut marked = Vec::from_iter(implied);
        marked.iter().for_each(|lit| self.seen[lit.var() as usize] = true);
        let mut stack = vec![(last, 0)];
        while let Some((clause, next)) = stack.last_mut() {
            let Stored { start, length, id } = self.clauses[clause.0 as usize];
            if *next == length {
                explanation.premises.push(id);
                stack.pop();
                continue;
            }
            let lit = self.lits[start + *next as usize];
            *next += 1;
            if std::mem::replace(&mut self.seen[lit.var() as usize], true) {
                continue;
            }
            marked.push(lit);
            match (self.facts.get(self.position(lit)), self.reasons[lit.var() as usize]) {
                (Some(&fact), _) => explanation.premises.push(fact),
                (None, Some(reason)) if !keeps(lit) => stack.push((reason, 0)),
                (None, _) => explanation.lits.push(lit),
            }
        }
        self.effort += marked.len() as u64;
        marked.iter().for_each(|lit| self.seen[lit.var() as usize] = false);
        explanation
    }
}
