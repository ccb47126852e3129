//! Equivalent literals.
//!
//! A binary clause is two implications. The literals on a cycle of them are equal in every
//! solution, so the least one replaces the others and takes over their costs.

use maxcert_common::Lit;
use petgraph::{algo::kosaraju_scc, graph::DiGraph};

use crate::{Technique::EquivalentLiterals, prober::Prober, simplifier::Simplifier};

impl Simplifier<'_> {
    pub fn replace_equivalent_literals(&mut self) {
        let mut prober = Prober::new(self);
        for class in self.classes() {
            let least = class[0];
            for &lit in class.iter().filter(|lit| lit.var() != least.var()) {
                if self.is_done() {
                    return;
                }
                if let Some(there) = prober.refute(self, &[lit, !least])
                    && let Some(back) = prober.refute(self, &[!lit, least])
                {
                    let forward = self.add_implied(&[least, !lit], &there);
                    let backward = self.add_implied(&[!least, lit], &back);
                    self.replace(lit, least, forward, backward);
                    self.count(EquivalentLiterals, 1);
                }
            }
        }
    }

    /// The sorted classes of equal literals, one of each mirrored pair.
    fn classes(&self) -> Vec<Vec<Lit>> {
        let binary = || {
            self.clauses
                .all()
                .filter_map(|clause| <[Lit; 2]>::try_from(self.clauses.lits(clause)).ok())
        };
        let mut is_implied = vec![false; self.table_size()];
        binary().flatten().for_each(|lit| is_implied[lit.index()] = true);
        let mut graph = DiGraph::<Lit, ()>::new();
        let mut nodes = vec![None; self.table_size()];
        // A literal on a cycle is implied, and so is its negation.
        for [one, other] in
            binary().filter(|pair| pair.iter().all(|&lit| is_implied[(!lit).index()]))
        {
            for edge in [[!one, other], [!other, one]] {
                let [from, to] =
                    edge.map(|lit| *nodes[lit.index()].get_or_insert_with(|| graph.add_node(lit)));
                graph.add_edge(from, to, ());
            }
        }
        let components = kosaraju_scc(&graph).into_iter().filter(|nodes| nodes.len() > 1);
        let classes = components.map(|nodes| {
            let mut class: Vec<_> = nodes.into_iter().map(|node| graph[node]).collect();
            class.sort_unstable();
            class
        });
        classes.filter(|class| class[0].is_positive()).collect()
    }
}
