//! The search: a first solution, and then better ones, stratum by stratum.
//!
//! All reasoning is about solutions cheaper than the best so far. What they may spend beyond the
//! settled parts of the objective is the *slack*. It caps the current stratum, and hardens each
//! literal that weighs more.

use anyhow::Result;
use maxcert_common::{Control, Cost, Lit, Outcome};
use maxcert_oracle::{Answer, Budget, Core, Trace};
use maxcert_pb::{Problem, Proof};

use crate::{
    Options, Statistics, Technique,
    encoder::{Encoder, Reason},
    objective::{Model, Term, normalise},
    proof::Scribe,
    stratum::{Stratum, heaviest_floor},
};

pub struct Search<'s, 'p, 'a> {
    problem: &'s Problem<'s>,
    options: &'s Options,
    scribe: Option<Scribe<'p, 'a>>,
    strata: Vec<Stratum>,
    /// What the settled parts of the objective cost.
    base: Cost,
    lower: Cost,
    is_infeasible: bool,
    /// How many parts of the objective are settled.
    pub depth: usize,
    /// The terms that are neither fixed nor in a stratum.
    pub terms: Vec<Term>,
    pub best: Option<Model>,
    pub encoder: Encoder,
    pub statistics: Statistics,
}

impl<'s, 'p, 'a> Search<'s, 'p, 'a> {
    pub fn new(
        problem: &'s Problem<'s>,
        proof: Option<&'p mut Proof<'a>>,
        options: &'s Options,
        control: &Control,
    ) -> Result<Self> {
        let trace = if proof.is_some() { Trace::default() } else { Trace::discarding() };
        let mut scribe = proof.map(|proof| Scribe::new(proof, &trace)).transpose()?;
        let mut oracle = options.oracle.start(&trace, control);
        for (number, clause) in problem.clauses().take_while(|_| !control.is_stopped()) {
            let id = trace.axiom(clause);
            oracle.add_clause(clause, id);
            if let Some(scribe) = &mut scribe {
                scribe.given(id, number);
            }
        }
        let (base, terms) = normalise(problem);
        for &(_, lit) in terms.iter().take_while(|_| !control.is_stopped()) {
            oracle.freeze(lit);
            oracle.prefer(!lit);
        }
        Ok(Self {
            problem,
            options,
            scribe,
            strata: Vec::new(),
            base,
            lower: base,
            is_infeasible: false,
            depth: 0,
            terms,
            best: None,
            encoder: Encoder::new(oracle, trace, control.clone(), problem.variables()),
            statistics: Statistics::default(),
        })
    }

    pub fn run(mut self) -> Result<(Outcome, Statistics)> {
        if let Answer::Unsatisfiable(core) = self.ask(&[], Budget::default())? {
            self.refute(&core)?;
        }
        if self.options.uses(Technique::Trimming) {
            self.trim()?;
        }
        while !self.is_over() {
            self.open_stratum();
            self.converge()?;
        }

        let mut outcome = Outcome::default();
        (outcome.lower, outcome.infeasible) = (self.lower, self.is_infeasible);
        let numbering = self.problem.numbering();
        outcome.best = self.best.map(|best| (best.cost, numbering.solution(|lit| best.holds(lit))));
        self.statistics.conflicts = self.encoder.oracle.conflicts();
        self.statistics.encoding_clauses = self.encoder.clauses;
        if let Some(scribe) = self.scribe {
            scribe.conclude(&outcome, &mut self.statistics)?;
        }
        Ok((outcome, self.statistics))
    }

    fn upper(&self) -> Option<Cost> {
        self.best.as_ref().map(|best| best.cost)
    }

    pub fn is_over(&self) -> bool {
        self.upper().is_none_or(|upper| upper == self.lower) || self.encoder.control.is_stopped()
    }

    fn slack(&self) -> Cost {
        self.upper().map_or(0, |upper| upper - 1 - self.base)
    }

    /// Calls the oracle, and keeps its model if that is the best.
    pub fn ask(&mut self, assumptions: &[Lit], budget: Budget) -> Result<Answer> {
        self.statistics.oracle_calls += 1;
        let answer = self.encoder.oracle.solve(assumptions, budget)?;
        if let Answer::Satisfiable = answer {
            let model = Model::new(self.problem, |lit| self.encoder.oracle.holds(lit));
            if self.upper().is_none_or(|upper| model.cost < upper) {
                self.statistics.solutions += 1;
                self.encoder.control.report(self.lower, Some(model.cost));
                self.best = Some(model);
            }
        }
        Ok(answer)
    }

