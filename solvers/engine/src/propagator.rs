//! Unit propagation with two watched literals, which can say why a literal holds.

use maxcert_common::Lit;

use crate::Work;

/// A clause's place in the propagator. That of a removed clause is used again.
pub type ClauseRef = u32;

#[derive(Clone, Copy)]
struct Watch {
    clause: ClauseRef,
    /// Another literal of the clause; while it is true, the clause need not be visited.
    blocker: Lit,
}

/// The first two literals are watched, and a clause that is a reason implies the first.
#[derive(Clone, Copy)]
struct Stored<Id> {
    start: usize,
    length: u32,
    id: Id,
}

/// A clause, and the clauses that propagate its negation to a conflict, in that order.
pub struct Explanation<Id> {
    pub lits: Vec<Lit>,
    pub premises: Vec<Id>,
}

/// Clauses and a partial assignment. `Id` is what the caller's proof calls a clause.
pub struct Propagator<Id> {
    lits: Vec<Lit>,
    clauses: Vec<Stored<Id>>,
    free_places: Vec<ClauseRef>,
    watches: Vec<Vec<Watch>>,
    /// By literal: 1 if it is true, -1 if it is false, and 0 if it is open.
    values: Vec<i8>,
    /// By variable: the clause that implied it, and its position on the trail.
    reasons: Vec<(Option<ClauseRef>, u32)>,
    is_seen: Vec<bool>,
    trail: Vec<Lit>,
    propagated: usize,
    /// The trail starts with the literals that hold with nothing assumed. The caller derives the
    /// unit clause of each, and enters it here.
    pub units: Vec<Id>,
    pub work: Work,
}

impl<Id: Copy> Propagator<Id> {
    pub fn new(variables: u32) -> Self {
        let places = variables as usize + 1;
        Self {
            lits: Vec::new(),
            clauses: Vec::new(),
            free_places: Vec::new(),
            watches: vec![Vec::new(); 2 * places],
            values: vec![0; 2 * places],
            reasons: vec![(None, 0); places],
            is_seen: vec![false; places],
            trail: Vec::new(),
            propagated: 0,
            units: Vec::new(),
            work: 0,
        }
    }

    /// Adds a variable.
    pub fn fresh(&mut self) -> Lit {
        self.watches.extend([Vec::new(), Vec::new()]);
        self.values.extend([0, 0]);
        self.reasons.push((None, 0));
        self.is_seen.push(false);
        Lit::new(self.reasons.len() as u32 - 1, true)
    }

    /// Stores a clause and watches its first two literals. If one of those is false, it must be
    /// among the last to have become so, and the caller acts on a clause that is unit or false.
    pub fn add(&mut self, lits: &[Lit], id: Id) -> ClauseRef {
        let stored = Stored { start: self.lits.len(), length: lits.len() as u32, id };
        let clause = self.free_places.pop().unwrap_or(self.clauses.len() as ClauseRef);
        match self.clauses.get_mut(clause as usize) {
            Some(place) => *place = stored,
            None => self.clauses.push(stored),
        }
        self.lits.extend(lits);
        if let [first, second, ..] = *lits {
            self.watches[first.index()].push(Watch { clause, blocker: second });
            self.watches[second.index()].push(Watch { clause, blocker: first });
        }
        clause
    }

    /// Removes clauses that are no reasons, in one pass over all clauses.
    pub fn remove(&mut self, clauses: &[ClauseRef]) {
        clauses.iter().for_each(|&clause| self.clauses[clause as usize].length = 0);
        self.free_places.extend(clauses);
        for watches in &mut self.watches {
            watches.retain(|watch| self.clauses[watch.clause as usize].length > 0);
        }
        // Learned clauses can take most of the memory, so those behind the first gap move down in place.
        let starts = clauses.iter().map(|&clause| self.clauses[clause as usize].start);
        let mut end = starts.min().unwrap_or(self.lits.len());
        let mut moving: Vec<_> = self.clauses.iter_mut().filter(|one| one.start >= end).collect();
        moving.sort_unstable_by_key(|clause| clause.start);
        for Stored { start, length, .. } in moving {
            self.lits.copy_within(*start..*start + *length as usize, end);
            (*start, end) = (end, end + *length as usize);
        }
        self.lits.truncate(end);
    }

    #[inline]
    pub fn lits(&self, clause: ClauseRef) -> &[Lit] {
        let Stored { start, length, .. } = self.clauses[clause as usize];
        &self.lits[start..start + length as usize]
    }

    /// The literals of all clauses together.
    pub fn size(&self) -> usize {
        self.lits.len()
    }

    pub fn id(&self, clause: ClauseRef) -> Id {
        self.clauses[clause as usize].id
    }

