//! A resolution refutation as a DAG.
//!
//! A clause derived from hard clauses alone is hard and can be used at will. So it is a leaf here,
//! and its derivation stays in the trace, where it is shared and never unfolded.

mod class;

use maxcert_common::Lit;
use maxcert_oracle::{Chain, ClauseId, Trace};
use petgraph::{
    Direction,
    graph::{DiGraph, NodeIndex},
    visit::{Dfs, Reversed, Walker},
};

use super::tuning;

pub type NodeId = NodeIndex;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A soft clause, by its position: in the pool, or for a given refutation, in the formula.
    Soft(usize),
    Hard(ClauseId),
    /// The first premise has this literal, and the second its negation.
    Resolvent(Lit),
}

#[derive(Clone, Debug)]
pub struct Vertex {
    /// In ascending order.
    pub lits: Vec<Lit>,
    pub kind: Kind,
}

/// Arcs lead from premises to conclusions, and premises have the smaller ids.
#[derive(Clone)]
pub struct Refutation {
    pub graph: DiGraph<Vertex, ()>,
    trace: Trace,
    /// The literals of all clauses together.
    literals: usize,
}

impl Refutation {
    pub fn new(trace: &Trace) -> Self {
        Self { graph: DiGraph::new(), trace: trace.clone(), literals: 0 }
    }

    /// An empty refutation over the same trace.
    pub fn fresh(&self) -> Self {
        Self::new(&self.trace)
    }

    pub fn leaf(&mut self, lits: &[Lit], kind: Kind) -> NodeId {
        self.add(Vertex { lits: as_set(lits), kind }, None)
    }

    fn add(&mut self, vertex: Vertex, premises: Option<[NodeId; 2]>) -> NodeId {
        self.literals += vertex.lits.len();
        let node = self.graph.add_node(vertex);
        // petgraph lists the newest arc first.
        for premise in premises.into_iter().flatten().rev() {
            self.graph.add_edge(premise, node, ());
        }
        node
    }

    /// Resolves `one`, which has `pivot`, with `other`, which has its negation.
    pub fn resolve(&mut self, one: NodeId, other: NodeId, pivot: Lit) -> NodeId {
        let lits = resolvent(self.lits(one), self.lits(other), pivot);
        match (self.graph[one].kind, self.graph[other].kind) {
            (Kind::Hard(first), Kind::Hard(second)) => {
                let kind = Kind::Hard(self.trace.lemma(&lits, &[first, second]));
                self.add(Vertex { lits, kind }, None)
            }
            _ => self.add(Vertex { lits, kind: Kind::Resolvent(pivot) }, Some([one, other])),
        }
    }

    /// Resolving a clause of n literals away takes n² of them. A refutation that is too large can still be
    /// classified, but not adapted.
    pub fn is_too_large(&self) -> bool {
        self.literals > tuning::MAX_REFUTATION_LITERALS
    }

    /// Carries out a chain over `premises`. Once the refutation is too large, only the last clause of
    /// a chain gets its literals.
    pub fn chain(&mut self, chain: &Chain, premises: &[NodeId]) -> NodeId {
        let mut last = premises[chain.conflict];
        for (count, &(position, pivot)) in (1..).zip(&chain.steps) {
            let pair = [premises[position], last];
            if !self.is_too_large() {
                last = self.resolve(pair[0], pair[1], pivot);
                continue;
            }
            let lits = if count == chain.steps.len() { as_set(&chain.lits) } else { Vec::new() };
            last = match pair.map(|premise| self.graph[premise].kind) {
                [kind @ Kind::Hard(_), Kind::Hard(_)] => self.add(Vertex { lits, kind }, None),
                _ => self.add(Vertex { lits, kind: Kind::Resolvent(pivot) }, Some(pair)),
            };
        }
        last
    }

    /// Only what `root` rests on, so that `root` is the last node.
    pub fn pruned(mut self, root: NodeId) -> Self {
        let mut is_needed = vec![false; self.graph.node_count()];
        let upward = Reversed(&self.graph);
        Dfs::new(upward, root).iter(upward).for_each(|node| is_needed[node.index()] = true);
        let (mut pruned, mut places) = (self.fresh(), vec![root; is_needed.len()]);
        for node in self.nodes().filter(|node| is_needed[node.index()]) {
            let premises =
                self.premises(node).map(|pair| pair.map(|premise| places[premise.index()]));
            let vertex = Vertex {
                lits: std::mem::take(&mut self.graph[node].lits),
                kind: self.graph[node].kind,
            };
            places[node.index()] = pruned.add(vertex, premises);
        }
        // The literals that were left out do not come back.
        if self.is_too_large() {
            pruned.literals = self.literals;
        }
        pruned
    }

