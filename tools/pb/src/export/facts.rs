//! What the proof knows of each clause that is still to be used.

use maxcert_common::{Lit, Weight};

use super::{names::Names, step_log::Position};
use crate::{ConstraintId, Problem};

/// When a clause is relaxed, so that it may be false and costs its weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relaxation {
    /// The clause holds: it is hard, or follows from hard clauses.
    Never,
    /// When this literal is true.
    Literal(Lit),
    /// The clause is soft and empty.
    Always,
}

impl Relaxation {
    pub fn lit(self) -> Option<Lit> {
        if let Self::Literal(lit) = self { Some(lit) } else { None }
    }
}

/// A clause in the proof. Its copies share the fact.
pub struct Fact {
    pub relaxation: Relaxation,
    /// Propagates at least as much as "the clause or its relaxation literal". Soft units need none.
    pub constraint: Option<ConstraintId>,
    /// The literals of the proof's own variables in the clause and its relaxation literal.
    names: Vec<Lit>,
    uses: u64,
}

pub struct Facts {
    /// The uses of each clause.
    uses: Vec<u32>,
    /// The place in `facts` of each clause that has a use.
    places: Vec<u32>,
    facts: Vec<Fact>,
    free_places: Vec<u32>,
    /// Constraints up to this one belong to the problem, and are not deleted.
    last_given: ConstraintId,
    /// Derived constraints that have had their last use.
    pub obsolete: Vec<ConstraintId>,
    /// A constraint that nothing satisfies.
    pub contradiction: Option<ConstraintId>,
}

impl Facts {
    /// Starts with the input's clauses and the blocking clauses.
    pub fn new(problem: &Problem, uses: Vec<u32>, blocking: &[(Position, ConstraintId)]) -> Self {
        let last_clause = ConstraintId(problem.clauses().len() as u64);
        let mut facts = Self {
            places: vec![0; uses.len()],
            uses,
            facts: Vec::new(),
            free_places: Vec::new(),
            last_given: blocking.last().map_or(last_clause, |&(_, id)| id),
            obsolete: Vec::new(),
            contradiction: None,
        };
        for (position, clause) in (0..).zip(problem.formula().clauses()) {
            let (constraint, relaxation) = problem.origin(position as usize);
            let relaxation = match (clause.weight, relaxation) {
                (Weight::Hard, _) => Relaxation::Never,
                (_, relaxation) => relaxation.map_or(Relaxation::Always, Relaxation::Literal),
            };
            if clause.lits.is_empty() && clause.weight == Weight::Hard {
                facts.contradiction = facts.contradiction.or(constraint);
            }
            facts.insert(position, Fact { relaxation, constraint, names: Vec::new(), uses: 0 });
        }
        for &(position, id) in blocking {
            let (relaxation, constraint) = (Relaxation::Never, Some(id));
            facts.insert(position, Fact { relaxation, constraint, names: Vec::new(), uses: 0 });
        }
        facts
    }

    pub fn is_needed(&self, clause: Position) -> bool {
        self.uses[clause as usize] > 0
    }

    pub fn get(&self, clause: Position) -> &Fact {
        &self.facts[self.places[clause as usize] as usize]
    }

    /// Enters a needed clause whose constraint and relaxation literal have the variables of `lits`.
    pub fn add(
        &mut self,
        clause: Position,
        (relaxation, constraint): (Relaxation, Option<ConstraintId>),
        lits: impl IntoIterator<Item = Lit>,
        names: &mut Names,
    ) {
        let held: Vec<_> = lits.into_iter().filter(|&lit| names.owns(lit)).collect();
        held.iter().for_each(|&lit| names.hold(lit));
        self.insert(clause, Fact { relaxation, constraint, names: held, uses: 0 });
    }

    fn insert(&mut self, clause: Position, fact: Fact) {
        if !self.is_needed(clause) {
            return;
        }
        let place = self.free_places.pop().unwrap_or(self.facts.len() as u32);
        match self.facts.get_mut(place as usize) {
            Some(free) => *free = fact,
            None => self.facts.push(fact),
        }
        self.places[clause as usize] = place;
        self.share(clause, clause);
    }

    /// Lets the fact of `original` stand for `clause`.
    pub fn share(&mut self, clause: Position, original: Position) {
        let place = self.places[original as usize];
        self.places[clause as usize] = place;
        let fact = &mut self.facts[place as usize];
        // A count that has saturated must never run out.
        let uses = self.uses[clause as usize];
        fact.uses = fact.uses.saturating_add(if uses == u32::MAX { u64::MAX } else { uses.into() });
    }

    /// Counts one use of `clause`.
    pub fn spend(&mut self, clause: Position, names: &mut Names) {
        let place = self.places[clause as usize];
        let fact = &mut self.facts[place as usize];
        fact.uses -= 1;
        if fact.uses == 0 {
            self.obsolete.extend(fact.constraint.filter(|&id| id > self.last_given));
            fact.names.drain(..).for_each(|lit| names.release(lit));
            self.free_places.push(place);
        }
    }
}
