//! Core minimisation: drops each assumption in turn, and keeps it out if the rest is still a core.

use anyhow::Result;
use foldhash::HashSet;
use maxcert_common::Lit;
use maxcert_oracle::{Answer, Budget, Core, Oracle};

use crate::{bounds::Bounds, tune};

/// Spends less on attempts that keep failing, but now and then tries in earnest again.
#[derive(Default)]
pub struct Patience {
    failures: u64,
}

impl Patience {
    /// `effort` is what the core cost, in conflicts. An answer "satisfiable" is of little use and
    /// takes a decision for most variables, so it is the decisions that are limited.
    pub fn budget(&self, effort: u64) -> Budget {
        let is_earnest = self.failures <= tune("PAT", 8) || self.failures.is_power_of_two();
        let decisions = if is_earnest { tune("MIND", 30) } else { tune("DEC", 10) }
            + effort * tune("EFF", 50) / 100;
        let mut budget = Budget::conflicts(tune("MINC", 1000) as u32);
        budget.decisions = Some(decisions.try_into().unwrap_or(u32::MAX));
        budget
    }

    pub fn note(&mut self, success: bool) {
        self.failures = if success { 0 } else { self.failures + 1 };
    }
}

#[derive(Default)]
pub struct Minimiser {
    patience: Patience,
    /// Oracle calls made.
    pub calls: u64,
    /// Assumptions dropped.
    pub dropped: u64,
}

impl Minimiser {
    /// Tries to drop first the assumptions of the highest `rank`.
    pub fn minimise<K: Ord>(
        &mut self,
        oracle: &mut dyn Oracle,
        bounds: &mut Bounds,
        mut core: Core,
        effort: u64,
        rank: impl Fn(Lit) -> K,
    ) -> Result<Core> {
        let size = core.assumptions.len();
        if size < 2 {
            return Ok(core);
        }
        let budget = self.patience.budget(effort);
        let mut untried = core.assumptions.clone();
        untried.sort_by_key(|&lit| (rank(lit), lit));
        let mut needed = Vec::new();
        let mut failures = 0;
        // Large cores would otherwise take quadratic time.
        let mut assumptions_left = tune("MINA", 2_000_000) as usize;
        let last_conflict = oracle.conflicts() + tune("MINT", 20000);
        while let Some(lit) = untried.pop() {
            let rest = [&needed[..], &untried[..]].concat();
            if rest.is_empty()
                || rest.len() > assumptions_left
                || bounds.is_final()
                || oracle.conflicts() > last_conflict
            {
                break;
            }
            failures += 1;
            if failures > tune("FAILS", 30) {
                break;
            }
            assumptions_left -= rest.len();
            self.calls += 1;
            match oracle.solve(&rest, budget)? {
                Answer::Unsatisfiable(smaller) => {
                    let kept: HashSet<_> = smaller.assumptions.iter().collect();
                    untried.retain(|lit| kept.contains(lit));
                    needed.retain(|lit| kept.contains(lit));
                    core = smaller;
                    failures = 0;
                }
                Answer::Satisfiable => {
                    bounds.offer_model(oracle);
                    needed.push(lit);
                }
                Answer::Unknown => needed.push(lit),
            }
        }
        self.dropped += (size - core.assumptions.len()) as u64;
        self.patience.note(core.assumptions.len() < size);
        Ok(core)
    }
}
