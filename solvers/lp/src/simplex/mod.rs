//! The dual simplex method, for variables between 0 and 1 and rows a·x ≥ b.
//!
//! Each variable has two bounds, so every basis is dual feasible once the variables outside it stand at their cheaper
//! bound. A solve can therefore go on from the last basis after any change of bounds or rows, and can stop at any time
//! with multipliers that give a lower bound. Nothing here needs to be exact.
//!
//! It follows Koberstein, "The Dual Simplex Method, Techniques for a Fast and Stable Implementation" (2005).

mod factor;
mod matrix;
mod pivot;
#[cfg(test)]
mod tests;
mod vector;

use factor::{Factor, Source};
pub use matrix::Entry;
use matrix::Matrix;
use pivot::Scratch;

/// A variable may lie this far outside its bounds.
pub const FEASIBILITY: f64 = 1e-7;
/// Rounding errors grow with the updates, so the basis is factorised anew after this many at the latest.
const MAX_UPDATES: usize = 1000;
const NOT_BASIC: u32 = u32::MAX;

/// A column, or the slack a·x − b of a row.
#[derive(Clone, Copy)]
struct Variable {
    value: f64,
    lower: f64,
    upper: f64,
    cost: f64,
    reduced_cost: f64,
    /// For steepest-edge pricing: the squared length of its row of the inverse basis.
    weight: f64,
    position: u32,
    /// Whether the list of infeasible variables has it.
    is_listed: bool,
}

impl Variable {
    fn new(cost: f64, upper: f64, position: u32) -> Self {
        Self {
            value: 0.0,
            lower: 0.0,
            upper,
            cost,
            reduced_cost: cost,
            weight: 1.0,
            position,
            is_listed: false,
        }
    }

    fn is_basic(&self) -> bool {
        self.position != NOT_BASIC
    }

    /// How far it is above its upper bound, or as a negative number, below its lower one.
    fn excess(&self) -> f64 {
        (self.value - self.upper).max(0.0) + (self.value - self.lower).min(0.0)
    }

    /// Where it should stand outside the basis. Within `tolerance`, it stays at the bound that is nearer.
    fn resting_value(&self, tolerance: f64) -> f64 {
        let is_up = if self.reduced_cost.abs() > tolerance {
            self.reduced_cost < 0.0
        } else {
            self.value > 0.5
        };
        if is_up && self.upper.is_finite() { self.upper } else { self.lower }
    }
}

/// The variables and their values. It is what a trial saves and restores.
#[derive(Clone, Default)]
struct Point {
    /// The columns, and then the slacks.
    variables: Vec<Variable>,
    basis: Vec<u32>,
    /// Has all basic variables that are outside their bounds.
    infeasible: Vec<u32>,
    objective: f64,
}

impl Point {
    #[inline]
    fn shift(&mut self, index: usize, amount: f64) {
        let variable = &mut self.variables[index];
        variable.value += amount;
        self.objective += variable.cost * amount;
        if !variable.is_listed && variable.excess().abs() > FEASIBILITY {
            variable.is_listed = true;
            self.infeasible.push(index as u32);
        }
    }

    /// Adds `factor` times `direction`, which is by position, to the basic variables.
    fn shift_basis(&mut self, direction: &[Entry], factor: f64) {
        for &(position, amount) in direction {
            self.shift(self.basis[position as usize] as usize, factor * amount);
        }
    }
}

pub enum Status {
    Optimal,
    /// The objective has passed the cutoff.
    Cutoff,
    /// With these multipliers, the rows add up to one that the bounds contradict.
    Infeasible(Vec<Entry>),
    /// The visits that were allowed are used up.
    Paused,
}

pub struct Simplex {
    width: usize,
    rows: Matrix,
    right_sides: Vec<f64>,
    /// A column for each variable, slacks too. It is out of date while `is_stale`.
    columns: Matrix,
    point: Point,
    factor: Factor,
    /// A reduced cost may have the wrong sign by this much.
    tolerance: f64,
    is_stale: bool,
    /// By row: what the moves of variables outside the basis have added, and the basic ones have yet to make up for.
    moves: Vec<Entry>,
    scratch: Scratch,
    /// What the last factorisation took.
    refresh_visits: usize,
    visits: usize,
    pub pivots: u64,
}

