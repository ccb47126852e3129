//! The binary adder encoding, which is small and propagates little.
//!
//! Each literal enters the column of each bit of its weight. A cell takes three literals of a column,
//! or the last two, and puts their sum back and their carry into the next column. What remains is the
//! sum in binary, and a bound compares it with a constant.

use std::collections::VecDeque;

use maxcert_common::{Cost, Lit};

use crate::{
    encoder::{Encoder, Role},
    terms::{Term, total},
};

pub struct Cell {
    pub bit: u32,
    pub inputs: Vec<Lit>,
    pub sum: Lit,
    pub carry: Lit,
}

pub struct Adder {
    pub cells: Vec<Cell>,
    /// The digits of the sum that can be 1, with their powers of two, the lowest first.
    digits: Vec<Term>,
    /// The latest bounds, each with the variable that says the sum is above it.
    limits: Vec<(Cost, Lit)>,
}

impl Adder {
    /// If the search is stopped meanwhile, some cells are missing, and the oracle must not be asked.
    pub fn new(encoder: &mut Encoder, stratum: usize, terms: &[Term]) -> Self {
        let (mut cells, mut digits, mut column) = (Vec::new(), Vec::new(), VecDeque::new());
        let top = total(terms).ilog2();
        for bit in 0..Cost::BITS {
            if bit > top && column.is_empty() {
                break;
            }
            let mut carries = std::mem::take(&mut column);
            let own = terms.iter().filter(|&&(weight, _)| weight >> bit & 1 == 1);
            let mut open: VecDeque<_> = own.map(|&(_, lit)| lit).collect();
            open.append(&mut carries);
            while open.len() > 1 && !encoder.control.is_stopped() {
                let inputs = open.drain(..open.len().min(3)).collect();
                let role = || Role::Digit { stratum, cell: cells.len() };
                let (sum, carry) = (encoder.fresh(role()), encoder.fresh(role()));
                let cell = Cell { bit, inputs, sum, carry };
                cell.encode(encoder);
                open.push_back(sum);
                column.push_back(carry);
                cells.push(cell);
            }
            digits.extend(open.front().map(|&digit| (1 << bit, digit)));
        }
        digits.iter().for_each(|&(_, digit)| encoder.oracle.freeze(digit));
        Self { cells, digits, limits: Vec::new() }
    }

    /// A literal that keeps the sum within `bound`, which is below its total.
    pub fn at_most(&mut self, encoder: &mut Encoder, bound: Cost) -> Lit {
        // Only the cap and the last goal are asked for again.
        if let Some(&(_, above)) = self.limits.iter().rev().take(2).find(|limit| limit.0 == bound) {
            return !above;
        }
        let above = encoder.fresh(Role::Threshold(Box::new((self.digits.clone(), bound + 1))));
        self.limits.push((bound, above));
        // The sum is above the bound if it has a 1 where the bound has a 0, and also each higher 1 of
        // the bound. So there is a clause for each 0.
        let (mut clause, mut rest) = (vec![above], bound);
        for &(power, digit) in self.digits.iter().rev() {
            if rest >= 2 * power {
                // The bound has a 1 where the sum has no digit, so the lower ones do not matter.
                break;
            }
            clause.push(!digit);
            if rest >= power {
                rest -= power;
            } else {
                encoder.add(&clause);
                clause.pop();
            }
        }
        !above
    }
}

impl Cell {
    /// The sum is the parity of the inputs, and the carry says that two of them are true.
    fn encode(&self, encoder: &mut Encoder) {
        let (sum, carry, count) = (self.sum, self.carry, self.inputs.len() as u32);
        let mut clause = Vec::new();
        // Adds "`head`, if the `chosen` inputs have the values in `ones`". Both are sets of bits.
        let mut add = |head: Lit, chosen: u32, ones: u32| {
            let inputs = self.inputs.iter().enumerate().filter(|(at, _)| chosen >> at & 1 == 1);
            clause.clear();
            clause.push(head);
            clause.extend(inputs.map(|(at, &lit)| if ones >> at & 1 == 1 { !lit } else { lit }));
            encoder.add(&clause);
        };
        for set in 0..1u32 << count {
            add(if set.count_ones() % 2 == 1 { sum } else { !sum }, u32::MAX, set);
            if set.count_ones() == 2 {
                add(carry, set, set);
            }
            if set.count_ones() == count - 1 {
                add(!carry, set, 0);
            }
        }
        // Implied, but they let the outputs propagate to the inputs.
        for &input in &self.inputs {
            encoder.add(&[!sum, !carry, input]);
            encoder.add(&[sum, carry, !input]);
        }
    }
}
