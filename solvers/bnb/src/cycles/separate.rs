//! Finds cycles whose items sum to less than 1.
//!
//! A tree of shortest paths, with the items' values as lengths, gives each variable a literal. An
//! edge that is frustrated under those literals closes a cycle with the tree.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::{
    graph::Graph,
    packing::{Item, Packing, path},
};
use crate::tuning;

const NO_ARC: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Label {
    distance: f32,
    lit: u32,
    /// The arc by which the tree reaches the literal.
    arc: u32,
    /// The place in the order of settling, from 1 on.
    rank: u32,
}

#[derive(Default)]
pub struct Separator {
    labels: Vec<Label>,
    heap: BinaryHeap<Reverse<u64>>,
    /// For each variable, its arcs to free variables, each with its target.
    leaving: Vec<Vec<(u32, u32)>>,
    /// The arcs outside the tree that close a cycle.
    closing: Vec<u32>,
    /// The cycle in hand, and while it is put together, its second half.
    arcs: Vec<u32>,
    back: Vec<u32>,
}

impl Separator {
    /// Prepares for a node, whose open variables are `free`.
    pub fn enter(&mut self, graph: &Graph, free: &[u32], values: &[i8]) {
        self.leaving.resize(graph.leaving.len(), Vec::new());
        for &var in free {
            let arcs = graph.leaving[var as usize].iter();
            let arcs = arcs.map(|&arc| (arc, graph.arcs[arc as usize].to));
            self.leaving[var as usize].clear();
            self.leaving[var as usize].extend(arcs.filter(|&(_, to)| values[to as usize] == 0));
        }
    }

    /// Adds the cycles of the tree from the variable `source`, or else from the assigned part.
    pub fn separate(
        &mut self,
        graph: &Graph,
        free: &[u32],
        source: Option<u32>,
        packing: &mut Packing,
    ) {
        self.labels.clear();
        self.labels
            .resize(graph.leaving.len(), Label { distance: 1.0, lit: 0, arc: NO_ARC, rank: 0 });
        match source {
            Some(var) => self.reach(2 * var, 0.0, NO_ARC),
            None => {
                for &var in free {
                    let value = packing.value(Item::literal(2 * var));
                    self.reach(2 * var + u32::from(value < 0.5), value.min(1.0 - value), NO_ARC);
                }
            }
        }
        // Dijkstra's algorithm. An arc to the negation of a settled literal closes a cycle.
        let mut rank = 0;
        while let Some(Reverse(key)) = self.heap.pop() {
            let var = key as u32 as usize;
            if self.labels[var].rank > 0 {
                continue;
            }
            rank += 1;
            self.labels[var].rank = rank;
            let Label { distance, lit, .. } = self.labels[var];
            for at in 0..self.leaving[var].len() {
                let (arc, to) = self.leaving[var][at];
                let (arc, to) = (arc ^ lit & 1, to ^ lit & 1);
                let length = packing.value(Item::arc(arc, graph));
                let target = self.labels[to as usize / 2];
                if target.rank == 0 {
                    self.reach(to, distance + length + tuning::ARC_TOLL, arc);
                } else if target.lit != to
                    && length + distance - target.distance < tuning::MAX_CYCLE_SUM
                {
                    // That is only an estimate of the cycle's length; `close` works it out.
                    self.closing.push(arc);
                }
            }
            // In a tree from the assigned part, the path from a root is a candidate by itself.
            if source.is_none() && self.labels[var].arc != NO_ARC {
                self.arcs.clear();
                let mut label = self.labels[var];
                while label.arc != NO_ARC {
                    self.arcs.push(label.arc);
                    label = self.labels[graph.arcs[label.arc as usize].from as usize / 2];
                }
                self.arcs.reverse();
                offer(path(&self.arcs, graph), packing);
            }
        }
        for at in 0..self.closing.len() {
            self.close(self.closing[at], graph, packing);
        }
        self.closing.clear();
    }

    fn reach(&mut self, lit: u32, distance: f32, arc: u32) {
        let label = &mut self.labels[lit as usize / 2];
        if distance < label.distance {
            *label = Label { distance, lit, arc, rank: 0 };
            // Floats that are not negative sort as their bits do, so one integer serves as the key.
            self.heap.push(Reverse(u64::from(distance.to_bits()) << 32 | u64::from(lit / 2)));
        }
    }

    /// Offers the cycle that `arc` closes. It climbs the tree from both ends until they meet, or
    /// until both are at a root, which gives a path through the assigned part.
    fn close(&mut self, arc: u32, graph: &Graph, packing: &mut Packing) {
        let label = |lit: u32| self.labels[lit as usize / 2];
        let ends = graph.arcs[arc as usize];
        let (mut start, mut end) = (label(ends.from), label(ends.to));
        let mut length = packing.value(Item::arc(arc, graph));
        self.arcs.clear();
        self.back.clear();
        self.arcs.push(arc);
        while start.rank != end.rank && (start.arc, end.arc) != (NO_ARC, NO_ARC) {
            let climbs_start = end.arc == NO_ARC || (start.arc != NO_ARC && start.rank > end.rank);
            let side = if climbs_start { &mut start } else { &mut end };
            length += packing.value(Item::arc(side.arc, graph));
            if length > 1.0 {
                return;
            }
            if climbs_start {
                self.arcs.push(side.arc)
            } else {
                self.back.push(side.arc ^ 3)
            }
            *side = label(graph.arcs[side.arc as usize].from);
        }
        self.arcs.reverse();
        self.arcs.extend(&self.back);
        if start.rank == end.rank {
            offer(self.arcs.iter().map(|&arc| Item::arc(arc, graph)), packing);
        } else {
            offer(path(&self.arcs, graph), packing);
        }
    }
}

/// Adds a cycle if it falls clearly short, with a share that makes up for it.
fn offer(items: impl Iterator<Item = Item> + Clone, packing: &mut Packing) {
    let add = |(sum, count), item| (sum + packing.value(item), count + 1.0);
    let (sum, count) = items.clone().fold((0.0, 0.0), add);
    if sum < tuning::MAX_CYCLE_SUM {
        packing.push(items, (1.0 - sum) / count);
    }
}
