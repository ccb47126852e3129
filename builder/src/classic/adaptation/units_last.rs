//! Lemma 1: a reused unit clause (x) is resolved last.
//!
//! Without its steps the refutation derives (¬x) instead of the empty clause, and one more step
//! ends it. That works where x does not come back after the unit was used.

use foldhash::HashSet;

use super::postpone::{Postponed, postpone};
use crate::{Adaptation, classic::refutation::Refutation};

pub fn apply(refutation: Refutation, notes: &mut Vec<Adaptation>) -> Refutation {
    let returning = refutation.returning_units();
    let mut chosen = HashSet::default();
    let mut postponed = Vec::new();
    for clause in
        refutation.nodes().filter(|&node| refutation.is_reused(node) && !returning.contains(&node))
    {
        let [lit] = *refutation.lits(clause) else { continue };
        if !chosen.contains(&!lit) {
            chosen.insert(lit);
            postponed.push(Postponed { clause, lit, until: refutation.root() });
        }
    }
    if postponed.is_empty() { refutation } else { postpone(&refutation, &postponed, notes) }
}