impl Simplex {
    /// Minimises `costs` over the unit cube, until rows are added.
    pub fn new(costs: &[f64], tolerance: f64) -> Self {
        let variables = costs.iter().map(|&cost| Variable::new(cost, 1.0, NOT_BASIC)).collect();
        let (rows, right_sides, columns, factor, moves, scratch) = Default::default();
        let (width, point) = (costs.len(), Point { variables, ..Point::default() });
        Self {
            width,
            rows,
            right_sides,
            columns,
            point,
            factor,
            tolerance,
            is_stale: true,
            moves,
            scratch,
            refresh_visits: 0,
            visits: 0,
            pivots: 0,
        }
    }

    /// The entries of vectors and matrices that were visited so far.
    pub fn visits(&self) -> usize {
        self.visits + self.factor.visits
    }

    #[inline]
    pub fn value(&self, column: usize) -> f64 {
        self.point.variables[column].value
    }

    pub fn objective(&self) -> f64 {
        self.point.objective
    }

    /// The rows' positive multipliers.
    pub fn multipliers(&self) -> impl Iterator<Item = Entry> {
        let slacks = self.point.variables[self.width..].iter().filter(|_| !self.is_stale).zip(0..);
        slacks
            .map(|(slack, row)| (row, slack.reduced_cost - slack.cost))
            .filter(|entry| entry.1 > 0.0)
    }

    /// Whether the row could go without changing the solution.
    pub fn is_loose(&self, row: usize) -> bool {
        self.point.variables[self.width + row].is_basic()
    }

    /// Each column may come once.
    pub fn add_row(&mut self, entries: impl IntoIterator<Item = Entry>, right_side: f64) {
        self.rows.push(entries);
        self.right_sides.push(right_side);
        self.point.variables.push(Variable::new(0.0, f64::INFINITY, 0));
        self.is_stale = true;
    }

    /// Keeps the rows that `keeps` names; the others must be loose. Also takes out of them the columns whose value
    /// `is_final`, as far as those are outside the basis.
    pub fn compact(&mut self, keeps: &[bool], is_final: impl Fn(usize) -> bool) {
        let (old, slacks) =
            (std::mem::take(&mut self.rows), self.point.variables.split_off(self.width));
        let (variables, sides) = (&mut self.point.variables, std::mem::take(&mut self.right_sides));
        for row in (0..old.lines()).filter(|&row| keeps[row]) {
            let goes =
                |column: u32| is_final(column as usize) && !variables[column as usize].is_basic();
            let gone = old.line(row).iter().filter(|entry| goes(entry.0));
            let constant: f64 =
                gone.map(|&(column, factor)| factor * variables[column as usize].lower).sum();
            self.rows.push(old.line(row).iter().copied().filter(|entry| !goes(entry.0)));
            self.right_sides.push(sides[row] - constant);
            variables.push(slacks[row]);
        }
        self.visits += 2 * old.size();
        self.is_stale = true;
    }

    /// Fixes a column, or with `None` frees it again.
    pub fn fix(&mut self, column: usize, value: Option<bool>) {
        let variable = &mut self.point.variables[column];
        (variable.lower, variable.upper) =
            value.map_or((0.0, 1.0), |value| (value.into(), value.into()));
        let target = if variable.is_basic() {
            variable.value
        } else {
            variable.resting_value(self.tolerance)
        };
        if !self.is_stale {
            self.move_to(column, target);
        }
    }

    /// Moves a variable outside the basis. The basic ones follow in [`Simplex::follow_moves`].
    fn move_to(&mut self, index: usize, target: f64) {
        let amount = target - self.point.variables[index].value;
        self.point.shift(index, amount);
        if amount != 0.0 {
            self.moves.extend(
                self.columns.line(index).iter().map(|&(row, factor)| (row, factor * amount)),
            );
        }
    }

    fn follow_moves(&mut self) {
        if !self.moves.is_empty() {
            self.visits += 2 * self.moves.len();
            self.factor.solve(self.moves.drain(..), &mut self.scratch.other);
            self.point.shift_basis(&self.scratch.other, -1.0);
        }
    }

