//! Stratification: the heavy soft clauses are assumed first, so that early cores are worth much.

use maxcert_common::Cost;

/// The least weight of the stratum after the one that `floor` bounds; `None` if none is lighter.
/// A stratum reaches down to just above half of its heaviest weight.
pub fn next_floor(floor: Cost, weights: impl Iterator<Item = Cost>) -> Option<Cost> {
    weights.filter(|&weight| 0 < weight && weight < floor).max().map(|heaviest| heaviest / 2 + 1)
}
