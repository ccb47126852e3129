//! A linear objective in normal form: a constant, and a cost on at most one literal of each
//! variable.

use maxcert_common::{Cost, Lit};

/// A weight, and the literal that costs it when true.
pub type Term = (Cost, Lit);

pub struct Objective {
    /// By literal.
    costs: Vec<Cost>,
    pub constant: Cost,
}

impl Objective {
    pub fn new(variables: u32, constant: Cost) -> Self {
        Self { costs: vec![0; 2 * (variables as usize + 1)], constant }
    }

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

    /// What both x and ¬x cost moves to the constant: 3·x + 5·¬x is 3 + 2·¬x.
    pub fn add(&mut self, weight: Cost, lit: Lit) {
        let paid_either_way = weight.min(self.cost(!lit));
        self.costs[(!lit).index()] -= paid_either_way;
        self.costs[lit.index()] += weight - paid_either_way;
        self.constant += paid_either_way;
    }

    /// Removes the term of this variable, if it has one.
    pub fn take(&mut self, lit: Lit) -> Option<Term> {
        self.costly(lit).map(|costly| (std::mem::take(&mut self.costs[costly.index()]), costly))
    }
}
