//! Lemma 1 for clauses that are not units.
//!
//! Say every use of x ∨ A resolves on x, and all paths from it first meet in a clause D that has
//! all of A. If x does not come back on the way, then leaving those steps out gives ¬x ∨ D or
//! something stronger, and one step with x ∨ A gives D again. A stack of diamonds becomes read-once.

use foldhash::HashSet;
use maxcert_common::Control;
use petgraph::{algo::dominators, visit::Reversed};

use super::postpone::{Postponed, postpone};
use crate::{
    Adaptation,
    classic::refutation::{NodeId, Refutation},
    classic::tuning,
};

pub fn apply(
    mut refutation: Refutation,
    notes: &mut Vec<Adaptation>,
    control: &Control,
) -> Refutation {
    for _ in 0..tuning::MAX_POSTPONING_PASSES {
        if control.is_stopped() || refutation.graph.node_count() > tuning::MAX_POSTPONING_NODES {
            break;
        }
        let postponed = choose(&refutation);
        if postponed.is_empty() {
            break;
        }
        refutation = postpone(&refutation, &postponed, notes);
    }
    refutation
}

/// The reused clauses that meet the conditions at the head of this file. Where all paths from a
/// clause first meet is its immediate dominator, seen from the empty clause.
fn choose(refutation: &Refutation) -> Vec<Postponed> {
    let only_pivot = |clause| {
        let mut lits =
            refutation.uses(clause).filter_map(|step| refutation.resolved_lit(clause, step));
        lits.next().filter(|&first| lits.all(|lit| lit == first)).map(|lit| (clause, lit))
    };
    let reused = refutation.nodes().filter(|&node| refutation.is_reused(node));
    let candidates: Vec<_> = reused.filter_map(only_pivot).collect();
    if candidates.is_empty() {
        return Vec::new();
    }
    let junctions = dominators::simple_fast(Reversed(&refutation.graph), refutation.root());
    let mut visits_left = tuning::POSTPONING_VISITS_PER_NODE * refutation.graph.node_count();
    let (mut chosen, mut postponed) = (HashSet::default(), Vec::new());
    for (clause, lit) in candidates {
        let Some(until) = junctions.immediate_dominator(clause) else { continue };
        let entry = Postponed { clause, lit, until };
        let mut rest = refutation.lits(clause).iter().filter(|&&other| other != lit);
        let keeps_rest = rest.all(|&other| refutation.has(until, other));
        if keeps_rest && !chosen.contains(&!lit) && stays_away(refutation, &entry, &mut visits_left)
        {
            chosen.insert(lit);
            postponed.push(entry);
        }
    }
    postponed
}

/// Whether no clause between the uses and the junction has the variable.
fn stays_away(refutation: &Refutation, entry: &Postponed, visits_left: &mut usize) -> bool {
    let mut stack: Vec<NodeId> = refutation.uses(entry.clause).collect();
    let mut seen = HashSet::default();
    while let Some(node) = stack.pop() {
        if *visits_left == 0 || refutation.has(node, entry.lit) || refutation.has(node, !entry.lit)
        {
            return false;
        }
        *visits_left -= 1;
        if node != entry.until && seen.insert(node) {
            stack.extend(refutation.uses(node));
        }
    }
    true
}
