//! Unit propagation in the look-ahead, with literal unlocking.
//!
//! A core says that at least b of its clauses are false, and the bound has counted b. Once
//! propagation has falsified b of them the core is unlocked: one more would raise the bound, so
//! the others may propagate again.

use super::{LookAhead, Reason, State, span};

/// What one assumption added to the trail.
pub struct Segment {
    /// The lengths of the trail and of the events before it.
    pub trail: usize,
    events: usize,
    /// The soft unit to go on with if the segment is retracted.
    unit: usize,
}

impl LookAhead {
    #[inline]
    pub(super) fn assign(&mut self, lit: u32, reason: Reason) {
        self.values[lit as usize] = 1;
        self.values[lit as usize ^ 1] = -1;
        self.trail.push((lit, reason));
        self.places[lit as usize >> 1] = self.trail.len() as u32;
    }

    pub(super) fn unassign(&mut self, start: usize) {
        for (lit, _) in self.trail.drain(start..) {
            self.values[lit as usize] = 0;
            self.values[lit as usize ^ 1] = 0;
            self.places[lit as usize >> 1] = 0;
        }
        self.propagated = start;
    }

    /// Opens a segment with `lit` and propagates. Returns the clause that fails, if one does.
    pub(super) fn assume(&mut self, lit: u32, reason: Reason, unit: usize) -> Option<u32> {
        self.segments.push(Segment { trail: self.trail.len(), events: self.events.len(), unit });
        self.assign(lit, reason);
        loop {
            let conflict = self.propagate(self.unlocks).or_else(|| self.release());
            if conflict.is_some() || self.propagated == self.trail.len() {
                return conflict;
            }
        }
    }

    /// Undoes the segment that holds the trail's place `place`, and all later ones. Returns the
    /// soft unit to go on with.
    pub(super) fn retract(&mut self, place: usize) -> usize {
        let kept = self.segments.partition_point(|segment| segment.trail <= place);
        let Some(Segment { trail, events, unit }) = self.segments.drain(kept.max(1) - 1..).next()
        else {
            return 0;
        };
        self.unassign(trail);
        for clause in self.events.drain(events..) {
            let state = std::mem::replace(&mut self.states[clause as usize], State::Spent);
            if state == State::Falsified {
                self.cores[self.owners[clause as usize] as usize].falsified -= 1;
            }
        }
        self.unlocked.clear();
        self.forget_lemmas();
        self.pass_on_members();
        unit
    }

    /// Propagates the clauses that are hard, have weight left or are released, and returns one that
    /// is false. With `counts_spent`, a false spent clause counts towards unlocking its core.
    pub(super) fn propagate(&mut self, counts_spent: bool) -> Option<u32> {
        // A false soft unit is reported only if nothing else fails. Another conflict may extend an
        // earlier core, which uses up less weight than a new core of two units.
        let mut last_resort = None;
        while let Some(&(lit, _)) = self.trail.get(self.propagated) {
            self.propagated += 1;
            let occurrences = span(&self.formula.spans[lit as usize ^ 1]);
            self.work += occurrences.len() as u64 + 1;
            for at in occurrences {
                let occurrence = self.formula.open[at];
                let [one, other] = occurrence.others.map(|other| self.values[other as usize]);
                // One of them is true, or both are open.
                if one + other >= 0 {
                    continue;
                }
                let clause = occurrence.clause;
                let free = if occurrence.is_long {
                    let Some(free) = self.last_free(clause) else { continue };
                    free
                } else {
                    (one + other == -1).then_some(occurrence.others[usize::from(one < 0)])
                };
                match (self.states[clause as usize], free) {
                    (State::Usable | State::Released, Some(free)) => {
                        self.assign(free, Reason::Clause(clause));
                    }
                    (State::Usable, None) if counts_spent && self.is_soft_unit(clause) => {
                        last_resort = last_resort.or(Some(clause));
                    }
                    (State::Usable | State::Released, None) => return Some(clause),
                    (State::Spent, None) if counts_spent && self.is_one_too_many(clause) => {
                        return Some(clause);
                    }
                    _ => {}
                }
            }
        }
        last_resort
    }

    /// Whether the clause is a soft unit of the formula, and so no constraint of the proof.
    pub(super) fn is_soft_unit(&self, clause: u32) -> bool {
        self.clauses.all[clause as usize].id.is_none()
    }

    /// `None` if the clause is true or has several free literals; else the one it has, if any.
    fn last_free(&self, clause: u32) -> Option<Option<u32>> {
        let lits = self.formula.lits(clause).iter().copied();
        let mut open = lits.filter(|&lit| self.values[lit as usize] >= 0);
        let Some(first) = open.next() else { return Some(None) };
        (self.values[first as usize] == 0 && open.next().is_none()).then_some(Some(first))
    }

    /// Counts a false spent clause towards unlocking its core. True if the core is unlocked already,
    /// so that more of its clauses are false than the bound has counted: a conflict.
    fn is_one_too_many(&mut self, clause: u32) -> bool {
        let owner = self.owners[clause as usize];
        let core = &mut self.cores[owner as usize];
        if core.falsified == core.count {
            return true;
        }
        if core.falsified == 0 {
            core.first_place = self.propagated - 1;
        }
        core.falsified += 1;
        if core.falsified == core.count {
            core.unlocked_at = self.events.len();
            self.unlocked.push(owner);
        }
        self.states[clause as usize] = State::Falsified;
        self.events.push(clause);
        false
    }

    /// Lets the other clauses of the unlocked cores propagate, and returns one that is false.
    fn release(&mut self) -> Option<u32> {
        while let Some(core) = self.unlocked.pop() {
            for at in span(&self.cores[core as usize].members) {
                let clause = self.members[at];
                self.work += 1;
                if self.states[clause as usize] != State::Spent {
                    continue;
                }
                self.states[clause as usize] = State::Released;
                self.events.push(clause);
                match self.last_free(clause) {
                    Some(Some(free)) => self.assign(free, Reason::Clause(clause)),
                    Some(None) => return Some(clause),
                    None => {}
                }
            }
        }
        None
    }
}
