//! A lower bound in exact integers, from any multipliers of the rows.
//!
//! With y ≥ 0, every solution has  scale·cost ≥ scale·cost − Σ y·(row's left side − its degree). The right side is
//! linear, and its coefficients are the *reduced costs*. Its least value under the partial assignment is the bound.

use std::io;

use maxcert_common::{Cost, Lit};
use maxcert_engine::{
    ConstraintId, Problem, expression::Expression, log::Log, propagator::Propagator,
};
use num_integer::gcd;

use crate::{rows::Rows, tuning};

/// The cost of an assignment: `constant`, and the entry of each true variable, which may be negative.
pub struct Costs {
    pub by_variable: Vec<i128>,
    pub constant: i128,
    /// What every assignment costs at least.
    pub least: Cost,
    /// Any two solutions differ in cost by a multiple of this.
    pub step: Cost,
    /// The greatest scale at which the sums stay within 128 bits.
    max_scale: Cost,
}

impl Costs {
    pub fn new(problem: &Problem) -> Self {
        let merged = problem.merged_objective();
        let (mut by_variable, mut constant, mut step, mut total) =
            (vec![0], merged.constant as i128, 0, merged.constant);
        for var in 1..=problem.variables() {
            let [if_true, if_false] = [true, false].map(|value| merged.cost(Lit::new(var, value)));
            by_variable.push(if_true as i128 - if_false as i128);
            constant += if_false as i128;
            (step, total) = (gcd(step, if_true + if_false), total + if_true + if_false);
        }
        Self {
            by_variable,
            constant,
            least: merged.constant,
            step: step.max(1),
            max_scale: (tuning::MAX_MULTIPLIER / (total + 1)).max(1),
        }
    }

    /// The literal of `var` that costs less, if there is one.
    pub fn cheap(&self, var: u32) -> Option<Lit> {
        let cost = self.by_variable[var as usize];
        (cost != 0).then(|| Lit::new(var, cost < 0))
    }
}

/// A sum of rows, each with a whole multiplier.
pub struct Sum {
    multipliers: Vec<(usize, Cost)>,
    /// The factor on the cost. It is 0 in a sum that shows the rows to be infeasible.
    pub scale: Cost,
}

impl Sum {
    pub fn expression(&self, rows: &mut Rows, log: &mut dyn Log) -> io::Result<Expression> {
        let mut expression = Expression::default();
        for &(row, multiplier) in &self.multipliers {
            expression.push(rows.id(row, log)?).summand(multiplier);
        }
        Ok(expression)
    }

    /// Derives the inequality that the sum makes with `budget`, which says that the cost is below the best.
    pub fn derive(
        &self,
        budget: ConstraintId,
        rows: &mut Rows,
        log: &mut dyn Log,
    ) -> io::Result<ConstraintId> {
        let mut expression = self.expression(rows, log)?;
        if self.scale > 0 {
            expression.push(budget).summand(self.scale);
        }
        log.derive(&expression)
    }
}

pub struct Bound {
    pub sum: Sum,
    /// By variable.
    reduced_costs: Vec<i128>,
    /// The least that `scale` times the cost can be.
    least: i128,
    pub visits: usize,
}

impl Bound {
    /// Rounds `multipliers`, which are by row. For a ray of the dual, `is_ray` leaves the costs out.
    pub fn new(
        costs: &Costs,
        rows: &Rows,
        multipliers: &[(usize, f64)],
        is_ray: bool,
        assignment: &Propagator<ConstraintId>,
    ) -> Self {
        // Rounding moves each reduced cost by at most half of 1/scale for each of its rows.
        let entries: usize = multipliers.iter().map(|&(row, _)| rows.get(row).lits.len()).sum();
        let precise = (entries as Cost * tuning::SCALE_PER_ENTRY).next_power_of_two();
        let factor =
            if is_ray { precise * tuning::RAY_SCALE } else { precise.min(costs.max_scale) };
        let round = |multiplier: f64| {
            ((multiplier * factor as f64).round() as Cost).min(tuning::MAX_MULTIPLIER)
        };
        let mut multipliers: Vec<_> =
            multipliers.iter().map(|&(row, multiplier)| (row, round(multiplier))).collect();
        multipliers.retain(|&(_, multiplier)| multiplier > 0);
        let scale = if is_ray { 0 } else { factor };

        let mut reduced_costs: Vec<_> =
            costs.by_variable.iter().map(|cost| cost * scale as i128).collect();
        let mut least = costs.constant * scale as i128;
        for &(row, multiplier) in &multipliers {
            let (row, multiplier) = (rows.get(row), multiplier as i128);
            let mut degree = i128::from(row.degree);
            for lit in row.lits {
                reduced_costs[lit.var() as usize] -=
                    if lit.is_positive() { multiplier } else { -multiplier };
                degree -= i128::from(!lit.is_positive());
            }
            least += multiplier * degree;
        }
        for (&reduced, var) in reduced_costs[1..].iter().zip(1..) {
            let lit = Lit::new(var, true);
            if assignment.is_true(lit) || (assignment.is_open(lit) && reduced < 0) {
                least += reduced;
            }
        }
        let visits = 2 * entries + 8 * reduced_costs.len();
        Self { sum: Sum { multipliers, scale }, reduced_costs, least, visits }
    }

    /// No extension of the assignment costs less. It is not for a ray.
    pub fn lower(&self) -> Cost {
        (self.least.max(0) as Cost).div_ceil(self.sum.scale)
    }

    /// What is left of `scale` times the most that a better solution costs. Below 0, there is none here.
    pub fn slack(&self, max_cost: i128) -> i128 {
        max_cost * self.sum.scale as i128 - self.least
    }

    /// The literals that the bound would like to be true, each with what it adds if false.
    fn wanted(&self) -> impl Iterator<Item = (Lit, i128)> {
        let terms = self.reduced_costs[1..].iter().zip(1..).filter(|&(&reduced, _)| reduced != 0);
        terms.map(|(&reduced, var)| (Lit::new(var, reduced < 0), reduced.abs()))
    }

    /// The false literals that the bound rests on.
    pub fn causes(&self, assignment: &Propagator<ConstraintId>) -> Vec<Lit> {
        self.wanted().map(|(lit, _)| lit).filter(|&lit| assignment.is_false(lit)).collect()
    }

    /// The open literals that would use up more than `slack` if they were false.
    pub fn implied(&self, slack: i128, assignment: &Propagator<ConstraintId>) -> Vec<Lit> {
        self.wanted()
            .filter(|&(lit, reduced)| reduced > slack && assignment.is_open(lit))
            .map(|(lit, _)| lit)
            .collect()
    }
}
