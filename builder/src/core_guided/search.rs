//! The order of the core-guided search: a first solution, the cores that need no oracle, and then
//! by turns extracting cores and extending their totalizers.

use std::io::Write;

use anyhow::Result;
use maxcert_common::{Cost, Lit, Outcome, Solution};
use maxcert_engine::{Bounds, Search, WORK_PER_CONFLICT, Work};
use maxcert_oracle::{Answer, Budget, ClauseId, Oracle};

use super::{
    core_finder::CoreFinder, local_search::LocalSearch, reformulation::Reformulation, tuning,
    writer::ProofWriter,
};
use crate::{
    CoreStatistics, Rules, Statistics, Steps, Technique,
    context::Context,
    cores::{MANY_ASSUMPTIONS, Probed, REGION_CONFLICTS, RegionPasses, Strata, exclusions},
};

enum Phase {
    Start,
    /// Weight-aware core extraction: takes cores until these assumptions can be satisfied, and
    /// leaves their totalizers waiting, so that the oracle's formula stays small for longer.
    Extraction(Vec<Lit>, RegionPasses<Lit>),
    /// Gives each waiting totalizer its next output.
    Extension,
}

/// A piece of its work is a core, a region, a totalizer's output, or a turn of local search.
pub struct CoreGuided<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) cores: CoreFinder<'a>,
    pub(super) formula: Reformulation<'a>,
    strata: Strata,
    phase: Phase,
    /// Set up for its first turn, which most runs never get to.
    local_search: Option<LocalSearch>,
    /// The conflicts outside regions at which local search has its next turn.
    next_turn: u64,
    pub(super) statistics: CoreStatistics,
}

impl<'a> CoreGuided<'a> {
    pub fn new(context: &'a Context, output: impl Write + 'a) -> Result<Self> {
        let mut cores = CoreFinder::new(context);
        let formula = Reformulation::new(ProofWriter::new(context, output)?, &mut cores.oracle);
        let strata = Strata::new(context.options.uses(Technique::Stratification));
        let (phase, next_turn) = (Phase::Start, tuning::FIRST_TURN_CONFLICTS);
        let (local_search, statistics) = Default::default();
        Ok(Self { context, cores, formula, strata, phase, local_search, next_turn, statistics })
    }

    pub fn statistics(&self) -> Statistics {
        let search = Some(CoreStatistics {
            oracle_calls: self.cores.calls + self.cores.minimiser.calls,
            conflicts: self.cores.oracle.conflicts(),
            minimised_literals: self.cores.minimiser.dropped,
            ..self.statistics
        });
        Statistics { search, ..self.formula.writer.certificate.statistics(Rules::Extended) }
    }

    /// The steps written so far.
    pub fn steps(&self) -> Steps {
        self.formula.writer.certificate.steps
    }

    /// The work of its conflicts, calls and local search, without what the size of the formula adds.
    pub fn search_work(&self) -> Work {
        self.cores.oracle.work() + self.local_search.as_ref().map_or(0, LocalSearch::work)
    }

    /// What a call on the whole formula may do until the turn ends, or local search is due. `None`
    /// if that is due now.
    fn budget(&self, work: Work) -> Option<Budget> {
        let due = self.next_turn.saturating_sub(self.cores.oracle.conflicts_of_whole());
        let allowed = self.cores.oracle.budget(work).conflicts.unwrap_or(u32::MAX);
        (due > 0).then(|| Budget::conflicts(due.min(allowed.into()) as u32))
    }

    fn find_first_solution(&mut self, work: Work) -> Result<()> {
        let Some(budget) = self.budget(work) else {
            self.search_locally();
            return Ok(());
        };
        if let Answer::Unsatisfiable(core) =
            self.cores.solve(&[], budget, &mut self.formula.bounds)?
            && self.formula.writer.write_hard(core.clause)?
        {
            self.formula.bounds.close();
        }
        Ok(())
    }

