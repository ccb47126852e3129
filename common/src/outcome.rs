//! What a search found out about a formula.

use crate::{Cost, Solution};

/// The result of a search, complete or not.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// No solution costs less.
    pub lower: Cost,
    /// The cheapest solution found, with its cost.
    pub best: Option<(Cost, Solution)>,
    /// The hard clauses have no solution.
    pub infeasible: bool,
}

impl Outcome {
    /// The cost of the best solution.
    pub fn upper(&self) -> Option<Cost> {
        self.best.as_ref().map(|(cost, _)| *cost)
    }

    /// The optimum, once the bounds have met.
    pub fn optimum(&self) -> Option<Cost> {
        self.upper().filter(|&upper| upper == self.lower)
    }

    /// Whether nothing is left to prove.
    pub fn is_complete(&self) -> bool {
        self.infeasible || self.optimum().is_some()
    }
}
