//! Theorem 4: cuts a refutation below its read-once derivations.
//!
//! A derivation that uses no reused clause is followed by Max-SAT resolution as it stands, once.
//! For the part below, its conclusion is a leaf. A semi-tree-like refutation leaves a tree, and a
//! read-once one leaves nothing.

use anyhow::Result;
use foldhash::HashMap;

use super::{Fetch, note};
use crate::{
    Adaptation,
    classic::refutation::{Kind, NodeId, Refutation},
    classic::writer::{Clause, ProofWriter},
};

pub struct Cut {
    reused_above: Vec<Option<NodeId>>,
}

impl Cut {
    pub fn new(refutation: &Refutation) -> Self {
        Self { reused_above: refutation.reused_above() }
    }

    /// Whether the node is a leaf or has a read-once derivation.
    pub fn is_above(&self, node: NodeId) -> bool {
        self.reused_above[node.index()].is_none()
    }

    /// The conclusions of the read-once steps.
    pub fn steps_above(&self, refutation: &Refutation) -> impl Iterator<Item = NodeId> {
        refutation.nodes().filter(|&node| self.is_above(node) && refutation.pivot(node).is_some())
    }

    /// Writes the derivations of `leaves`, which are above the cut. `None` if it was stopped.
    pub fn derive(
        &self,
        refutation: &Refutation,
        leaves: impl Iterator<Item = NodeId>,
        writer: &mut ProofWriter,
        fetch: &mut Fetch,
        notes: &mut Vec<Adaptation>,
    ) -> Result<Option<HashMap<NodeId, Clause>>> {
        let mut is_needed = vec![false; refutation.graph.node_count()];
        leaves.for_each(|leaf| is_needed[leaf.index()] = true);
        for node in refutation.nodes().rev() {
            for premise in refutation.premises(node).into_iter().flatten() {
                is_needed[premise.index()] |= is_needed[node.index()];
            }
        }
        let mut derived = HashMap::default();
        for node in refutation.nodes().filter(|node| is_needed[node.index()]) {
            let clause = match refutation.graph[node].kind {
                _ if writer.control().is_stopped() => None,
                Kind::Soft(number) => fetch(writer, number)?,
                Kind::Hard(id) => writer.hard(id)?,
                Kind::Resolvent(pivot) => {
                    if refutation.is_reused(node) {
                        note(notes, || Adaptation::Cut { clause: refutation.lits(node).to_vec() });
                    }
                    let premises = refutation.premises(node).expect("a resolvent has premises");
                    let resolvent =
                        writer.msres(&derived[&premises[0]], &derived[&premises[1]], pivot)?;
                    let spent = premises.iter().filter(|&&premise| !refutation.is_hard(premise));
                    spent.for_each(|premise| _ = derived.remove(premise));
                    Some(resolvent)
                }
            };
            let Some(clause) = clause else { return Ok(None) };
            derived.insert(node, clause);
        }
        Ok(Some(derived))
    }
}