    /// Takes the cores that need no oracle.
    fn start(&mut self) -> Result<()> {
        self.formula.cancel_opposite_units()?;
        if self.context.options.uses(Technique::AtMostOne) && !self.context.hard.is_empty() {
            self.relax_at_most_ones()?;
        }
        let Reformulation { objective, writer, .. } = &mut self.formula;
        if objective.terms.len() > MANY_ASSUMPTIONS {
            objective.sort_by_component(self.context, &writer.pending);
        }
        self.widen_stratum();
        self.begin_extraction();
        Ok(())
    }

    fn relax_at_most_ones(&mut self) -> Result<()> {
        let mut units = self.formula.objective.stratum(1);
        units.retain(|lit| lit.var() <= self.context.variables());
        let propagator = (!units.is_empty()).then(|| self.context.propagator());
        let Some(mut propagator) = propagator.flatten() else { return Ok(()) };
        let probed = Probed::new(self.context, &mut propagator, units);
        for &(unit, clause) in &probed.failed {
            self.relax_core(&[unit], clause)?;
        }
        for group in probed.groups(|lit| self.formula.objective.term(lit).weight) {
            if self.formula.bounds.is_final() {
                break;
            }
            self.statistics.at_most_ones += 1;
            let exclusions = exclusions(self.context, &mut propagator, &group);
            self.formula.relax_group(&group, &exclusions, &mut self.cores.oracle)?;
        }
        Ok(())
    }

    fn widen_stratum(&mut self) {
        let weights = self.formula.objective.terms.iter().map(|term| term.weight);
        self.statistics.strata += u64::from(self.strata.widen(weights));
    }

    fn begin_extraction(&mut self) {
        let objective = &self.formula.objective;
        let terms = objective.terms.iter().enumerate();
        let new = terms.filter(|&(position, term)| self.strata.is_new(position, term.weight));
        let seeds = new.map(|(_, term)| term.lit).collect();
        let passes = RegionPasses::new(seeds, self.context.options.uses(Technique::Regions));
        self.phase = Phase::Extraction(objective.stratum(self.strata.min_weight), passes);
    }

    /// Without weight-aware extraction, each core's totalizer is extended at once.
    fn may_extract(&self) -> bool {
        let is_weight_aware = self.context.options.uses(Technique::WeightAware);
        !self.formula.bounds.is_final() && (is_weight_aware || !self.formula.has_waiting())
    }

    /// Works through the next region, or else looks for one core of the whole formula. False once
    /// there is none left.
    fn extract(
        &mut self,
        stratum: &mut Vec<Lit>,
        passes: &mut RegionPasses<Lit>,
        work: Work,
    ) -> Result<bool> {
        let (objective, min_weight) = (&self.formula.objective, self.strata.min_weight);
        let assumption = |lit| objective.has_weight(lit, min_weight).then_some(lit);
        if let Some(mut nearby) = passes.enter_next(&mut self.cores.oracle, assumption) {
            let budget = Budget::conflicts(REGION_CONFLICTS);
            while self.may_extract()
                && let Answer::Unsatisfiable(_) = self.take_core(&mut nearby, budget)?
            {
                self.statistics.regional_cores += 1;
            }
            self.cores.oracle.leave();
        } else if let Some(budget) = self.budget(work) {
            match self.take_core(stratum, budget)? {
                Answer::Unsatisfiable(_) => _ = passes.note_core(stratum),
                Answer::Satisfiable => return Ok(false),
                Answer::Unknown => {}
            }
        } else {
            self.search_locally();
        }
        Ok(self.may_extract())
    }

    /// Drops the assumptions that have become too light, and relaxes a core of the rest.
    fn take_core(&mut self, assumptions: &mut Vec<Lit>, budget: Budget) -> Result<Answer> {
        let objective = &self.formula.objective;
        assumptions.retain(|&lit| objective.has_weight(lit, self.strata.min_weight));
        let answer = self.cores.find(assumptions, budget, &mut self.formula)?;
        if let Answer::Unsatisfiable(core) = &answer {
            self.statistics.weight_aware_cores += u64::from(self.formula.has_waiting());
            self.relax_core(&core.assumptions, core.clause)?;
        }
        Ok(answer)
    }

