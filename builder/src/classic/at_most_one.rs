//! At-most-one groups go first, as their rounds leave a single short clause behind.
//!
//! Resolving s_1 ∨ … ∨ s_(j-1) with the hard clauses that exclude s_j, and then with s_j, gives
//! the empty clause. The only compensation clause is s_1 ∨ … ∨ s_j.

use anyhow::Result;
use maxcert_common::Lit;

use super::Search;
use crate::{
    conflict_graph::{ConflictGraph, Group},
    refutation::{Kind, Refutation},
};

impl Search<'_, '_> {
    pub(super) fn relax_at_most_ones(&mut self) -> Result<()> {
        let units = self.pool.entries.iter().filter(|entry| entry.lits.len() == 1);
        let lits: Vec<_> = units.map(|entry| entry.lits[0]).collect();
        let Some(brancher) = &mut self.brancher else { return Ok(()) };
        let graph = ConflictGraph::new(self.instance, &mut brancher.propagator, &lits);
        for &(unit, denial) in &graph.failed {
            self.refute_with(&[lits[unit]], &[(vec![!lits[unit]], Kind::Hard(denial))])?;
        }
        let weight = |lit| {
            self.pool.position(&[lit]).map_or(0, |position| self.pool.entries[position].weight)
        };
        for clique in graph.cliques(&lits.iter().copied().map(weight).collect::<Vec<_>>()) {
            let Some(brancher) = self.brancher.as_mut().filter(|_| !self.bounds.is_final()) else {
                break;
            };
            let group = graph.explain(self.instance, &mut brancher.propagator, clique);
            self.relax_group(&lits, &group)?;
        }
        Ok(())
    }

    fn relax_group(&mut self, lits: &[Lit], group: &Group) -> Result<()> {
        let members: Vec<_> = group.members.iter().map(|&member| lits[member]).collect();
        for (j, &last) in members.iter().enumerate().skip(1) {
            let Some(unit) = self.pool.position(&[last]) else { break };
            let exclusions = members.iter().zip(&group.exclusions[j]);
            let mut others: Vec<_> =
                exclusions.map(|(&member, &id)| (vec![!member, !last], Kind::Hard(id))).collect();
            others.push((vec![last], Kind::Soft(unit)));
            self.refute_with(&members[..j], &others)?;
        }
        Ok(())
    }

    /// Resolves the soft clause `first` with each of `others` in turn, on that one's first literal.
    fn refute_with(&mut self, first: &[Lit], others: &[(Vec<Lit>, Kind)]) -> Result<()> {
        let mut sorted = first.to_vec();
        sorted.sort_unstable();
        let Some(position) = self.pool.position(&sorted).filter(|_| !self.is_over()) else {
            return Ok(());
        };
        let mut refutation = Refutation::new(&self.instance.trace);
        let mut node = refutation.leaf(first, Kind::Soft(position));
        for (lits, kind) in others {
            let other = refutation.leaf(lits, *kind);
            node = refutation.resolve(other, node, lits[0]);
        }
        self.sources.at_most_one += 1;
        self.apply(self.rounds.classify(self.instance, refutation), false)
    }
}
