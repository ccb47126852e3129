//! Steps without loss of generality, by shadow circuits.
//!
//! The formula does not constrain the tare, so any solution stays one when the tare is changed and
//! the watchdog is evaluated again. A witness cannot compute, so the proof defines a *shadow* of each
//! output for the wanted tare, and the witness maps outputs to their shadows. Only the outputs that
//! depend on the tare and are already in the proof need one.

use anyhow::Result;
use maxcert_common::{Cost, Lit};
use maxcert_pb::{Constraint, ConstraintId};

use super::{Scribe, go_on, watchdog::sum_below};
use crate::{encoder::Encoder, objective::total, stratum::Stratum};

/// An output that depends on the tare.
#[derive(Clone, Copy)]
pub struct Shadowed {
    output: Lit,
    node: usize,
    degree: Cost,
    /// The tare that the shadow is for.
    tare: Option<Cost>,
    /// The shadow, and that it implies its threshold. `None` if that is out of reach.
    shadow: Option<(Lit, ConstraintId)>,
}

impl Shadowed {
    pub fn new(output: Lit, node: usize, degree: Cost) -> Self {
        Self { output, node, degree, tare: None, shadow: None }
    }
}

impl Scribe<'_, '_> {
    /// Adds to the core set that all `lits` hold, or else `unless`. They are false outputs and bits of
    /// the tare for `bound`, and `within` says that the stratum keeps the bound, or else `unless`.
    pub(super) fn assume(
        &mut self,
        encoder: &Encoder,
        strata: &[Stratum],
        index: usize,
        lits: &[Lit],
        (bound, within): (Cost, ConstraintId),
        unless: Option<Lit>,
    ) -> Result<ConstraintId> {
        let watchdog = &strata[index].watchdog;
        let mut denied = self.written[index].denied.clone();
        for &lit in lits.iter().filter(|lit| !watchdog.tares.contains(lit)) {
            self.definition(encoder, strata, lit)?;
            denied.push(!lit);
        }
        denied.sort_unstable();
        let tare = watchdog.tare(bound);
        for position in 0..self.written[index].shadowed.len() {
            go_on(encoder)?;
            let mut shadowed = self.written[index].shadowed[position];
            if shadowed.tare != Some(tare) {
                shadowed.shadow = self.define_shadow(&strata[index], &shadowed, tare)?;
                shadowed.tare = Some(tare);
                self.written[index].shadowed[position] = shadowed;
            }
            // With this, what the witness makes of the claim and of earlier ones is found by propagation.
            if let (Some((_, reached)), Ok(_)) =
                (shadowed.shadow, denied.binary_search(&shadowed.output))
            {
                self.proof.rule("pol").ids(&[reached, within]).word("+ s").derives()?;
            }
        }

        let mut claim = Constraint::at_least(lits.len() as Cost, lits.iter().copied());
        match unless {
            Some(unless) => claim = claim.implied_by(!unless),
            None => self.written[index].denied = denied,
        }
        let mut line = self.proof.rule("red").constraint(&claim).word(":");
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

    /// Writes the output's definition with the tare put in, exactly as the witness will turn it out.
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
        Ok(Some((shadow, self.define_scaled(shadow, &terms, rest, coefficients)?.reached)))
    }
}