    /// Pivots until the objective is above `cutoff`, or for about so many `visits`.
    pub fn solve(&mut self, cutoff: f64, visits: usize) -> Status {
        let end = self.visits().saturating_add(visits);
        loop {
            if self.is_stale
                || self.factor.eta_visits > self.refresh_visits
                || self.factor.updates() >= MAX_UPDATES
            {
                self.refresh();
            }
            if let Some(status) = self.pivot(cutoff) {
                return status;
            }
            if self.visits() >= end {
                return Status::Paused;
            }
        }
    }

    /// The objective after at most so many `pivots` with one more column fixed. Everything stays as it was.
    pub fn try_fixing(&mut self, column: usize, value: bool, cutoff: f64, pivots: usize) -> f64 {
        self.follow_moves();
        let (saved, updates, eta_visits) =
            (self.point.clone(), self.factor.updates(), self.factor.eta_visits);
        self.visits += 2 * saved.variables.len();
        self.fix(column, Some(value));
        let status = (0..pivots)
            .find_map(|_| if self.is_stale { Some(Status::Paused) } else { self.pivot(cutoff) });
        let objective =
            if let Some(Status::Infeasible(_)) = status { f64::INFINITY } else { self.objective() };
        self.factor.keep_updates(updates);
        self.moves.clear();
        (self.point, self.factor.eta_visits, self.is_stale) = (saved, eta_visits, false);
        objective
    }

    /// Factorises the basis, and works out all reduced costs and values from it.
    fn refresh(&mut self) {
        let before = self.visits();
        if std::mem::take(&mut self.is_stale) {
            self.columns = self.rows.transposed(self.width);
            (0..self.rows.lines() as u32).for_each(|row| self.columns.push([(row, -1.0)]));
            self.visits += 2 * self.columns.size();
        }
        self.factorise();
        let Self { point, scratch, factor, columns, .. } = self;
        point.variables[self.width..].iter_mut().for_each(|slack| slack.cost = 0.0);
        let costs = point.basis.iter().map(|&index| point.variables[index as usize].cost);
        factor.solve_transposed((0..).zip(costs), &mut scratch.other);
        let mut multipliers = vec![0.0; point.basis.len()];
        scratch.other.iter().for_each(|&(row, multiplier)| multipliers[row as usize] = multiplier);

        point.infeasible.clear();
        point.objective = 0.0;
        self.moves.clear();
        self.moves.extend((0..).zip(self.right_sides.iter().map(|side| -side)));
        for (index, variable) in point.variables.iter_mut().enumerate() {
            variable.is_listed = false;
            if variable.is_basic() {
                (variable.reduced_cost, variable.value) = (0.0, 0.0);
                continue;
            }
            let column = columns.line(index);
            let price: f64 =
                column.iter().map(|&(row, factor)| factor * multipliers[row as usize]).sum();
            if index >= self.width {
                // A slack has no upper bound to move to, so its cost gives way instead.
                variable.cost = price.max(0.0);
            }
            variable.reduced_cost = variable.cost - price;
            variable.value = variable.resting_value(self.tolerance);
            if variable.value != 0.0 {
                point.objective += variable.cost;
                self.moves.extend(column);
            }
        }
        self.follow_moves();
        (0..self.point.basis.len())
            .for_each(|position| self.point.shift(self.point.basis[position] as usize, 0.0));
        self.scratch.row.resize(self.columns.lines());
        self.visits += 6 * self.columns.lines() + self.columns.size();
        self.refresh_visits = self.visits() - before;
    }

    fn factorise(&mut self) {
        let variables = &mut self.point.variables;
        let basic =
            Vec::from_iter((0..variables.len()).filter(|&index| variables[index].is_basic()));
        let mut basis = Matrix::default();
        for &index in &basic {
            basis.push(self.columns.line(index).iter().copied());
            variables[index].position = NOT_BASIC;
        }
        self.point.basis.clear();
        for (source, position) in self.factor.factorise(&basis).into_iter().zip(0..) {
            let index = match source {
                Source::Column(column) => basic[column],
                Source::Slack(row) => self.width + row,
            };
            variables[index].position = position;
            self.point.basis.push(index as u32);
        }
    }
}
