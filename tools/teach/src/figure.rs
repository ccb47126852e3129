//! The graphs that are drawn: clauses, and between them a small box for each step.

use std::collections::BTreeSet;

use crate::{Subject, kind::Kind};

pub struct Node {
    pub label: String,
    pub kind: Kind,
    /// The moment of its round at which it appears.
    pub came: usize,
    /// The moments at which it is a premise.
    pub uses: Vec<usize>,
}

impl Node {
    pub fn new(label: String, kind: Kind) -> Self {
        Self { label, kind, came: 0, uses: Vec::new() }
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