    fn relax_core(&mut self, lits: &[Lit], clause: ClauseId) -> Result<()> {
        self.statistics.cores += 1;
        self.formula.relax_core(lits, clause, &mut self.cores.oracle)
    }

    /// A stratum that was satisfied with no totalizer waiting has no more cores, so it is widened.
    fn end_extraction(&mut self) {
        self.strata.note_satisfied(self.formula.objective.terms.len());
        if !self.formula.has_waiting() {
            self.widen_stratum();
        }
        self.harden();
    }

    fn extend_totalizer(&mut self) -> Result<()> {
        if let Some(lit) = self.formula.extend_totalizer(&mut self.cores.oracle)
            && self.context.options.uses(Technique::Exhaustion)
            && let Some(core) = self.cores.exhaust(lit, &mut self.formula.bounds)?
        {
            self.statistics.exhausted_cores += 1;
            self.relax_core(&core.assumptions, core.clause)?;
        }
        Ok(())
    }

    /// Gives local search its turn. A better solution narrows the gap, which hardens more.
    fn search_locally(&mut self) {
        let conflicts = self.cores.oracle.conflicts_of_whole();
        self.next_turn = tuning::TURN_GROWTH * conflicts;
        if self.context.options.uses(Technique::LocalSearch) {
            let search = self.local_search.get_or_insert_with(|| LocalSearch::new(self.context));
            let patience = (conflicts * WORK_PER_CONFLICT / tuning::PATIENCE_DIVISOR)
                .max(self.context.problem.formula().len() as Work);
            let is_better = search.take_turn(self.context, patience, &mut self.formula.bounds);
            self.statistics.walk_improvements += u64::from(is_better);
        }
        self.harden();
    }

    /// A soft unit that weighs as much as the gap holds in every better solution. An enumeration
    /// wants equally good ones too, so there it must weigh more.
    fn harden(&mut self) {
        let is_on =
            self.context.options.uses(Technique::Hardening) && !self.formula.bounds.is_final();
        if let Some(gap) = self.formula.bounds.gap().filter(|_| is_on) {
            let weight = gap + Cost::from(self.context.options.keeps_all_optima);
            self.statistics.hardened += self.formula.harden(weight, &mut self.cores.oracle);
        }
    }
}

impl Search for CoreGuided<'_> {
    fn advance(&mut self, work: Work) -> Result<()> {
        debug_assert!(!self.cores.oracle.is_confined(), "a region is one piece of work");
        if self.formula.bounds.best().is_none() {
            return self.find_first_solution(work);
        }
        match std::mem::replace(&mut self.phase, Phase::Extension) {
            Phase::Start => self.start()?,
            Phase::Extraction(mut stratum, mut passes) => {
                if self.may_extract() && self.extract(&mut stratum, &mut passes, work)? {
                    self.phase = Phase::Extraction(stratum, passes);
                } else {
                    self.end_extraction();
                }
            }
            Phase::Extension if self.formula.has_waiting() => self.extend_totalizer()?,
            Phase::Extension => self.begin_extraction(),
        }
        Ok(())
    }

    fn work(&self) -> Work {
        self.search_work() + self.cores.oracle.clause_work()
    }

    fn bounds(&self) -> &Bounds<'_> {
        &self.formula.bounds
    }

    fn offer(&mut self, solution: &Solution) -> Result<bool> {
        let is_better = self.formula.bounds.offer(solution)?;
        if is_better {
            self.harden();
        }
        Ok(is_better)
    }

    fn finish(&mut self) -> Result<Outcome> {
        let outcome = self.formula.bounds.outcome();
        self.formula.writer.certificate.end(&outcome)?;
        Ok(outcome)
    }
}
