//! One pivot of the dual simplex method: steepest-edge pricing, and a ratio test that flips bounds.

use super::{Entry, FEASIBILITY, NOT_BASIC, Simplex, Status, vector::Vector};

/// Pricing compares at most this many infeasible variables, the latest ones.
const MAX_PRICED: usize = 300;
/// A smaller entry of the pivot row is never the pivot.
const MIN_PIVOT: f64 = 1e-7;
/// The pivot is worked out twice, from its row and from its column. They may differ by this part.
const PIVOT_AGREEMENT: f64 = 1e-6;
const MIN_WEIGHT: f64 = 1e-4;

/// A variable whose reduced cost reaches zero after a dual step of `ratio`.
struct Breakpoint {
    ratio: f64,
    index: u32,
    entry: f64,
}

/// Buffers that every pivot uses.
#[derive(Default)]
pub struct Scratch {
    pub row: Vector,
    pub other: Vec<Entry>,
    /// The leaving variable's row of the inverse basis, and its row of the tableau. Both have the sign of its excess.
    inverse_row: Vec<Entry>,
    pivot_row: Vec<Entry>,
    column: Vec<Entry>,
    breakpoints: Vec<Breakpoint>,
    flips: Vec<u32>,
}

impl Simplex {
    /// `None` if there is more to do.
    pub(super) fn pivot(&mut self, cutoff: f64) -> Option<Status> {
        self.follow_moves();
        if self.objective() > cutoff {
            return Some(Status::Cutoff);
        }
        let Some(leaving) = self.price() else { return Some(Status::Optimal) };
        let (position, excess) =
            (self.point.variables[leaving].position, self.point.variables[leaving].excess());
        self.compute_pivot_row(position, excess.signum());
        let Some(Breakpoint { ratio, index, entry }) = self.ratio_test(excess.abs()) else {
            return Some(Status::Infeasible(self.scratch.inverse_row.clone()));
        };
        let entering = index as usize;
        self.factor.solve(self.columns.line(entering).iter().copied(), &mut self.scratch.column);
        let pivot = self
            .scratch
            .column
            .iter()
            .find(|entry| entry.0 == position)
            .map_or(0.0, |entry| entry.1);
        if (pivot * excess.signum() - entry).abs() > PIVOT_AGREEMENT * entry.abs() {
            // A fresh factorisation may do better. If it is fresh, the caller must do with this point.
            self.is_stale = self.factor.updates() > 0;
            return (!self.is_stale).then_some(Status::Optimal);
        }

        let variables = &mut self.point.variables;
        for &(index, entry) in &self.scratch.pivot_row {
            variables[index as usize].reduced_cost -= ratio * entry;
        }
        variables[entering].reduced_cost = 0.0;
        variables[leaving].reduced_cost = -excess.signum() * ratio;
        let bound = if excess > 0.0 { variables[leaving].upper } else { variables[leaving].lower };
        while let Some(index) = self.scratch.flips.pop() {
            self.move_to(index as usize, 1.0 - self.value(index as usize).round());
        }
        self.follow_moves();
        let step = (self.value(leaving) - bound) / pivot;
        self.point.shift_basis(&self.scratch.column, -step);
        self.point.shift(entering, step);
        self.point.variables[leaving].value = bound;

        self.point.variables[entering].weight = self.update_weights(pivot, excess.signum());
        self.point.variables[leaving].position = NOT_BASIC;
        self.point.variables[entering].position = position;
        self.point.basis[position as usize] = index;
        self.factor.update(position, pivot, &self.scratch.column);
        self.visits += 100 + 4 * (self.scratch.pivot_row.len() + self.scratch.column.len());
        self.pivots += 1;
        None
    }

