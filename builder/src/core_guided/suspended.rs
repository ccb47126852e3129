//! What is kept of a search that writes no proof, until its formula has more clauses.
//!
//! A core stays a core when clauses are added, so the lower bound and the totalizers stay valid, and a new soft clause
//! is one more term. Hardening does not: it excludes the solutions that cost more than the best one did. So a search
//! keeps a checkpoint from before it first hardened.

use std::collections::VecDeque;

use maxcert_common::Cost;

use super::{objective::Objective, pending::Pending, totalizer::Totalizer};
use crate::cores::{Strata, SuspendedOracle};

pub struct Suspended {
    pub(super) oracle: SuspendedOracle,
    pub(super) progress: Progress,
    pub(super) hardened: Option<Hardened>,
}

pub(super) struct Hardened {
    /// No solution up to this cost is excluded.
    pub limit: Cost,
    pub checkpoint: Box<Suspended>,
}

#[derive(Clone)]
pub(super) struct Progress {
    /// How many clauses of the formula it knows.
    pub(super) clauses: usize,
    pub(super) lower: Cost,
    pub(super) objective: Objective,
    pub(super) pending: Pending,
    pub(super) totalizers: Vec<Totalizer>,
    pub(super) waiting: VecDeque<usize>,
    pub(super) strata: Strata,
    pub(super) has_probed: bool,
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
