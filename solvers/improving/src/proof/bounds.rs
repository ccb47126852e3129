//! The bounds on the objective and on its strata: caps from the best solution, and lower bounds from
//! refutations.

use anyhow::{Context, Result};
use foldhash::HashSet;
use maxcert_common::{Cost, Lit};
use maxcert_engine::{ConstraintId, expression::Expression};
use maxcert_oracle::ClauseId;

use super::ProofWriter;
use crate::{
    encoder::{Encoder, Role},
    stratum::Stratum,
    terms::{Term, reduce},
};

impl ProofWriter<'_, '_> {
    /// The constraint that the parts of the objective that were open at `depth` stay within the
    /// slack: "the objective is below the upper bound" plus the lower bound on the parts settled by
    /// then.
    pub(super) fn slack(&mut self, depth: usize) -> Result<ConstraintId> {
        let upper = self.upper.context("a bound needs a solution")?;
        let improving = match self.improving {
            Some((cost, improving)) if cost == upper => improving,
            _ => {
                self.slacks.clear();
                self.log.below(upper)?
            }
        };
        self.improving = Some((upper, improving));
        let Some(settled) = self.settled[depth] else { return Ok(improving) };
        if !self.slacks.contains_key(&depth) {
            let slack = self.log.derive(Expression::default().push(improving).plus(settled))?;
            self.slacks.insert(depth, slack);
        }
        Ok(self.slacks[&depth])
    }

    /// The constraint that a stratum's sum is within its cap: its slack, less all other terms.
    fn cap(&mut self, strata: &[Stratum], index: usize) -> Result<ConstraintId> {
        let stratum = &strata[index];
        if let Some((_, id)) = self.written[index].cap.filter(|&(cap, _)| cap == stratum.cap) {
            return Ok(id);
        }
        let mut cap = Expression::default();
        cap.push(self.slack(stratum.depth)?);
        // The slack has lost the terms of each part whose lower bound went into it.
        let bounded = strata[..index].iter().filter(|settled| settled.lower > 0).chain([stratum]);
        let kept: HashSet<_> = bounded.flat_map(|part| &part.terms).map(|&(_, lit)| lit).collect();
        for &(weight, lit) in &self.objective {
            if !kept.contains(&lit) && !self.trimmed.contains(&lit) {
                cap.weaken(weight, !lit);
            }
        }
        let id = self.log.derive(cap.divide(stratum.divisor))?;
        self.written[index].cap = Some((stratum.cap, id));
        Ok(id)
    }

    /// For each of `lits`, which keep a stratum within its cap, constraints that refute its negation.
    pub(super) fn impose_cap(
        &mut self,
        encoder: &Encoder,
        strata: &[Stratum],
        index: usize,
        lits: &[Lit],
    ) -> Result<Vec<Vec<ConstraintId>>> {
        let cap = self.cap(strata, index)?;
        let is_tared = |lit: Lit| is_tared(encoder, &strata[index], lit);
        let tared: Vec<_> = lits.iter().copied().filter(|&lit| is_tared(lit)).collect();
        let claim = (!tared.is_empty() && self.written[index].tare.is_none())
            .then(|| {
                self.assume_wlog(encoder, strata, index, &tared, (strata[index].cap, cap), None)
            })
            .transpose()?;
        let mut hints = |lit: Lit| match claim {
            _ if !is_tared(lit) => {
                let reached = self.reached(encoder, strata, index, lit)?;
                Ok(vec![self.log.derive(Expression::default().push(reached).plus(cap))?])
            }
            Some(claim) => Ok(vec![claim]),
            None => self.within_cap(encoder, strata, index, lit, cap),
        };
        lits.iter().map(|&lit| hints(lit)).collect()
    }

    /// The constraint that the stratum's sum reaches the threshold of an output, if that is true.
    fn reached(
        &mut self,
        encoder: &Encoder,
        strata: &[Stratum],
        index: usize,
        lit: Lit,
    ) -> Result<ConstraintId> {
        if let Some(Role::Output { .. }) = encoder.role(lit) {
            return Ok(self.definition(encoder, strata, lit)?.reached);
        }
        let digits = self.define_adder(encoder, strata, index)?;
        let reached = self.definition(encoder, strata, lit)?.reached;
        let Some(digits) = digits else { return Ok(reached) };
        Ok(self.log.derive(Expression::default().push(reached).plus(digits))?)
    }

