//! The order of the core-guided search: a first solution, the cores that need no oracle, and then
//! by turns extracting cores and extending their totalizers.

use std::io::Write;

use anyhow::Result;
use maxcert_common::{Cost, Lit, Outcome, Solution};
use maxcert_engine::{Bounds, Search, Work};
use maxcert_oracle::{Answer, Budget, ClauseId};

use super::{
    core_finder::CoreFinder, reformulation::Reformulation, solutions::SolutionFinder,
    suspended::Hardened, tuning, writer::ProofWriter,
};
use crate::{
    CoreStatistics, Rules, Statistics, Steps, Technique,
    context::Context,
    cores::{
        MANY_ASSUMPTIONS, Probed, REGION_CONFLICTS, RegionPasses, RegionalOracle, Strata,
        exclusions,
    },
};

enum Phase {
    /// The oracle takes several times the memory of a formula, so a large one is first tried without it.
    WithoutOracle,
    Start,
    /// The start of a resumed search, whose terms keep their order.
    Restart,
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
    pub(super) strata: Strata,
    phase: Phase,
    solutions: SolutionFinder,
    /// How many soft clauses had been hardened when it last looked for at-most-one groups.
    pub(super) probed_at: Option<usize>,
    probing_work: Work,
    /// The oracle's effort before the search was resumed.
    earlier_work: Work,
    /// A stop came while the objective was set up, so it may lack terms.
    pub(super) is_cut_short: bool,
    /// Set when a resumable search first hardens.
    pub(super) hardened: Option<Hardened>,
    pub(super) statistics: CoreStatistics,
}

impl<'a> CoreGuided<'a> {
    pub fn new(context: &'a Context, output: impl Write + 'a) -> Result<Self> {
        let mut cores = CoreFinder::new(RegionalOracle::new(context));
        let mut formula = Reformulation::new(ProofWriter::new(context, output)?, &mut cores.oracle);
        let options = context.options;
        let is_large = context.problem.formula().len() >= options.onsets.without_oracle;
        let phase = if is_large && options.uses(Technique::LocalSearch) && !options.keeps_all_optima
        {
            Phase::WithoutOracle
        } else {
            formula.add_soft_clauses(&mut cores.oracle);
            Phase::Start
        };
        let strata = Strata::new(options.uses(Technique::Stratification));
        let is_cut_short = context.control.is_stopped();
        Ok(Self { phase, is_cut_short, ..Self::of_parts(cores, formula, strata) })
    }

    pub(super) fn of_parts(
        cores: CoreFinder<'a>,
        formula: Reformulation<'a>,
        strata: Strata,
    ) -> Self {
        let context = formula.writer.context;
        Self {
            context,
            solutions: SolutionFinder::new(context, cores.conflicts_of_whole()),
            earlier_work: cores.effort(),
            cores,
            formula,
            strata,
            phase: Phase::Restart,
            probed_at: None,
            probing_work: 0,
            is_cut_short: false,
            hardened: None,
            statistics: CoreStatistics::default(),
        }
    }

