//! Keeps a search that writes no proof, and resumes it on a formula that has more clauses.
//!
//! A core stays a core when clauses are added, so the lower bound and the totalizers stay valid, and a new soft clause
//! is one more term. Hardening does not: it excludes the solutions that cost more than the best one did. So a search
//! keeps a checkpoint from before it first hardened.

use std::{
    collections::VecDeque,
    io,
    mem::{replace, take},
};

use anyhow::Result;
use maxcert_common::{Cost, Lit, Solution};
use maxcert_engine::{Bounds, Work};
use maxcert_oracle::{Answer, Oracle};

use super::{
    core_finder::CoreFinder, objective::Objective, pending::Pending, reformulation::Reformulation,
    search::CoreGuided, totalizer::Totalizer, writer::ProofWriter,
};
use crate::{
    context::Context,
    cores::{RegionalOracle, Strata, SuspendedOracle},
};

pub struct Suspended {
    oracle: SuspendedOracle,
    progress: Progress,
    hardened: Option<Hardened>,
}

pub(super) struct Hardened {
    /// No solution up to this cost is excluded.
    pub limit: Cost,
    pub checkpoint: Box<Suspended>,
}

#[derive(Clone)]
struct Progress {
    /// How many clauses of the formula it knows.
    clauses: usize,
    lower: Cost,
    objective: Objective,
    pending: Pending,
    totalizers: Vec<Totalizer>,
    waiting: VecDeque<usize>,
    strata: Strata,
    has_probed: bool,
}

impl Suspended {
    /// The lower bound, without the weight of the empty soft clauses.
    pub fn lower(&self) -> Cost {
        self.progress.lower
    }

    /// How many variables it has defined, which is a measure of its totalizers.
    pub fn size(&self) -> usize {
        self.progress.pending.definitions.len()
    }

    /// Begins again with the heaviest terms. Cores of mixed weights would split each weight into ever smaller parts.
    pub fn restratify(&mut self) {
        self.progress.strata.min_weight = Cost::MAX;
    }

    /// Whether it has left room for a formula of so many variables.
    pub fn has_room_for(&self, variables: u32) -> bool {
        variables <= self.progress.pending.input_vars
    }

    /// Takes note that only the first `clauses` of its formula will keep their places.
    pub fn rewind_to(&mut self, clauses: usize) {
        self.progress.clauses = self.progress.clauses.min(clauses);
        self.hardened.iter_mut().for_each(|hardened| hardened.checkpoint.rewind_to(clauses));
    }

    /// The search, or else its checkpoint, that is valid if the best solution costs `upper`.
    pub fn valid_for(self, upper: Option<Cost>) -> Self {
        match self.hardened {
            Some(Hardened { limit, checkpoint }) if upper.is_none_or(|upper| upper > limit) => {
                *checkpoint
            }
            _ => self,
        }
    }

    /// A copy that is valid for every solution, and has an oracle of its own.
    pub fn fork(&self) -> Self {
        match &self.hardened {
            Some(hardened) => hardened.checkpoint.fork(),
            None => Self {
                oracle: self.oracle.unloaded(),
                progress: self.progress.clone(),
                hardened: None,
            },
        }
    }
}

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
