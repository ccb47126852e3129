//! What a run counted.

use serde::Serialize;

use crate::Rules;

/// The counts of one run. It serialises to the fields of `--stats`.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Statistics {
    /// The format that was written; never `Auto`.
    pub rules: Rules,
    /// The certificate's size before any compression.
    pub bytes: u64,
    /// Its `t` lines.
    pub steps: Steps,
    /// What the search for an extended certificate did.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub search: Option<CoreStatistics>,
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
}

impl Steps {
    /// All steps.
    pub fn total(&self) -> u64 {
        let Self { msres, split, fold, unfold, define, chain, delete, other } = self;
        msres + split + fold + unfold + define + chain + delete + other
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
    /// Those of them that exhaustion found.
    pub exhausted_cores: u64,
    /// Assumptions that minimisation dropped from cores.
    pub minimised_literals: u64,
    /// At-most-one groups relaxed.
    pub at_most_ones: u64,
    /// Soft units hardened.
    pub hardened: u64,
    /// Strata opened.
    pub strata: u64,
}
