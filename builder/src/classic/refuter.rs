//! Finds the refutation for a round. The paper's method takes the oracle's. The steered method
//! chooses among cores, and among refutations of each, the one that adapts most cheaply.

use anyhow::{Context as _, Result};
use fastrand::Rng;
use maxcert_engine::Work;
use maxcert_oracle::{Answer, Core, Oracle};

use super::{
    branching::Brancher, core_finder::CoreFinder, oracle_refutation, refutation::Refutation,
    rounds::Classified, transformation::Transformation, tuning,
};
use crate::{Method, context::Context};

/// A refutation that could be the next round.
pub struct Candidate {
    pub classified: Classified,
    pub from_oracle: bool,
    /// The compensation clauses that later rounds will have to deal with.
    compensations: usize,
    steps: usize,
}

impl Candidate {
    fn cost(&self) -> usize {
        self.compensations + self.steps / tuning::STEPS_PER_COMPENSATION
    }
}

pub struct Refuter<'a> {
    context: &'a Context<'a>,
    /// Only the steered method has one.
    pub brancher: Option<Brancher<'a>>,
    /// The size that a refutation may have now.
    max_nodes: usize,
    /// Whether some round has had many compensation clauses, or no small refutation.
    pub met_costly_round: bool,
    /// Gives up at such a round.
    pub is_cheap_only: bool,
    rng: Rng,
}

impl<'a> Refuter<'a> {
    pub fn new(context: &'a Context<'a>) -> Self {
        let propagator = (context.options.method == Method::Steered).then(|| context.propagator());
        let brancher = propagator.flatten().map(|propagator| Brancher::new(context, propagator));
        let (max_nodes, rng) = (tuning::FIRST_NODES, Rng::with_seed(1));
        Self { context, brancher, max_nodes, met_costly_round: false, is_cheap_only: false, rng }
    }

    /// Whether the last choice ended with its turn. The next goes on with the size that it had got to.
    pub fn is_paused(&self) -> bool {
        self.max_nodes > tuning::FIRST_NODES
    }

    pub fn work(&self) -> Work {
        self.brancher.as_ref().map_or(0, |brancher| brancher.propagator.work)
    }

    /// The oracle's own refutation, unless writing it would take more than `max_work`.
    pub fn read_from_oracle(
        &self,
        core: &Core,
        cores: &CoreFinder,
        formula: &mut Transformation,
        max_work: Work,
    ) -> Result<Option<Candidate>> {
        let max_steps = tuning::MAX_UNFOLDED_STEPS.min((max_work / tuning::WORK_PER_STEP).into());
        let classified = oracle_refutation::read(cores, core, tuning::MAX_NODES)?;
        let classified = classified.map(|refutation| Classified::new(self.context, refutation));
        let classified = classified.filter(|one| one.plan.unfolded_steps() <= max_steps);
        formula.sources.abandoned += u64::from(classified.is_none());
        let (from_oracle, compensations, steps) = (true, 0, 0);
        Ok(classified.map(|classified| Candidate { classified, from_oracle, compensations, steps }))
    }

    /// Tries other cores of `stratum` while the refutations are costly, and allows larger ones while
    /// none fits. After `work` it takes the best so far, or pauses if there is none. `None` if it pauses
    /// or gives up.
    pub fn cheapest(
        &mut self,
        (mut core, mut stratum): (Core, Vec<usize>),
        cores: &mut CoreFinder,
        formula: &mut Transformation,
        work: Work,
    ) -> Result<Option<Candidate>> {
        let end = work.saturating_add(self.work() + cores.work());
        let mut best: Option<Candidate> = None;
        for attempt in 1.. {
            // Branching goes first, and alternates between its two rules. The oracle's refutation
            // is read only if that was not good enough.
            for from_oracle in [false, true] {
                let refutation = match from_oracle {
                    false => self.branch_on(&core, cores, formula, attempt % 2 == 0)?,
                    true => oracle_refutation::read(cores, &core, self.max_nodes)?,
                };
                let weigh = |refutation| self.weigh(refutation, from_oracle, formula);
                let candidate = refutation.map(weigh).transpose()?.flatten();
                formula.sources.abandoned += u64::from(candidate.is_none());
                best = best.into_iter().chain(candidate).min_by_key(Candidate::cost);
                if best.as_ref().is_some_and(|best| best.cost() <= tuning::COMPENSATIONS_PER_CORE) {
                    break;
                }
            }
            let left = end.saturating_sub(self.work() + cores.work());
            let is_enough = |best: &Candidate| {
                best.compensations <= tuning::COMPENSATIONS_PER_CORE * attempt
                    || attempt >= tuning::MAX_CORES
                    || left == 0
            };
            if formula.bounds.is_final() || best.as_ref().is_some_and(is_enough) {
                break;
            }

            if best.is_none() && attempt % 2 == 0 {
                self.max_nodes *= tuning::NODES_GROWTH;
                self.met_costly_round = true;
                if self.max_nodes > tuning::MAX_NODES || self.is_cheap_only {
                    break;
                } else if left == 0 {
                    return Ok(None);
                }
            }
            // Assumptions in another order give another core. Short clauses still go first.
            self.rng.shuffle(&mut stratum);
            stratum.sort_by_key(|&position| formula.pool.entries[position].lits.len());
            let budget = cores.oracle.budget(left);
            if let Answer::Unsatisfiable(other) = cores.find(formula, &stratum, budget)? {
                core = other;
            }
        }
        self.max_nodes = tuning::FIRST_NODES;
        let is_costly = |best: &Candidate| best.compensations > tuning::CHEAP_ROUND;
        self.met_costly_round |= best.as_ref().is_some_and(is_costly);
        Ok(best.filter(|best| !(self.is_cheap_only && is_costly(best))))
    }

    /// Counts the steps and compensation clauses of a refutation. `None` if it unfolds too far.
    fn weigh(
        &self,
        refutation: Refutation,
        from_oracle: bool,
        formula: &Transformation,
    ) -> Result<Option<Candidate>> {
        let is_last = Some(formula.weight(&refutation)) >= formula.bounds.gap();
        let classified = Classified::new(self.context, refutation);
        let max_visits = tuning::TRIAL_VISITS_PER_NODE * self.max_nodes;
        let Some(trial) = classified.plan.trial(max_visits, &self.context.control) else {
            return Ok(None);
        };
        let lemmas = formula.writer.unwritten(classified.plan.refutation.hard_leaves())?;
        let compensations = if is_last { 0 } else { trial.compensations };
        let steps = trial.steps + lemmas.steps;
        Ok(Some(Candidate { classified, from_oracle, compensations, steps }))
    }

    fn branch_on(
        &mut self,
        core: &Core,
        cores: &mut CoreFinder,
        formula: &Transformation,
        follows_conflicts: bool,
    ) -> Result<Option<Refutation>> {
        let Some(brancher) = &mut self.brancher else { return Ok(None) };
        let members: Option<Vec<_>> =
            core.assumptions.iter().map(|&lit| cores.entry(lit)).collect();
        let mut members = members.context("a core has a literal that was not assumed")?;
        members.sort_unstable();
        brancher.load(members.iter().map(|&at| (at, &formula.pool.entries[at].lits[..], 1)));
        brancher.refute(&mut cores.oracle, self.max_nodes, follows_conflicts)
    }
}
