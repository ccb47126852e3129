//! Counts a sum in binary, in a size that is linear in the bits of its factors: Eén and Sörensson,
//! "Translating Pseudo-Boolean Constraints into SAT" (JSAT 2006).
//!
//! rustsat's adder takes memory in proportion to the bound itself, which may be 2^94 here.

use std::collections::VecDeque;

use maxcert_common::Lit;

use super::{AtMost, Conditions, Encoder};

const CLAUSES_PER_FULL_ADDER: u128 = 14;

/// About the clauses that the adder has.
pub fn size(at_most: &AtMost) -> u128 {
    at_most.terms.iter().map(|term| u128::from(term.0.count_ones()) * CLAUSES_PER_FULL_ADDER).sum()
}

impl Encoder {
    pub(super) fn adder(&mut self, AtMost { terms, bound }: &AtMost) -> Result<Conditions, String> {
        let has = |number: u128, bit: u32| number >> bit & 1 == 1;
        let (mut digits, mut carries) = (Vec::new(), VecDeque::new());
        for bit in 0..u128::BITS {
            let mut column = std::mem::take(&mut carries);
            column.extend(terms.iter().filter(|term| has(term.0, bit)).map(|term| term.1));
            while column.len() > 1 {
                let inputs = Vec::from_iter(column.drain(..column.len().min(3)));
                let (sum, carry) = (self.fresh()?, self.fresh()?);
                self.define_sum(&inputs, sum, carry);
                column.push_back(sum);
                carries.push_back(carry);
            }
            digits.push((bit, column.pop_front()));
        }
        // The sum is too large if it has a 1 where the bound has a 0, and a 1 wherever the bound has one above.
        let (mut conditions, mut above) = (Vec::new(), Vec::new());
        for (bit, digit) in digits.into_iter().rev() {
            match (has(*bound, bit), digit) {
                (true, None) => break,
                (true, Some(digit)) => above.push(!digit),
                (false, Some(digit)) => conditions.push([&above[..], &[!digit]].concat()),
                (false, None) => {}
            }
        }
        Ok(conditions)
    }

    /// Defines the two binary digits of the sum of two or three `inputs`.
    fn define_sum(&mut self, inputs: &[Lit], sum: Lit, carry: Lit) {
        for subset in 0..1u32 << inputs.len() {
            let is_in = |position: usize| subset >> position & 1 == 1;
            let members = || {
                (0..inputs.len())
                    .filter(|&position| is_in(position))
                    .map(|position| inputs[position])
            };
            let differs =
                (0..inputs.len()).map(|at| if is_in(at) { !inputs[at] } else { inputs[at] });
            let size = subset.count_ones() as usize;
            self.hard(&Vec::from_iter(differs.chain([if size % 2 == 1 { sum } else { !sum }])));
            // Any two true inputs carry, and a carry needs a true one among any but one of them.
            if size == 2 {
                self.hard(&Vec::from_iter(members().map(|lit| !lit).chain([carry])));
            }
            if size + 1 == inputs.len() {
                self.hard(&Vec::from_iter(members().chain([!carry])));
            }
        }
    }
}