    /// Premises come before their conclusions.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = NodeId> + Clone + use<> {
        (0..self.graph.node_count()).map(NodeId::new)
    }

    /// The last clause. It is empty, unless the refutation is of one case only.
    pub fn root(&self) -> NodeId {
        NodeId::new(self.graph.node_count() - 1)
    }

    pub fn lits(&self, node: NodeId) -> &[Lit] {
        &self.graph[node].lits
    }

    pub fn has(&self, node: NodeId, lit: Lit) -> bool {
        self.lits(node).binary_search(&lit).is_ok()
    }

    pub fn pivot(&self, node: NodeId) -> Option<Lit> {
        if let Kind::Resolvent(pivot) = self.graph[node].kind { Some(pivot) } else { None }
    }

    pub fn premises(&self, node: NodeId) -> Option<[NodeId; 2]> {
        let mut premises = self.graph.neighbors_directed(node, Direction::Incoming);
        Some([premises.next()?, premises.next()?])
    }

    /// The pivot and the premises of the step that gives `node`.
    pub fn step(&self, node: NodeId) -> Option<(Lit, [NodeId; 2])> {
        self.pivot(node).zip(self.premises(node))
    }

    /// The conclusions of the steps that use the clause.
    pub fn uses(&self, node: NodeId) -> impl Iterator<Item = NodeId> + Clone {
        self.graph.neighbors(node)
    }

    /// The literal of `premise` on which `step` resolves.
    pub fn resolved_lit(&self, premise: NodeId, step: NodeId) -> Option<Lit> {
        let pivot = self.pivot(step)?;
        Some(if self.premises(step)?[0] == premise { pivot } else { !pivot })
    }

    pub fn is_hard(&self, node: NodeId) -> bool {
        matches!(self.graph[node].kind, Kind::Hard(_))
    }

    /// Whether a soft clause is used more than once. Using a hard one again costs nothing.
    pub fn is_reused(&self, node: NodeId) -> bool {
        !self.is_hard(node) && self.uses(node).nth(1).is_some()
    }

    /// For each node, a reused clause that its derivation uses.
    pub fn reused_above(&self) -> Vec<Option<NodeId>> {
        let mut above = Vec::with_capacity(self.graph.node_count());
        for node in self.nodes() {
            let find = |premise: NodeId| {
                self.is_reused(premise).then_some(premise).or(above[premise.index()])
            };
            above.push(self.premises(node).into_iter().flatten().find_map(find));
        }
        above
    }

    pub fn soft_leaves(&self) -> impl Iterator<Item = usize> {
        let number = |vertex: &Vertex| {
            if let Kind::Soft(number) = vertex.kind { Some(number) } else { None }
        };
        self.graph.node_weights().filter_map(number)
    }

    pub fn hard_leaves(&self) -> impl Iterator<Item = ClauseId> {
        let id = |vertex: &Vertex| if let Kind::Hard(id) = vertex.kind { Some(id) } else { None };
        self.graph.node_weights().filter_map(id)
    }

    /// The steps with a soft premise.
    pub fn steps(&self) -> usize {
        self.graph.edge_count() / 2
    }

    /// How many compensation clauses the step that gives `node` has.
    pub fn compensations(&self, node: NodeId) -> usize {
        let soft =
            self.premises(node).into_iter().flatten().filter(|&premise| !self.is_hard(premise));
        soft.map(|premise| self.lits(node).len() + 1 - self.lits(premise).len()).sum()
    }
}

pub fn as_set(lits: &[Lit]) -> Vec<Lit> {
    let mut set = lits.to_vec();
    set.sort_unstable();
    set.dedup();
    set
}

/// The resolvent of two clauses in ascending order, in ascending order.
pub fn resolvent(one: &[Lit], other: &[Lit], pivot: Lit) -> Vec<Lit> {
    let mut lits = [one, other].concat();
    // The stable sort finds the two runs and merges them.
    lits.sort();
    lits.dedup();
    lits.retain(|lit| lit.var() != pivot.var());
    lits
}
