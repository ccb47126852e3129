//! Finds at-most-one groups: cliques, grown greedily, in a graph of literals that exclude each other.
//!
//! The caller finds the pairs, and proves what it does with a group.

use std::cmp::Reverse;

use foldhash::{HashMap, HashSet};
use maxcert_common::Lit;

/// An edge joins two literals that cannot both be true, and may say `Why`.
pub struct ExclusionGraph<Why = ()> {
    /// Each list is sorted, and has a literal once.
    neighbours: HashMap<Lit, Vec<(Lit, Why)>>,
}

impl<Why: Copy + Ord> ExclusionGraph<Why> {
    pub fn new(edges: impl IntoIterator<Item = (Lit, Lit, Why)>) -> Self {
        let mut neighbours: HashMap<_, Vec<_>> = HashMap::default();
        for (one, other, why) in edges {
            neighbours.entry(one).or_default().push((other, why));
            neighbours.entry(other).or_default().push((one, why));
        }
        for list in neighbours.values_mut() {
            list.sort_unstable();
            list.dedup_by_key(|&mut (lit, _)| lit);
        }
        Self { neighbours }
    }

    pub fn neighbours(&self, lit: Lit) -> impl ExactSizeIterator<Item = Lit> {
        self.neighbours.get(&lit).map_or(&[][..], Vec::as_slice).iter().map(|&(other, _)| other)
    }

    pub fn edge(&self, one: Lit, other: Lit) -> Option<Why> {
        let list = self.neighbours.get(&one)?;
        Some(list[list.binary_search_by_key(&other, |&(lit, _)| lit).ok()?].1)
    }

    /// Starts with `seed`, and adds each of `candidates` in turn that excludes all members so far.
    pub fn group(&self, seed: Lit, candidates: impl IntoIterator<Item = Lit>) -> Vec<Lit> {
        let mut group = vec![seed];
        for lit in candidates {
            if group.iter().rev().all(|&member| self.edge(lit, member).is_some()) {
                group.push(lit);
            }
        }
        group
    }

    /// Divides `order` into groups, of which some may have one member. Earlier literals are
    /// preferred, both as seeds and as members.
    ///
    /// For about `visits` edges, a seed prefers the members that exclude most of its other candidates. That finds a large
    /// group among many small ones, wherever its members stand.
    pub fn partition(&self, order: &[Lit], mut visits: usize) -> Vec<Vec<Lit>> {
        let mut ranks: HashMap<Lit, usize> = order.iter().copied().zip(0..).collect();
        let mut groups = Vec::new();
        for &seed in order {
            if ranks.contains_key(&seed) {
                let mut free: Vec<_> =
                    self.neighbours(seed).filter(|lit| ranks.contains_key(lit)).collect();
                free.sort_by_cached_key(|lit| ranks[lit]);
                visits =
                    visits.saturating_sub(free.iter().map(|&lit| self.neighbours(lit).len()).sum());
                if visits > 0 {
                    let candidates: HashSet<_> = free.iter().copied().collect();
                    free.sort_by_cached_key(|&lit| {
                        Reverse(
                            self.neighbours(lit).filter(|other| candidates.contains(other)).count(),
                        )
                    });
                }
                let group = self.group(seed, free);
                group.iter().for_each(|member| _ = ranks.remove(member));
                groups.push(group);
            }
        }
        groups
    }
}
