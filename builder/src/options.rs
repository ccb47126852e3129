//! What the caller can choose.

use anyhow::{Result, ensure};
use maxcert_common::Solution;
use maxcert_engine::Search;
use maxcert_oracle::Backend;
use serde::Serialize;
use strum::{Display, EnumString, VariantArray};

use crate::core_guided::Onsets;

/// Which format to write.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumString, VariantArray, Serialize,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Rules {
    /// Classic if that succeeds within a small, fixed effort, and otherwise as for `Linear`.
    #[default]
    Auto,
    /// The paper's four rules.
    Classic,
    /// Definitions and chains as well.
    Extended,
    /// Inequalities as well, if the search that proves most needs them. Otherwise the certificate is extended.
    Linear,
}

/// Which search to run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumString, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Algorithm {
    /// All that the rules allow, in turns.
    #[default]
    Auto,
    /// Core-guided search, or the paper's algorithm for a classic certificate.
    Core,
    /// Branch and bound. It needs the linear rules.
    Bnb,
    /// Solution-improving search. It needs the linear rules.
    Improving,
    /// Branch and cut, with bounds from a linear program. It needs the linear rules.
    Lp,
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
    /// Has no effect. Core exhaustion gained nothing, and its name is still accepted.
    Exhaustion,
    /// Extended only: soft clauses that every better solution satisfies become hard.
    Hardening,
    /// Steered classic only: once cores get costly, the rest is proved case by case.
    Cases,
    /// Many small cores of a large formula are sought region by region. Not in the paper's method.
    Regions,
    /// Extended only: a call that is far harder than those before it gets an oracle of its own.
    Isolation,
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
    /// The search of [`build`](crate::build) and [`solve`](crate::solve).
    pub search: Algorithm,
    /// How many searches may run side by side. With more than one, the result is not reproducible.
    pub threads: usize,
    /// The method for classic certificates.
    pub method: Method,
    /// The SAT solver.
    pub oracle: Backend,
    /// Techniques to switch off in the classic and the core-guided search.
    pub without: Vec<Technique>,
    /// The same for branch and bound.
    pub bnb_without: Vec<maxcert_bnb::Technique>,
    /// The same for the solution-improving search.
    pub improving_without: Vec<maxcert_improving::Technique>,
    /// The same for branch and cut.
    pub lp_without: Vec<maxcert_lp::Technique>,
    /// Record how each round of a classic certificate came about.
    pub story: Option<StoryLimits>,
    /// A solution for [`build`](crate::build) to start from. One that falsifies a hard clause is an error.
    pub start: Option<Solution>,
    /// An enumeration must not harden away a solution as good as the best.
    pub(crate) keeps_all_optima: bool,
    /// The core-guided search may be suspended, and resumed on a formula with more clauses and variables.
    pub(crate) is_resumable: bool,
    pub(crate) onsets: Onsets,
}

impl Options {
    /// Fails if the choices contradict each other. [`build`](crate::build) does so too.
    pub fn validate(&self) -> Result<()> {
        let (search, rules) = (self.search, self.rules);
        ensure!(
            self.follows_cores() || matches!(rules, Rules::Auto | Rules::Linear),
            "the search {search} needs the linear rules, and cannot write a certificate that is {rules}"
        );
        ensure!(
            search != Algorithm::Lp || self.uses_lp(),
            "the search lp cannot do without its linear-program"
        );
        if matches!(search, Algorithm::Auto | Algorithm::Improving) {
            self.improving().validate()
        } else {
            Ok(())
        }
    }

    pub(crate) fn follows_cores(&self) -> bool {
        matches!(self.search, Algorithm::Auto | Algorithm::Core)
    }

    /// The choices for branch and bound.
    pub fn bnb(&self) -> maxcert_bnb::Options {
        let mut options = maxcert_bnb::Options::default();
        options.without.clone_from(&self.bnb_without);
        options
    }

    pub(crate) fn uses_lp(&self) -> bool {
        !self.lp_without.contains(&maxcert_lp::Technique::LinearProgram)
    }

    pub(crate) fn lp(&self) -> maxcert_lp::Options {
        maxcert_lp::Options { without: self.lp_without.clone() }
    }

    /// The choices for the solution-improving search.
    pub fn improving(&self) -> maxcert_improving::Options {
        let mut options = maxcert_improving::Options::default();
        (options.oracle, options.without) = (self.oracle, self.improving_without.clone());
        options
    }

    pub(crate) fn offer_start(&self, search: &mut impl Search) -> Result<()> {
        self.start.as_ref().map_or(Ok(()), |start| search.offer(start).map(drop))
    }

    pub(crate) fn uses(&self, technique: Technique) -> bool {
        !self.without.contains(&technique)
    }
}