    /// Runs `steps` if there is a proof. `None` if they were stopped, and so proved nothing.
    pub fn prove(
        &mut self,
        steps: impl FnOnce(&mut Scribe, &Encoder, &[Stratum]) -> Result<()>,
    ) -> Result<Option<()>> {
        let upper = self.upper();
        let Some(scribe) = &mut self.scribe else { return Ok(Some(())) };
        scribe.attempt(upper, |scribe| steps(scribe, &self.encoder, &self.strata))
    }

    fn raise_lower(&mut self, lower: Cost) {
        self.lower = self.upper().map_or(lower, |upper| upper.min(lower));
        self.encoder.control.report(self.lower, self.upper());
    }

    /// Notes that the part of the objective that was bounded last costs exactly `cost`.
    pub fn settle(&mut self, cost: Cost) {
        self.base += cost;
        self.depth += 1;
        self.raise_lower(self.base);
        if let Some(scribe) = &mut self.scribe {
            scribe.settle();
        }
    }

    /// Ends the search with a core that needs no assumption.
    fn refute(&mut self, core: &Core) -> Result<()> {
        let proved =
            self.prove(|scribe, encoder, strata| scribe.refute(encoder, strata, core.clause))?;
        if proved.is_some() {
            self.is_infeasible = self.best.is_none();
            self.raise_lower(self.upper().unwrap_or(self.lower));
        }
        Ok(())
    }

    fn harden(&mut self) {
        if !self.options.uses(Technique::Hardening) {
            return;
        }
        let slack = self.slack();
        let current = self.strata.last().filter(|stratum| stratum.depth == self.depth);
        let encoded = current.into_iter().flat_map(|stratum| {
            stratum.terms.iter().map(|&(weight, lit)| (weight * stratum.divisor, lit))
        });
        for (weight, lit) in encoded.chain(self.terms.iter().copied()) {
            if weight > slack && !self.encoder.is_fixed(!lit) {
                self.encoder.fix(!lit, Reason::Hardened { depth: self.depth });
                self.statistics.hardened += 1;
            }
        }
        self.terms.retain(|&(weight, _)| weight <= slack);
    }

    fn open_stratum(&mut self) {
        self.harden();
        let is_stratified = self.options.uses(Technique::Stratification);
        let floor = if is_stratified { heaviest_floor(&self.terms) } else { 0 };
        let terms = self.terms.extract_if(.., |&mut (weight, _)| weight >= floor).collect();
        self.statistics.strata += u64::from(!self.terms.is_empty());
        self.strata.push(Stratum::new(&mut self.encoder, self.strata.len(), self.depth, terms));
    }

    /// Lowers the cap of the newest stratum until it meets the lower bound.
    fn converge(&mut self) -> Result<()> {
        let index = self.strata.len() - 1;
        while !self.is_over() {
            self.harden();
            let slack = self.slack();
            let stratum = &mut self.strata[index];
            stratum.cap = slack / stratum.divisor;
            stratum.choose_encoding(self.options);
            stratum.commit_to_cap(&mut self.encoder);

            // A solution that meets the cap is better for certain only if no lighter terms add to it.
            let has_lighter = !self.terms.is_empty();
            if has_lighter && stratum.lower == stratum.cap {
                let cost = stratum.lower * stratum.divisor;
                self.settle(cost);
                break;
            }
            let goal = stratum.cap - Cost::from(has_lighter);
            let is_coarse = self.options.uses(Technique::CoarseConvergence);
            let coarse = stratum.coarse_bound(goal).filter(|_| is_coarse);
            *match coarse {
                Some(_) => &mut self.statistics.coarse_steps,
                None if stratum.uses_watchdog => &mut self.statistics.fine_steps,
                None => &mut self.statistics.adder_steps,
            } += 1;
            self.try_bound(index, coarse.unwrap_or(goal))?;
        }
        Ok(())
    }

    /// Finds a better solution within `bound`, or lifts the stratum's lower bound above it.
    fn try_bound(&mut self, index: usize, bound: Cost) -> Result<()> {
        let assumptions = self.strata[index].at_most(&mut self.encoder, bound);
        match self.ask(&assumptions, Budget::default())? {
            Answer::Satisfiable | Answer::Unknown => {}
            Answer::Unsatisfiable(core) if core.assumptions.is_empty() => self.refute(&core)?,
            Answer::Unsatisfiable(core) => {
                let proved = self.prove(|scribe, encoder, strata| {
                    scribe.exceed(encoder, strata, bound, &assumptions, core.clause)
                })?;
                if proved.is_some() {
                    self.strata[index].lower = bound + 1;
                    self.raise_lower(self.base + (bound + 1) * self.strata[index].divisor);
                }
            }
        }
        Ok(())
    }
}
