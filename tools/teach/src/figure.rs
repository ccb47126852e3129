//! The graphs that are drawn: clauses, and between them a small box for each step.

use std::collections::BTreeSet;

use crate::{Subject, kind::Kind, notation::counted};

#[derive(Clone)]
pub struct Node {
    pub label: String,
    pub kind: Kind,
    /// The moment of its round at which it appears.
    pub born: usize,
    /// The moments at which it is a premise.
    pub uses: Vec<usize>,
}

impl Node {
    pub fn new(label: String, kind: Kind) -> Self {
        Self { label, kind, born: 0, uses: Vec::new() }
    }
}

#[derive(Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    pub edges: Vec<[usize; 2]>,
}

impl Graph {
    /// Returns the node's index.
    pub fn add(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// The same without the compensation clauses that no step uses, if it has any.
    pub fn without_unused(&self) -> Option<Self> {
        let mut graph = Self::default();
        let is_kept = |node: &Node| node.kind != Kind::Compensation || !node.uses.is_empty();
        let indices: Vec<_> =
            self.nodes.iter().map(|node| is_kept(node).then(|| graph.add(node.clone()))).collect();
        let edges =
            self.edges.iter().filter_map(|&[from, to]| Some([indices[from]?, indices[to]?]));
        graph.edges = edges.collect();
        (graph.nodes.len() < self.nodes.len()).then_some(graph)
    }

    /// The kinds of clause that a legend has to explain.
    pub fn kinds(&self) -> BTreeSet<Kind> {
        self.nodes.iter().map(|node| node.kind).filter(|&kind| kind != Kind::Rule).collect()
    }
}

pub struct Figure {
    pub subject: Subject,
    pub caption: String,
    pub graph: Graph,
}

impl Figure {
    /// See [`Graph::without_unused`]. The caption says what is missing.
    pub fn without_unused(&self) -> Option<Self> {
        let graph = self.graph.without_unused()?;
        let hidden = (self.graph.nodes.len() - graph.nodes.len()) as u64;
        let caption =
            format!("{}, without {}", self.caption, counted(hidden, "unused compensation clause"));
        Some(Self { subject: self.subject, caption, graph })
    }
}
