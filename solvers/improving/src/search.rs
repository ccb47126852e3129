//! The search: a first solution, trimming, and then better solutions, stratum by stratum.

use anyhow::Result;
use maxcert_common::{Control, Cost, Outcome, Solution};
use maxcert_engine::{Bounds, Problem, Proof, Search, Work, log::Log};
use maxcert_oracle::{Answer, Core, Trace};

use crate::{
    Options, Statistics, Technique,
    encoder::{Encoder, Reason},
    objective::Objective,
    proof::ProofWriter,
    stratum::Stratum,
    terms::total,
    trim::{Trimmed, Trimmer},
};

/// The solution-improving search as a [`Search`]. A piece of its work is a call of the oracle, with
/// the encoding before it and the proof after it.
pub struct SolutionImproving<'p, 'a> {
    problem: &'p Problem<'p>,
    bounds: Bounds<'p>,
    objective: Objective,
    encoder: Encoder,
    /// There is one from the first solution on.
    trimmer: Option<Trimmer>,
    writer: Option<ProofWriter<'p, 'a>>,
}

impl<'p, 'a> SolutionImproving<'p, 'a> {
    /// Starts on `problem`. `proof` must be new.
    pub fn new(
        problem: &'p Problem<'p>,
        proof: Option<&'p mut Proof<'a>>,
        options: &Options,
        control: &Control,
    ) -> Result<Self> {
        Self::with_log(problem, proof.map(|proof| proof.log(problem)), options, control)
    }

    /// The same with a proof of any format.
    #[doc(hidden)]
    pub fn with_log(
        problem: &'p Problem<'p>,
        log: Option<Box<dyn Log<'a> + 'p>>,
        options: &Options,
        control: &Control,
    ) -> Result<Self> {
        options.validate()?;
        let trace = if log.is_some() { Trace::default() } else { Trace::discarding() };
        let (objective, mut bounds) = (Objective::new(problem), Bounds::new(problem, control));
        let mut writer =
            log.map(|log| ProofWriter::new(log, &objective.remaining, &trace)).transpose()?;
        let mut encoder = Encoder::new(options, trace, control, problem.variables());
        for (number, clause) in problem.clauses().take_while(|_| !control.is_stopped()) {
            let id = encoder.trace.axiom(clause);
            encoder.oracle.add_clause(clause, id);
            writer.iter_mut().for_each(|writer| writer.given(id, number));
        }
        for &(_, lit) in objective.remaining.iter().take_while(|_| !control.is_stopped()) {
            encoder.oracle.freeze(lit);
            encoder.oracle.prefer(!lit);
        }
        bounds.raise_to(objective.settled_cost);
        Ok(Self { problem, bounds, objective, encoder, trimmer: None, writer })
    }

    /// The counts so far.
    pub fn statistics(&self) -> Statistics {
        let (lemmas, shadow_steps) = self.writer.as_ref().map_or((0, 0), ProofWriter::counts);
        let (conflicts, solutions) = (self.encoder.oracle.conflicts(), self.bounds.solutions());
        Statistics { conflicts, solutions, lemmas, shadow_steps, ..self.encoder.statistics.clone() }
    }

    /// Runs `steps` if there is a proof. False if they were stopped, and so proved nothing.
    fn prove(
        &mut self,
        steps: impl FnOnce(&mut ProofWriter, &Encoder, &[Stratum]) -> Result<()>,
    ) -> Result<bool> {
        let Some(writer) = &mut self.writer else { return Ok(true) };
        let (encoder, strata) = (&self.encoder, &self.objective.strata);
        writer.attempt(self.bounds.upper(), |writer| steps(writer, encoder, strata))
    }

    /// Notes that the part of the objective that was bounded last costs exactly `cost`.
    fn settle(&mut self, cost: Cost) {
        self.objective.settled_cost += cost;
        self.objective.depth += 1;
        self.writer.iter_mut().for_each(ProofWriter::settle);
    }

    /// Takes the bound that was proved last.
    fn raise_to(&mut self, lower: Cost) -> Result<()> {
        self.bounds.raise_to(lower);
        self.writer.as_mut().map_or(Ok(()), |writer| writer.show_bound(self.bounds.lower()))
    }

