//! Bounded variable addition.
//!
//! If the formula has l ∨ C for each of k literals l and each of n rests C, a new variable x says
//! the same in k + n clauses: each l ∨ x, and each ¬x ∨ C. The literals are gathered greedily, from
//! the most frequent one on. Those of the objective are left out, because that would hide
//! the binary clauses in which solvers find at-most-one groups.

use std::collections::BinaryHeap;

use maxcert_common::Lit;

use crate::{Technique::VariableAddition, clauses::Ref, simplifier::Simplifier};

/// A new variable must save this many clauses.
const LEAST_SAVING: usize = 2;

/// `twin` is the clause `original` with `lit` in place of the first literal gathered.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Match {
    lit: Lit,
    original: Ref,
    twin: Ref,
}

fn saving(lits: usize, rests: usize) -> usize {
    (lits * rests).saturating_sub(lits + rests)
}

impl Simplifier<'_> {
    pub fn add_variables(&mut self) {
        let lits =
            self.changed_lits().into_iter().filter(|&lit| self.objective.costly(lit).is_none());
        let mut queue: BinaryHeap<_> = lits.map(|lit| (self.clauses.count(lit), lit)).collect();
        while let Some((3.., first)) = queue.pop().filter(|_| !self.is_done()) {
            let columns = self.gather(self.matches(first));
            if saving(columns.len() + 1, columns.first().map_or(0, Vec::len)) >= LEAST_SAVING {
                let new = self.factor(first, &columns);
                queue.extend([first, new, !new].map(|lit| (self.clauses.count(lit), lit)));
                self.count(VariableAddition, 1);
            }
        }
    }

    fn matches(&self, first: Lit) -> Vec<Match> {
        let (clauses, mut matches) = (&self.clauses, Vec::new());
        for original in clauses.with(first).take_while(|_| !self.is_done()) {
            let lits = clauses.lits(original);
            let rest = lits.iter().copied().filter(|&lit| lit != first);
            let Some(rarest) = rest.min_by_key(|&lit| clauses.count(lit)) else { continue };
            self.spend(lits.len() * clauses.count(rarest) / 2);
            for twin in clauses.with(rarest).filter(|&twin| clauses.lits(twin).len() == lits.len())
            {
                let mut own =
                    clauses.lits(twin).iter().filter(|&&lit| !clauses.contains(original, lit));
                if let (Some(&lit), None) = (own.next(), own.next())
                    && lit != !first
                    && !clauses.contains(twin, first)
                    && self.objective.costly(lit).is_none()
                {
                    matches.push(Match { lit, original, twin });
                }
            }
        }
        matches.sort_unstable();
        matches.dedup_by_key(|found| (found.lit, found.original));
        matches
    }

    /// One column of matches for each further literal, all with the same originals in one order.
    fn gather(&self, mut matches: Vec<Match>) -> Vec<Vec<Match>> {
        let mut columns: Vec<Vec<Match>> = Vec::new();
        while let Some(best) =
            matches.chunk_by(|a, b| a.lit == b.lit).max_by_key(|group| group.len())
        {
            self.spend(matches.len());
            let so_far = saving(columns.len() + 1, columns.first().map_or(0, Vec::len));
            if best.len() < 2 || so_far > 0 && saving(columns.len() + 2, best.len()) <= so_far {
                break;
            }
            let best = best.to_vec();
            let is_shared = |found: &Match| {
                best.binary_search_by_key(&found.original, |kept| kept.original).is_ok()
            };
            matches.retain(|found| found.lit != best[0].lit && is_shared(found));
            columns.iter_mut().for_each(|column| column.retain(is_shared));
            columns.push(best);
        }
        columns
    }

    fn factor(&mut self, first: Lit, columns: &[Vec<Match>]) -> Lit {
        let new = self.fresh();
        let add_rest = |found: &Match| {
            let mut rest = self.clauses.without(found.original, first);
            rest.push(!new);
            self.add_redundant(&rest, &[!new])
        };
        let rests: Vec<_> = columns[0].iter().map(add_rest).collect();
        let as_own_twin = |found: &Match| Match { lit: first, twin: found.original, ..*found };
        let originals: Vec<_> = columns[0].iter().map(as_own_twin).collect();
        for column in columns.iter().chain([&originals]) {
            let link = self.add_redundant(&[column[0].lit, new], &[new]);
            for (found, &rest) in column.iter().zip(&rests) {
                // Two copies of a clause share their twin.
                if self.clauses.is_alive(found.twin) {
                    self.remove_implied(found.twin, &[link, rest]);
                }
            }
        }
        new
    }
}
