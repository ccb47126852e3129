//! A fractional packing of cycles, improved one cycle at a time.
//!
//! The linear program minimises c·x over 0 ≤ x ≤ 1, with a *column* for each variable and each edge.
//! Each cycle is a row, whose *items* are columns or their complements and must sum to at least 1.
//! A cycle's *share* is its dual multiplier.
//!
//! The method is proximal. x is kept near a *centre*: it is the centre less the reduced cost,
//! clamped to its range. A share rises while its row is violated, and the centre follows x.

use std::ops::Range;

use super::graph::Graph;
use crate::tuning;

/// A literal or an arc in a cycle: its column, then two bits for the arc, then one for negation.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Item(u32);

impl Item {
    pub fn literal(index: u32) -> Self {
        Self((index >> 1) << 3 | index & 1)
    }

    pub fn arc(arc: u32, graph: &Graph) -> Self {
        Self((4 * graph.biases.len() as u32 + arc) << 1)
    }

    /// The number of the arc that it is, if it is one.
    pub fn as_arc(self, graph: &Graph) -> Option<u32> {
        (self.0 >> 1).checked_sub(4 * graph.biases.len() as u32)
    }

    pub fn column(self) -> usize {
        self.0 as usize >> 3
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// `value`, negated if the item is.
    #[inline]
    pub fn signed(self, value: f32) -> f32 {
        f32::from_bits(value.to_bits() ^ self.0 << 31)
    }
}

/// Arcs that lead from a literal to its negation; or a path of arcs from a to b, between the items
/// ¬a and b, which is a cycle through the assigned part of the graph.
#[derive(Clone)]
pub struct Cycle {
    pub items: Range<usize>,
    pub share: f32,
}

#[derive(Clone, Default)]
pub struct Packing {
    pub items: Vec<Item>,
    pub cycles: Vec<Cycle>,
    /// For each column, the value that it is kept near, less one half.
    pub centres: Vec<f32>,
    /// For each column, its centre less its reduced cost. Its value is ½ plus this, clamped to ±½.
    pub unclamped: Vec<f32>,
}

#[inline]
fn clamp(value: f32) -> f32 {
    value.clamp(-0.5, 0.5)
}

impl Packing {
    #[inline]
    pub fn value(&self, item: Item) -> f32 {
        0.5 + clamp(item.signed(self.unclamped[item.column()]))
    }

    /// Takes the cycles of `parent` that have a share, cut down to the free variables.
    pub fn inherit(parent: &Self, graph: &Graph, values: &[i8], costs: &[f32]) -> Self {
        let mut packing = Self {
            items: Vec::with_capacity(2 * parent.items.len()),
            cycles: Vec::with_capacity(2 * parent.cycles.len()),
            centres: parent.centres.clone(),
            unclamped: parent
                .centres
                .iter()
                .zip(costs)
                .map(|(centre, cost)| centre - cost)
                .collect(),
        };
        let value = |lit: u32| values[lit as usize];
        let mut arcs = Vec::new();
        for cycle in parent.cycles.iter().filter(|cycle| cycle.share > 0.0) {
            let items = &parent.items[cycle.items.clone()];
            arcs.clear();
            arcs.extend(items.iter().filter_map(|item| item.as_arc(graph)));
            let ends = |arc: u32| graph.arcs[arc as usize];
            // A cycle with no assigned variable stays as it is.
            let assigned = arcs.iter().position(|&arc| value(ends(arc).from) != 0);
            if assigned.is_none() && value(ends(arcs[arcs.len() - 1]).to) == 0 {
                packing.push(items.iter().copied(), cycle.share);
                continue;
            }
            if let Some(start) = assigned.filter(|_| arcs.len() == items.len()) {
                // Cut the cycle at an assigned variable. It runs from l to ¬l, so the arcs that move to
                // its end are negated. All are negated again if it would start at a false literal.
                let flip = u32::from(value(ends(arcs[start]).from) < 0);
                (0..).zip(&mut arcs).for_each(|(at, arc)| *arc ^= flip ^ u32::from(at < start));
                arcs.rotate_left(start);
            }
            // What is left is the run of open variables just before the first false literal.
            if value(ends(arcs[0]).from) < 0 {
                continue;
            }
            let end = arcs.iter().position(|&arc| value(ends(arc).to) < 0).unwrap_or(arcs.len());
            let is_free = |&&arc: &&u32| value(ends(arc).from) == 0 && value(ends(arc).to) == 0;
            let free = arcs[..end].iter().rev().take_while(is_free).count();
            if free > 0 {
                packing.push(path(&arcs[end - free..end], graph), cycle.share);
            }
        }
        packing
    }

