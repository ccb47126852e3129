//! Finds at-most-one groups: soft units of which propagation shows that no two hold together.
//!
//! A group of n units is worth n - 1 cores, and leaves a single soft clause behind.

use std::cmp::Reverse;

use foldhash::HashMap;
use maxcert_common::{Cost, Lit};
use maxcert_oracle::ClauseId;

use crate::{instance::Instance, propagator::Propagator};

/// Clause visits allowed for finding the pairs, and again for explaining them.
const EFFORT: u64 = 30_000_000;
const MOST_PAIRS: usize = 4_000_000;

pub struct ConflictGraph {
    lits: Vec<Lit>,
    neighbours: Vec<Vec<u32>>,
    /// Units that fail by themselves, each with the hard clause of its negation.
    pub failed: Vec<(usize, ClauseId)>,
}

/// Units that exclude each other, the heaviest first.
pub struct Group {
    /// Positions in the list of units.
    pub members: Vec<usize>,
    /// `exclusions[j][i]`, for `i < j`, is the hard clause that members i and j do not both hold.
    pub exclusions: Vec<Vec<ClauseId>>,
}

impl ConflictGraph {
    /// `lits` are distinct literals of the input's variables.
    pub fn new(instance: &Instance, propagator: &mut Propagator, lits: &[Lit]) -> Self {
        let mut position_of = vec![u32::MAX; 2 * instance.variables() as usize + 2];
        lits.iter().zip(0..).for_each(|(lit, position)| position_of[lit.index()] = position);
        let (mut neighbours, mut failed) = (vec![Vec::new(); lits.len()], Vec::new());
        let (root, limit, mut pairs) = (propagator.trail().len(), propagator.effort + EFFORT, 0);
        for (position, &lit) in lits.iter().enumerate() {
            if propagator.effort > limit || pairs > MOST_PAIRS || instance.control.is_stopped() {
                break;
            }
            if propagator.is_false(lit) {
                failed.push((position, propagator.explain(!lit, |_| false).enter(&instance.trace)));
            } else if propagator.is_open(lit) {
                propagator.assume(lit);
                if let Some(conflict) = propagator.propagate() {
                    failed.push((
                        position,
                        propagator.explain_conflict(conflict).enter(&instance.trace),
                    ));
                } else {
                    let falsified = propagator.trail()[root + 1..]
                        .iter()
                        .map(|&lit| position_of[(!lit).index()]);
                    for other in falsified.filter(|&other| other != u32::MAX) {
                        neighbours[position].push(other);
                        neighbours[other as usize].push(position as u32);
                        pairs += 1;
                    }
                }
                propagator.undo(root);
            }
        }
        for list in &mut neighbours {
            list.sort_unstable();
            list.dedup();
        }
        Self { lits: lits.to_vec(), neighbours, failed }
    }

    /// Disjoint cliques among the units of positive weight, each with its heaviest member first.
    /// Several greedy orders are tried, and the one that proves most wins.
    pub fn cliques(&self, weights: &[Cost]) -> Vec<Vec<usize>> {
        let listed: Vec<_> = (0..weights.len()).filter(|&unit| weights[unit] > 0).collect();
        let (mut sparse_first, mut heavy_first) = (listed.clone(), listed.clone());
        sparse_first.sort_by_key(|&unit| self.neighbours[unit].len());
        heavy_first.sort_by_key(|&unit| (Reverse(weights[unit]), self.neighbours[unit].len()));
        let covers = [listed, heavy_first, sparse_first].map(|order| self.cover(&order, weights));
        let bound = |cover: &Vec<Vec<usize>>| -> Cost {
            cover.iter().flat_map(|clique| &clique[1..]).map(|&unit| weights[unit]).sum()
        };
        covers.into_iter().max_by_key(bound).unwrap_or_default()
    }

    fn cover(&self, order: &[usize], weights: &[Cost]) -> Vec<Vec<usize>> {
        let mut ranks = vec![None; weights.len()];
        order.iter().enumerate().for_each(|(rank, &unit)| ranks[unit] = Some(rank));
        let mut cliques = Vec::new();
        for &seed in order {
            if ranks[seed].is_none() {
                continue;
            }
            let neighbours = self.neighbours[seed].iter().map(|&unit| unit as usize);
            let mut candidates: Vec<_> = neighbours.filter(|&unit| ranks[unit].is_some()).collect();
            candidates.sort_by_key(|&unit| Reverse(ranks[unit]));
            let mut clique = vec![seed];
            while let Some(unit) = candidates.pop() {
                candidates
                    .retain(|&other| self.neighbours[unit].binary_search(&(other as u32)).is_ok());
                clique.push(unit);
            }
            if clique.len() > 1 {
                clique.iter().for_each(|&unit| ranks[unit] = None);
                clique.sort_by_key(|&unit| Reverse(weights[unit]));
                cliques.push(clique);
            }
        }
        cliques
    }

    /// Derives the exclusions of a clique that has no failed member.
    pub fn explain(
        &self,
        instance: &Instance,
        propagator: &mut Propagator,
        members: Vec<usize>,
    ) -> Group {
        let root = propagator.trail().len();
        let mut found = HashMap::default();
        for (j, &member) in members.iter().enumerate() {
            propagator.assume(self.lits[member]);
            propagator.propagate();
            for (i, &other) in members.iter().enumerate() {
                if propagator.is_false(self.lits[other]) {
                    let explain =
                        || propagator.explain(!self.lits[other], |_| false).enter(&instance.trace);
                    found.entry((i.min(j), i.max(j))).or_insert_with(explain);
                }
            }
            propagator.undo(root);
        }
        let exclusions =
            (0..members.len()).map(|j| (0..j).map(|i| found[&(i, j)]).collect()).collect();
        Group { members, exclusions }
    }
}
