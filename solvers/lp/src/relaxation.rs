//! The linear program of a node. It starts with no row, takes those that its solution violates, and drops those that have
//! long been loose. So it stays far smaller than the formula.

use fastrand::Rng;
use maxcert_common::Lit;

use crate::{
    bound::Costs,
    rows::{Row, Rows},
    simplex::{Entry, Simplex},
    tree::Tree,
    tuning,
};

/// A row that the linear program has.
struct Active {
    row: usize,
    /// The consecutive solves at which it was loose.
    idle: u32,
}

pub struct Relaxation {
    /// A column for each variable. Column 0 is unused.
    pub simplex: Simplex,
    active: Vec<Active>,
    /// By row of [`Rows`].
    is_active: Vec<bool>,
    /// The literals that are fixed in the linear program, in the trail's order.
    fixed: Vec<Lit>,
    /// By literal, as of the last [`Relaxation::read_values`].
    values: Vec<f64>,
    /// The cost that the objective leaves out, and the largest that it has.
    constant: i128,
    largest_cost: u128,
    /// By how much the perturbation can change the objective.
    perturbation: f64,
    visits: usize,
}

/// A variable that is fixed for good counts towards the constant.
fn open_cost(costs: &Costs, tree: &Tree, var: u32) -> i128 {
    if var == 0 || tree.is_final(var) { 0 } else { costs.by_variable[var as usize] }
}

fn largest_open_cost(costs: &Costs, tree: &Tree) -> u128 {
    (0..costs.by_variable.len() as u32)
        .map(|var| open_cost(costs, tree, var).unsigned_abs())
        .fold(1, u128::max)
}

impl Relaxation {
    /// Equal reduced costs would make the simplex method stall, so each cost is moved a little, away from 0.
    pub fn new(costs: &Costs, tree: &Tree) -> Self {
        let (width, largest_cost, mut rng) =
            (costs.by_variable.len(), largest_open_cost(costs, tree), Rng::with_seed(1));
        let size = (tuning::PERTURBATION * costs.step as f64 / width as f64)
            .max(tuning::MIN_PERTURBATION * largest_cost as f64);
        let perturb = |cost: i128| {
            cost as f64 + size * (1.0 + rng.f64()) / 2.0 * if cost < 0 { -1.0 } else { 1.0 }
        };
        let perturbed: Vec<_> =
            (0..width as u32).map(|var| open_cost(costs, tree, var)).map(perturb).collect();
        let paid = tree
            .propagator
            .trail()
            .iter()
            .filter(|lit| lit.is_positive() && tree.is_final(lit.var()));
        Self {
            simplex: Simplex::new(&perturbed, size * tuning::DUAL_TOLERANCE),
            active: Vec::new(),
            is_active: Vec::new(),
            fixed: Vec::new(),
            values: vec![0.0; 2 * width],
            constant: costs.constant
                + paid.map(|lit| costs.by_variable[lit.var() as usize]).sum::<i128>(),
            largest_cost,
            perturbation: size * width as f64,
            visits: 0,
        }
    }

    /// Starts anew if the heavy variables are all fixed for good. Floating point loses light costs beside theirs.
    pub fn rescale(&mut self, costs: &Costs, tree: &Tree) {
        self.visits += self.values.len();
        if self.largest_cost / tuning::RESCALING_FACTOR > largest_open_cost(costs, tree) {
            let (visits, pivots) = (self.visits(), self.simplex.pivots);
            *self = Self::new(costs, tree);
            (self.visits, self.simplex.pivots) = (visits, pivots);
        }
    }

    /// Above this objective, the exact bound should be above `max_cost`.
    pub fn cutoff(&self, max_cost: i128) -> f64 {
        (max_cost - self.constant) as f64 + self.perturbation + tuning::ROUNDING_LOSS
    }

    pub fn visits(&self) -> usize {
        self.visits + self.simplex.visits()
    }

    /// Fixes the literals of `trail`, and frees all others.
    pub fn follow(&mut self, trail: &[Lit]) {
        let same = self.fixed.iter().zip(trail).take_while(|(one, other)| one == other).count();
        self.visits += same / 4 + 4 * (self.fixed.len() + trail.len() - 2 * same);
        self.fixed.drain(same..).for_each(|lit| self.simplex.fix(lit.var() as usize, None));
        trail[same..]
            .iter()
            .for_each(|lit| self.simplex.fix(lit.var() as usize, Some(lit.is_positive())));
        self.fixed.extend(&trail[same..]);
    }

    /// Notes the solution that the simplex method has reached.
    pub fn read_values(&mut self) {
        for var in 1..self.values.len() as u32 / 2 {
            let (lit, value) = (Lit::new(var, true), self.simplex.value(var as usize));
            (self.values[lit.index()], self.values[(!lit).index()]) = (value, 1.0 - value);
        }
        for (row, active) in self.active.iter_mut().enumerate() {
            active.idle = if self.simplex.is_loose(row) { active.idle + 1 } else { 0 };
        }
        self.visits += self.values.len() + self.active.len();
    }

