//! A weighted partial formula, kept clause for clause as its file has it.

use std::fmt;

use crate::{Lit, Solution};

/// A weight or a sum of weights. Input weights are below 2^63, so no sum of them overflows.
pub type Cost = u128;

/// What it costs to falsify a clause. Every soft weight is less than `Hard`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Weight {
    /// The clause may be falsified at this cost.
    Soft(Cost),
    /// The clause must hold.
    Hard,
}

impl Weight {
    /// The cost of a soft clause.
    #[inline]
    pub fn soft(self) -> Option<Cost> {
        match self {
            Self::Soft(cost) => Some(cost),
            Self::Hard => None,
        }
    }
}

impl fmt::Display for Weight {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Soft(cost) => cost.fmt(f),
            Self::Hard => f.pad("h"),
        }
    }
}

/// A weighted clause as it is written: literals may repeat or clash.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clause<'a> {
    /// The weight.
    pub weight: Weight,
    /// The literals.
    pub lits: &'a [Lit],
}

const HARD: u64 = u64::MAX;

#[derive(Clone, Debug)]
struct Entry {
    end: usize,
    weight: u64,
    line: u64,
}

/// Hard and soft clauses in the order of their file.
#[derive(Clone, Debug, Default)]
pub struct Formula {
    lits: Vec<Lit>,
    entries: Vec<Entry>,
    largest_var: u32,
    declared_vars: u32,
    pub(crate) top: Option<Cost>,
}

impl Formula {
    /// The largest weight of a soft input clause.
    pub const MAX_WEIGHT: Cost = (1 << 63) - 1;

    /// Appends a clause.
    ///
    /// # Panics
    /// If a soft weight is above [`Formula::MAX_WEIGHT`].
    pub fn push(&mut self, weight: Weight, lits: &[Lit]) {
        self.push_from_line(weight, lits, self.len() as u64 + 1);
    }

    /// [`Formula::push`] with the line that [`Formula::line`] is to give.
    #[doc(hidden)]
    pub fn push_from_line(&mut self, weight: Weight, lits: &[Lit], line: u64) {
        let weight = weight.soft().map_or(HARD, |cost| {
            assert!(cost <= Self::MAX_WEIGHT, "the weight {cost} is too large");
            cost as u64
        });
        self.largest_var = lits.iter().fold(self.largest_var, |max, lit| max.max(lit.var()));
        self.lits.extend_from_slice(lits);
        let end = self.lits.len();
        self.entries.push(Entry { end, weight, line });
    }

    /// Makes solutions cover at least `count` variables, used or not.
    pub fn declare_variables(&mut self, count: u32) {
        self.declared_vars = self.declared_vars.max(count.min(Lit::MAX_VAR));
    }

    /// Makes every clause hard, as a SAT solver reads it.
    pub fn make_hard(&mut self) {
        self.entries.iter_mut().for_each(|entry| entry.weight = HARD);
    }

    /// The number of clauses.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there is no clause.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The clause at `index`, counted from 0.
    #[inline]
    pub fn clause(&self, index: usize) -> Clause<'_> {
        let start = index.checked_sub(1).map_or(0, |before| self.entries[before].end);
        let entry = &self.entries[index];
        let weight = match entry.weight {
            HARD => Weight::Hard,
            cost => Weight::Soft(cost.into()),
        };
        Clause { weight, lits: &self.lits[start..entry.end] }
    }

    /// All clauses, in order.
    pub fn clauses(&self) -> impl ExactSizeIterator<Item = Clause<'_>> + Clone {
        (0..self.len()).map(|index| self.clause(index))
    }

    /// The line of the file on which the clause at `index` starts.
    pub fn line(&self, index: usize) -> u64 {
        self.entries[index].line
    }

    /// The largest variable in a clause.
    pub fn largest_var(&self) -> u32 {
        self.largest_var
    }

    /// The larger of the declared number of variables and [`Formula::largest_var`].
    pub fn variables(&self) -> u32 {
        self.largest_var.max(self.declared_vars)
    }

    /// The weight from which a `p wcnf` header makes clauses hard.
    pub fn top(&self) -> Option<Cost> {
        self.top
    }

    /// The index of each clause that `solution` falsifies.
    pub fn falsified(&self, solution: &Solution) -> impl Iterator<Item = usize> + Clone {
        (0..self.len()).filter(|&index| !solution.satisfies(self.clause(index).lits))
    }

    /// The weight that `solution` falsifies, or the index of a hard clause that it falsifies.
    pub fn cost(&self, solution: &Solution) -> Result<Cost, usize> {
        let mut cost = 0;
        for (index, clause) in self.clauses().enumerate() {
            if !solution.satisfies(clause.lits) {
                cost += clause.weight.soft().ok_or(index)?;
            }
        }
        Ok(cost)
    }
}
