//! Pseudo-Boolean constraints.

use maxcert_common::{Cost, Lit};

/// The number by which VeriPB knows a constraint, from 1 on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ConstraintId(pub u64);

/// A sum of literals with non-negative coefficients that is at least `degree`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Constraint {
    /// The coefficients and their literals. A variable may repeat.
    pub terms: Vec<(Cost, Lit)>,
    /// The least value of the sum.
    pub degree: Cost,
}

impl Constraint {
    /// At least `degree` of `lits` are true.
    pub fn at_least(degree: Cost, lits: impl IntoIterator<Item = Lit>) -> Self {
        Self { terms: lits.into_iter().map(|lit| (1, lit)).collect(), degree }
    }

    /// The constraint holds if `condition` is true.
    pub fn implied_by(mut self, condition: Lit) -> Self {
        self.terms.push((self.degree, !condition));
        self
    }
}
