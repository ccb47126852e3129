//! Stratification: the heavy soft clauses are assumed first, so that early cores are worth much.

use maxcert_common::Cost;

#[derive(Clone)]
pub struct Strata {
    is_on: bool,
    /// The current stratum has the soft clauses of at least this weight.
    pub min_weight: Cost,
    /// When a stratum last had no core left: how many soft clauses there were, and its least weight.
    satisfied: (usize, Cost),
}

impl Strata {
    /// Starts with an empty stratum.
    pub fn new(is_on: bool) -> Self {
        Self { is_on, min_weight: Cost::MAX, satisfied: (0, 0) }
    }

    /// Adds the soft clauses down to just above half of the heaviest weight that is left out. False
    /// if there is no such weight, or stratification is off; then it has them all.
    pub fn widen(&mut self, weights: impl Iterator<Item = Cost>) -> bool {
        let heaviest = weights.filter(|&weight| 0 < weight && weight < self.min_weight).max();
        let heaviest = heaviest.filter(|_| self.is_on);
        self.min_weight = heaviest.unwrap_or(0) / 2 + 1;
        heaviest.is_some()
    }

    /// Notes that the stratum has no core left, at a time when there are `count` soft clauses.
    pub fn note_satisfied(&mut self, count: usize) {
        self.satisfied = (count, self.min_weight);
    }

    /// Whether a soft clause has joined the stratum since then. Most later cores have such a clause.
    pub fn is_new(&self, position: usize, weight: Cost) -> bool {
        weight >= self.min_weight && (position >= self.satisfied.0 || weight < self.satisfied.1)
    }
}
