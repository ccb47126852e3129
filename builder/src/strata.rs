//! Stratification: the heavy soft clauses are assumed first, so that early cores are worth much.

use maxcert_common::Cost;

use crate::tune;

/// The least weight of the stratum after the one that `floor` bounds; `None` if none is lighter.
pub fn next_floor(floor: Cost, weights: impl Iterator<Item = Cost>) -> Option<Cost> {
    let heaviest = weights.filter(|&weight| 0 < weight && weight < floor).max()?;
    Some(heaviest / Cost::from(tune("STRAT", 2)) + 1).map(|floor| floor.min(heaviest))
}
