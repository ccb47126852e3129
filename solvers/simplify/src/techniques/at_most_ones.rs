//! Intrinsic at-most-ones.
//!
//! If binary clauses allow at most one of k costly literals to be false, every solution pays for
//! k − 1 of them. Their least weight, k − 1 times, moves to the objective's constant, and once to a
//! new literal that is true if all of them are. The groups are cliques, grown greedily.

use std::cmp::Reverse;

use maxcert_common::Lit;

use crate::{
    Technique::AtMostOnes,
    clauses::{Lits, Ref},
    objective::Sign,
    simplifier::Simplifier,
};

/// A pair gains no more than one core would, and adds a variable.
const SMALLEST_GROUP: usize = 3;

/// By literal, its costly partners in binary clauses, sorted.
struct Graph(Vec<Vec<(Lit, Ref)>>);

impl Graph {
    fn edge(&self, one: Lit, other: Lit) -> Option<Ref> {
        let partners = &self.0[one.index()];
        Some(partners[partners.binary_search_by_key(&other, |&(lit, _)| lit).ok()?].1)
    }
}

impl Simplifier<'_> {
    pub fn relax_at_most_ones(&mut self) {
        let mut graph = Graph(vec![Vec::new(); self.table_size()]);
        let mut starts = self.costly_lits();
        for &lit in &starts {
            let partners = &mut graph.0[lit.index()];
            partners.extend(
                self.clauses.partners(lit).filter(|&(lit, _)| self.objective.cost(lit) > 0),
            );
            partners.sort_unstable();
            partners.dedup_by_key(|(lit, _)| *lit);
        }
        starts.sort_by_key(|lit| graph.0[lit.index()].len());
        let mut is_candidate = vec![false; self.table_size()];
        for start in starts {
            while self.objective.cost(start) > 0 && !self.is_done() {
                let group = self.clique(&graph, start, &mut is_candidate);
                if group.len() < SMALLEST_GROUP {
                    break;
                }
                let pairs = (group.iter().enumerate())
                    .flat_map(|(index, &lit)| group[..index].iter().map(move |&other| (lit, other)))
                    .filter_map(|(lit, other)| graph.edge(lit, other));
                let (all, implications) = self.relax(&group, pairs.collect());
                // The new literal has a cost, so no solution gains by making it true needlessly.
                implications.into_iter().for_each(|clause| self.remove_blocked(clause, !all));
                self.count(AtMostOnes, 1);
            }
        }
    }

    /// Tries the partners of `start` that have the most partners in common with it first.
    fn clique(&self, graph: &Graph, start: Lit, is_candidate: &mut [bool]) -> Vec<Lit> {
        let partners = |lit: Lit| graph.0[lit.index()].iter().map(|&(partner, _)| partner);
        let mut candidates: Vec<_> =
            partners(start).filter(|&lit| self.objective.cost(lit) > 0).collect();
        candidates.iter().for_each(|lit| is_candidate[lit.index()] = true);
        candidates.sort_by_cached_key(|&lit| {
            self.spend(1 + partners(lit).len() / 8);
            Reverse(partners(lit).filter(|partner| is_candidate[partner.index()]).count())
        });
        let mut group = vec![start];
        for lit in candidates {
            is_candidate[lit.index()] = false;
            if group.iter().all(|&member| graph.edge(lit, member).is_some()) {
                group.push(lit);
            }
        }
        group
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
