//! What the caller can choose.

use anyhow::Result;
use maxcert_common::Solution;
use maxcert_engine::Search;
use maxcert_oracle::Backend;
use serde::Serialize;
use strum::{Display, EnumString, VariantArray};

/// Which format to write.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumString, VariantArray, Serialize,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Rules {
    /// Classic if that succeeds within a small, fixed effort, and otherwise extended.
    #[default]
    Auto,
    /// The paper's four rules.
    Classic,
    /// Definitions and chains as well.
    Extended,
}

/// How a classic certificate's refutations are found and adapted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumString, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// Looks for refutations that adapt cheaply, and unfolds only as a last resort.
    #[default]
    Steered,
    /// Takes the oracle's refutation as it comes, and adapts it as section 3 of the paper does.
    Paper,
}

/// A part of the search that can be switched off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumString, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Technique {
    /// Heavy soft clauses are assumed first.
    Stratification,
    /// Cores are made smaller by further calls.
    Minimisation,
    /// Soft units that exclude each other are relaxed together.
    AtMostOne,
    /// Local search looks for better solutions.
    LocalSearch,
    /// Extended only: all disjoint cores are taken before the oracle gets their totalizers.
    WeightAware,
    /// Extended only: a new totalizer's bound is raised as far as it goes alone.
    Exhaustion,
    /// Extended only: soft clauses that every better solution satisfies become hard.
    Hardening,
    /// Steered classic only: once cores get costly, the rest is proved case by case.
    Cases,
    /// Many small cores of a large formula are sought region by region. Not in the paper's method.
    Regions,
}

/// How much of a classic certificate's making to record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StoryLimits {
    /// Later rounds are not recorded.
    pub rounds: usize,
    /// A larger refutation is recorded without its clauses.
    pub nodes: usize,
}

impl Default for StoryLimits {
    fn default() -> Self {
        Self { rounds: 10_000, nodes: 500 }
    }
}

/// The choices for [`build`](crate::build), [`adapt`](crate::adapt) and [`enumerate`](crate::enumerate).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The format.
    pub rules: Rules,
    /// The method for classic certificates.
    pub method: Method,
    /// The SAT solver.
    pub oracle: Backend,
    /// Techniques to switch off.
    pub without: Vec<Technique>,
    /// Record how each round of a classic certificate came about.
    pub story: Option<StoryLimits>,
    /// A solution for [`build`](crate::build) to start from. One that falsifies a hard clause is an error.
    pub start: Option<Solution>,
    /// An enumeration must not harden away a solution as good as the best.
    pub(crate) keeps_all_optima: bool,
}

impl Options {
    pub(crate) fn offer_start(&self, search: &mut impl Search) -> Result<()> {
        self.start.as_ref().map_or(Ok(()), |start| search.offer(start).map(drop))
    }

    pub(crate) fn uses(&self, technique: Technique) -> bool {
        !self.without.contains(&technique)
    }
}
