//! What the caller can choose, and what the search counts.

use serde::Serialize;
use strum::{Display, EnumString, VariantArray};

/// A part of the search that can be switched off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumString, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Technique {
    /// The search as a whole, where several take turns.
    LinearProgram,
    /// Literals that exclude each other in pairs make one row.
    CliqueCuts,
    /// A literal whose reduced cost is more than the bound leaves becomes false.
    ReducedCosts,
    /// The linear program's values are rounded to solutions.
    Rounding,
    /// A variable's first branchings are tried out before one is chosen.
    StrongBranching,
}

/// How to search.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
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
    /// Pivots of the simplex method.
    pub pivots: u64,
    /// Cliques that became rows.
    pub clique_cuts: u64,
    /// Literals set by their reduced cost.
    pub hardenings: u64,
    /// Better solutions that rounding found.
    pub rounded_solutions: u64,
    /// Branchings that were tried out.
    pub strong_branchings: u64,
}
