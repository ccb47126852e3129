//! Algorithm 1: while the soft clauses are inconsistent, refute them, adapt the refutation, and
//! apply it.

use std::{cmp::Reverse, io::Write};

use anyhow::Result;
use maxcert_common::{Outcome, Solution};
use maxcert_engine::{Bounds, Search, Work};
use maxcert_oracle::{Answer, Budget, Core, Oracle};

use super::{
    at_most_one,
    core_finder::CoreFinder,
    refutation::{Kind, Refutation},
    refuter::{Candidate, Refuter},
    rounds::Classified,
    transformation::Transformation,
};
use crate::{
    Method, Options, Rules, Statistics, Technique,
    context::Context,
    cores::{REGION_CONFLICTS, RegionPasses, Strata},
};

/// A piece of its work is a round, or the rounds of a region.
pub struct Classic<'a> {
    options: &'a Options,
    pub formula: Transformation<'a>,
    pub cores: CoreFinder<'a>,
    pub refuter: Refuter<'a>,
    strata: Strata,
    /// Those of the current stratum. There is none before the first round.
    passes: Option<RegionPasses<usize>>,
    max_work: Work,
    /// It found no refutation that it could take. The caller may clear this, to try other cores.
    pub is_stuck: bool,
}

impl<'a> Classic<'a> {
    /// The search is over after about `max_work`.
    pub fn new(context: &'a Context, max_work: Work, output: &'a mut dyn Write) -> Self {
        let (formula, refuter) = (Transformation::new(context, output), Refuter::new(context));
        let (cores, options) = (CoreFinder::new(context), context.options);
        let strata = Strata::new(options.uses(Technique::Stratification));
        Self { options, formula, cores, refuter, strata, passes: None, max_work, is_stuck: false }
    }

    pub fn statistics(&self) -> Statistics {
        let Transformation { writer, rounds, sources, .. } = &self.formula;
        let (classes, refutations) = (Some(rounds.classes), Some(*sources));
        Statistics { classes, refutations, ..writer.certificate.statistics(Rules::Classic) }
    }

    /// Finds a solution, or else writes the refutation of the hard clauses.
    fn find_first_solution(&mut self, budget: Budget) -> Result<()> {
        let Transformation { bounds, writer, rounds, sources, .. } = &mut self.formula;
        if let Answer::Unsatisfiable(core) = self.cores.oracle.solve_for(&[], budget, bounds)? {
            let mut refutation = Refutation::new(&writer.context.trace);
            refutation.leaf(&[], Kind::Hard(core.clause));
            sources.oracle += 1;
            let classified = Classified::new(writer.context, refutation);
            if rounds.write(classified, writer, &mut |_, _| Ok(None))?.is_some() {
                bounds.close();
            }
        }
        Ok(())
    }

    /// What the steered method does between the first solution and the first core.
    fn start(&mut self) -> Result<()> {
        let Some(brancher) = &mut self.refuter.brancher else { return Ok(()) };
        if self.options.uses(Technique::AtMostOne) && !brancher.context.hard.is_empty() {
            at_most_one::relax(&mut self.formula, &mut brancher.propagator, self.max_work)?;
        }
        self.formula.writer.takes_shortcuts = true;
        self.formula.writer.guide = self.formula.bounds.best().cloned();
        Ok(())
    }

    fn widen_stratum(&mut self) {
        let entries = &self.formula.pool.entries;
        self.strata.widen(entries.iter().map(|entry| entry.weight));
        let new = (0..entries.len()).filter(|&at| self.strata.is_new(at, entries[at].weight));
        let is_on = self.options.method == Method::Steered && self.options.uses(Technique::Regions);
        self.passes = Some(RegionPasses::new(self.stratum(new), is_on));
    }

    /// Those of the pool's entries at `positions` that are heavy enough. The steered method prefers
    /// the input's clauses, then short ones, then heavy ones.
    fn stratum(&self, positions: impl Iterator<Item = usize>) -> Vec<usize> {
        let entries = &self.formula.pool.entries;
        let mut stratum: Vec<_> =
            positions.filter(|&at| entries[at].weight >= self.strata.min_weight).collect();
        if self.options.method == Method::Steered {
            stratum.sort_by_cached_key(|&at| {
                (!entries[at].is_input, entries[at].lits.len(), Reverse(entries[at].weight))
            });
        }
        stratum
    }

