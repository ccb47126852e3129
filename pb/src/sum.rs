//! Adds up many constraints in time that grows about linearly.
//!
//! Each addition costs VeriPB the length of both operands, so a running total would be quadratic.
//! The constraints are added in a balanced tree instead, and each is deleted once it is in.

use std::io;

use maxcert_common::Cost;

use crate::{ConstraintId, Proof};

const FAN_IN: usize = 32;

/// A weighted sum of derived constraints, which it takes over.
#[derive(Default)]
pub struct Sum {
    /// A constraint on level k stands for `FAN_IN`^k of those added.
    levels: Vec<Vec<(Cost, ConstraintId)>>,
}

impl Sum {
    /// Adds `factor` times a constraint, which nothing else may cite afterwards.
    pub fn add(&mut self, proof: &mut Proof, factor: Cost, id: ConstraintId) -> io::Result<()> {
        let mut carry = (factor, id);
        for level in 0.. {
            if level == self.levels.len() {
                self.levels.push(Vec::new());
            }
            self.levels[level].push(carry);
            if self.levels[level].len() < FAN_IN {
                break;
            }
            carry = (1, combine(proof, &std::mem::take(&mut self.levels[level]))?);
        }
        Ok(())
    }

    /// Derives the total, and starts again from nothing. `None` if nothing was added.
    pub fn total(&mut self, proof: &mut Proof) -> io::Result<Option<ConstraintId>> {
        let parts = std::mem::take(&mut self.levels).concat();
        (!parts.is_empty()).then(|| combine(proof, &parts)).transpose()
    }
}

fn combine(proof: &mut Proof, parts: &[(Cost, ConstraintId)]) -> io::Result<ConstraintId> {
    let mut statement = proof.rule("pol");
    for (position, &(factor, id)) in parts.iter().enumerate() {
        statement = statement.ids(&[id]);
        if factor != 1 {
            statement = statement.number(factor).word("*");
        }
        for _ in 0..(position + 1).trailing_zeros() {
            statement = statement.word("+");
        }
    }
    for _ in 1..parts.len().count_ones() {
        statement = statement.word("+");
    }
    let total = statement.derives()?;
    proof.delete(&parts.iter().map(|&(_, id)| id).collect::<Vec<_>>())?;
    Ok(total)
}
