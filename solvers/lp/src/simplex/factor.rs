//! Solves linear systems with the basis B, which is kept as L·U and one eta matrix for each pivot since.
//!
//! The factorisation goes column by column (Gilbert and Peierls). Its steps number both the rows and the columns of L
//! and U, so the basis is put in their order.

use super::{
    matrix::{Entry, Matrix},
    vector::{Vector, ZERO},
};

/// A pivot is at least this part of the largest entry of its column.
const PIVOT_SHARE: f64 = 0.1;
/// A column with no larger entry is taken to depend on the earlier ones.
const MIN_PIVOT: f64 = 1e-9;
/// Fill-in can take cubic time, and nothing stops a factorisation. Past so many visits, slacks replace the columns left.
const MAX_VISITS: usize = 1_000_000_000;
const NO_STEP: u32 = u32::MAX;

/// Where a column of the factorised basis comes from.
pub enum Source {
    Column(usize),
    /// The slack of this row, in the place of a column that depended on the others.
    Slack(usize),
}

#[derive(Default)]
pub struct Factor {
    /// By row, and back.
    steps: Vec<u32>,
    rows: Vec<u32>,
    /// Without their diagonals: by column, and by row.
    lower: [Matrix; 2],
    upper: [Matrix; 2],
    diagonal: Vec<f64>,
    /// The entering column of each pivot, without the entry in `eta_pivots`.
    etas: Matrix,
    eta_pivots: Vec<Entry>,
    vector: Vector,
    /// The entries that were visited: in all, and in etas since the last factorisation.
    pub visits: usize,
    pub eta_visits: usize,
}

impl Factor {
    /// Factorises a square matrix that is given by columns. Returns the columns in their new order.
    pub fn factorise(&mut self, basis: &Matrix) -> Vec<Source> {
        let size = basis.lines();
        let (order, row_lengths) = triangular_order(basis);
        let (mut lower, mut upper, mut sources) =
            (Matrix::default(), Matrix::default(), Vec::new());
        (self.steps, self.rows, self.diagonal) = (vec![NO_STEP; size], Vec::new(), Vec::new());
        self.vector.resize(size);
        // The entries in rows that have no pivot yet are kept by row, and the others by step.
        let (mut open, mut above, mut below) = (Vector::default(), Vec::new(), Vec::new());
        open.resize(size);
        let end = self.visits + MAX_VISITS;
        for (column, singleton_row) in order {
            if self.visits > end {
                break;
            }
            above.clear();
            below.clear();
            let entries = basis.line(column);
            let step_of = |row: u32| Some(self.steps[row as usize]).filter(|&step| step != NO_STEP);
            if singleton_row.is_some() {
                for &(row, value) in entries {
                    match step_of(row) {
                        Some(step) => above.push((step, value)),
                        None => below.push((row, value)),
                    }
                }
            } else {
                let mut add = |vector: &mut Vector, line: &[Entry], factor: f64| {
                    self.visits += line.len();
                    for &(row, value) in line {
                        match step_of(row) {
                            Some(step) => vector.add(step as usize, factor * value),
                            None => open.add(row as usize, factor * value),
                        }
                    }
                };
                add(&mut self.vector, entries, 1.0);
                let mut next = 0;
                while let Some(step) = self.vector.next_from(next) {
                    let factor = -self.vector.get(step);
                    add(&mut self.vector, lower.line(step), factor);
                    next = step + 1;
                }
                self.vector.drain(|step, value| above.push((step as u32, value)));
                open.drain(|row, value| below.push((row as u32, value)));
                self.visits += size / 16;
            }
            let largest = below.iter().map(|entry| entry.1.abs()).fold(0.0, f64::max);
            let is_allowed = |&&(row, value): &&Entry| match singleton_row {
                Some(only) => row == only,
                None => value.abs() >= MIN_PIVOT.max(PIVOT_SHARE * largest),
            };
            let sparsest =
                below.iter().filter(is_allowed).min_by_key(|entry| row_lengths[entry.0 as usize]);
            let Some(&(row, pivot)) = sparsest else { continue };
            lower.push(
                below
                    .iter()
                    .filter(|entry| entry.0 != row)
                    .map(|&(row, value)| (row, value / pivot)),
            );
            upper.push(above.iter().copied());
            self.take_pivot(row, pivot);
            sources.push(Source::Column(column));
        }
        for row in 0..size {
            if self.steps[row] == NO_STEP {
                lower.push([]);
                upper.push([]);
                self.take_pivot(row as u32, -1.0);
                sources.push(Source::Slack(row));
            }
        }
        lower.renumber(&self.steps);
        self.visits += 20 * size + 6 * (lower.size() + upper.size());
        [self.lower, self.upper] = [lower, upper].map(|columns| {
            let rows = columns.transposed(size);
            [columns, rows]
        });
        self.keep_updates(0);
        self.eta_visits = 0;
        sources
    }

    fn take_pivot(&mut self, row: u32, pivot: f64) {
        self.steps[row as usize] = self.rows.len() as u32;
        self.rows.push(row);
        self.diagonal.push(pivot);
    }

    /// Replaces the basic column at `position`. `column` is what [`Factor::solve`] made of the new one.
    pub fn update(&mut self, position: u32, pivot: f64, column: &[Entry]) {
        self.etas.push(column.iter().copied().filter(|entry| entry.0 != position));
        self.eta_pivots.push((position, pivot));
    }

    pub fn updates(&self) -> usize {
        self.eta_pivots.len()
    }

