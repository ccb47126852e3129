//! What the caller can choose, and what the search counts.

use anyhow::{Result, ensure};
use maxcert_oracle::Backend;
use serde::Serialize;
use strum::{Display, EnumString, VariantArray};

use crate::tuning;

/// A part of the search that can be switched off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumString, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Technique {
    /// TrimMaxSAT: soft clauses that no solution satisfies leave the objective.
    Trimming,
    /// Soft clauses that every better solution satisfies become hard.
    Hardening,
    /// Weights whose common divisor outweighs all lighter ones are minimised first.
    Stratification,
    /// The dynamic polynomial watchdog encodes the bound.
    Watchdog,
    /// The watchdog's bound first falls in steps of its highest power of two.
    CoarseConvergence,
    /// Binary adders encode the bound while the watchdog would be too large.
    Adder,
}

/// The choices for [`solve`](crate::solve).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The SAT solver.
    pub oracle: Backend,
    /// Techniques to switch off.
    pub without: Vec<Technique>,
    /// A watchdog that needs more clauses than this is too large.
    pub watchdog_clauses: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            oracle: Backend::default(),
            without: Vec::new(),
            watchdog_clauses: tuning::MAX_WATCHDOG_CLAUSES,
        }
    }
}

impl Options {
    /// Fails if no encoding is left. The search does so too.
    pub fn validate(&self) -> Result<()> {
        ensure!(
            self.uses(Technique::Watchdog) || self.uses(Technique::Adder),
            "the search needs an encoding: keep either watchdog or adder"
        );
        Ok(())
    }

    pub(crate) fn uses(&self, technique: Technique) -> bool {
        !self.without.contains(&technique)
    }
}

/// What a search did.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Statistics {
    /// Calls of the oracle.
    pub oracle_calls: u64,
    /// Conflicts in those calls.
    pub conflicts: u64,
    /// Solutions that were better than all before them.
    pub solutions: u64,
    /// Objective literals that TrimMaxSAT showed to be true in every solution.
    pub trimmed: u64,
    /// Objective literals that hardening made false.
    pub hardened: u64,
    /// Strata that were split from lighter ones.
    pub strata: u64,
    /// Calls of the watchdog's coarse convergence.
    pub coarse_steps: u64,
    /// Calls that asked the watchdog for the exact next bound.
    pub fine_steps: u64,
    /// Calls that asked an adder.
    pub adder_steps: u64,
    /// Clauses that the search added to the formula's.
    pub encoding_clauses: u64,
    /// Steps without loss of generality in the proof, each by a shadow circuit.
    pub shadow_steps: u64,
    /// The oracle's lemmas in the proof.
    pub lemmas: u64,
}
