//! The bound of a packing in integers, and its proof.

use std::io;

use foldhash::HashMap;
use maxcert_common::Cost;
use maxcert_engine::{ConstraintId, expression::Expression, log::Log};

use super::{
    graph::Graph,
    packing::{Item, Packing},
};
use crate::{lower_bound::Derived, tuning};

/// The doubled cost at a node, as a linear function of the columns: one for each variable, and then
/// one for each edge. An edge with an assigned end has become a cost on its other end.
pub struct Contracted {
    pub costs: Vec<i128>,
    pub constant: i128,
}

/// The arc of an edge that starts at a true literal, if the edge has an assigned end.
fn anchored_arc(graph: &Graph, edge: usize, values: &[i8]) -> Option<u32> {
    let first = 4 * edge as u32;
    match graph.edges[edge].ends.map(|lit| values[lit.index()]) {
        [0, 0] => None,
        [0, value] => Some(first + 2 + u32::from(value < 0)),
        [value, _] => Some(first + u32::from(value < 0)),
    }
}

impl Contracted {
    pub fn new(graph: &Graph, values: &[i8]) -> Self {
        let (mut costs, mut constant) = (graph.biases.clone(), graph.constant);
        for (index, edge) in graph.edges.iter().enumerate() {
            let arc = anchored_arc(graph, index, values);
            costs.push(if arc.is_none() { edge.weight } else { 0 });
            // The edge is frustrated exactly if the target of that arc is false.
            if let Some(to) = arc.map(|arc| graph.arcs[arc as usize].to as usize) {
                costs[to / 2] += if to & 1 == 1 { edge.weight } else { -edge.weight };
                constant += if to & 1 == 1 { 0 } else { edge.weight };
            }
        }
        for var in (1..graph.biases.len()).filter(|var| values[2 * var] != 0) {
            let cost = std::mem::take(&mut costs[var]);
            constant += if values[2 * var] > 0 { cost } else { 0 };
        }
        Self { costs, constant }
    }
}

/// The constraints derived for closed cycles.
pub type Lemmas = HashMap<Box<[Item]>, ConstraintId>;

/// A packing with integer shares, in a doubled cost that is multiplied by `scale`.
#[derive(Default)]
pub struct Rounded {
    pub shares: Vec<i128>,
    scale: i128,
    bound: i128,
}

impl Rounded {
    /// The bound is the dual value of the shares: their sum, less what they take from a column beyond
    /// its cost. That holds for any shares that are not negative.
    pub fn new(node: &Contracted, packing: &Packing, shares: &[f32], unit: f64) -> Self {
        let scale = (tuning::RESOLUTION / unit).ceil() as i128;
        // Any share is sound. The cap keeps the sums in range whatever floating point did.
        let round = |&share: &f32| (f64::from(share) * unit * scale as f64 + 0.5).min(1e28) as u128;
        let shares: Vec<_> = shares.iter().map(|share| round(share) as i128).collect();
        let mut slack: Vec<_> = node.costs.iter().map(|cost| cost * scale).collect();
        let mut bound = node.constant * scale;
        for (cycle, &share) in packing.cycles.iter().zip(&shares) {
            bound += share;
            for item in &packing.items[cycle.items.clone()] {
                slack[item.column()] += if item.is_negated() { share } else { -share };
                bound -= if item.is_negated() { share } else { 0 };
            }
        }
        Self { shares, scale, bound: bound + slack.iter().map(|&slack| slack.min(0)).sum::<i128>() }
    }

    pub fn lower(&self) -> Cost {
        (self.bound.max(0) as Cost).div_ceil(2 * self.scale as Cost)
    }

    /// The constraints whose sum is the bound: each closed cycle times its share, each implication
    /// times the shares of the paths through it, and the link from the graph to the objective.
    pub fn justify(
        &self,
        graph: &Graph,
        packing: &Packing,
        values: &[i8],
        lemmas: &mut Lemmas,
        log: &mut dyn Log,
    ) -> io::Result<Derived> {
        if lemmas.len() > tuning::MAX_CYCLE_LEMMAS {
            let mut ids: Vec<_> = lemmas.drain().map(|(_, id)| id).collect();
            ids.sort_unstable();
            log.delete(&ids)?;
        }
        let mut sum = Expression::default();
        // A path is just the sum of its implications, so these are added up edge by edge.
        let mut flows = vec![0; graph.arcs.len()];
        for (cycle, &share) in packing.cycles.iter().zip(&self.shares).filter(|pair| *pair.1 > 0) {
            let items = &packing.items[cycle.items.clone()];
            let arcs = items.iter().filter_map(|item| item.as_arc(graph));
            if items[0].as_arc(graph).is_none() {
                arcs.for_each(|arc| flows[arc as usize] += share);
            } else if let Some(&id) = lemmas.get(items) {
                sum.push(id).summand(share as Cost);
            } else {
                let id = derive_cycle(graph, arcs, log)?;
                lemmas.insert(items.into(), id);
                sum.push(id).summand(share as Cost);
            }
        }
        // An edge with an assigned end counts with all its weight, as in `Contracted`. An arc and its
        // contrapositive are the same clause.
        for (index, edge) in graph.edges.iter().enumerate() {
            if let Some(arc) = anchored_arc(graph, index, values)
                && values[graph.arcs[arc as usize].to as usize] <= 0
            {
                flows[arc as usize] += edge.weight * self.scale;
            }
            for arc in [4 * index, 4 * index + 1] {
                let flow = flows[arc] + flows[arc ^ 3];
                if flow > 0 {
                    sum.push(graph.implication(arc as u32)).summand(flow as Cost);
                }
            }
        }
        if let Some(link) = graph.link {
            sum.push(link).summand(self.scale as Cost);
        }
        Ok(Derived { sum, scale: 2 * self.scale as Cost, temporary: Vec::new() })
    }
}

/// Derives that an edge of a closed cycle is frustrated: if none is, its first literal implies its
/// negation, and the other way round.
fn derive_cycle(
    graph: &Graph,
    arcs: impl Iterator<Item = u32> + Clone,
    log: &mut dyn Log,
) -> io::Result<ConstraintId> {
    let mut paths = Expression::default();
    for flip in [0, 1] {
        for (position, arc) in arcs.clone().enumerate() {
            let id = graph.implication(arc ^ flip);
            if position > 0 {
                paths.plus(id)
            } else {
                paths.push(id)
            };
        }
        paths.saturate();
    }
    log.derive(paths.join().saturate())
}
