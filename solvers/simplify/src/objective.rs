//! The objective, in VeriPB's normal form: a constant, and a cost on at most one literal of each
//! variable.

use maxcert_common::{Cost, Lit};

/// Whether a multiple of an equation is added to the objective or taken from it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sign {
    Plus,
    Minus,
}

#[derive(Default)]
pub struct Objective {
    costs: Vec<Cost>,
    pub constant: Cost,
}

impl Objective {
    pub fn grow(&mut self, variables: u32) {
        self.costs.resize(2 * (variables as usize + 1), 0);
    }

    /// What it costs to make `lit` true.
    #[inline]
    pub fn cost(&self, lit: Lit) -> Cost {
        self.costs[lit.index()]
    }

    /// The literal of this variable that has a cost.
    #[inline]
    pub fn costly(&self, lit: Lit) -> Option<Lit> {
        [lit, !lit].into_iter().find(|&lit| self.cost(lit) > 0)
    }

    pub fn add(&mut self, weight: Cost, lit: Lit) {
        let paid_either_way = weight.min(self.cost(!lit));
        self.costs[(!lit).index()] -= paid_either_way;
        self.costs[lit.index()] += weight - paid_either_way;
        self.constant += paid_either_way;
    }

    /// Adds or takes `weight` × (the sum of `lits` − 1).
    pub fn shift(&mut self, sign: Sign, weight: Cost, lits: &[Lit]) {
        lits.iter().for_each(|&lit| self.add(weight, if sign == Sign::Plus { lit } else { !lit }));
        self.constant -= weight * if sign == Sign::Plus { 1 } else { lits.len() as Cost - 1 };
    }
}
