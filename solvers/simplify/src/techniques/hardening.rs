//! Hardening.
//!
//! A literal that alone costs as much as a known solution is in no better one. So it can be false:
//! any solution that has it is replaced by the known one, which is the witness in the proof. To
//! find a cheap solution, a SAT solver is asked to avoid the heaviest literals, then lighter ones too.

use std::cmp::Reverse;

use anyhow::Result;
use maxcert_common::Lit;

use crate::{Technique::Hardening, simplifier::Simplifier, solver::Solver};

/// Each call adds the literals that are within this factor of the heaviest one left.
const STRATUM: u128 = 4;

impl Simplifier<'_> {
    pub fn seek_cheap_solution(&mut self, solver: &mut Solver) -> Result<()> {
        let mut avoided: Vec<_> = self.costly_lits().into_iter().map(|lit| !lit).collect();
        avoided.sort_by_key(|&lit| Reverse(self.objective.cost(!lit)));
        let mut count = 0;
        while let Some(&heaviest) = avoided.get(count) {
            let floor = self.objective.cost(!heaviest) / STRATUM;
            count = avoided.partition_point(|&lit| self.objective.cost(!lit) > floor);
            if solver.solve(self, &avoided[..count])?.is_none_or(|cost| cost == 0) {
                break;
            }
        }
        Ok(())
    }

    pub fn harden(&mut self, model: &[Lit]) {
        let model: Vec<_> = model.iter().copied().filter(|&lit| self.is_active(lit)).collect();
        let cost: u128 = model.iter().map(|&lit| self.objective.cost(lit)).sum();
        let hardened: Vec<_> =
            model.iter().copied().filter(|&lit| self.objective.cost(!lit) >= cost.max(1)).collect();
        self.fix_by_witness(&hardened, &model);
        self.count(Hardening, hardened.len());
    }
}
