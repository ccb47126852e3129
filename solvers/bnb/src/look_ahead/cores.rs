//! Turns a conflict of the look-ahead into a core, with the cutting-planes steps that derive it.
//!
//! A plain core is a chain of resolutions. One that used unlocked cores absorbs them, and counts one
//! false clause more than they did together (Proposition 4 of Vandesande, Coll, Li and Bogaerts).
//! They join it last unlocked first. For a core that counts b, take the constraint so far, add the
//! b clauses that say why its members are false, add b times the sum of this core and those joined
//! before it, and divide by b + 1.

use std::ops::Range;

use maxcert_common::Cost;

use super::{LookAhead, Reason, State, span};
use crate::clauses::Clauses;

/// A step of cutting planes, which works on a stack of constraints.
#[derive(Clone, Copy)]
pub enum Step {
    /// Push a clause.
    Load(u32),
    /// Resolve the top with a clause.
    Resolve(u32),
    /// Resolve the two on top.
    Join,
    /// Add the two on top.
    Add,
    /// Push an earlier core.
    Core(u32),
    /// Add b times the top to the one below, and divide by b + 1.
    Unlock(u32),
}

/// At least `count` of some soft clauses are false.
#[derive(Default)]
pub struct Core {
    pub count: u32,
    /// Its factor in the bound.
    pub weight: Cost,
    pub steps: Range<u32>,
    /// The spent clauses that it owns.
    pub members: Range<u32>,
    /// How many of those the look-ahead has falsified, where on the trail it began, and at which
    /// event it got to `count`.
    pub falsified: u32,
    pub first_place: usize,
    pub unlocked_at: usize,
    pub failed_literals: u32,
    pub unlockings: u32,
}

/// The clause that a failed probe gives.
pub struct Lemma {
    steps: Range<u32>,
    clauses: Range<u32>,
    /// The places on the trail that it depends on.
    places: Range<u32>,
    /// The place of the literal that it implies.
    place: usize,
}

/// The working memory of the core being built.
#[derive(Default)]
pub struct Scratch {
    /// The soft clauses that have given weight to a core.
    pub charged: Vec<u32>,
    /// The clauses behind the core being built, with repeats.
    used: Vec<u32>,
    /// By soft clause: whether the core charges it already.
    is_used: Vec<bool>,
    /// By place on the trail: whether its literal is still to be resolved on.
    is_pending: Vec<bool>,
    /// The first place on the trail that the core rests on.
    first_place: usize,
    failed_literals: u32,
    /// The unlocked cores whose clauses it has used.
    absorbed: Vec<u32>,
    /// What the ranges of a [`Lemma`] point into.
    lemma_steps: Vec<Step>,
    lemma_clauses: Vec<u32>,
    lemma_places: Vec<u32>,
}

impl Scratch {
    pub fn new(clauses: &Clauses) -> Self {
        let is_pending = vec![false; clauses.variables as usize + 1];
        Self { is_used: vec![false; clauses.soft().len()], is_pending, ..Self::default() }
    }
}

/// Appends `items`, and returns where they are.
fn append<T>(store: &mut Vec<T>, items: impl Iterator<Item = T>) -> Range<u32> {
    let start = store.len() as u32;
    store.extend(items);
    start..store.len() as u32
}

impl LookAhead {
    /// Resolves the false `clause` with the reasons of its literals, latest first, and appends the
    /// steps. It goes back to the trail's place `first`, where a probe's literal is not resolved on.
    /// Literals from before that place stay in the clause, and are noted as the lemma's places.
    fn resolve_back(&mut self, clause: u32, first: usize) {
        let start = self.steps.len();
        let (mut pending, mut place) = (0, self.trail.len());
        let mut reason = Reason::Clause(clause);
        loop {
            let scratch = &mut self.scratch;
            let is_first = self.steps.len() == start;
            // A literal that the main search set has the place 0. Less 1, that wraps to `u32::MAX`, so
            // both tests skip it.
            let mut meet = |met: u32| {
                if (met as usize) < first {
                    scratch.lemma_places.push(met);
                } else if (met as usize) < place
                    && !std::mem::replace(&mut scratch.is_pending[met as usize], true)
                {
                    pending += 1;
                }
            };
            match reason {
                Reason::Clause(clause) => {
                    for &lit in self.formula.lits(clause) {
                        meet(self.places[lit as usize >> 1].wrapping_sub(1));
                    }
                    scratch.used.push(clause);
                    // A soft unit's literal is left in the clause, as its relaxation literal.
                    if !self.is_soft_unit(clause) {
                        let step = if is_first { Step::Load } else { Step::Resolve };
                        self.steps.push(step(clause));
                    }
                }
                Reason::Lemma(lemma) => {
                    let lemma = &self.lemmas[lemma as usize];
                    for &met in &scratch.lemma_places[span(&lemma.places)] {
                        pending += u32::from(!std::mem::replace(
                            &mut scratch.is_pending[met as usize],
                            true,
                        ));
                    }
                    scratch.used.extend(&scratch.lemma_clauses[span(&lemma.clauses)]);
                    scratch.failed_literals += 1;
                    self.steps.extend(&scratch.lemma_steps[span(&lemma.steps)]);
                    self.steps.extend((!is_first).then_some(Step::Join));
                }
                Reason::Probe => {}
            }
            if pending == 0 {
                break;
            }
            // On to the latest literal that is still to be resolved on.
            pending -= 1;
            place -= 1;
            while !std::mem::take(&mut self.scratch.is_pending[place]) {
                place -= 1;
            }
            reason = self.trail[place].1;
        }
        self.work += (self.trail.len() - place) as u64;
        self.scratch.first_place = self.scratch.first_place.min(place);
    }

