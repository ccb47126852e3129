//! Bundles: different soft clauses on the same variables, with the same weight.
//!
//! At most one of them is false, so one selector stands for all. That halves the cores of parity
//! constraints, as in max-cut.

use std::hash::BuildHasher;

use foldhash::{HashSet, fast::FixedState};
use maxcert_common::Lit;
use maxcert_engine::{InputClause, Problem};
use smallvec::SmallVec;

/// The soft clauses that are not units, bundle by bundle, in the order of each one's first clause.
pub fn bundles<'p>(problem: &'p Problem) -> impl Iterator<Item = SmallVec<[InputClause<'p>; 1]>> {
    let set = |index: usize| {
        let mut lits: SmallVec<[Lit; 8]> = problem.clause(index).lits.into();
        lits.sort_unstable_by_key(|lit| lit.var());
        lits
    };
    let scope = |index: usize| {
        (
            problem.clause(index).weight,
            SmallVec::<[u32; 8]>::from_iter(set(index).iter().map(|lit| lit.var())),
        )
    };
    // Sorting by a hash brings equal scopes together in a tenth of the memory of a table.
    let hasher = FixedState::default();
    let clauses = problem.soft().filter(|clause| clause.lits.len() > 1);
    let mut hashed: Vec<_> =
        clauses.map(|clause| (hasher.hash_one(scope(clause.index)), clause.index)).collect();
    hashed.sort_unstable();
    // Each clause, after the first clause of its bundle.
    let mut members = Vec::with_capacity(hashed.len());
    for run in hashed.chunk_by(|one, next| one.0 == next.0 && scope(one.1) == scope(next.1)) {
        let (mut first, mut sets) = (run[0].1, HashSet::default());
        for &(_, index) in run {
            // Two equal clauses are false together, so the second starts a new bundle.
            if run.len() > 1 && !sets.insert(set(index)) {
                (first, sets) = (index, HashSet::from_iter([set(index)]));
            }
            members.push((first, index));
        }
    }
    members.sort_unstable();
    let mut members = members.into_iter().peekable();
    std::iter::from_fn(move || {
        let first = members.peek()?.0;
        let bundle = std::iter::from_fn(|| members.next_if(|member| member.0 == first));
        Some(bundle.map(|(_, index)| problem.clause(index)).collect())
    })
}
