//! What a run proved and counted.

use maxcert_common::Outcome;
use serde::{Serialize, Serializer};
use strum::VariantArray;

use crate::{Class, Rules, Story};

/// What a run proved, and how.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Built {
    /// What the certificate proves.
    pub outcome: Outcome,
    /// The counts of the run.
    pub statistics: Statistics,
    /// The record of a classic certificate's rounds, if it was asked for.
    pub story: Story,
}

/// The counts of one run. It serialises to the fields of `--stats`.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Statistics {
    /// The format that was written; never `Auto`.
    pub rules: Rules,
    /// The search that finished, or else the one whose lower bound is the result's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proved_by: Option<Prover>,
    /// The certificate's size before any compression.
    pub bytes: u64,
    /// Its `t` lines.
    pub steps: Steps,
    /// The refutations that were adapted, by class: the paper's Table 2.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub classes: Option<Classes>,
    /// Where a classic certificate's refutations came from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub refutations: Option<Sources>,
    /// What the core-guided search did, if it ran.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub search: Option<CoreStatistics>,
    /// The same for branch and bound.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bnb: Option<maxcert_bnb::Statistics>,
    /// The same for the solution-improving search.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub improving: Option<maxcert_improving::Statistics>,
    /// The same for branch and cut.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lp: Option<maxcert_lp::Statistics>,
}

/// A search that has proved a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Prover {
    /// The paper's algorithm.
    Classic,
    /// The core-guided search.
    Core,
    /// Branch and bound.
    Bnb,
    /// The solution-improving search.
    Improving,
    /// Branch and cut.
    Lp,
}

fn is_zero(count: &u64) -> bool {
    *count == 0
}

/// Steps by rule.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
#[expect(missing_docs, reason = "named as in the format")]
pub struct Steps {
    pub msres: u64,
    pub split: u64,
    pub fold: u64,
    pub unfold: u64,
    #[serde(skip_serializing_if = "is_zero")]
    pub define: u64,
    #[serde(skip_serializing_if = "is_zero")]
    pub chain: u64,
    #[serde(skip_serializing_if = "is_zero")]
    pub delete: u64,
    /// An enumeration's `project` and `list` steps.
    #[serde(skip_serializing_if = "is_zero")]
    pub other: u64,
    #[serde(skip_serializing_if = "is_zero")]
    pub budget: u64,
    #[serde(skip_serializing_if = "is_zero")]
    pub threshold: u64,
    #[serde(skip_serializing_if = "is_zero")]
    pub linear: u64,
}

impl Steps {
    /// All steps.
    pub fn total(&self) -> u64 {
        let Self {
            msres,
            split,
            fold,
            unfold,
            define,
            chain,
            delete,
            other,
            budget,
            threshold,
            linear,
        } = self;
        msres
            + split
            + fold
            + unfold
            + define
            + chain
            + delete
            + other
            + budget
            + threshold
            + linear
    }

    pub(crate) fn has_inequalities(&self) -> bool {
        self.budget + self.threshold + self.linear > 0
    }
}

/// The work of the core-guided search.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct CoreStatistics {
    /// Calls of the SAT oracle.
    pub oracle_calls: u64,
    /// The oracle's conflicts.
    pub conflicts: u64,
    /// Cores relaxed.
    pub cores: u64,
    /// Always 0, as the search has no core exhaustion.
    pub exhausted_cores: u64,
    /// Assumptions that minimisation dropped from cores.
    pub minimised_literals: u64,
    /// At-most-one groups relaxed.
    pub at_most_ones: u64,
    /// Soft units hardened.
    pub hardened: u64,
    /// Turns of local search that found a better solution.
    pub walk_improvements: u64,
    /// Strata opened.
    pub strata: u64,
    /// Cores that were found in a region.
    pub regional_cores: u64,
    /// Cores that were found while an earlier one waited for its totalizer.
    pub weight_aware_cores: u64,
    /// Calls that got an oracle of their own.
    pub isolated_calls: u64,
}

/// A count of refutations for each class.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Classes([u64; Class::VARIANTS.len()]);

impl Classes {
    pub(crate) fn count(&mut self, class: Class) {
        self.0[class as usize] += 1;
    }

    /// The classes that occurred, with their counts.
    pub fn counted(&self) -> impl Iterator<Item = (Class, u64)> {
        Class::VARIANTS.iter().copied().zip(self.0).filter(|&(_, count)| count > 0)
    }
}

impl Serialize for Classes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(Class::VARIANTS.iter().zip(self.0))
    }
}

/// Refutations by their origin.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Sources {
    /// The oracle's own, as it gave them.
    pub oracle: u64,
    /// Made for a core by propagation and branching.
    pub branching: u64,
    /// Made for an at-most-one group or a failed unit.
    pub at_most_one: u64,
    /// Made within a case of a proof by cases.
    pub in_cases: u64,
    /// Those of the oracle's and the branching ones whose core was found in a region.
    pub regional: u64,
    /// Given up as too large. These have no class.
    pub abandoned: u64,
}