    pub fn push(&mut self, items: impl Iterator<Item = Item>, share: f32) {
        let start = self.items.len();
        self.items.extend(items);
        self.items[start..]
            .iter()
            .for_each(|item| self.unclamped[item.column()] += item.signed(share));
        self.cycles.push(Cycle { items: start..self.items.len(), share });
    }

    /// Drops the cycles without a share.
    pub fn tidy(&mut self) {
        self.cycles.retain(|cycle| cycle.share > 0.0);
    }

    /// Moves each share towards where its cycle's items sum to 1, but not below 0. Then moves each
    /// centre towards its column's value.
    pub fn sweep(&mut self) {
        for cycle in &mut self.cycles {
            let items = &self.items[cycle.items.clone()];
            let clamped =
                items.iter().map(|item| clamp(item.signed(self.unclamped[item.column()])));
            let change =
                ((1.0 - clamped.sum::<f32>()) / items.len() as f32 - 0.5) * tuning::OVERSHOOT;
            let change = change.max(-cycle.share);
            cycle.share += change;
            items.iter().for_each(|item| self.unclamped[item.column()] += item.signed(change));
        }
        for (value, centre) in self.unclamped.iter_mut().zip(&mut self.centres) {
            let shift = (clamp(*value) - *centre) * tuning::CENTRE_STEP;
            *centre += shift;
            *value += shift;
        }
    }

    /// Improves the dual value by coordinate ascent, writes those shares to `shares`, and returns the
    /// value without the constant of the costs.
    ///
    /// The dual value is each share times its row's right-hand side, plus all negative reduced costs.
    /// The right-hand side is 1, less 1 for each negated item. `slack` has the reduced costs.
    pub fn polish(&self, shares: &mut Vec<f32>) -> f64 {
        let mut slack: Vec<_> = self
            .centres
            .iter()
            .zip(&self.unclamped)
            .map(|(centre, value)| centre - value)
            .collect();
        shares.clear();
        shares.extend(self.cycles.iter().map(|cycle| cycle.share));
        let mut bound = 0.0;
        for _ in 0..tuning::POLISH_PASSES {
            bound = 0.0;
            for (cycle, share) in self.cycles.iter().zip(shares.iter_mut()) {
                let items = &self.items[cycle.items.clone()];
                let (mut least, mut second, mut negated) = (f32::MAX, f32::MAX, 0);
                for item in items {
                    let slack = item.signed(slack[item.column()]);
                    let larger = if slack > least { slack } else { least };
                    second = if larger < second { larger } else { second };
                    least = if slack < least { slack } else { least };
                    negated += i32::from(item.is_negated());
                }
                // As this share grows, the value rises until the least reduced cost of its items is
                // used up, and falls from the second least on. The step goes midway between them.
                let change = (0.5 * (least + second)).max(-*share);
                *share += change;
                items.iter().for_each(|item| slack[item.column()] -= item.signed(change));
                bound += f64::from(*share) * f64::from(1 - negated);
            }
        }
        bound + slack.iter().map(|slack| f64::from(slack.min(0.0))).sum::<f64>()
    }
}

/// The items of the path along `arcs`, of which there is at least one.
pub fn path<'g>(arcs: &'g [u32], graph: &'g Graph) -> impl Iterator<Item = Item> + Clone + 'g {
    let first = Item::literal(graph.arcs[arcs[0] as usize].from ^ 1);
    let last = Item::literal(graph.arcs[arcs[arcs.len() - 1] as usize].to);
    [first].into_iter().chain(arcs.iter().map(|&arc| Item::arc(arc, graph))).chain([last])
}