    /// 1, -1 or 0 for each [`Lit::index`].
    pub fn values(&self) -> &[i8] {
        &self.values
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.values[lit.index()] > 0
    }

    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.values[lit.index()] < 0
    }

    #[inline]
    pub fn is_open(&self, lit: Lit) -> bool {
        self.values[lit.index()] == 0
    }

    /// The true literals, in the order they were set.
    #[inline]
    pub fn trail(&self) -> &[Lit] {
        &self.trail
    }

    /// The position on the trail of an assigned literal's variable.
    #[inline]
    pub fn position(&self, lit: Lit) -> usize {
        self.reasons[lit.var() as usize].1 as usize
    }

    /// The clause that set an assigned literal's variable; `None` if it was assumed.
    #[inline]
    pub fn reason(&self, lit: Lit) -> Option<ClauseRef> {
        self.reasons[lit.var() as usize].0
    }

    /// The unit clause that fixes an assigned literal's variable, if [`Propagator::units`] has it.
    #[inline]
    pub fn unit(&self, lit: Lit) -> Option<Id> {
        self.units.get(self.position(lit)).copied()
    }

    /// Makes an open literal true.
    #[inline]
    pub fn assign(&mut self, lit: Lit, reason: Option<ClauseRef>) {
        debug_assert!(self.is_open(lit));
        (self.values[lit.index()], self.values[(!lit).index()]) = (1, -1);
        self.reasons[lit.var() as usize] = (reason, self.trail.len() as u32);
        self.trail.push(lit);
    }

    /// Shortens the trail to `length`.
    pub fn undo(&mut self, length: usize) {
        debug_assert!(length >= self.units.len(), "what holds with nothing assumed stays");
        for lit in self.trail.drain(length..) {
            (self.values[lit.index()], self.values[(!lit).index()]) = (0, 0);
        }
        self.propagated = self.propagated.min(length);
    }

    /// Propagates to the end, or to a clause that is false.
    pub fn propagate(&mut self) -> Option<ClauseRef> {
        let mut conflict = None;
        while conflict.is_none() && self.propagated < self.trail.len() {
            let falsified = !self.trail[self.propagated];
            self.propagated += 1;
            let mut watches = std::mem::take(&mut self.watches[falsified.index()]);
            self.work += watches.len() as Work;
            let mut next = 0;
            while let Some(watch) = watches.get_mut(next) {
                next += 1;
                if self.is_true(watch.blocker) {
                    continue;
                }
                let Stored { start, length, .. } = self.clauses[watch.clause as usize];
                let lits = &mut self.lits[start..start + length as usize];
                if lits[0] == falsified {
                    lits.swap(0, 1);
                }
                // Unless the other watched literal is true, the watch moves to one that is not
                // false. With none, the clause is unit or false.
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
                    self.assign(watch.blocker, Some(watch.clause));
                } else {
                    conflict = Some(watch.clause);
                    break;
                }
            }
            self.watches[falsified.index()] = watches;
        }
        conflict
    }

    /// The clause "`lit`, or one of the assumptions behind it is false", for an implied `lit`.
    /// A false literal for which `keeps` holds stays in the clause instead of its own causes.
    pub fn explain(&mut self, lit: Lit, keeps: impl Fn(Lit) -> bool) -> Explanation<Id> {
        if let Some(unit) = self.unit(lit) {
            return Explanation { lits: vec![lit], premises: vec![unit] };
        }
        let reason = self.reason(lit).expect("only implied literals are explained");
        self.follow_reasons(reason, Some(lit), keeps)
    }

    /// The clause "one of the assumptions behind `conflict` is false".
    pub fn explain_conflict(&mut self, conflict: ClauseRef) -> Explanation<Id> {
        self.follow_reasons(conflict, None, |_| false)
    }

    /// Goes depth first from `last` through the reasons of its false literals. A clause is listed
    /// after the reasons that it depends on, which is an order in which they propagate.
    fn follow_reasons(
        &mut self,
        last: ClauseRef,
        implied: Option<Lit>,
        keeps: impl Fn(Lit) -> bool,
    ) -> Explanation<Id> {
        let mut explanation = Explanation { lits: Vec::from_iter(implied), premises: Vec::new() };
        let mut seen = Vec::from_iter(implied);
        seen.iter().for_each(|lit| self.is_seen[lit.var() as usize] = true);
        let mut stack = vec![(last, 0)];
        while let Some((clause, next)) = stack.last_mut() {
            let Some(&lit) = self.lits(*clause).get(*next) else {
                explanation.premises.push(self.id(*clause));
                stack.pop();
                continue;
            };
            *next += 1;
            if std::mem::replace(&mut self.is_seen[lit.var() as usize], true) {
                continue;
            }
            seen.push(lit);
            match (self.unit(lit), self.reason(lit)) {
                (Some(unit), _) => explanation.premises.push(unit),
                (None, Some(reason)) if !keeps(lit) => stack.push((reason, 0)),
                (None, _) => explanation.lits.push(lit),
            }
        }
        self.work += seen.len() as Work;
        seen.iter().for_each(|lit| self.is_seen[lit.var() as usize] = false);
        explanation
    }
}
