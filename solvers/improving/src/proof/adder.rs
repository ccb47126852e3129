//! Proves the adder: a cell's carry and sum are thresholds, and together no more than its inputs.

use anyhow::{Context, Result};
use maxcert_engine::{ConstraintId, expression::Expression};

use super::{ProofWriter, check_stop};
use crate::{adder::Cell, encoder::Encoder, stratum::Stratum};

const CELLS_PER_LINE: usize = 1000;

fn cells(stratum: &Stratum) -> &[Cell] {
    stratum.adder.as_ref().map_or(&[], |adder| &adder.cells)
}

impl ProofWriter<'_, '_> {
    /// Defines all cells, and derives that the digits spell no more than the stratum's sum. With no cell, they
    /// are its own literals.
    pub(super) fn define_adder(
        &mut self,
        encoder: &Encoder,
        strata: &[Stratum],
        index: usize,
    ) -> Result<Option<ConstraintId>> {
        if self.written[index].adder.is_some() || cells(&strata[index]).is_empty() {
            return Ok(self.written[index].adder);
        }
        // The sum is made in parts, so that no line of the proof gets too long.
        let mut all = Expression::default();
        for part in cells(&strata[index]).chunks(CELLS_PER_LINE) {
            check_stop(encoder)?;
            let mut covered = Expression::default();
            for cell in part {
                let mut terms: Vec<_> = cell.inputs.iter().map(|&input| (1, input)).collect();
                let carry = self.log.threshold(cell.carry, &terms, 2)?;
                terms.push((2, !cell.carry));
                let sum = self.log.threshold(cell.sum, &terms, 3)?;
                self.definitions.extend([(cell.carry.var(), carry), (cell.sum.var(), sum)]);
                covered
                    .push(carry.reached)
                    .times(2)
                    .plus(sum.reached)
                    .divide(3)
                    .summand(1 << cell.bit);
            }
            all.push(self.log.derive(&covered)?).summand(1);
        }
        self.written[index].adder = Some(self.log.derive(&all)?);
        Ok(self.written[index].adder)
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
