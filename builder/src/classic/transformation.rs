//! The current formula, the steps that lead to it from the input, and the bounds that they prove.

use std::io::Write;

use anyhow::Result;
use maxcert_common::Cost;
use maxcert_engine::Bounds;

use super::{
    pool::Pool,
    refutation::Refutation,
    rounds::{Classified, Rounds},
    tuning,
    writer::ProofWriter,
};
use crate::{
    Sources,
    context::{Context, Propagator},
};

pub struct Transformation<'a> {
    pub bounds: Bounds<'a>,
    pub pool: Pool,
    pub writer: ProofWriter<'a>,
    pub rounds: Rounds,
    pub sources: Sources,
}

impl<'a> Transformation<'a> {
    pub fn new(context: &'a Context, output: &'a mut dyn Write) -> Self {
        let (pool, writer) = (Pool::new(context), ProofWriter::new(context, output));
        let (bounds, rounds) = (Bounds::new(context.problem, &context.control), Rounds::default());
        Self { bounds, pool, writer, rounds, sources: Sources::default() }
    }

    /// Whether the bounds have met, the search was stopped, or the formula or its certificate has grown
    /// too large.
    pub fn is_over(&self, max_bytes: u64) -> bool {
        self.bounds.is_final()
            || self.pool.literals > tuning::MAX_POOL_LITERALS
            || self.writer.certificate.bytes() > max_bytes
    }

    /// The least weight of its soft clauses, which is what it proves.
    pub fn weight(&self, refutation: &Refutation) -> Cost {
        let weights = refutation.soft_leaves().map(|position| self.pool.entries[position].weight);
        weights.min().unwrap_or(0)
    }

    /// Writes a round, raises the bound, and adds the compensation clauses to the pool. With a
    /// `propagator`, those are shortened by the hard clauses first.
    pub fn apply(
        &mut self,
        classified: Classified,
        mut propagator: Option<&mut Propagator>,
    ) -> Result<()> {
        let (context, weight) = (self.writer.context, self.weight(&classified.plan.refutation));
        debug_assert!(weight > 0, "the hard clauses have a solution, so a soft one takes part");
        // No round follows the one that closes the gap, so nothing needs its compensation clauses.
        self.writer.compensations = (Some(weight) < self.bounds.gap()).then(Vec::new);
        let fetch = &mut |writer: &mut ProofWriter, at| self.pool.take(writer, at, weight);
        if self.rounds.write(classified, &mut self.writer, fetch)?.is_none() {
            return Ok(());
        }
        self.bounds.raise(weight);
        let compensations = self.writer.compensations.take().into_iter().flatten();
        for lits in compensations.take_while(|_| !context.control.is_stopped()) {
            match propagator.as_mut().filter(|_| !context.hard.is_empty()) {
                Some(propagator) => self.pool.add_shortened(lits, weight, propagator, context),
                None => self.pool.add(lits, weight),
            }
        }
        Ok(())
    }
}
