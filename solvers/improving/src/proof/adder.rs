//! Proves the adder: a cell's carry and sum are thresholds, and together no more than its inputs.

use anyhow::{Context, Result};
use maxcert_engine::{ConstraintId, Sum};

use super::{ProofWriter, check_stop};
use crate::{adder::Cell, encoder::Encoder, stratum::Stratum};

fn cells(stratum: &Stratum) -> &[Cell] {
    stratum.adder.as_ref().map_or(&[], |adder| &adder.cells)
}

impl ProofWriter<'_, '_> {
    /// Defines all cells, and derives that the digits spell no more than the stratum's sum.
    pub(super) fn define_adder(
        &mut self,
        encoder: &Encoder,
        strata: &[Stratum],
        index: usize,
    ) -> Result<ConstraintId> {
        if let Some(digits) = self.written[index].adder {
            return Ok(digits);
        }
        let mut all = Sum::default();
        for cell in cells(&strata[index]) {
            check_stop(encoder)?;
            let mut terms: Vec<_> = cell.inputs.iter().map(|&input| (1, input)).collect();
            let carry = self.define(cell.carry, &terms, 2)?;
            terms.push((2, !cell.carry));
            let sum = self.define(cell.sum, &terms, 3)?;
            self.definitions.extend([(cell.carry.var(), carry), (cell.sum.var(), sum)]);
            let line = self.proof.rule("pol").ids(&[sum.reached, carry.reached]);
            let covered = line.word("2 * + 3 d").derives()?;
            all.add(self.proof, 1 << cell.bit, covered)?;
        }
        let digits = match all.total(self.proof)? {
            Some(digits) => digits,
            None => self.proof.rule("rup >= 0 : ~").derives()?,
        };
        Ok(*self.written[index].adder.insert(digits))
    }

    /// The constraints from which each clause of a cell follows by propagation.
    pub(super) fn cell_definitions(
        &mut self,
        encoder: &Encoder,
        strata: &[Stratum],
        index: usize,
        cell: usize,
    ) -> Result<Vec<ConstraintId>> {
        self.define_adder(encoder, strata, index)?;
        let cell = cells(&strata[index]).get(cell).context("the adder lacks a cell")?;
        let definitions = [cell.carry, cell.sum].map(|lit| self.definitions[&lit.var()]);
        Ok(definitions.iter().flat_map(|halves| [halves.reached, halves.missed]).collect())
    }
}