    pub fn statistics(&self) -> Statistics {
        let search = Some(CoreStatistics {
            oracle_calls: self.cores.calls + self.cores.minimiser.calls,
            conflicts: self.cores.conflicts(),
            isolated_calls: self.cores.isolated_calls,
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
        self.cores.work() + self.solutions.work
    }

    /// What a call on the whole formula may do until the turn ends, or local search is due. `None`
    /// if that is due now.
    fn budget(&self, work: Work) -> Option<Budget> {
        let due = self.solutions.next_turn.saturating_sub(self.cores.conflicts_of_whole());
        let allowed = self.cores.budget(work).conflicts.unwrap_or(u32::MAX);
        (due > 0).then(|| Budget::conflicts(due.min(allowed.into()) as u32))
    }

    fn find_first_solution(&mut self, work: Work) -> Result<()> {
        let Some(budget) = self.budget(work) else {
            self.find_solutions();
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

    /// Leaves the oracle empty if local search meets the bound of the at-most-one groups.
    fn try_without_oracle(&mut self) -> Result<()> {
        self.solutions.start_without_oracle(&mut self.formula);
        if self.formula.bounds.best().is_some() {
            self.take_easy_cores()?;
        }
        if !self.formula.bounds.is_final() {
            self.formula.add_soft_clauses(&mut self.cores.oracle);
        }
        self.phase = Phase::Start;
        Ok(())
    }

    /// Takes the cores that need no oracle.
    fn take_easy_cores(&mut self) -> Result<()> {
        self.formula.cancel_opposite_units()?;
        self.relax_at_most_ones()
    }

    fn start(&mut self) -> Result<()> {
        self.take_easy_cores()?;
        let Reformulation { objective, writer, .. } = &mut self.formula;
        if objective.terms.len() > MANY_ASSUMPTIONS {
            objective.sort_by_component(self.context, &writer.pending);
        }
        self.widen_stratum();
        self.begin_extraction();
        Ok(())
    }

    fn restart(&mut self) -> Result<()> {
        self.take_easy_cores()?;
        if self.strata.min_weight == Cost::MAX {
            self.widen_stratum();
        }
        self.begin_extraction();
        Ok(())
    }

    /// Looks for groups at the start, and again whenever hardening has added a good part to the hard clauses.
    fn relax_at_most_ones(&mut self) -> Result<()> {
        let (hard, hardened) = (self.context.hard.len(), self.formula.hardened_clauses);
        let is_due = self
            .probed_at
            .is_none_or(|before| hardened - before > (hard + before) / tuning::PROBE_AGAIN_DIVISOR);
        if !is_due
            || hard + hardened == 0
            || !self.context.options.uses(Technique::AtMostOne)
            || self.formula.bounds.is_final()
        {
            return Ok(());
        }
        self.probed_at = Some(hardened);
        let mut units = self.formula.objective.stratum(1);
        units.retain(|lit| lit.var() <= self.context.variables());
        let variables = self.formula.writer.pending.oracle_variables();
        let added = self.cores.oracle.added().take_while(|_| hardened > 0);
        let propagator =
            (!units.is_empty()).then(|| self.context.propagator_with(variables, added));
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
        self.probing_work +=
            (propagator.work + propagator.size() as Work) / tuning::PROBING_VISITS_PER_WORK;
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
            self.find_solutions();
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
    fn end_extraction(&mut self) -> Result<()> {
        self.strata.note_satisfied(self.formula.objective.terms.len());
        self.harden();
        self.relax_at_most_ones()?;
        if !self.formula.has_waiting() {
            self.widen_stratum();
        }
        Ok(())
    }

    fn find_solutions(&mut self) {
        let is_better = self.solutions.take_turn(
            self.context,
            self.cores.conflicts_of_whole(),
            &mut self.formula.bounds,
        );
        self.statistics.walk_improvements += u64::from(is_better);
        self.harden();
    }

    /// A soft unit that weighs as much as the gap holds in every better solution. An enumeration
    /// wants equally good ones too, so there it must weigh more.
    fn harden(&mut self) {
        let options = self.context.options;
        let is_on = options.uses(Technique::Hardening)
            && self.work() >= options.onsets.hardening
            && !self.formula.bounds.is_final();
        let Some(gap) = self.formula.bounds.gap().filter(|_| is_on) else { return };
        let weight = gap + Cost::from(options.keeps_all_optima);
        if options.is_resumable
            && self.hardened.is_none()
            && self.formula.objective.terms.iter().any(|term| term.weight >= weight)
        {
            let limit = self.formula.bounds.lower() + gap;
            self.hardened = Some(Hardened { limit, checkpoint: self.checkpoint().into() });
        }
        self.statistics.hardened += self.formula.harden(weight, &mut self.cores.oracle);
    }
}

impl Search for CoreGuided<'_> {
    fn advance(&mut self, work: Work) -> Result<()> {
        debug_assert!(!self.cores.oracle.is_confined(), "a region is one piece of work");
        if self.formula.bounds.best().is_none() && !matches!(self.phase, Phase::WithoutOracle) {
            return self.find_first_solution(work);
        }
        match std::mem::replace(&mut self.phase, Phase::Extension) {
            Phase::WithoutOracle => self.try_without_oracle()?,
            Phase::Start => self.start()?,
            Phase::Restart => self.restart()?,
            Phase::Extraction(mut stratum, mut passes) => {
                if self.may_extract() && self.extract(&mut stratum, &mut passes, work)? {
                    self.phase = Phase::Extraction(stratum, passes);
                } else {
                    self.end_extraction()?;
                }
            }
            Phase::Extension if self.formula.has_waiting() => {
                self.formula.extend_totalizer(&mut self.cores.oracle)
            }
            Phase::Extension => self.begin_extraction(),
        }
        Ok(())
    }

    fn work(&self) -> Work {
        self.cores.effort() + self.solutions.work + self.probing_work - self.earlier_work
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
