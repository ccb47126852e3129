//! Asks the oracle for cores, and makes them small.

use std::cmp::Reverse;

use anyhow::Result;
use fastrand::Rng;
use maxcert_common::Lit;
use maxcert_engine::Bounds;
use maxcert_oracle::{Answer, Budget, Core, Oracle};

use super::{reformulation::Reformulation, tuning};
use crate::{
    Technique,
    context::Context,
    cores::{Backoff, Minimiser, RegionalOracle},
};

pub struct CoreFinder<'a> {
    pub oracle: RegionalOracle<'a>,
    pub minimiser: Minimiser,
    exhaustion: Backoff,
    rng: Rng,
    /// The calls of the oracle, beside those of the minimiser.
    pub calls: u64,
}

impl<'a> CoreFinder<'a> {
    pub fn new(context: &'a Context<'a>) -> Self {
        let (oracle, (minimiser, exhaustion)) = (RegionalOracle::new(context), Default::default());
        Self { oracle, minimiser, exhaustion, rng: Rng::with_seed(1), calls: 0 }
    }

    /// Calls the oracle, and offers its model to `bounds`.
    pub fn solve(&mut self, lits: &[Lit], budget: Budget, bounds: &mut Bounds) -> Result<Answer> {
        self.calls += 1;
        self.oracle.solve_for(lits, budget, bounds)
    }

    /// The same for soft units of the objective. A core is made small, and sorted.
    pub fn find(
        &mut self,
        assumptions: &[Lit],
        budget: Budget,
        formula: &mut Reformulation,
    ) -> Result<Answer> {
        let before = self.oracle.conflicts();
        let mut core = match self.solve(assumptions, budget, &mut formula.bounds)? {
            Answer::Unsatisfiable(core) => core,
            answer => return Ok(answer),
        };
        let conflicts = self.oracle.conflicts() - before;
        // A core that closes the gap is the last, so its size does not matter.
        let weight = core.assumptions.iter().map(|&lit| formula.objective.term(lit).weight).min();
        let minimises = formula.writer.context.options.uses(Technique::Minimisation);
        if minimises && weight < formula.bounds.gap() {
            core = self.minimise(core, conflicts, formula)?;
            if conflicts <= tuning::CHEAP_CORE_CONFLICTS
                && assumptions.len() < tuning::FEW_ASSUMPTIONS
            {
                core = self.smallest(core, assumptions.to_vec(), conflicts, formula)?;
            }
        }
        core.assumptions.sort_unstable();
        Ok(Answer::Unsatisfiable(core))
    }

    /// Core exhaustion: a short attempt to show that a totalizer's new soft unit fails by itself.
    pub fn exhaust(&mut self, lit: Lit, bounds: &mut Bounds) -> Result<Option<Core>> {
        let Some(budget) = self.exhaustion.budget(0) else { return Ok(None) };
        let answer = self.solve(&[lit], budget, bounds)?;
        let core = if let Answer::Unsatisfiable(core) = answer { Some(core) } else { None };
        self.exhaustion.note(core.is_some());
        Ok(core)
    }

    /// Assumptions in another order give another core. Small early cores make the late ones easier.
    fn smallest(
        &mut self,
        mut smallest: Core,
        mut assumptions: Vec<Lit>,
        conflicts: u64,
        formula: &mut Reformulation,
    ) -> Result<Core> {
        let mut budget = Budget::conflicts(conflicts as u32 + tuning::OTHER_CORE_CONFLICTS);
        budget.decisions = Some(tuning::OTHER_CORE_DECISIONS);
        for _ in 0..tuning::OTHER_CORES {
            let size = smallest.assumptions.len();
            if size <= tuning::SMALL_CORE {
                break;
            }
            self.rng.shuffle(&mut assumptions);
            let answer = self.solve(&assumptions, budget, &mut formula.bounds)?;
            let Answer::Unsatisfiable(mut other) = answer else { break };
            // Minimising rarely halves a core.
            if other.assumptions.len() < 2 * size {
                other = self.minimise(other, conflicts, formula)?;
            }
            if other.assumptions.len() < size {
                smallest = other;
            }
        }
        Ok(smallest)
    }

    /// Light units are dropped first, since the lightest one decides what the core is worth.
    fn minimise(
        &mut self,
        core: Core,
        conflicts: u64,
        formula: &mut Reformulation,
    ) -> Result<Core> {
        let rank = |lit| Reverse(formula.objective.term(lit).weight);
        self.minimiser.minimise(&mut self.oracle, &mut formula.bounds, core, conflicts, rank)
    }
}
