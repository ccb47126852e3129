//! Adds up many constraints in time that grows about linearly.
//!
//! Each addition costs VeriPB the length of both operands, so a running total would be quadratic.
//! The constraints are added in a balanced tree instead, and each is deleted once it is in.

use std::{collections::BinaryHeap, io};

use maxcert_common::{Cost, Lit};

use super::Proof;
use crate::constraint::ConstraintId;

const FAN_IN: usize = 32;

/// A weighted sum of derived constraints, which it takes over.
#[derive(Default)]
pub struct Sum {
    /// A constraint on level k stands for `FAN_IN`^k of those added.
    levels: Vec<Vec<(Cost, ConstraintId)>>,
    summands: u64,
    /// Variables to weaken away, each paired with the index of the first summand that has it.
    cancelling: BinaryHeap<(u64, Lit)>,
    cancelled: Vec<Lit>,
}

impl Sum {
    /// Adds `factor` times a constraint, which nothing else may cite afterwards.
    pub fn add(&mut self, proof: &mut Proof, factor: Cost, id: ConstraintId) -> io::Result<()> {
        let mut carry = (factor, id);
        self.summands += 1;
        for level in 0.. {
            if level == self.levels.len() {
                self.levels.push(Vec::new());
            }
            self.levels[level].push(carry);
            if self.levels[level].len() < FAN_IN {
                break;
            }
            // This level is full, and covers the summands from `first` on. A variable that only they
            // have can be weakened away now, and its name used again.
            let first = self.summands - (FAN_IN as u64).pow(level as u32 + 1);
            let before = self.cancelled.len();
            while self.cancelling.peek().is_some_and(|&(since, _)| since >= first) {
                self.cancelled.extend(self.cancelling.pop().map(|(_, var)| var));
            }
            let parts = std::mem::take(&mut self.levels[level]);
            carry = (1, combine(proof, &parts, &self.cancelled[before..])?);
        }
        Ok(())
    }

    /// Derives the total, and starts again from nothing. `None` if nothing was added.
    pub fn total(&mut self, proof: &mut Proof) -> io::Result<Option<ConstraintId>> {
        let parts = std::mem::take(&mut self.levels).concat();
        self.summands = 0;
        self.cancelling.clear();
        (!parts.is_empty()).then(|| combine(proof, &parts, &[])).transpose()
    }

    /// The weighted constraints that the total so far is the sum of.
    #[doc(hidden)]
    pub fn parts(&self) -> impl Iterator<Item = (Cost, ConstraintId)> {
        self.levels.iter().flatten().copied()
    }

    /// How many constraints were added.
    #[doc(hidden)]
    pub fn summands(&self) -> u64 {
        self.summands
    }

    /// Weakens `var` away once the summands from `since` on are combined. No later one may have it.
    #[doc(hidden)]
    pub fn cancel(&mut self, var: Lit, since: u64) {
        self.cancelling.push((since, var));
    }

    /// A cancelled variable that no part of the sum has any more.
    #[doc(hidden)]
    pub fn take_cancelled(&mut self) -> Option<Lit> {
        self.cancelled.pop()
    }
}

fn combine(
    proof: &mut Proof,
    parts: &[(Cost, ConstraintId)],
    weakened: &[Lit],
) -> io::Result<ConstraintId> {
    let mut statement = proof.rule("pol").sum(parts.iter().copied());
    for &var in weakened {
        statement = statement.lits(&[var]).word("w");
    }
    let total = statement.derives()?;
    proof.delete(&parts.iter().map(|&(_, id)| id).collect::<Vec<_>>())?;
    Ok(total)
}
