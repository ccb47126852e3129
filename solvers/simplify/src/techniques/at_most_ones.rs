//! Intrinsic at-most-ones.
//!
//! If binary clauses allow at most one of k costly literals to be false, every solution pays for
//! k − 1 of them. Their least weight, k − 1 times, moves to the objective's constant, and once to a
//! new literal that is true if all of them are. The groups are cliques, grown greedily.

use std::cmp::Reverse;

use maxcert_common::Lit;
use maxcert_engine::at_most_one::ExclusionGraph;

use crate::{
    Technique::AtMostOnes,
    clauses::{Lits, Ref},
    log::Sign,
    simplifier::Simplifier,
};

/// A pair gains no more than one core would, and adds a variable.
const SMALLEST_GROUP: usize = 3;

impl Simplifier<'_> {
    pub fn relax_at_most_ones(&mut self) {
        // The graph is on the negations of the costly literals: a ∨ b excludes ¬a with ¬b.
        let mut seeds: Vec<_> = self.costly_lits().into_iter().map(|lit| !lit).collect();
        let graph = ExclusionGraph::new(seeds.iter().flat_map(|&seed| {
            let partners = self.clauses.partners(!seed);
            let costly = partners.filter(|&(partner, _)| self.objective.cost(partner) > 0);
            costly.map(move |(partner, clause)| (seed, !partner, clause))
        }));
        seeds.sort_by_cached_key(|&seed| graph.neighbours(seed).len());
        let mut is_candidate = vec![false; self.table_size()];
        for seed in seeds {
            while self.objective.cost(!seed) > 0 && !self.is_done() {
                let group = graph.group(seed, self.candidates(&graph, seed, &mut is_candidate));
                if group.len() < SMALLEST_GROUP {
                    break;
                }
                let pairs = (group.iter().enumerate())
                    .flat_map(|(index, &lit)| group[..index].iter().map(move |&other| (lit, other)))
                    .filter_map(|(lit, other)| graph.edge(lit, other));
                let costly: Vec<_> = group.iter().map(|&lit| !lit).collect();
                let (all, implications) = self.relax(&costly, pairs.collect());
                // The new literal has a cost, so no solution gains by making it true needlessly.
                implications.into_iter().for_each(|clause| self.remove_blocked(clause, !all));
                self.count(AtMostOnes, 1);
            }
        }
    }

    /// The neighbours of `seed` that still have a cost, those with most of the others beside them
    /// first.
    fn candidates(&self, graph: &ExclusionGraph<Ref>, seed: Lit, marks: &mut [bool]) -> Vec<Lit> {
        let mut candidates: Vec<_> =
            graph.neighbours(seed).filter(|&lit| self.objective.cost(!lit) > 0).collect();
        candidates.iter().for_each(|lit| marks[lit.index()] = true);
        candidates.sort_by_cached_key(|&lit| {
            self.spend(1 + graph.neighbours(lit).len() / 8);
            Reverse(graph.neighbours(lit).filter(|other| marks[other.index()]).count())
        });
        candidates.iter().for_each(|lit| marks[lit.index()] = false);
        candidates
    }

    /// Takes the sure cost out of `group`, whose binary clauses are `pairs` in the order of
    /// [`Simplifier::shift`]. Returns the new literal, and the clauses by which it implies each member.
    pub fn relax(&mut self, group: &[Lit], mut pairs: Vec<Ref>) -> (Lit, Vec<Ref>) {
        let weight = group.iter().map(|&lit| self.objective.cost(lit)).min().unwrap_or(0);
        let all = self.fresh();
        let implications: Vec<_> =
            group.iter().map(|&lit| self.add_redundant(&[lit, !all], &[!all])).collect();
        let lits: Lits = group.iter().map(|&lit| !lit).chain([all]).collect();
        let some = self.add_redundant(&lits, &[all]);
        pairs.extend(&implications);
        self.spend(pairs.len());
        self.shift(Sign::Plus, weight, &lits, some, &pairs);
        (all, implications)
    }
}
