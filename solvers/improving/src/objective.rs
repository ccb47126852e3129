//! The objective as a sum over distinct variables, and the cost of the oracle's models.

use maxcert_common::{Cost, Lit};
use maxcert_pb::Problem;
use num_integer::gcd;

/// A weight, and the literal that costs it when true.
pub type Term = (Cost, Lit);

pub fn total(terms: &[Term]) -> Cost {
    terms.iter().map(|&(weight, _)| weight).sum()
}

/// Divides the weights by their greatest common divisor, and returns it.
pub fn reduce(terms: &mut [Term]) -> Cost {
    let divisor = terms.iter().fold(0, |divisor, &(weight, _)| gcd(divisor, weight)).max(1);
    terms.iter_mut().for_each(|(weight, _)| *weight /= divisor);
    divisor
}

/// The constant and the terms, with positive weights, in the order of their first soft clauses.
pub fn normalise(problem: &Problem) -> (Cost, Vec<Term>) {
    let mut weights = vec![0; 2 * problem.variables() as usize + 2];
    problem.objective().iter().for_each(|&(weight, lit)| weights[lit.index()] += weight);
    let (mut constant, mut terms) = (problem.constant(), Vec::new());
    for &(_, lit) in problem.objective() {
        let [own, opposite] = [lit, !lit].map(|lit| std::mem::take(&mut weights[lit.index()]));
        constant += own.min(opposite);
        if own != opposite {
            terms.push((own.abs_diff(opposite), if own > opposite { lit } else { !lit }));
        }
    }
    (constant, terms)
}

/// Values for the problem's variables, in which no satisfied soft clause is paid for.
pub struct Model {
    values: Vec<bool>,
    pub cost: Cost,
}

impl Model {
    pub fn new(problem: &Problem, mut holds: impl FnMut(Lit) -> bool) -> Self {
        let own = problem.numbering().count();
        let mut values: Vec<_> = (1..=own).map(|var| holds(Lit::new(var, true))).collect();
        values.resize(problem.variables() as usize, false);
        let mut model = Self { values, cost: problem.constant() };
        for (_, clause) in problem.clauses() {
            if let Some((payer, lits)) = clause.split_last().filter(|(last, _)| last.var() > own) {
                let is_paid = !lits.iter().any(|&lit| model.holds(lit));
                model.values[payer.var() as usize - 1] = is_paid == payer.is_positive();
            }
        }
        let paid = problem.objective().iter().filter(|&&(_, lit)| model.holds(lit));
        model.cost += paid.map(|&(weight, _)| weight).sum::<Cost>();
        model
    }

    pub fn holds(&self, lit: Lit) -> bool {
        self.values[lit.var() as usize - 1] == lit.is_positive()
    }
}
