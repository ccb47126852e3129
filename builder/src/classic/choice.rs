//! Chooses among cores the one whose refutation adapts most cheaply.

use anyhow::{Context, Result};
use maxcert_oracle::Core;

use super::{MOST_UNFOLDED_STEPS, Search, cores::Found, oracle_refutation, rounds::Classified};
use crate::refutation::Refutation;

/// The size that a refutation may have at first. It grows when no core fits.
const FIRST_NODES: usize = 2_000;
const MOST_NODES: usize = 9_000_000;
/// A refutation is taken if it has at most this many compensation clauses for each core tried.
const CHEAP: usize = 8;
const MOST_CORES: usize = 4;

impl Search<'_, '_> {
    /// Tries other cores while the refutation leaves many compensation clauses, or is too large.
    pub(super) fn cheapest_refutation(
        &mut self,
        mut core: Core,
        mut stratum: Vec<usize>,
        goes_on: impl Fn(u64, usize) -> bool,
    ) -> Result<Option<Classified>> {
        let is_steered = self.brancher.is_some();
        let mut most_nodes = if is_steered { FIRST_NODES } else { MOST_NODES };

        let mut best: Option<(usize, Refutation)> = None;
        for attempt in 1.. {
            if let Some(refutation) = self.refute(&core, most_nodes, attempt % 2 == 0)? {
                let closes_gap = Some(self.weight(&refutation)) >= self.bounds.gap();
                let cost = if closes_gap { 0 } else { refutation.compensations() };
                if best.as_ref().is_none_or(|&(least, _)| cost < least) {
                    best = Some((cost, refutation));
                }
            } else {
                self.sources.abandoned += 1;
            }
            let is_cheap = best.as_ref().is_some_and(|&(cost, _)| cost <= CHEAP * attempt);
            if is_cheap
                || !is_steered
                || self.is_over()
                || (best.is_some() && attempt >= MOST_CORES)
            {
                break;
            }
            if best.is_none() && attempt % 2 == 0 {
                most_nodes *= 8;
                if most_nodes > MOST_NODES || !goes_on(self.effort(), most_nodes) {
                    break;
                }
            }
            self.rng.shuffle(&mut stratum);
            stratum.sort_by_key(|&position| self.pool.entries[position].lits.len());
            let budget = self.budget();
            if let Found::Core(other) =
                self.cores.find(&self.pool, &stratum, &mut self.bounds, budget)?
            {
                core = other;
            }
        }
        let Some((_, refutation)) = best.filter(|_| !self.bounds.is_final()) else {
            return Ok(None);
        };
        let classified = self.rounds.classify(self.instance, refutation);
        let affordable = MOST_UNFOLDED_STEPS.min(u128::from(self.most_effort / 100));
        if classified.plan.unfolded_steps() > affordable {
            self.sources.abandoned += 1;
            return Ok(None);
        }

        Ok(Some(classified))
    }

    fn refute(
        &mut self,
        core: &Core,
        most_nodes: usize,
        follows_conflicts: bool,
    ) -> Result<Option<Refutation>> {
        let Some(brancher) = &mut self.brancher else {
            return oracle_refutation::read(self.instance, &self.cores, core.clause, most_nodes);
        };
        let members = core.assumptions.iter().map(|&lit| self.cores.entry(lit));
        let mut members = members
            .collect::<Option<Vec<_>>>()
            .context("a core has a literal that was not assumed")?;
        members.sort_unstable();
        brancher.load(
            members.iter().map(|&position| (position, &self.pool.entries[position].lits[..], 1)),
        );
        brancher.refute(&mut *self.cores.oracle, most_nodes, follows_conflicts)
    }
}