    /// Takes back all but the first `count` updates.
    pub fn keep_updates(&mut self, count: usize) {
        self.etas.truncate(count);
        self.eta_pivots.truncate(count);
    }

    /// Solves B·x = `right`, which is by row and may name a row twice. The result is by position in the basis.
    pub fn solve(&mut self, right: impl IntoIterator<Item = Entry>, result: &mut Vec<Entry>) {
        let vector = &mut self.vector;
        right
            .into_iter()
            .for_each(|(row, value)| vector.add(self.steps[row as usize] as usize, value));
        self.visits += forward(vector, &self.lower[0], |_| 1.0);
        self.visits += backward(vector, &self.upper[0], |step| self.diagonal[step]);
        let mut visits = self.eta_pivots.len();
        for (eta, &(position, pivot)) in self.eta_pivots.iter().enumerate() {
            visits += eliminate(vector, position as usize, pivot, || self.etas.line(eta));
        }
        result.clear();
        vector.drain(|position, value| result.push((position as u32, value)));
        self.note_visits(visits, result);
    }

    /// Solves y·B = `right`, which is by position in the basis. The result is by row.
    pub fn solve_transposed(
        &mut self,
        right: impl IntoIterator<Item = Entry>,
        result: &mut Vec<Entry>,
    ) {
        let vector = &mut self.vector;
        right.into_iter().for_each(|(position, value)| vector.add(position as usize, value));
        for (eta, &(position, pivot)) in self.eta_pivots.iter().enumerate().rev() {
            let others = self
                .etas
                .line(eta)
                .iter()
                .map(|&(other, value)| value * vector.get(other as usize));
            let (before, others) = (vector.get(position as usize), others.sum::<f64>());
            if before != 0.0 || others != 0.0 {
                vector.set(position as usize, (before - others) / pivot);
            }
        }
        self.visits += forward(vector, &self.upper[1], |step| self.diagonal[step]);
        self.visits += backward(vector, &self.lower[1], |_| 1.0);
        result.clear();
        vector.drain(|step, value| result.push((self.rows[step], value)));
        self.note_visits(self.etas.size() + self.eta_pivots.len(), result);
    }

    fn note_visits(&mut self, in_etas: usize, result: &[Entry]) {
        self.eta_visits += in_etas;
        self.visits += in_etas + result.len() + self.rows.len() / 32;
    }
}

/// Divides the entry at `step` by `pivot`, and subtracts that many times `line`. Returns the entries visited.
#[inline]
fn eliminate<'m>(
    vector: &mut Vector,
    step: usize,
    pivot: f64,
    line: impl FnOnce() -> &'m [Entry],
) -> usize {
    if vector.get(step).abs() <= ZERO {
        return 0;
    }
    let (factor, line) = (vector.get(step) / pivot, line());
    vector.set(step, factor);
    line.iter().for_each(|&(other, value)| vector.add(other as usize, -factor * value));
    line.len() + 4
}

/// Substitution with a triangular matrix whose lines reach only later steps.
fn forward(vector: &mut Vector, matrix: &Matrix, diagonal: impl Fn(usize) -> f64) -> usize {
    let (mut next, mut visits) = (0, 0);
    while let Some(step) = vector.next_from(next) {
        visits += eliminate(vector, step, diagonal(step), || matrix.line(step));
        next = step + 1;
    }
    visits
}

/// The same where they reach only earlier ones.
fn backward(vector: &mut Vector, matrix: &Matrix, diagonal: impl Fn(usize) -> f64) -> usize {
    let (mut end, mut visits) = (matrix.lines(), 0);
    while let Some(step) = vector.last_before(end) {
        visits += eliminate(vector, step, diagonal(step), || matrix.line(step));
        end = step;
    }
    visits
}

/// An order of the columns that makes little fill-in, and how many of the last columns each row has.
///
/// First come the columns with one entry in the rows that are left, and then those that are the only one left in some
/// row. These have that row as their pivot, and need no elimination. The rest go by length.
fn triangular_order(basis: &Matrix) -> (Vec<(usize, Option<u32>)>, Vec<usize>) {
    let (size, by_row) = (basis.lines(), basis.transposed(basis.lines()));
    let sides = [basis, &by_row];
    let mut lengths = sides.map(|side| Vec::from_iter((0..size).map(|line| side.line(line).len())));
    let (mut is_done, mut order) =
        ([vec![false; size], vec![false; size]], Vec::with_capacity(size));
    for (side, across) in [(0, 1), (1, 0)] {
        let mut singletons = Vec::from_iter((0..size).filter(|&line| lengths[side][line] == 1));
        while let Some(line) = singletons.pop() {
            let left = sides[side]
                .line(line)
                .iter()
                .map(|entry| entry.0 as usize)
                .find(|&other| !is_done[across][other]);
            let Some(other) = left.filter(|_| !is_done[side][line]) else { continue };
            (is_done[side][line], is_done[across][other]) = (true, true);
            order.push(if side == 0 {
                (line, Some(other as u32))
            } else {
                (other, Some(line as u32))
            });
            for &(neighbour, _) in sides[across].line(other) {
                let length = &mut lengths[side][neighbour as usize];
                *length -= 1;
                singletons.extend((*length == 1).then_some(neighbour as usize));
            }
        }
    }
    let mut rest = Vec::from_iter((0..size).filter(|&column| !is_done[0][column]));
    rest.sort_by_key(|&column| lengths[0][column]);
    order.extend(rest.into_iter().map(|column| (column, None)));
    let [_, row_lengths] = lengths;
    (order, row_lengths)
}
