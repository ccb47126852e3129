//! Takes a clause out of the steps that use it, and resolves with it once, further down.

use foldhash::HashMap;
use maxcert_common::Lit;

use super::note;
use crate::{
    Adaptation,
    classic::refutation::{NodeId, Refutation},
};

/// A clause whose uses all resolve on its literal `lit`.
pub struct Postponed {
    pub clause: NodeId,
    pub lit: Lit,
    /// A node below all uses. The negation of `lit` is carried down to it, so the variable must
    /// not occur on the way.
    pub until: NodeId,
}

/// `postponed` must be in ascending order of clauses, and have no two opposite literals.
pub fn postpone(
    old: &Refutation,
    postponed: &[Postponed],
    notes: &mut Vec<Adaptation>,
) -> Refutation {
    let mut is_postponed = vec![false; old.graph.node_count()];
    let mut due: HashMap<NodeId, Vec<&Postponed>> = HashMap::default();
    // A later clause may itself carry the literal of an earlier one, so it goes first.
    for entry in postponed.iter().rev() {
        is_postponed[entry.clause.index()] = true;
        due.entry(entry.until).or_default().push(entry);
        note(notes, || Adaptation::ResolvedLast { clause: old.lits(entry.clause).to_vec() });
    }
    let mut new = old.fresh();
    let mut places: Vec<NodeId> = Vec::with_capacity(is_postponed.len());
    for node in old.nodes() {
        let mut place = match old.step(node) {
            None => new.leaf(old.lits(node), old.graph[node].kind),
            Some((_, [one, other])) if is_postponed[one.index()] => places[other.index()],
            Some((_, [one, other])) if is_postponed[other.index()] => places[one.index()],
            Some((pivot, [one, other])) => {
                resolve_if_needed(&mut new, places[one.index()], places[other.index()], pivot)
            }
        };
        for entry in due.remove(&node).unwrap_or_default() {
            place = resolve_if_needed(&mut new, place, places[entry.clause.index()], !entry.lit);
        }
        places.push(place);
    }
    new.pruned(places[old.root().index()])
}

/// A premise that has lost the pivot is already as strong as the resolvent would be.
fn resolve_if_needed(
    refutation: &mut Refutation,
    one: NodeId,
    other: NodeId,
    pivot: Lit,
) -> NodeId {
    match (refutation.has(one, pivot), refutation.has(other, !pivot)) {
        (false, _) => one,
        (_, false) => other,
        _ => refutation.resolve(one, other, pivot),
    }
}
