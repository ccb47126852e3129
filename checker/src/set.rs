//! Clauses as sets of literals.

use foldhash::HashSet;
use maxcert_common::Lit;

/// The literals in ascending order, each once.
pub fn sorted(lits: &[Lit]) -> Vec<Lit> {
    let mut set = lits.to_vec();
    set.sort_unstable();
    set.dedup();
    set
}

/// The literals in the order of their first appearance, each once.
pub fn distinct(lits: &[Lit]) -> Vec<Lit> {
    let mut seen = HashSet::default();
    lits.iter().copied().filter(|&lit| seen.insert(lit)).collect()
}

/// Whether a [`sorted`] clause has a literal and its negation.
pub fn is_tautology(set: &[Lit]) -> bool {
    set.windows(2).any(|pair| pair[0] == !pair[1])
}

/// Whether a [`sorted`] clause has `lit`.
pub fn contains(set: &[Lit], lit: Lit) -> bool {
    set.binary_search(&lit).is_ok()
}
