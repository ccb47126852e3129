//! The upper bound as clauses, through a reduced decision diagram.
//!
//! Each layer branches on one objective literal (a BDD) or on a group of which at most one is true
//! (an MDD). A node stands for "the layers from here on cost at most b" for a whole interval of b,
//! and a tighter bound reuses the nodes of the earlier ones. The proof defines a node's variable by
//! the top of its interval. Then each clause "node and literal imply child" follows from the two
//! definitions alone, so that neither the bottom of the interval nor the groups need a proof.

use std::{cmp::Reverse, collections::BTreeMap, io};

use foldhash::HashSet;
use maxcert_common::{Cost, Lit};
use maxcert_pb::{Constraint, ConstraintId};

use crate::{Log, Statistics, UNLOGGED, cdcl::Solver, model::Model};

/// Each definition in the proof is as long as the objective, so both it and the nodes are limited.
const MOST_TERMS: usize = 300;
const MOST_NODES: usize = 2000;
/// Keeps the definitions clear of the edge of VeriPB's 64-bit arithmetic.
const MOST_WEIGHT: Cost = 1 << 60;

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
    most: i128,
    /// One for each literal of the layer, and a last one for none of them.
    children: Vec<Target>,
}

/// A node's variable, and the constraint by which its bound implies it.
struct Definition {
    lit: Lit,
    backward: ConstraintId,
}

pub struct Diagram {
    layers: Vec<Vec<(Cost, Lit)>>,
    /// For each layer, the intervals found so far, by their tops.
    known: Vec<BTreeMap<i128, Interval>>,
    nodes: Vec<Node>,
    definitions: Vec<Definition>,
    last_bound: Option<Cost>,
}

impl Diagram {
    /// `None` if the objective is too long or too heavy.
    pub fn new(model: &Model, uses_groups: bool) -> Option<Self> {
        let total: Cost = model.soft().iter().map(|clause| clause.weight).sum();
        if model.soft().len() > MOST_TERMS || total > MOST_WEIGHT {
            return None;
        }
        let terms = model.soft().iter().filter_map(|clause| Some((clause.weight, clause.payer?)));
        let mut terms: Vec<_> = terms.collect();
        terms.sort_by_key(|&(weight, _)| Reverse(weight));
        let binary = model.hard().iter().filter(|clause| uses_groups && clause.lits.len() == 2);
        let exclusive: HashSet<_> = binary.map(|c| (!c.lits[0], !c.lits[1])).collect();
        let mut layers: Vec<Vec<(Cost, Lit)>> = Vec::new();
        for (weight, lit) in terms {
            let excludes = |&(_, other): &_| exclusive.contains(&(lit.min(other), lit.max(other)));
            match layers.iter_mut().find(|layer| layer.iter().all(excludes)) {
                Some(layer) => layer.push((weight, lit)),
                None => layers.push(vec![(weight, lit)]),
            }
        }
        let leaves = |layer: usize| {
            let total = layers[layer..].iter().map(|group| group[0].0 as i128).sum();
            let never = Interval { low: i128::MIN / 2, high: -1, target: Target::False };
            let always = Interval { low: total, high: i128::MAX / 2, target: Target::True };
            [never, always].map(|leaf| (leaf.high, leaf)).into()
        };
        let known = (0..=layers.len()).map(leaves).collect();
        Some(Self { layers, known, nodes: Vec::new(), definitions: Vec::new(), last_bound: None })
    }

    /// Adds clauses that keep the soft clauses' cost within `most`, as `limit` demands, unless that
    /// is done already or takes too many nodes. Returns whether it added any.
    pub fn encode(
        &mut self,
        model: &Model,
        (most, limit): (Cost, ConstraintId),
        solver: &mut Solver,
        log: &mut Log,
        statistics: &mut Statistics,
    ) -> io::Result<bool> {
        if self.last_bound.replace(most) == Some(most) {
            return Ok(false);
        }
        let (known, count) = (self.known.clone(), self.nodes.len());
        let Some(Target::Node(root)) = self.build(0, most as i128).map(|top| top.target) else {
            self.known = known;
            self.nodes.truncate(count);
            return Ok(false);
        };
        for clause in model.soft().iter().filter(|_| count == 0) {
            if let (Some(id), Some(payer)) = (clause.id, clause.payer) {
                solver.add([&clause.lits[..], &[payer]].concat(), id, log)?;
            }
        }
        for index in count..self.nodes.len() {
            self.define(index, solver, log)?;
            match self.layers[self.nodes[index].layer].len() {
                1 => statistics.bdd_nodes += 1,
                _ => statistics.mdd_nodes += 1,
            }
        }
        let Definition { lit, backward } = self.definitions[root];
        add_clause(vec![lit], limit, Some(backward), solver, log)?;
        Ok(true)
    }

    /// Recurs once for each layer, of which there are at most [`MOST_TERMS`].
    fn build(&mut self, layer: usize, most: i128) -> Option<Interval> {
        let above = self.known[layer].range(most..).next();
        if let Some((_, &interval)) = above.filter(|(_, interval)| interval.low <= most) {
            return Some(interval);
        }
        let (mut low, mut high, mut children) = (i128::MIN, i128::MAX, Vec::new());
        for branch in 0..=self.layers[layer].len() {
            let weight = self.layers[layer].get(branch).map_or(0, |term| term.0 as i128);
            let child = self.build(layer + 1, most - weight)?;
            (low, high) = (low.max(child.low + weight), high.min(child.high + weight));
            children.push(child.target);
        }
        let mut target = children[0];
        if children.iter().any(|&child| child != target) {
            target = Target::Node(self.nodes.len());
            self.nodes.push(Node { layer, most: high, children });
        }
        let interval = Interval { low, high, target };
        self.known[layer].insert(high, interval);
        (self.nodes.len() <= MOST_NODES).then_some(interval)
    }

    fn define(&mut self, index: usize, solver: &mut Solver, log: &mut Log) -> io::Result<()> {
        let node = &self.nodes[index];
        let (lit, mut forward, mut backward) = (solver.fresh(), UNLOGGED, UNLOGGED);
        if let Some(proof) = log {
            let terms = self.layers[node.layer..].concat();
            let total: Cost = terms.iter().map(|term| term.0).sum();
            let saved = terms.iter().map(|&(weight, payer)| (weight, !payer)).collect();
            let within = Constraint { terms: saved, degree: total - node.most as Cost };
            let beyond = Constraint { terms, degree: node.most as Cost + 1 };
            forward = proof.red(&within.implied_by(lit), !lit)?;
            backward = proof.red(&beyond.implied_by(!lit), lit)?;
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
            add_clause(clause, forward, child.map(|child| child.backward), solver, log)?;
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
    log: &mut Log,
) -> io::Result<()> {
    let mut id = UNLOGGED;
    if let Some(proof) = log {
        let sum =
            at_least.map(|other| proof.rule("pol").ids(&[at_most, other]).word("+").derives());
        let sum = sum.transpose()?;
        id = proof.rup(&clause, &[sum.unwrap_or(at_most)])?;
        proof.delete(sum.as_slice())?;
    }
    solver.add(clause, id, log)
}
