//! The bounds on the objective and on its strata: caps from the best solution, and lower bounds from
//! refutations.

use anyhow::{Context, Result};
use maxcert_common::{Cost, Lit};
use maxcert_engine::{Constraint, ConstraintId};
use maxcert_oracle::ClauseId;

use super::ProofWriter;
use crate::{
    encoder::{Encoder, Role},
    stratum::Stratum,
    terms::{Term, reduce, total},
};

impl ProofWriter<'_, '_> {
    /// The constraint that the parts of the objective that were open at `depth` stay within the
    /// slack: "the objective is below the upper bound" plus the lower bound on the parts settled by
    /// then.
    ///
    /// `obji` states the upper bound without a solution, and only the conclusion shows one. So VeriPB
    /// need not check each solution against all constraints.
    pub(super) fn slack(&mut self, depth: usize) -> Result<ConstraintId> {
        let upper = self.upper.context("a bound needs a solution")?;
        let improving = match self.improving {
            Some((cost, improving)) if cost == upper => improving,
            _ => {
                self.slacks.clear();
                self.proof.rule("obji").number(upper).derives()?
            }
        };
        self.improving = Some((upper, improving));
        let Some(settled) = self.settled[depth] else { return Ok(improving) };
        if !self.slacks.contains_key(&depth) {
            let slack = self.proof.rule("pol").ids(&[improving, settled]).word("+").derives()?;
            self.slacks.insert(depth, slack);
        }
        Ok(self.slacks[&depth])
    }

    /// The constraint that a stratum's sum is within its cap.
    fn cap(&mut self, stratum: &Stratum, index: usize) -> Result<ConstraintId> {
        if let Some((_, id)) = self.written[index].cap.filter(|&(cap, _)| cap == stratum.cap) {
            return Ok(id);
        }
        let (slack, divisor) = (self.slack(stratum.depth)?, stratum.divisor);
        let terms = stratum.terms.iter().map(|&(weight, lit)| (weight * divisor, !lit)).collect();
        let own = Constraint { terms, degree: (stratum.total - stratum.cap - 1) * divisor + 1 };
        let mut id = self.proof.rule("ia").constraint(&own).word(":").ids(&[slack]).derives()?;
        if divisor > 1 {
            id = self.proof.rule("pol").ids(&[id]).number(divisor).word("d").derives()?;
        }
        self.written[index].cap = Some((stratum.cap, id));
        Ok(id)
    }

    /// For each of `lits`, which keep a stratum within its cap, a constraint that propagates it.
    pub(super) fn impose_cap(
        &mut self,
        encoder: &Encoder,
        strata: &[Stratum],
        index: usize,
        lits: &[Lit],
    ) -> Result<Vec<ConstraintId>> {
        let cap = self.cap(&strata[index], index)?;
        let is_tared = |lit: Lit| is_tared(encoder, &strata[index], lit);
        let tared: Vec<_> = lits.iter().copied().filter(|&lit| is_tared(lit)).collect();
        let claim = (!tared.is_empty())
            .then(|| {
                self.assume_wlog(encoder, strata, index, &tared, (strata[index].cap, cap), None)
            })
            .transpose()?;
        let mut hint = |lit: Lit| match claim {
            Some(claim) if is_tared(lit) => Ok(claim),
            _ => {
                let reached = self.reached(encoder, strata, index, lit)?;
                Ok(self.proof.rule("pol").ids(&[reached, cap]).word("+").derives()?)
            }
        };
        lits.iter().map(|&lit| hint(lit)).collect()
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
        Ok(self.proof.rule("pol").ids(&[reached, digits]).word("+").derives()?)
    }

    /// Derives a contradiction from the empty clause `core`.
    pub fn refute(&mut self, encoder: &Encoder, strata: &[Stratum], core: ClauseId) -> Result<()> {
        let missing = self.prepare(encoder, strata, core)?;
        self.lower = Some(self.write_missing(encoder, strata, &missing, core)?);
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
        let missing = self.prepare(encoder, &[], core)?;
        let core = self.write_missing(encoder, &[], &missing, core)?;
        let hints = [core, self.definition(encoder, &[], selector)?.missed];
        let mut terms = group.to_vec();
        let divisor = reduce(&mut terms);
        let paid = Constraint { degree: total(&terms), terms };
        let paid = self.proof.rule("rup").constraint(&paid).hints(&hints).derives()?;
        self.raise_lower(paid, divisor)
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
        let missing = self.prepare(encoder, strata, core)?;
        let index = strata.len() - 1;
        let (stratum, mut hints) = (&strata[index], Vec::new());
        // `above` is a literal that implies that the sum exceeds the bound. An output with no tare is
        // one. With a tare, a new variable is defined, and the assumptions hold if it is false.
        let (above, reached) = if is_tared(encoder, stratum, assumptions[0]) {
            let above = self.private_variable();
            let definition = self.define(above, &stratum.terms, bound + 1)?;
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
        } else {
            (!assumptions[0], self.reached(encoder, strata, index, assumptions[0])?)
        };
        hints.push(self.write_missing(encoder, strata, &missing, core)?);
        let unit = self.proof.rup(&[above], &hints)?;
        let line = self.proof.rule("pol").ids(&[reached, unit]).number(bound + 1).word("* +");
        let exceeded = line.derives()?;
        self.raise_lower(exceeded, stratum.divisor)
    }

    /// Adds a multiple of a lower bound on one part of the objective to that of the settled parts.
    fn raise_lower(&mut self, part: ConstraintId, factor: Cost) -> Result<()> {
        let mut line = self.proof.rule("pol").ids(&[part]).number(factor).word("*");
        if let Some(&Some(settled)) = self.settled.last() {
            line = line.ids(&[settled]).word("+");
        }
        self.lower = Some(line.derives()?);
        Ok(())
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
