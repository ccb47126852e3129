//! The syntax of t/o/v certificates, classic, extended and linear. What the lines mean is the
//! checker's business; `docs/` has a page that specifies each format.

mod read;
mod write;

pub use read::Reader;
pub use write::Writer;

use crate::{Clause, Cost, Lit, Solution, Weight};

/// The number of a clause. The input's clauses count from 1, in the order of their file.
pub type ClauseNumber = u64;

/// A line of a certificate other than a comment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Line<'a> {
    /// `p maxcert extended 1`, the first line of an extended certificate.
    Version,
    /// A `t` line of a classic certificate.
    Classic(ClassicStep<'a>),
    /// A `t` line of an extended certificate, or the same in a linear one.
    Extended(ExtendedStep<'a>),
    /// The `o` line: the optimum, or `Hard` for hard clauses that have no solution.
    Claim(Weight),
    /// The `v` line.
    Solution(&'a Solution),
    /// `p maxcert linear 1`, the first line of a linear certificate.
    LinearVersion,
    /// A `t` line that only a linear certificate may have.
    Linear(LinearStep<'a>),
}

/// One of the paper's four rules, with its premises spelled out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClassicStep<'a> {
    /// Max-SAT resolution; the pivot is given only in the spelling of MSRes2PB.
    MsRes([Clause<'a>; 2], Option<Lit>),
    /// Splits a clause on a literal.
    Split(Lit, Clause<'a>),
    /// Adds the weights of two copies of a clause.
    Fold([Clause<'a>; 2]),
    /// Takes a copy of the given weight off a clause.
    Unfold(Cost, Clause<'a>),
}

/// A step with numbered premises.
///
/// Its conclusions are numbered from `first` on and get `weight`, which each soft premise gives up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the fields mean the same in every step")]
pub enum ExtendedStep<'a> {
    /// Max-SAT resolution.
    MsRes { first: ClauseNumber, weight: Weight, premises: [ClauseNumber; 2] },
    /// Splits a clause on `lit`.
    Split { first: ClauseNumber, weight: Weight, lit: Lit, premise: ClauseNumber },
    /// Adds the weights of two copies of a clause.
    Fold { first: ClauseNumber, premises: [ClauseNumber; 2] },
    /// Takes a copy off a clause.
    Unfold { first: ClauseNumber, weight: Weight, premise: ClauseNumber },
    /// Defines the fresh literal `name` as the disjunction of `lits`.
    Define { first: ClauseNumber, name: Lit, lits: &'a [Lit] },
    /// Derives the clause `lits` by unit propagation through `premises`.
    Chain { first: ClauseNumber, weight: Weight, lits: &'a [Lit], premises: &'a [ClauseNumber] },
    /// Forgets clauses.
    Delete { clauses: &'a [ClauseNumber] },
    /// Makes the certificate an enumeration, of the solutions as seen on `vars`.
    Project { vars: &'a [u32] },
    /// Lists an optimal solution, and concludes the clause that blocks it.
    List { first: ClauseNumber, solution: &'a Solution },
}

/// A step whose conclusions are inequalities. They are numbered from `first` on, as clauses are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the fields are described with their steps")]
pub enum LinearStep<'a> {
    /// Sets aside the solutions that cost `cutoff` or more, and says what the others may spend on the
    /// soft `units`.
    Budget { first: ClauseNumber, cutoff: Cost, units: &'a [ClauseNumber] },
    /// Defines the fresh literal `name` as saying that the sum of `terms` is at least `degree`.
    Threshold { first: ClauseNumber, name: Lit, degree: Cost, terms: &'a [(Cost, Lit)] },
    /// Derives what `operations` leave on a stack of inequalities.
    Linear { first: ClauseNumber, operations: &'a [Operation] },
}

/// A rule of cutting planes, in postfix notation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// Pushes a hard clause or an inequality.
    Premise(ClauseNumber),
    /// Pushes the inequality that the literal is at least 0.
    Axiom(Lit),
    /// Replaces the two on top by their sum.
    Add,
    /// Multiplies the top.
    Multiply(Cost),
    /// Divides the top, and rounds up.
    Divide(Cost),
    /// Lowers each coefficient of the top to at most its degree.
    Saturate,
}