    #[inline]
    pub fn value(&self, lit: Lit) -> f64 {
        self.values[lit.index()]
    }

    pub fn is_fractional(&self, lit: Lit) -> bool {
        self.value(lit).min(self.value(!lit)) > tuning::INTEGRALITY
    }

    /// Names the rows of `multipliers` as [`Rows`] does.
    pub fn by_row(&self, multipliers: impl IntoIterator<Item = Entry>) -> Vec<(usize, f64)> {
        let positive = multipliers.into_iter().filter(|&(_, multiplier)| multiplier > 0.0);
        positive.map(|(row, multiplier)| (self.active[row as usize].row, multiplier)).collect()
    }

    /// The known rows that the values violate, the most violated first.
    pub fn violated(&mut self, rows: &Rows) -> Vec<usize> {
        self.is_active.resize(rows.len(), false);
        let mut violated = Vec::new();
        for index in (0..rows.len()).filter(|&index| !self.is_active[index]) {
            let Row { lits, degree } = rows.get(index);
            let violation =
                f64::from(degree) - lits.iter().map(|lit| self.values[lit.index()]).sum::<f64>();
            self.visits += 2 + lits.len();
            if violation
                > if degree > 1 { tuning::MIN_CUT_VIOLATION } else { tuning::MIN_VIOLATION }
            {
                violated.push((violation, index));
            }
        }
        violated.sort_by(|one, other| other.0.total_cmp(&one.0));
        self.visits += 10 * violated.len();
        violated.into_iter().map(|(_, index)| index).collect()
    }

    /// Finds cliques that the values violate, and returns their new rows.
    pub fn violated_cliques(&mut self, rows: &mut Rows, tree: &Tree) -> Vec<usize> {
        let lits = (1..self.values.len() as u32 / 2)
            .flat_map(|var| [true, false].map(|value| Lit::new(var, value)));
        let mut seeds: Vec<_> = lits
            .filter(|&lit| self.value(lit) > tuning::INTEGRALITY && tree.propagator.is_open(lit))
            .collect();
        seeds.sort_by(|&one, &other| self.value(other).total_cmp(&self.value(one)));
        self.visits += 10 * seeds.len() + self.values.len();
        let value = |lit: Lit| (!tree.is_final(lit.var())).then(|| self.value(lit));
        let cliques = rows.exclusions.violated(&seeds, value, tuning::CLIQUE_VISITS);
        cliques.iter().filter_map(|members| rows.add_clique(members)).collect()
    }

    /// Adds rows, and drops the idle ones. Of rows that share a variable only a few are taken, as the first may well
    /// satisfy the others.
    pub fn add(&mut self, new: &[usize], rows: &Rows, tree: &Tree) {
        self.compact(tree);
        self.is_active.resize(rows.len(), false);
        let mut uses = vec![0_u8; self.values.len() / 2];
        for &row in new {
            let Row { lits, degree } = rows.get(row);
            let is_used_up = |lit: &Lit| uses[lit.var() as usize] >= tuning::NEW_ROWS_PER_VARIABLE;
            if lits
                .iter()
                .filter(|&&lit| {
                    self.value(lit) < 1.0 - tuning::INTEGRALITY && !tree.is_final(lit.var())
                })
                .all(is_used_up)
            {
                continue;
            }
            lits.iter().for_each(|lit| {
                uses[lit.var() as usize] = uses[lit.var() as usize].saturating_add(1)
            });
            let is_open = |lit: &&Lit| !tree.is_final(lit.var());
            let is_constant_one = |lit: &&Lit| {
                if is_open(lit) { !lit.is_positive() } else { tree.propagator.is_true(**lit) }
            };
            let entries = lits
                .iter()
                .filter(is_open)
                .map(|lit| (lit.var(), if lit.is_positive() { 1.0 } else { -1.0 }));
            self.simplex.add_row(
                entries,
                f64::from(degree) - lits.iter().filter(is_constant_one).count() as f64,
            );
            self.active.push(Active { row, idle: 0 });
            self.is_active[row] = true;
            self.visits += 10 * lits.len();
        }
    }

    /// Drops the idle rows, and the columns that are fixed for good.
    pub fn compact(&mut self, tree: &Tree) {
        self.follow(tree.propagator.trail());
        let is_needed = |(row, active): (usize, &Active)| {
            active.idle < tuning::MAX_IDLE || !self.simplex.is_loose(row)
        };
        let keeps: Vec<_> = self.active.iter().enumerate().map(is_needed).collect();
        self.simplex.compact(&keeps, |column| tree.is_final(column as u32));
        self.active
            .iter()
            .zip(keeps)
            .for_each(|(active, keeps)| self.is_active[active.row] = keeps);
        self.active.retain(|active| self.is_active[active.row]);
    }
}