    /// Records why the probe at the trail's place `place` fails.
    pub(super) fn add_lemma(&mut self, conflict: u32, place: usize) -> Reason {
        let (first_step, first_met) = (self.steps.len(), self.scratch.lemma_places.len() as u32);
        self.resolve_back(conflict, place);
        let scratch = &mut self.scratch;
        self.lemmas.push(Lemma {
            steps: append(&mut scratch.lemma_steps, self.steps.drain(first_step..)),
            clauses: append(&mut scratch.lemma_clauses, scratch.used.drain(..)),
            places: first_met..scratch.lemma_places.len() as u32,
            place,
        });
        Reason::Lemma(self.lemmas.len() as u32 - 1)
    }

    pub(super) fn forget_lemmas(&mut self) {
        self.lemmas.clear();
        self.scratch.lemma_steps.clear();
        self.scratch.lemma_clauses.clear();
        self.scratch.lemma_places.clear();
    }

    /// Adds the core behind `conflict`, with a weight of at most `gap`. Returns the weight, and the
    /// first place on the trail that no longer holds.
    pub(super) fn add_core(&mut self, conflict: u32, gap: Cost) -> (Cost, usize) {
        let first_step = self.steps.len() as u32;
        // A lemma may rest on a clause that this core spends, so none outlives it.
        let last_place = self.trail.len() - 1;
        self.scratch.first_place = self.lemmas.first().map_or(last_place, |lemma| lemma.place);
        self.scratch.failed_literals = 0;
        self.scratch.absorbed.clear();
        self.resolve_back(conflict, 0);
        let first_charged = self.scratch.charged.len();
        // Explaining why a core was unlocked may use the clauses of cores unlocked before it.
        let (mut count, mut joined) = (1, 0);
        loop {
            self.sort_out_used();
            let waiting = &mut self.scratch.absorbed[joined..];
            waiting.sort_unstable_by_key(|&core| !self.cores[core as usize].unlocked_at);
            let Some(&latest) = waiting.first() else { break };
            joined += 1;
            count += self.absorb(latest, joined);
        }

        // The new core takes the least weight among its clauses and the cores that it absorbed. It
        // owns the clauses that this leaves with no weight, and those of cores left with none.
        let scratch = &mut self.scratch;
        let charged = &scratch.charged[first_charged..];
        let weights = charged.iter().map(|&clause| self.residuals[clause as usize]);
        let absorbed = scratch.absorbed.iter().map(|&core| self.cores[core as usize].weight);
        let weight = weights.chain(absorbed).fold(gap, Cost::min);
        let first_member = self.members.len() as u32;
        for &clause in charged {
            scratch.is_used[clause as usize] = false;
            self.residuals[clause as usize] -= weight;
            if self.residuals[clause as usize] == 0 {
                self.states[clause as usize] = State::Spent;
                self.members.push(clause);
            }
        }
        for &core in &scratch.absorbed {
            let core = &mut self.cores[core as usize];
            core.weight -= weight;
            if core.weight == 0 {
                self.members.extend_from_within(span(&core.members));
            }
        }
        self.cores.push(Core {
            count,
            weight,
            steps: first_step..self.steps.len() as u32,
            members: first_member..self.members.len() as u32,
            failed_literals: scratch.failed_literals,
            unlockings: joined as u32,
            ..Core::default()
        });
        (weight, scratch.first_place)
    }

    /// Makes the newest core the owner of its members. Call it after the retraction that follows
    /// the core, which must still find the old owners to lower their counts of false clauses.
    pub(super) fn pass_on_members(&mut self) {
        if let Some(core) = self.cores.last() {
            for &clause in &self.members[span(&core.members)] {
                self.owners[clause as usize] = self.cores.len() as u32 - 1;
            }
        }
    }

    /// Goes through the soft clauses just used. One with weight left will be charged. One that is
    /// spent brings in the core that owns it, to be absorbed.
    fn sort_out_used(&mut self) {
        let scratch = &mut self.scratch;
        for clause in scratch.used.drain(..) {
            let Some(is_used) = scratch.is_used.get_mut(clause as usize) else { continue };
            if self.states[clause as usize] == State::Usable {
                if !std::mem::replace(is_used, true) {
                    scratch.charged.push(clause);
                }
            } else if !scratch.absorbed.contains(&self.owners[clause as usize]) {
                scratch.absorbed.push(self.owners[clause as usize]);
            }
        }
    }

    /// Appends the steps that join `core`, as the head of this file says, and returns its count.
    /// The first `joined` absorbed cores are those joined so far, this one last.
    fn absorb(&mut self, core: u32, joined: usize) -> u32 {
        let Core { count, first_place, ref members, .. } = self.cores[core as usize];
        for at in span(members) {
            if self.states[self.members[at] as usize] == State::Falsified {
                self.resolve_back(self.members[at], 0);
                self.steps.push(Step::Add);
            }
        }
        for (position, &earlier) in self.scratch.absorbed[..joined].iter().enumerate() {
            self.steps.push(Step::Core(earlier));
            self.steps.extend((position > 0).then_some(Step::Add));
        }
        self.steps.push(Step::Unlock(count));
        self.scratch.first_place = self.scratch.first_place.min(first_place);
        count
    }
}
