//! Asks the oracle for cores, and makes them small.

use std::cmp::Reverse;

use anyhow::Result;
use fastrand::Rng;
use maxcert_common::Lit;
use maxcert_engine::{Bounds, Work};
use maxcert_oracle::{Answer, Budget, Core, Oracle};

use super::{isolated::IsolatedCall, reformulation::Reformulation, tuning};
use crate::{
    Technique,
    cores::{Counts, Minimiser, RegionalOracle},
};

pub struct CoreFinder<'a> {
    pub oracle: RegionalOracle<'a>,
    pub minimiser: Minimiser,
    rng: Rng,
    /// The calls of the oracle, beside those of the minimiser.
    pub calls: u64,
    /// The oracle's conflicts when the search first asked for the core that it still waits for.
    asked_at: Option<u64>,
    isolated: Option<IsolatedCall>,
    pub isolated_calls: u64,
    /// The counts of those that have ended.
    past: Counts,
}

impl<'a> CoreFinder<'a> {
    pub fn new(oracle: RegionalOracle<'a>) -> Self {
        Self {
            oracle,
            minimiser: Minimiser::default(),
            rng: Rng::with_seed(1),
            calls: 0,
            asked_at: None,
            isolated: None,
            isolated_calls: 0,
            past: Counts::default(),
        }
    }

    pub fn conflicts(&self) -> u64 {
        self.oracle.conflicts() + self.isolated_counts().conflicts
    }

    /// The conflicts outside all regions.
    pub fn conflicts_of_whole(&self) -> u64 {
        self.oracle.conflicts_of_whole() + self.isolated_counts().conflicts
    }

    pub fn work(&self) -> Work {
        self.oracle.work() + self.isolated_counts().work
    }

    pub fn effort(&self) -> Work {
        self.oracle.effort() + self.isolated_counts().effort
    }

    /// The budget of a call on the whole formula that is to take about `work`.
    pub fn budget(&self, work: Work) -> Budget {
        self.isolated
            .as_ref()
            .map_or_else(|| self.oracle.budget(work), |call| call.oracle.budget(work))
    }

    fn isolated_counts(&self) -> Counts {
        self.isolated.as_ref().map_or(self.past, |call| self.past.plus(&*call.oracle))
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
        let before = self.conflicts();
        let mut core = match self.ask(assumptions, budget, formula)? {
            Answer::Unsatisfiable(core) => core,
            answer => return Ok(answer),
        };
        let conflicts = self.conflicts() - before;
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

    /// A call that proves far harder than all before it together moves to an oracle of its own. Until it has its answer,
    /// the search may only drop assumptions by hardening them.
    fn ask(
        &mut self,
        assumptions: &[Lit],
        budget: Budget,
        formula: &mut Reformulation,
    ) -> Result<Answer> {
        let Reformulation { writer, bounds, objective, .. } = formula;
        if self.oracle.is_confined() {
            return self.solve(assumptions, budget, bounds);
        }
        let earlier = *self.asked_at.get_or_insert(self.oracle.conflicts());
        let (options, stalled) = (writer.context.options, self.oracle.conflicts() - earlier);
        let is_hard = stalled >= options.onsets.isolation.max(tuning::ISOLATION_FACTOR * earlier);
        let suits = assumptions.len() >= options.onsets.isolated_assumptions
            && writer.context.problem.formula().len() <= tuning::MAX_ISOLATED_CLAUSES;
        if is_hard && suits && self.isolated.is_none() && options.uses(Technique::Isolation) {
            self.isolated =
                Some(IsolatedCall::new(writer.context, self.oracle.added(), assumptions));
            self.isolated_calls += 1;
        }
        let answer = match &mut self.isolated {
            Some(call) => call.solve(budget, writer, objective, bounds)?,
            None => self.solve(assumptions, budget, bounds)?,
        };
        if !matches!(answer, Answer::Unknown) {
            (self.past, self.isolated, self.asked_at) = (self.isolated_counts(), None, None);
        }
        Ok(answer)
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
        let mut failures = 0;
        for _ in 0..tuning::OTHER_CORES {
            let size = smallest.assumptions.len();
            if size <= tuning::SMALL_CORE || failures == tuning::MAX_NO_SMALLER_IN_A_ROW {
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
                (smallest, failures) = (other, 0);
            } else {
                failures += 1;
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
