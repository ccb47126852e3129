//! The upper bound as clauses, through a reduced decision diagram.
//!
//! Each layer branches on one objective literal (a BDD) or on a group of which at most one is true
//! (an MDD). A node stands for "the layers from here on cost at most b" for a whole interval of b,
//! and a tighter bound reuses the nodes of the earlier ones. The proof defines a node's variable by
//! the top of its interval. Then each clause "node and literal imply child" follows from the two
//! definitions alone, so that neither the bottom of the interval nor the groups need a proof.

use std::{cmp::Reverse, collections::BTreeMap, io};

use foldhash::HashMap;
use maxcert_common::{Cost, Lit};
use maxcert_engine::{
    ConstraintId, at_most_one::ExclusionGraph, expression::Expression, objective::Term,
};

use crate::{Statistics, UNLOGGED, cdcl::Solver, clauses::Clauses, tuning};

#[derive(Clone, Copy, PartialEq)]
enum Target {
    False,
    True,
    Node(usize),
}

/// What stands for every bound from `low` to `high` in a layer.
#[derive(Clone, Copy)]
struct Interval {
    low: i128,
    high: i128,
    target: Target,
}

struct Node {
    layer: usize,
    /// The top of its interval.
    bound: i128,
    /// One for each literal of the layer, and a last one for none of them.
    children: Vec<Target>,
}

/// A node's variable, and the constraint by which its bound implies it.
struct Definition {
    lit: Lit,
    backward: ConstraintId,
}

pub struct Diagram {
    /// Each is an at-most-one group of the objective, its heaviest term first.
    layers: Vec<Vec<Term>>,
    /// For each layer, the intervals found so far, by their tops.
    known: Vec<BTreeMap<i128, Interval>>,
    nodes: Vec<Node>,
    definitions: Vec<Definition>,
    last_bound: Option<Cost>,
}

impl Diagram {
    /// `None` if the objective is too long or too heavy.
    pub fn new(clauses: &Clauses, uses_groups: bool) -> Option<Self> {
        if clauses.soft().len() > tuning::MAX_DIAGRAM_TERMS
            || clauses.soft_weight() > tuning::MAX_DIAGRAM_WEIGHT
        {
            return None;
        }
        let terms = clauses.soft().iter().filter_map(|c| Some((c.relaxation?, c.weight)));
        let weights: HashMap<_, _> = terms.clone().collect();
        let mut heavy_first: Vec<_> = terms.map(|(lit, _)| lit).collect();
        heavy_first.sort_by_key(|lit| Reverse(weights[lit]));
        let binary = clauses.hard().iter().filter(|clause| uses_groups && clause.lits.len() == 2);
        let edges = binary.map(|clause| (!clause.lits[0], !clause.lits[1], ()));
        let graph = ExclusionGraph::new(edges.filter(|edge| weights.contains_key(&edge.0)));
        let weighted = |group: &Vec<Lit>| group.iter().map(|&lit| (weights[&lit], lit)).collect();
        let layers: Vec<Vec<Term>> =
            graph.partition(&heavy_first, 0).iter().map(weighted).collect();
        // A negative bound always fails. One that covers the heaviest term of each remaining layer
        // always holds.
        let leaves = |layer: usize| {
            let total = layers[layer..].iter().map(|group| group[0].0 as i128).sum();
            let never = Interval { low: i128::MIN / 2, high: -1, target: Target::False };
            let always = Interval { low: total, high: i128::MAX / 2, target: Target::True };
            [never, always].map(|leaf| (leaf.high, leaf)).into()
        };
        let known = (0..=layers.len()).map(leaves).collect();
        Some(Self { layers, known, nodes: Vec::new(), definitions: Vec::new(), last_bound: None })
    }