    /// Ends the search with a core that needs no assumption.
    fn refute(&mut self, core: &Core) -> Result<()> {
        debug_assert!(core.assumptions.is_empty());
        if self.prove(|writer, encoder, strata| writer.refute(encoder, strata, core.clause))? {
            self.bounds.close();
        }
        Ok(())
    }

    /// Moves a group that every solution pays for out of the objective.
    fn trim(&mut self, Trimmed { group, selector, clause }: Trimmed) -> Result<()> {
        if self.prove(|writer, encoder, _| writer.trim(encoder, clause, selector, &group))? {
            self.settle(total(&group));
            self.raise_to(self.objective.settled_cost)?;
            let reason = Reason::Trimmed { depth: self.objective.depth };
            group.iter().for_each(|&(_, lit)| self.encoder.fix(lit, reason));
            self.objective.remaining.retain(|&(_, lit)| !self.encoder.is_fixed(lit));
        }
        Ok(())
    }

    /// Asks for a solution within the next bound on the current stratum. The answer lowers the upper
    /// bound, or lifts the stratum's lower bound above the one that was asked for.
    fn converge(&mut self, upper: Cost, work: Work) -> Result<()> {
        self.objective.prepare_stratum(upper, &mut self.encoder);
        let index = self.objective.strata.len() - 1;
        let stratum = &mut self.objective.strata[index];
        let divisor = stratum.divisor;
        // A solution at the cap may be no better once its lighter terms are added, so the goal is one
        // below the cap. When the lower bound has reached the cap, the stratum's cost is known.
        let has_lighter = !self.objective.remaining.is_empty();
        if has_lighter && stratum.lower == stratum.cap {
            let cost = stratum.lower * divisor;
            self.settle(cost);
            return Ok(());
        }
        let bound = stratum.next_bound(stratum.cap - Cost::from(has_lighter), &mut self.encoder);
        let assumptions = stratum.at_most(&mut self.encoder, bound);
        let budget = self.encoder.oracle.budget(work);
        match self.encoder.solve(&assumptions, budget, &mut self.bounds)? {
            Answer::Satisfiable => debug_assert!(self.bounds.upper() < Some(upper)),
            Answer::Unknown => {}
            Answer::Unsatisfiable(core) if core.assumptions.is_empty() => self.refute(&core)?,
            Answer::Unsatisfiable(core) => {
                if self.prove(|writer, encoder, strata| {
                    writer.exceed(encoder, strata, bound, &assumptions, core.clause)
                })? {
                    self.objective.strata[index].lower = bound + 1;
                    self.raise_to(self.objective.settled_cost + (bound + 1) * divisor)?;
                }
            }
        }
        Ok(())
    }
}

impl Search for SolutionImproving<'_, '_> {
    fn advance(&mut self, work: Work) -> Result<()> {
        if self.is_over() {
            return Ok(());
        }
        let (Some(upper), Some(best)) = (self.bounds.upper(), self.bounds.best()) else {
            let budget = self.encoder.oracle.budget(work);
            return match self.encoder.solve(&[], budget, &mut self.bounds)? {
                Answer::Unsatisfiable(core) => self.refute(&core),
                Answer::Satisfiable | Answer::Unknown => Ok(()),
            };
        };
        let trimmer = self.trimmer.get_or_insert_with(|| {
            let trims = self.encoder.options.uses(Technique::Trimming);
            Trimmer::new(self.problem, if trims { &self.objective.remaining } else { &[] }, best)
        });
        if trimmer.is_done() {
            return self.converge(upper, work);
        }
        let trimmed = trimmer.round(&mut self.encoder, &mut self.bounds)?;
        trimmed.map_or(Ok(()), |trimmed| self.trim(trimmed))
    }

    fn work(&self) -> Work {
        self.encoder.oracle.effort()
    }

    fn bounds(&self) -> &Bounds<'_> {
        &self.bounds
    }

    fn offer(&mut self, solution: &Solution) -> Result<bool> {
        self.bounds.offer(solution)
    }

    fn finish(&mut self) -> Result<Outcome> {
        let outcome = self.bounds.outcome();
        self.writer.as_mut().map_or(Ok(()), |writer| writer.conclude(&outcome))?;
        Ok(outcome)
    }
}
