//! The switches.

use maxcert_engine::Reading;
use serde::Serialize;
use strum::{Display, EnumString, VariantArray};

/// A way to simplify. Each says what its count in the statistics is.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Display, EnumString, VariantArray, Serialize,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Technique {
    /// Variables fixed by unit clauses.
    UnitPropagation,
    /// Repeated clauses merged, and tautologies dropped. The latter happens even when it is off.
    Duplicates,
    /// Clauses dropped because they contain another.
    Subsumption,
    /// Literals dropped by resolving with a clause that otherwise subsumes theirs.
    SelfSubsumption,
    /// Literals made false because they propagate to a conflict.
    FailedLiterals,
    /// Variables replaced by a literal that binary clauses make equal.
    EquivalentLiterals,
    /// Variables fixed as pure literals, or as part of an autarky.
    Autarkies,
    /// Clauses dropped because all their resolvents on one literal are tautologies.
    BlockedClauses,
    /// Variables resolved away.
    VariableElimination,
    /// Variables added to factor a product of clauses.
    VariableAddition,
    /// Literals made false because another does their job at no more cost.
    SubsumedLiterals,
    /// Pairs of clauses, never false together, that now pay through one literal.
    LabelMatching,
    /// Pairs of costly literals, one of which must hold, that were replaced by one.
    BinaryCores,
    /// Groups of costly literals, at most one of them false, whose sure cost was taken out.
    AtMostOnes,
    /// TrimMaxSAT: costly literals fixed because a SAT solver finds them unavoidable.
    Trim,
    /// Literals made false because each costs as much as a known solution.
    Hardening,
}

/// How to simplify. The default uses every technique.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The techniques that are switched off.
    pub without: Vec<Technique>,
    /// The input file that the proof is to speak of.
    pub reading: Reading,
}

impl Options {
    /// Switches off all but `techniques`.
    pub fn only(techniques: &[Technique]) -> Self {
        let others = Technique::VARIANTS.iter().filter(|other| !techniques.contains(other));
        Self { without: others.copied().collect(), ..Self::default() }
    }
}
