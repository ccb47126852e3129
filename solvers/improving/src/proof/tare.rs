//! The tare in a certificate, which has no steps without loss of generality.
//!
//! There the tare is *defined*. To refute a bound b below the cap, it is the tare of b where the sum is within b, and
//! that of the cap elsewhere. So the cap's unit clauses hold for every better solution, and the assumptions of b
//! hold unless the sum is above b. Another b or cap needs other definitions, and the lemmas are then written again.

use anyhow::{Context, Result};
use maxcert_common::{Cost, Lit};
use maxcert_engine::{ConstraintId, expression::Expression, log::Definition};

use super::ProofWriter;
use crate::{encoder::Encoder, stratum::Stratum};

pub struct Tare {
    bound: Cost,
    cap: Cost,
    /// The sum is above the bound.
    pub above: (Lit, Definition),
    /// The unit clause of `above`, once the bound is refuted.
    pub exceeded: Option<ConstraintId>,
    /// The definitions of the bits, which give each its value once `above` has one.
    bits: Vec<ConstraintId>,
}

impl ProofWriter<'_, '_> {
    /// Defines each stratum's tare for its cap, and the last one's for `bound` too.
    pub(super) fn define_tares(&mut self, strata: &[Stratum], bound: Option<Cost>) -> Result<()> {
        let tared = || {
            strata
                .iter()
                .enumerate()
                .filter(|(_, own)| own.uses_watchdog && !own.watchdog.tares.is_empty())
        };
        let bound_of = |index: usize| bound.filter(|_| index + 1 == strata.len());
        let is_outdated = |(index, stratum): (usize, &Stratum)| {
            self.written[index].tare.as_ref().is_some_and(|tare| {
                tare.cap != stratum.cap || bound_of(index).is_some_and(|bound| bound != tare.bound)
            })
        };
        if tared().any(is_outdated) {
            self.start_again()?;
        }
        for (index, stratum) in tared() {
            if self.written[index].tare.is_none() {
                self.written[index].tare =
                    Some(self.define_tare(stratum, bound_of(index).unwrap_or(stratum.cap))?);
            }
        }
        Ok(())
    }

    /// Forgets all that may rest on a tare: the lemmas, and the definitions.
    fn start_again(&mut self) -> Result<()> {
        let mut stale: Vec<_> = self.transcript.forget().into_iter().map(ConstraintId).collect();
        stale.extend(
            self.definitions.drain().flat_map(|(_, halves)| [halves.reached, halves.missed]),
        );
        stale.sort_unstable();
        for written in &mut self.written {
            (written.tare, written.adder) = (None, None);
        }
        Ok(self.log.delete(&stale)?)
    }

    fn define_tare(&mut self, stratum: &Stratum, bound: Cost) -> Result<Tare> {
        let (above, watchdog) = (self.private_variable(), &stratum.watchdog);
        let definition = self.log.threshold(above, &stratum.terms, bound + 1)?;
        let mut bits = Vec::new();
        for (bit, &lit) in watchdog.tares.iter().enumerate() {
            let cases = [(bound, !above), (stratum.cap, above)];
            let terms = cases.map(|(bound, case)| (watchdog.tare(bound) >> bit & 1, case));
            let halves = self.log.threshold(lit, &terms, 1)?;
            bits.extend([halves.reached, halves.missed]);
        }
        Ok(Tare { bound, cap: stratum.cap, above: (above, definition), exceeded: None, bits })
    }

    fn tare(&self, index: usize) -> Result<&Tare> {
        self.written[index].tare.as_ref().context("the tare is not defined")
    }

    /// Constraints that propagate `lits`, the false output and the ones of the tare that impose the bound, if the sum
    /// is not above it.
    pub(super) fn within_bound(
        &mut self,
        encoder: &Encoder,
        strata: &[Stratum],
        index: usize,
        lits: &[Lit],
    ) -> Result<Vec<ConstraintId>> {
        let within = self.tare(index)?.above.1.missed;
        self.within(encoder, strata, index, lits, within)
    }

    /// The definitions of the tare's bits, and for each output among `lits`, its threshold plus `at_most`, which bounds
    /// the sum from above.
    fn within(
        &mut self,
        encoder: &Encoder,
        strata: &[Stratum],
        index: usize,
        lits: &[Lit],
        at_most: ConstraintId,
    ) -> Result<Vec<ConstraintId>> {
        let mut hints = self.tare(index)?.bits.clone();
        for &lit in lits.iter().filter(|lit| !strata[index].watchdog.tares.contains(lit)) {
            let reached = self.definition(encoder, strata, lit)?.reached;
            hints.push(self.log.derive(Expression::default().push(reached).plus(at_most))?);
        }
        Ok(hints)
    }

    /// Constraints that refute the negation of `lit`, a unit clause that follows from the constraint `cap`. The
    /// first says that the sum is above the bound.
    pub(super) fn within_cap(
        &mut self,
        encoder: &Encoder,
        strata: &[Stratum],
        index: usize,
        lit: Lit,
        cap: ConstraintId,
    ) -> Result<Vec<ConstraintId>> {
        let &Tare { above: (above, _), exceeded, .. } = self.tare(index)?;
        let first = match exceeded {
            Some(unit) => unit,
            None => {
                let within = self.within_bound(encoder, strata, index, &[lit])?;
                self.log.rup(&[lit, above], &within)?
            }
        };
        Ok([vec![first], self.within(encoder, strata, index, &[lit], cap)?].concat())
    }
}
