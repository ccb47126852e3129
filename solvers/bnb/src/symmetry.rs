//! The flip symmetry.
//!
//! If negating every literal maps the formula to itself, as in a cut problem, each solution has a
//! mirror image of the same cost, and one variable can be fixed. That is one `red` step, whose
//! witness negates the variables and swaps the relaxation literals of mirrored soft clauses.

use std::io;

use foldhash::HashMap;
use maxcert_common::{Control, Lit};
use maxcert_engine::{ConstraintId, Problem};

use crate::{Log, UNLOGGED};

/// Fixes the most frequent variable if the formula is symmetric. This must open the proof.
pub fn break_flip(
    problem: &Problem,
    log: &mut Log,
    control: &Control,
) -> io::Result<Option<(Lit, ConstraintId)>> {
    let variables = problem.numbering().count();
    let mut occurrences = vec![[0u64; 2]; variables as usize + 1];
    let lits = problem.formula().clauses().flat_map(|clause| clause.lits);
    for lit in lits.filter_map(|&lit| problem.numbering().inner(lit)) {
        occurrences[lit.var() as usize][usize::from(lit.is_positive())] += 1;
    }
    // A symmetric formula has each variable equally often with both signs, which is quick to see.
    let used = || (1..=variables).filter(|&var| occurrences[var as usize][0] > 0);
    let is_balanced = occurrences.iter().all(|[negative, positive]| negative == positive);
    let chosen = used().max_by_key(|&var| occurrences[var as usize][0]).filter(|_| is_balanced);
    let Some(chosen) = chosen.map(|var| Lit::new(var, true)) else { return Ok(None) };
    let Some(pairs) = mirrored_pairs(problem, control) else { return Ok(None) };
    let Some(proof) = log else { return Ok(Some((chosen, UNLOGGED))) };

    let mut witness: Vec<_> = used().map(|var| [true, false].map(|v| Lit::new(var, v))).collect();
    for pair in pairs {
        if let [(Some(_), Some(one)), (_, Some(other))] = pair.map(|index| problem.origin(index)) {
            witness.extend([[!one, !other], [!other, !one]]);
        }
    }
    let mut line = proof.rule("red").clause(&[chosen]).word(":");
    for [from, to] in witness {
        line = line.lits(&[from]).word("->").lits(&[to]);
    }
    Ok(Some((chosen, line.derives()?)))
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
