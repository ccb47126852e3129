//! The record of how each round of a classic certificate came about, for those who teach it.

use std::ops::Range;

use maxcert_common::{Lit, Numbering, Weight};
use serde::Serialize;
use strum::{Display, VariantArray};

/// A refutation gets the first class that fits. Only soft clauses count as reused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Display, VariantArray, Serialize)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
pub enum Class {
    /// No clause is used twice.
    ReadOnce,
    /// Only units are reused, and a variable resolved with a unit never comes back.
    SemiReadOnce,
    /// Only leaves are reused, and no branch resolves on a variable twice.
    TreeLikeRegular,
    /// Only leaves are reused.
    TreeLike,
    /// No branch has two reused clauses.
    SemiTreeLike,
    /// Any other.
    Unrestricted,
}

/// The record of the rounds of Algorithm 1. Empty unless [`Options::story`](crate::Options::story)
/// asks for it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Story {
    /// In order.
    pub rounds: Vec<Round>,
}

/// One refutation and its adaptation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Round {
    /// The refutation's class.
    pub class: Class,
    /// What keeps it out of the class before.
    pub reason: Reason,
    /// What was done to it, in order. Empty if Max-SAT resolution could follow it as it was.
    pub adaptation: Vec<Adaptation>,
    /// Premises come before their conclusions, and the empty clause last. Empty if it is too large.
    pub refutation: Vec<Node>,
    /// The round's `t` lines, counted from 0.
    pub steps: Range<u64>,
    /// The weight of its empty clause.
    pub weight: Weight,
}

/// A clause of a refutation. One that hard clauses alone give is a hard leaf.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Node {
    /// The clause.
    pub lits: Vec<Lit>,
    /// Whether it is hard.
    pub hard: bool,
    /// The positions of the clauses that it is the resolvent of.
    pub premises: Option<[usize; 2]>,
    /// The variable that they are resolved on.
    pub pivot: Option<u32>,
}

/// Why a refutation has its class. `clause` is used `uses` times.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the fields are described with their variants")]
pub enum Reason {
    /// Read-once.
    NoReuse,
    /// Semi-read-once: only units are reused, such as this one.
    ReusedUnit { clause: Vec<Lit>, uses: usize },
    /// Tree-like regular: only leaves are reused, such as this one.
    ReusedLeaf { clause: Vec<Lit>, uses: usize },
    /// Tree-like: a leaf is reused, and a branch resolves on `var` twice.
    Irregular { clause: Vec<Lit>, uses: usize, var: u32 },
    /// Semi-tree-like: a derived clause is reused.
    ReusedResolvent { clause: Vec<Lit>, uses: usize },
    /// Unrestricted: `lower` is derived from `upper`, and both are reused.
    TwoOnABranch { upper: Vec<Lit>, lower: Vec<Lit> },
}

/// One thing that was done to a refutation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the fields are described with their variants")]
pub enum Adaptation {
    /// Lemma 1 or its generalisation: `clause` is resolved once, after all steps that used it.
    ResolvedLast { clause: Vec<Lit> },
    /// Theorem 4: the reused `clause` is derived once, and then treated as a leaf.
    Cut { clause: Vec<Lit> },
    /// Lemma 4: shared derivations are copied, which gives a tree of `steps` steps.
    Unfolded { steps: u64 },
    /// Lemma 3: `removed` steps go, as their branch resolves on the variable again.
    Regularised { removed: u64 },
    /// Lemma 2: `clause` is split on `var`, the pivot where the branches that use it meet.
    Split { clause: Vec<Lit>, var: u32 },
}

fn to_outer(numbering: &Numbering, lits: &mut [Lit]) {
    lits.iter_mut().for_each(|lit| *lit = numbering.outer(*lit));
}

fn to_outer_var(numbering: &Numbering, var: &mut u32) {
    *var = numbering.outer(Lit::new(*var, true)).var();
}

impl Round {
    /// Gives the variables the numbers that the formula has for them.
    pub(crate) fn renumbered(mut self, numbering: &Numbering) -> Self {
        for node in &mut self.refutation {
            to_outer(numbering, &mut node.lits);
            node.pivot.iter_mut().for_each(|var| to_outer_var(numbering, var));
        }
        match &mut self.reason {
            Reason::NoReuse => {}
            Reason::ReusedUnit { clause, .. }
            | Reason::ReusedLeaf { clause, .. }
            | Reason::ReusedResolvent { clause, .. } => {
                to_outer(numbering, clause);
            }
            Reason::Irregular { clause, var, .. } => {
                to_outer(numbering, clause);
                to_outer_var(numbering, var);
            }
            Reason::TwoOnABranch { upper, lower } => {
                [upper, lower].into_iter().for_each(|lits| to_outer(numbering, lits))
            }
        }
        for adaptation in &mut self.adaptation {
            match adaptation {
                Adaptation::ResolvedLast { clause } | Adaptation::Cut { clause } => {
                    to_outer(numbering, clause)
                }
                Adaptation::Split { clause, var } => {
                    to_outer(numbering, clause);
                    to_outer_var(numbering, var);
                }
                Adaptation::Unfolded { .. } | Adaptation::Regularised { .. } => {}
            }
        }
        self
    }
}