    /// The basic variable that is furthest outside its bounds, for the length of its edge.
    fn price(&mut self) -> Option<usize> {
        let (infeasible, variables) = (&mut self.point.infeasible, &mut self.point.variables);
        let (mut best, mut best_score, mut priced) = (None, 0.0, 0);
        for at in (0..infeasible.len()).rev() {
            let variable = &mut variables[infeasible[at] as usize];
            let excess = variable.excess();
            if excess.abs() <= FEASIBILITY || !variable.is_basic() {
                variable.is_listed = false;
                infeasible.swap_remove(at);
                continue;
            }
            if excess * excess > best_score * variable.weight {
                (best, best_score) =
                    (Some(infeasible[at] as usize), excess * excess / variable.weight);
            }
            priced += 1;
            if priced == MAX_PRICED {
                break;
            }
        }
        self.visits += 2 * priced;
        best
    }

    fn compute_pivot_row(&mut self, position: u32, sign: f64) {
        let Scratch { row: sum, inverse_row, pivot_row, .. } = &mut self.scratch;
        self.factor.solve_transposed([(position, sign)], inverse_row);
        for &(row, factor) in inverse_row.iter() {
            let line = self.rows.line(row as usize);
            line.iter().for_each(|&(column, entry)| sum.add(column as usize, factor * entry));
            sum.add(self.width + row as usize, -factor);
            self.visits += line.len();
        }
        pivot_row.clear();
        let variables = &self.point.variables;
        sum.drain(|index, entry| {
            if !variables[index].is_basic() {
                pivot_row.push((index as u32, entry));
            }
        });
        self.visits += variables.len() / 64;
    }

    /// Finds the entering variable, and the variables that flip to their other bound instead of entering. The dual
    /// objective rises by `slope` for each unit of the step, and every flip lowers that.
    fn ratio_test(&mut self, mut slope: f64) -> Option<Breakpoint> {
        let (variables, Scratch { pivot_row, breakpoints, flips, .. }) =
            (&self.point.variables, &mut self.scratch);
        breakpoints.clear();
        flips.clear();
        for &(index, entry) in pivot_row.iter() {
            let variable = &variables[index as usize];
            let direction = if variable.value > 0.5 { -1.0 } else { 1.0 };
            if direction * entry > MIN_PIVOT && variable.lower < variable.upper {
                breakpoints.push(Breakpoint {
                    ratio: (variable.reduced_cost / entry).max(0.0),
                    index,
                    entry,
                });
            }
        }
        // Breakpoints within the tolerance of each other are passed together, or the one with the largest entry enters.
        while !breakpoints.is_empty() {
            self.visits += 3 * breakpoints.len();
            let reach = breakpoints
                .iter()
                .map(|one| one.ratio + self.tolerance / one.entry.abs())
                .fold(f64::MAX, f64::min);
            let (mut largest, mut drop) = (None::<Breakpoint>, 0.0);
            let passed = flips.len();
            for one in breakpoints.extract_if(.., |one| one.ratio <= reach) {
                drop += one.entry.abs() * variables[one.index as usize].upper;
                flips.push(one.index);
                if largest.as_ref().is_none_or(|other| one.entry.abs() > other.entry.abs()) {
                    largest = Some(one);
                }
            }
            slope -= drop;
            if slope <= FEASIBILITY || largest.is_none() {
                flips.truncate(passed);
                return largest;
            }
        }
        None
    }

    /// Forrest and Goldfarb's update of the basic variables' weights. Returns that of the entering one.
    fn update_weights(&mut self, pivot: f64, sign: f64) -> f64 {
        let Scratch { row: products, other, inverse_row, column, .. } = &mut self.scratch;
        let weight: f64 = inverse_row.iter().map(|entry| entry.1 * entry.1).sum();
        self.factor.solve(inverse_row.iter().copied(), other);
        other
            .iter()
            .for_each(|&(position, product)| products.add(position as usize, sign * product));
        for &(position, entry) in column.iter() {
            let (variable, ratio) = (
                &mut self.point.variables[self.point.basis[position as usize] as usize],
                entry / pivot,
            );
            let change = ratio * (ratio * weight - 2.0 * products.get(position as usize));
            variable.weight = (variable.weight + change).max(MIN_WEIGHT);
        }
        products.drain(|_, _| {});
        (weight / (pivot * pivot)).max(MIN_WEIGHT)
    }
}
