//! The flip symmetry.
//!
//! If negating every literal maps the formula to itself, as in a cut problem, each solution has a
//! mirror image of the same cost, and one variable can be fixed.

use foldhash::HashMap;
use maxcert_common::{Control, Lit};
use maxcert_engine::{Problem, log::FlipSymmetry};

/// The symmetry, if the formula has it, with its most frequent variable as the one to fix.
pub fn find_flip(problem: &Problem, control: &Control) -> Option<FlipSymmetry> {
    let variables = problem.numbering().count();
    let mut occurrences = vec![[0u64; 2]; variables as usize + 1];
    let lits = problem.formula().clauses().flat_map(|clause| clause.lits);
    for lit in lits.filter_map(|&lit| problem.numbering().inner(lit)) {
        occurrences[lit.var() as usize][usize::from(lit.is_positive())] += 1;
    }
    // A symmetric formula has each variable equally often with both signs, which is quick to see.
    let used = (1..=variables).filter(|&var| occurrences[var as usize][0] > 0);
    let is_balanced = occurrences.iter().all(|[negative, positive]| negative == positive);
    let chosen = used.max_by_key(|&var| occurrences[var as usize][0]).filter(|_| is_balanced)?;
    Some(FlipSymmetry { fixed: Lit::new(chosen, true), pairs: mirrored_pairs(problem, control)? })
}

/// Pairs each clause with its mirror image of the same weight; `None` if one is left over. A clause
/// that mirrors itself needs no partner.
fn mirrored_pairs(problem: &Problem, control: &Control) -> Option<Vec<[usize; 2]>> {
    let mut waiting: HashMap<_, Vec<usize>> = HashMap::default();
    let mut pairs = Vec::new();
    for (index, clause) in problem.formula().clauses().enumerate() {
        if control.is_stopped() {
            control.release(waiting);
            return None;
        }
        let mut lits = clause.lits.to_vec();
        let mut mirror: Vec<_> = lits.iter().map(|&lit| !lit).collect();
        lits.sort_unstable();
        mirror.sort_unstable();
        if lits == mirror {
            continue;
        }
        match waiting.get_mut(&(clause.weight, mirror)).and_then(Vec::pop) {
            Some(partner) => pairs.push([partner, index]),
            None => waiting.entry((clause.weight, lits)).or_default().push(index),
        }
    }
    waiting.values().all(Vec::is_empty).then_some(pairs)
}
