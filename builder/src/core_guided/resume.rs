//! Suspends a search, and resumes it on a formula that has more clauses.

use std::{
    io,
    mem::{replace, take},
};

use anyhow::Result;
use maxcert_common::{Lit, Solution};
use maxcert_engine::{Bounds, Work};
use maxcert_oracle::{Answer, Oracle};

use super::{
    core_finder::CoreFinder,
    pending::Pending,
    reformulation::Reformulation,
    search::CoreGuided,
    suspended::{Hardened, Progress, Suspended},
    writer::ProofWriter,
};
use crate::{context::Context, cores::RegionalOracle};

impl<'a> CoreGuided<'a> {
    /// A search with no proof. Unless it is a new one, the formula of `context` must extend the one that it had.
    pub fn resume(context: &'a Context, suspended: Option<Suspended>) -> Result<Self> {
        let Some(Suspended { oracle, progress, hardened }) = suspended else {
            return Self::new(context, io::sink());
        };
        let Progress {
            clauses,
            lower,
            mut objective,
            mut pending,
            totalizers,
            waiting,
            strata,
            has_probed,
        } = progress;
        let mut oracle = RegionalOracle::resume(context, oracle, clauses);
        if !oracle.is_loaded() {
            objective.terms.iter().for_each(|term| oracle.freeze(term.lit));
        }
        for clause in context.problem.soft_from(clauses) {
            objective.add_input(&mut pending, &mut oracle, clause);
        }
        let mut bounds = Bounds::new(context.problem, &context.control);
        bounds.raise(lower);
        let mut writer = ProofWriter::new(context, io::sink())?;
        writer.pending = pending;
        let formula =
            Reformulation { bounds, objective, writer, hardened_clauses: 0, totalizers, waiting };
        let mut search = Self::of_parts(CoreFinder::new(oracle), formula, strata);
        search.probed_at = has_probed.then_some(0);
        search.hardened = hardened;
        Ok(search)
    }

    /// `None` if a stop came before it was set up.
    pub fn suspend(mut self) -> Option<Suspended> {
        // What is large is moved out first, and so is not copied.
        let progress = Progress {
            objective: take(&mut self.formula.objective),
            totalizers: take(&mut self.formula.totalizers),
            waiting: take(&mut self.formula.waiting),
            pending: replace(&mut self.formula.writer.pending, Pending::new(self.context)),
            ..self.progress()
        };
        let hardened = self.hardened.map(|Hardened { limit, checkpoint }| Hardened {
            limit: self.formula.bounds.upper().map_or(limit, |upper| upper.min(limit)),
            checkpoint,
        });
        (!self.is_cut_short).then(|| Suspended {
            oracle: self.cores.oracle.suspend(),
            progress,
            hardened,
        })
    }

    pub(super) fn checkpoint(&self) -> Suspended {
        Suspended {
            oracle: self.cores.oracle.unloaded(),
            progress: self.progress(),
            hardened: None,
        }
    }

    fn progress(&self) -> Progress {
        let Reformulation { bounds, objective, writer, totalizers, waiting, .. } = &self.formula;
        Progress {
            clauses: self.context.problem.formula().len(),
            lower: bounds.lower() - self.context.problem.constant(),
            objective: objective.clone(),
            pending: writer.pending.clone(),
            totalizers: totalizers.clone(),
            waiting: waiting.clone(),
            strata: self.strata.clone(),
            has_probed: self.probed_at.is_some(),
        }
    }

    /// Asks, for about `work`, for a solution with `assumptions` that falsifies no term, and so costs the lower bound. A
    /// hardened search can tell that too. With `like`, the terms that this falsifies may be false.
    pub fn find_as_cheap(
        &mut self,
        like: Option<&Solution>,
        assumptions: &[Lit],
        work: Work,
    ) -> Result<Answer> {
        while self.formula.has_waiting() {
            self.formula.extend_totalizer(&mut self.cores.oracle);
        }
        let mut lits = self.formula.objective.stratum(1);
        if let Some(holds) = like.map(|like| self.formula.writer.pending.extend(like)) {
            lits.retain(|&lit| holds(lit));
        }
        lits.extend(assumptions);
        self.cores.solve(&lits, self.cores.budget(work), &mut self.formula.bounds)
    }
}
