//! The oracle's clauses, linked by their variables.

use std::collections::VecDeque;

use foldhash::HashSet;
use maxcert_common::Lit;
use maxcert_oracle::ClauseId;

use crate::context::Context;

/// The clauses that a search has given its oracle beside the input's hard ones.
#[derive(Clone, Default)]
pub struct AddedClauses {
    lits: Vec<Lit>,
    /// Where each clause ends in `lits`.
    ends: Vec<(usize, ClauseId)>,
}

/// Clauses are counted from 0 on: the input's hard ones, and then those that were added.
pub struct ClauseGraph<'a> {
    context: &'a Context<'a>,
    pub added: AddedClauses,
    /// By variable, its newest occurrence. Most searches never ask, so it is filled on demand.
    newest: Vec<Option<u32>>,
    /// A clause, and the same variable's occurrence before that one.
    occurrences: Vec<(u32, Option<u32>)>,
    linked: usize,
}

impl<'a> ClauseGraph<'a> {
    pub fn new(context: &'a Context<'a>, added: AddedClauses) -> Self {
        let (newest, occurrences) = Default::default();
        Self { context, added, newest, occurrences, linked: 0 }
    }

    pub fn add(&mut self, lits: &[Lit], id: ClauseId) {
        self.added.lits.extend(lits);
        self.added.ends.push((self.added.lits.len(), id));
    }

    pub fn clause(&self, clause: usize) -> (&[Lit], ClauseId) {
        let Some(added) = clause.checked_sub(self.context.hard.len()) else {
            let (index, id) = self.context.hard[clause];
            return (self.context.problem.clause(index).lits, id);
        };
        let start = added.checked_sub(1).map_or(0, |before| self.added.ends[before].0);
        let (end, id) = self.added.ends[added];
        (&self.added.lits[start..end], id)
    }

    pub fn added(&self) -> impl ExactSizeIterator<Item = (&[Lit], ClauseId)> {
        (0..self.added.ends.len()).map(|added| self.clause(self.context.hard.len() + added))
    }

    /// The clauses nearest to `seeds`, with about `reach` literals for each seed.
    pub fn around(&mut self, seeds: &[Lit], reach: usize) -> Vec<usize> {
        self.link();
        let mut queue: VecDeque<_> = seeds.iter().map(|seed| seed.var()).collect();
        let mut seen_vars: HashSet<_> = queue.iter().copied().collect();
        let (mut clauses, mut seen_clauses) = (Vec::new(), HashSet::default());
        let mut room = seeds.len() * reach;
        while let Some(var) = queue.pop_front().filter(|_| room > 0) {
            // A variable that is everywhere must not fill the region.
            for clause in self.clauses_with(var).take(reach) {
                let lits = self.clause(clause).0;
                if lits.len() <= room && seen_clauses.insert(clause) {
                    room -= lits.len();
                    clauses.push(clause);
                    queue.extend(lits.iter().map(|lit| lit.var()).filter(|&v| seen_vars.insert(v)));
                }
            }
        }
        clauses
    }

    fn clauses_with(&self, var: u32) -> impl Iterator<Item = usize> {
        let occurrence = |at: Option<u32>| Some(self.occurrences[at? as usize]);
        let newest = occurrence(self.newest.get(var as usize).copied().flatten());
        std::iter::successors(newest, move |&(_, before)| occurrence(before))
            .map(|(clause, _)| clause as usize)
    }

    /// Lists the occurrences of the clauses that have come since the last call.
    fn link(&mut self) {
        let (mut newest, mut occurrences) =
            (std::mem::take(&mut self.newest), std::mem::take(&mut self.occurrences));
        let count = self.context.hard.len() + self.added.ends.len();
        for clause in (self.linked..count).take_while(|_| !self.context.control.is_stopped()) {
            for var in self.clause(clause).0.iter().map(|lit| lit.var() as usize) {
                // An occurrence that is left out only makes regions smaller.
                let Ok(at) = u32::try_from(occurrences.len()) else { break };
                newest.resize(newest.len().max(var + 1), None);
                occurrences.push((clause as u32, newest[var].replace(at)));
            }
        }
        (self.newest, self.occurrences, self.linked) = (newest, occurrences, count);
    }
}
