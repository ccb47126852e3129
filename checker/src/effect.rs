//! What a step did, for those who watch a replay, and for the index of classic premises.

use maxcert_common::{Cost, Lit, certificate::ClauseNumber};

/// The rule of a step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
#[expect(missing_docs, reason = "named as in the format")]
pub enum Rule {
    #[default]
    MsRes,
    Split,
    Fold,
    Unfold,
    Define,
    Chain,
    Delete,
    Project,
    List,
    Budget,
    Threshold,
    Linear,
}

/// The part that a conclusion plays in its step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// What the step is for: a resolvent, a half of a split, a clause of a definition.
    Result,
    /// A compensation clause of `msres`: a premise, some literals of the other one, and `last`.
    Compensation {
        /// Which premise it extends, 0 or 1.
        premise: usize,
        /// The negated literal of the other premise.
        last: Lit,
    },
}

/// A premise that lost weight or left the formula.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Spent {
    /// Its number.
    pub number: ClauseNumber,
    /// Its literals.
    pub lits: Vec<Lit>,
    /// The weight that it gave up; 0 for a deleted hard clause.
    pub paid: Cost,
}

/// What the last step did. A classic certificate's clauses are numbered too, in order of birth.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Effect {
    /// The rule.
    pub rule: Rule,
    /// All premises, in the order written.
    pub premises: Vec<ClauseNumber>,
    /// The soft or deleted premises, in the order written.
    pub spent: Vec<Spent>,
    /// The clauses that came. [`Checker::clause`](crate::Checker::clause) gives their contents.
    pub conclusions: Vec<(ClauseNumber, Role)>,
    /// The inequalities that came. [`Checker::inequality`](crate::Checker::inequality) gives their contents.
    pub inequalities: Vec<ClauseNumber>,
}
