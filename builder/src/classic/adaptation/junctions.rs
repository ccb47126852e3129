//! Lemma 2 and Theorem 2: a leaf that a regular tree uses k times is split k - 1 times.
//!
//! The branches from a reused leaf C first all meet in a step on some x that C does not have. C is
//! split on x, each half goes to the branches on its side, and that step removes x again.

use anyhow::Result;
use foldhash::HashMap;
use maxcert_common::{Lit, Weight};

use super::{
    note,
    unfolding::{Item, Tree},
};
use crate::{
    Adaptation,
    classic::refutation::NodeId,
    classic::writer::{Clause, ProofWriter},
};

/// The step in which the branches from two neighbouring uses of a leaf meet.
#[derive(Clone, Copy)]
struct Junction {
    depth: usize,
    /// The literal on the side of the earlier use.
    lit: Lit,
}

/// For each leaf, the junctions between its uses, from the last pair to the first.
fn junctions(tree: &Tree) -> HashMap<NodeId, Vec<Junction>> {
    let mut junctions: HashMap<_, Vec<_>> = HashMap::default();
    let mut later_use = HashMap::default();
    // The steps above the current item, the root first: position, pivot, and subtrees to come.
    let mut branch: Vec<(usize, Lit, u8)> = Vec::new();
    for (position, &item) in tree.items.iter().enumerate().rev() {
        while branch.pop_if(|(_, _, to_come)| *to_come == 0).is_some() {}
        branch.last_mut().into_iter().for_each(|(_, _, to_come)| *to_come -= 1);
        match item {
            Item::Step(pivot) => branch.push((position, pivot, 2)),
            Item::Leaf(node) => {
                if let Some(later) = later_use.insert(node, position) {
                    let depth = branch.partition_point(|&(step, ..)| step > later) - 1;
                    let junction = Junction { depth, lit: branch[depth].1 };
                    junctions.entry(node).or_default().push(junction);
                }
            }
        }
    }
    junctions
}

/// Writes the tree, with each split just before it is needed. `None` if it was stopped.
pub fn split_and_resolve(
    tree: &Tree,
    leaves: HashMap<NodeId, Clause>,
    writer: &mut ProofWriter,
    notes: &mut Vec<Adaptation>,
) -> Result<Option<Clause>> {
    let junctions = junctions(tree);
    // The parts of each leaf that are yet to be used, the next one last, with the junctions inside it.
    let whole = |(node, clause)| {
        (node, vec![(clause, junctions.get(&node).map_or(&[][..], Vec::as_slice))])
    };
    let mut parts: HashMap<_, _> = leaves.into_iter().map(whole).collect();
    let mut stack = Vec::new();
    for &item in &tree.items {
        let clause = match item {
            _ if writer.control().is_stopped() => return Ok(None),
            Item::Step(pivot) => {
                let (second, first) = (stack.pop(), stack.pop());
                let (first, second) = first.zip(second).expect("a step follows its premises");
                writer.msres(&first, &second, pivot)?
            }
            Item::Leaf(node) => {
                let parts = parts.get_mut(&node).expect("every leaf was derived");
                let (mut clause, mut inside) = parts.pop().expect("there is a part for each use");
                if clause.weight == Weight::Hard {
                    parts.push((clause.clone(), &[]));
                    inside = &[];
                }
                // The junction nearest to the root parts the uses first. The half for the later uses
                // is put back, and the other is split on until it serves only this one.
                while let Some(top) =
                    (0..inside.len()).min_by_key(|&position| inside[position].depth)
                {
                    let lit = inside[top].lit;
                    note(notes, || Adaptation::Split {
                        clause: clause.lits.clone(),
                        var: lit.var(),
                    });
                    let [earlier, later] = writer.split(&clause, lit)?;
                    parts.push((later, &inside[..top]));
                    (clause, inside) = (earlier, &inside[top + 1..]);
                }
                clause
            }
        };
        stack.push(clause);
    }
    Ok(stack.pop())
}
