//! What the caller can choose, and what the search counts.

use serde::Serialize;
use strum::{Display, EnumString, VariantArray};

/// A part of the search that can be switched off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumString, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Technique {
    /// Find solutions by tabu search, before and during the search.
    LocalSearch,
    /// Fix one variable if flipping all of them keeps the formula.
    FlipSymmetry,
    /// Bound each node by local cores that unit propagation finds.
    LookAhead,
    /// Let the look-ahead probe literals when propagation finds no more cores.
    FailedLiterals,
    /// Let the look-ahead reuse the clauses of a core whose cost is accounted for.
    Unlocking,
    /// Satisfy the soft clauses that cost more than the bound leaves.
    Hardening,
    /// Bound formulas of binary soft clauses by a fractional packing of frustrated cycles.
    CyclePacking,
    /// Branch on the variable with the most occurrences in short clauses.
    Moms,
    /// Encode the upper bound as a decision diagram.
    Bdd,
    /// Give each at-most-one group of the objective a single layer of that diagram.
    Mdd,
}

/// How to search.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The techniques to leave out.
    pub without: Vec<Technique>,
}

impl Options {
    pub(crate) fn uses(&self, technique: Technique) -> bool {
        !self.without.contains(&technique)
    }
}

/// What a search did.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Statistics {
    /// Branching steps.
    pub decisions: u64,
    /// Those of them that went by occurrences in short clauses.
    pub moms_decisions: u64,
    /// Clauses that propagation falsified.
    pub hard_conflicts: u64,
    /// Nodes whose lower bound reached the best cost.
    pub soft_conflicts: u64,
    /// Solutions that beat the best before them.
    pub solutions: u64,
    /// Those of them that local search found.
    pub local_search_solutions: u64,
    /// Variables fixed by the flip symmetry: 0 or 1.
    pub flip_symmetries: u64,
    /// Local cores in the bounds that were used.
    pub cores: u64,
    /// Failed literals in those cores.
    pub failed_literals: u64,
    /// Earlier cores that those cores unlocked.
    pub unlockings: u64,
    /// Literals set by hardening.
    pub hardenings: u64,
    /// Cycles in the packings that were used.
    pub packed_cycles: u64,
    /// Diagram nodes that branch on one literal.
    pub bdd_nodes: u64,
    /// Diagram nodes that branch on an at-most-one group.
    pub mdd_nodes: u64,
}
