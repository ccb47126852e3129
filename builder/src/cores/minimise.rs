//! Core minimisation: drops each assumption in turn, and keeps it out if the rest is still a core.

use anyhow::Result;
use foldhash::HashSet;
use maxcert_common::Lit;
use maxcert_engine::Bounds;
use maxcert_oracle::{Answer, Budget, Core, Oracle};

use super::tuning;

/// Spends less on attempts that keep failing, but at ever longer intervals makes a full one again.
#[derive(Default)]
struct Backoff {
    /// In a row.
    failures: u64,
}

impl Backoff {
    /// The budget of the next attempt, on a core that took `conflicts`. `None` to skip it, which
    /// counts as a failure.
    fn budget(&mut self, conflicts: u64) -> Option<Budget> {
        let failures = self.failures;
        let decisions =
            if failures <= tuning::FAILURES_BEFORE_SHORTENING || failures.is_power_of_two() {
                tuning::FULL_ATTEMPT_DECISIONS
            } else if failures.is_multiple_of(failures / tuning::FAILURES_BEFORE_SKIPPING + 1) {
                tuning::SHORT_ATTEMPT_DECISIONS
            } else {
                self.note(false);
                return None;
            };
        let mut budget = Budget::conflicts(tuning::ATTEMPT_CONFLICTS);
        budget.decisions = (decisions + conflicts / tuning::CONFLICTS_PER_DECISION).try_into().ok();
        Some(budget)
    }

    fn note(&mut self, success: bool) {
        self.failures = if success { 0 } else { self.failures + 1 };
    }
}

#[derive(Default)]
pub struct Minimiser {
    backoff: Backoff,
    /// Oracle calls made.
    pub calls: u64,
    /// Assumptions dropped.
    pub dropped: u64,
}

impl Minimiser {
    /// Tries to drop first the assumptions of the highest `rank`. The core took `conflicts`.
    pub fn minimise<K: Ord>(
        &mut self,
        oracle: &mut dyn Oracle,
        bounds: &mut Bounds,
        mut core: Core,
        conflicts: u64,
        rank: impl Fn(Lit) -> K,
    ) -> Result<Core> {
        let size = core.assumptions.len();
        if size < 2 {
            return Ok(core);
        }
        let Some(budget) = self.backoff.budget(conflicts) else { return Ok(core) };
        let last_conflict = oracle.conflicts() + tuning::MINIMISATION_CONFLICTS;
        let mut untried = core.assumptions.clone();
        untried.sort_by_key(|&lit| (rank(lit), lit));
        let (mut needed, mut assumed, mut failures) = (Vec::new(), 0, 0);
        while let Some(lit) = untried.pop() {
            let rest = [&needed[..], &untried[..]].concat();
            assumed += rest.len();
            let is_spent = failures == tuning::MAX_NEEDED_IN_A_ROW
                || assumed > tuning::MINIMISATION_ASSUMPTIONS
                || oracle.conflicts() > last_conflict;
            if is_spent || rest.is_empty() || bounds.is_final() {
                break;
            }
            self.calls += 1;
            if let Answer::Unsatisfiable(smaller) = oracle.solve_for(&rest, budget, bounds)? {
                let kept: HashSet<_> = smaller.assumptions.iter().collect();
                untried.retain(|lit| kept.contains(lit));
                needed.retain(|lit| kept.contains(lit));
                (core, failures) = (smaller, 0);
            } else {
                needed.push(lit);
                failures += 1;
            }
        }
        self.dropped += (size - core.assumptions.len()) as u64;
        self.backoff.note(core.assumptions.len() < size);
        Ok(core)
    }
}