    /// Looks for a core of the whole stratum, and runs its round.
    fn round_of_whole(&mut self, work: Work) -> Result<()> {
        let count = self.formula.pool.entries.len();
        let (stratum, budget) = (self.stratum(0..count), self.cores.oracle.budget(work));
        match self.cores.find(&mut self.formula, &stratum, budget)? {
            Answer::Unsatisfiable(core) => {
                if !self.round(core, stratum.clone(), work)? {
                    self.is_stuck = !self.refuter.is_paused();
                } else if self.passes.as_mut().is_some_and(|passes| passes.note_core(&stratum)) {
                    // Regions are cut from the oracle's clauses, so it must have the whole stratum.
                    let stratum = self.stratum(0..self.formula.pool.entries.len());
                    self.cores.assumptions(&self.formula.pool, &stratum);
                }
            }
            Answer::Satisfiable => {
                debug_assert!(self.strata.min_weight > 1 || self.formula.bounds.is_final());
                self.strata.note_satisfied(count);
                self.widen_stratum();
            }
            Answer::Unknown => {}
        }
        Ok(())
    }

    /// Runs rounds in the region that has the entries `nearby`. Their compensation clauses join it.
    fn rounds_of_region(&mut self, nearby: Vec<usize>, work: Work) -> Result<()> {
        let first_new = self.formula.pool.entries.len();
        while !self.is_over() {
            let new = first_new..self.formula.pool.entries.len();
            let local = self.stratum(nearby.iter().copied().chain(new));
            let budget = Budget::conflicts(REGION_CONFLICTS);
            let answer = self.cores.find(&mut self.formula, &local, budget)?;
            let Answer::Unsatisfiable(core) = answer else { break };
            if !self.round(core, local, work)? {
                break;
            }
            self.formula.sources.regional += 1;
        }
        self.cores.oracle.leave();
        Ok(())
    }

    /// Refutes a core of `stratum`, and applies the refutation. False if it got none that it needs.
    fn round(&mut self, core: Core, stratum: Vec<usize>, work: Work) -> Result<bool> {
        let Self { refuter, cores, formula, .. } = self;
        let candidate = match self.options.method {
            Method::Paper => refuter.read_from_oracle(&core, cores, formula, self.max_work)?,
            Method::Steered => refuter.cheapest((core, stratum), cores, formula, work)?,
        };
        // A model that turned up during the choice may have closed the gap.
        let candidate = candidate.filter(|_| !formula.bounds.is_final());
        let Some(Candidate { classified, from_oracle, .. }) = candidate else { return Ok(false) };
        let sources = &mut self.formula.sources;
        *if from_oracle { &mut sources.oracle } else { &mut sources.branching } += 1;
        let mut spent: Vec<_> = classified.plan.refutation.soft_leaves().collect();
        let propagator = self.refuter.brancher.as_mut().map(|brancher| &mut brancher.propagator);
        self.formula.apply(classified, propagator)?;
        spent.retain(|&position| self.formula.pool.entries[position].weight == 0);
        spent.into_iter().for_each(|position| self.cores.retire(position));
        Ok(true)
    }
}

impl Search for Classic<'_> {
    fn advance(&mut self, work: Work) -> Result<()> {
        let work = work.min(self.max_work.saturating_sub(self.work()));
        if self.formula.bounds.best().is_none() {
            return self.find_first_solution(self.cores.oracle.budget(work));
        }
        let Some(passes) = &mut self.passes else {
            return self.start().map(|()| self.widen_stratum());
        };
        match self.cores.enter_next_region(passes) {
            Some(nearby) => self.rounds_of_region(nearby, work),
            None => self.round_of_whole(work),
        }
    }

    fn work(&self) -> Work {
        self.cores.work() + self.refuter.work() + self.formula.writer.certificate.bytes()
    }

    fn bounds(&self) -> &Bounds<'_> {
        &self.formula.bounds
    }

    fn offer(&mut self, solution: &Solution) -> Result<bool> {
        self.formula.bounds.offer(solution)
    }

    fn finish(&mut self) -> Result<Outcome> {
        let outcome = self.formula.bounds.outcome();
        self.formula.writer.certificate.end(&outcome)?;
        Ok(outcome)
    }

    fn is_over(&self) -> bool {
        self.formula.is_over(self.max_work) || self.is_stuck || self.work() > self.max_work
    }
}