    /// Adds clauses that keep the cost below `upper`, as the constraint `improving` does, unless that
    /// is done already or takes too many nodes. Returns whether it added any.
    pub fn encode(
        &mut self,
        clauses: &Clauses,
        (upper, improving): (Cost, ConstraintId),
        solver: &mut Solver,
        statistics: &mut Statistics,
    ) -> io::Result<bool> {
        let bound = upper - 1 - clauses.constant;
        if self.last_bound.replace(bound) == Some(bound) {
            return Ok(false);
        }
        let (known, count) = (self.known.clone(), self.nodes.len());
        let Some(Target::Node(root)) = self.build(0, bound as i128).map(|top| top.target) else {
            self.known = known;
            self.nodes.truncate(count);
            return Ok(false);
        };
        // The diagram is over the relaxation literals, so the solver now needs the relaxed clauses.
        for clause in clauses.soft().iter().filter(|_| count == 0) {
            if let (Some(id), Some(relaxation)) = (clause.id, clause.relaxation) {
                solver.add([&clause.lits[..], &[relaxation]].concat(), id)?;
            }
        }
        for index in count..self.nodes.len() {
            self.define(index, solver)?;
            match self.layers[self.nodes[index].layer].len() {
                1 => statistics.bdd_nodes += 1,
                _ => statistics.mdd_nodes += 1,
            }
        }
        let Definition { lit, backward } = self.definitions[root];
        add_clause(vec![lit], improving, Some(backward), solver)?;
        Ok(true)
    }

    /// The interval for "the layers from `layer` on cost at most `bound`"; `None` if that takes too
    /// many nodes. It recurs once for each layer, of which there are few.
    fn build(&mut self, layer: usize, bound: i128) -> Option<Interval> {
        let above = self.known[layer].range(bound..).next();
        if let Some((_, &interval)) = above.filter(|(_, interval)| interval.low <= bound) {
            return Some(interval);
        }
        // All bounds that lead to the same children share the node.
        let (mut low, mut high, mut children) = (i128::MIN, i128::MAX, Vec::new());
        for branch in 0..=self.layers[layer].len() {
            let weight = self.layers[layer].get(branch).map_or(0, |term| term.0 as i128);
            let child = self.build(layer + 1, bound - weight)?;
            (low, high) = (low.max(child.low + weight), high.min(child.high + weight));
            children.push(child.target);
        }
        let mut target = children[0];
        if children.iter().any(|&child| child != target) {
            target = Target::Node(self.nodes.len());
            self.nodes.push(Node { layer, bound: high, children });
        }
        let interval = Interval { low, high, target };
        self.known[layer].insert(high, interval);
        (self.nodes.len() <= tuning::MAX_DIAGRAM_NODES).then_some(interval)
    }

    /// Gives a node its variable, which says that the layers from its own on stay within its bound, and a
    /// clause for each branch. Its children are defined already.
    fn define(&mut self, index: usize, solver: &mut Solver) -> io::Result<()> {
        let node = &self.nodes[index];
        let (lit, mut forward, mut backward) = (solver.fresh(), UNLOGGED, UNLOGGED);
        if let Some(log) = &mut solver.log {
            let terms = self.layers[node.layer..].iter().flatten();
            let saved: Vec<_> = terms.map(|&(weight, relaxation)| (weight, !relaxation)).collect();
            let total: Cost = saved.iter().map(|term| term.0).sum();
            let halves = log.threshold(lit, &saved, total - node.bound as Cost)?;
            (forward, backward) = (halves.reached, halves.missed);
        }
        for (branch, &child) in node.children.iter().enumerate() {
            let child = match child {
                Target::True => continue,
                Target::False => None,
                Target::Node(child) => Some(&self.definitions[child]),
            };
            let mut clause = vec![!lit];
            clause.extend(self.layers[node.layer].get(branch).map(|term| !term.1));
            clause.extend(child.map(|child| child.lit));
            add_clause(clause, forward, child.map(|child| child.backward), solver)?;
        }
        self.definitions.push(Definition { lit, backward });
        Ok(())
    }
}

/// Adds a clause whose negation violates `at_most`, or its sum with `at_least`.
fn add_clause(
    clause: Vec<Lit>,
    at_most: ConstraintId,
    at_least: Option<ConstraintId>,
    solver: &mut Solver,
) -> io::Result<()> {
    let mut id = UNLOGGED;
    if let Some(log) = &mut solver.log {
        let sum = at_least.map(|other| log.derive(Expression::default().push(at_most).plus(other)));
        let sum = sum.transpose()?;
        id = log.rup(&clause, &[sum.unwrap_or(at_most)])?;
        log.delete(sum.as_slice())?;
    }
    solver.add(clause, id)
}