    /// Derives a contradiction from the empty clause `core`.
    pub fn refute(&mut self, encoder: &Encoder, strata: &[Stratum], core: ClauseId) -> Result<()> {
        let missing = self.prepare(encoder, strata, None, core)?;
        self.refutation = Some(self.write_missing(encoder, strata, &missing, core)?);
        Ok(())
    }

    /// Derives that all of `group` is paid for, since `core` refutes its selector.
    pub fn trim(
        &mut self,
        encoder: &Encoder,
        core: ClauseId,
        selector: Lit,
        group: &[Term],
    ) -> Result<()> {
        let missing = self.prepare(encoder, &[], None, core)?;
        let core = self.write_missing(encoder, &[], &missing, core)?;
        let missed = self.definition(encoder, &[], selector)?.missed;
        let mut terms = group.to_vec();
        let divisor = reduce(&mut terms);
        // From "all are true", each literal gets the greatest weight, and is then weakened to its own.
        let greatest = terms.iter().map(|&(weight, _)| weight).max().unwrap_or(1);
        let mut paid = Expression::default();
        paid.push(core).times(terms.len() as Cost).plus(missed).times(greatest);
        terms.iter().for_each(|&(weight, lit)| _ = paid.weaken(greatest - weight, lit));
        self.trimmed.extend(terms.iter().map(|&(_, lit)| lit));
        self.raise_lower(paid.times(divisor))
    }

    /// Derives that the newest stratum exceeds `bound`, since `core` refutes the `assumptions` that
    /// impose it.
    pub fn exceed(
        &mut self,
        encoder: &Encoder,
        strata: &[Stratum],
        bound: Cost,
        assumptions: &[Lit],
        core: ClauseId,
    ) -> Result<()> {
        let missing = self.prepare(encoder, strata, Some(bound), core)?;
        let index = strata.len() - 1;
        let (stratum, mut hints) = (&strata[index], Vec::new());
        // `above` is a literal that implies that the sum exceeds the bound. An output with no tare is
        // one. With a tare, a new variable is defined, and the assumptions hold if it is false.
        let (above, reached) = if !is_tared(encoder, stratum, assumptions[0]) {
            (!assumptions[0], self.reached(encoder, strata, index, assumptions[0])?)
        } else if let Some((above, definition)) =
            self.written[index].tare.as_ref().map(|tare| tare.above)
        {
            hints = self.within_bound(encoder, strata, index, assumptions)?;
            (above, definition.reached)
        } else {
            let above = self.private_variable();
            let definition = self.log.threshold(above, &stratum.terms, bound + 1)?;
            let within = (bound, definition.missed);
            hints.push(self.assume_wlog(
                encoder,
                strata,
                index,
                assumptions,
                within,
                Some(above),
            )?);
            (above, definition.reached)
        };
        hints.push(self.write_missing(encoder, strata, &missing, core)?);
        let unit = self.log.rup(&[above], &hints)?;
        self.written[index].tare.iter_mut().for_each(|tare| tare.exceeded = Some(unit));
        self.raise_lower(
            Expression::default().push(unit).times(bound + 1).plus(reached).times(stratum.divisor),
        )
    }

    /// Adds a lower bound on one part of the objective to that of the settled parts.
    fn raise_lower(&mut self, part: &mut Expression) -> Result<()> {
        if let Some(&Some(settled)) = self.settled.last() {
            part.plus(settled);
        }
        self.lower = Some(self.log.derive(part)?);
        Ok(())
    }

    /// Makes `lower`, which the last of those bounds shows, the one that a stopped search concludes with.
    pub fn show_bound(&mut self, lower: Cost) -> Result<()> {
        let mut least = Expression::default();
        least.push(self.lower.context("no bound is derived")?).summand(1);
        Ok(self.log.raise_bound(lower, least, 1, &[])?)
    }

    /// Notes that the part of the objective that was bounded last is settled.
    pub fn settle(&mut self) {
        self.settled.push(self.lower);
    }
}

/// Whether a literal that bounds `stratum` is a bit of a tare, or an output that depends on one.
fn is_tared(encoder: &Encoder, stratum: &Stratum, lit: Lit) -> bool {
    !stratum.watchdog.tares.is_empty() && !matches!(encoder.role(lit), Some(Role::Threshold(_)))
}
