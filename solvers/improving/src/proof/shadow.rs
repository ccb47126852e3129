//! Steps without loss of generality in VeriPB, by shadow circuits.
//!
//! The formula does not constrain the tare, so any solution stays one when the tare is changed and
//! the watchdog is evaluated again. A witness cannot compute, so the proof defines a *shadow* of each
//! output for the wanted tare, and the witness maps outputs to their shadows. Only the outputs that
//! depend on the tare and are already in the proof need one.

use anyhow::{Context, Result};
use maxcert_common::{Cost, Lit};
use maxcert_engine::{Constraint, ConstraintId, expression::Expression};

use super::{ProofWriter, Shadowed, check_stop, watchdog::sum_below};
use crate::{encoder::Encoder, stratum::Stratum, terms::total};

const ONLY_VERIPB: &str = "a certificate has no steps without loss of generality";

impl ProofWriter<'_, '_> {
    /// Derives, without loss of generality, that the assumptions `lits` hold: the false outputs and
    /// the bits of the tare that impose `bound` on stratum `index`. The constraint `within` says that
    /// the stratum stays within it. With `unless`, `within` and the result hold only where that
    /// literal is false. Outputs that are false with no such condition are remembered, because the
    /// witness of every later step must keep them false.
    pub(super) fn assume_wlog(
        &mut self,
        encoder: &Encoder,
        strata: &[Stratum],
        index: usize,
        lits: &[Lit],
        (bound, within): (Cost, ConstraintId),
        unless: Option<Lit>,
    ) -> Result<ConstraintId> {
        let watchdog = &strata[index].watchdog;
        let mut false_outputs = self.written[index].false_outputs.clone();
        for &lit in lits.iter().filter(|lit| !watchdog.tares.contains(lit)) {
            self.definition(encoder, strata, lit)?;
            false_outputs.push(!lit);
        }
        false_outputs.sort_unstable();
        let tare = watchdog.tare(bound);
        for position in 0..self.written[index].shadowed.len() {
            check_stop(encoder)?;
            let mut shadowed = self.written[index].shadowed[position];
            if shadowed.tare != Some(tare) {
                shadowed.shadow = self.define_shadow(&strata[index], &shadowed, tare)?;
                shadowed.tare = Some(tare);
                self.written[index].shadowed[position] = shadowed;
            }
            // The witness turns "this output is false" into "its shadow is false", for this step and
            // for earlier ones. That follows from the bound. Nothing cites this line: VeriPB finds it
            // when it checks those goals.
            if let (Some((_, reached)), Ok(_)) =
                (shadowed.shadow, false_outputs.binary_search(&shadowed.output))
            {
                self.log.derive(Expression::default().push(reached).plus(within).saturate())?;
            }
        }

        let mut claim = Constraint::at_least(lits.len() as Cost, lits.iter().copied());
        match unless {
            Some(unless) => claim = claim.implied_by(!unless),
            None => self.written[index].false_outputs = false_outputs,
        }
        let mut line =
            self.log.veripb().context(ONLY_VERIPB)?.rule("red").constraint(&claim).word(":");
        for (bit, &lit) in watchdog.tares.iter().enumerate() {
            line = line.sets(if tare >> bit & 1 == 1 { lit } else { !lit });
        }
        for &Shadowed { output, shadow, .. } in &self.written[index].shadowed {
            line = match shadow {
                Some((shadow, _)) => line.lits(&[output]).word("->").lits(&[shadow]),
                None => line.sets(!output),
            };
        }
        self.shadow_steps += 1;
        Ok(line.derives()?)
    }

    /// Defines the shadow of an output: its definition with the bits of `tare` for their variables.
    /// The coefficients stay, so that VeriPB sees the very constraints that the witness produces.
    fn define_shadow(
        &mut self,
        stratum: &Stratum,
        &Shadowed { node, degree, .. }: &Shadowed,
        tare: Cost,
    ) -> Result<Option<(Lit, ConstraintId)>> {
        let mut terms = sum_below(stratum, node);
        let coefficients = [degree, total(&terms) + 1 - degree];
        let mut rest = degree;
        for (bit, &lit) in stratum.watchdog.tares.iter().enumerate().rev() {
            if let Some((weight, _)) = terms.pop_if(|&mut (_, last)| last == lit) {
                rest -= weight * (tare >> bit & 1);
            }
        }
        if rest > total(&terms) {
            return Ok(None);
        }
        let shadow = self.private_variable();
        let proof = self.log.veripb().context(ONLY_VERIPB)?;
        Ok(Some((shadow, proof.define_scaled(shadow, &terms, rest, coefficients)?.reached)))
    }
}
