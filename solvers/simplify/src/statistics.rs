//! What a run did, in numbers.

use std::collections::BTreeMap;

use maxcert_common::{Formula, Numbering, Weight};
use serde::Serialize;

use crate::Technique;

/// The figures of one run.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Statistics {
    /// The size before.
    pub input: Size,
    /// The size after.
    pub output: Size,
    /// How often each technique applied.
    pub techniques: BTreeMap<Technique, u64>,
    /// The labels of soft clauses that go by another name in the output.
    pub renamed: usize,
}

/// The size of a formula.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Size {
    /// The variables that occur.
    pub variables: usize,
    /// The hard clauses.
    pub hard: usize,
    /// The soft clauses.
    pub soft: usize,
    /// The literals of all clauses.
    pub literals: usize,
}

impl Size {
    pub(crate) fn of(formula: &Formula) -> Self {
        let numbering = Numbering::new(formula);
        let mut seen = vec![false; numbering.count() as usize + 1];
        let mut size = Self::default();
        for clause in formula.clauses() {
            size.hard += usize::from(clause.weight == Weight::Hard);
            size.literals += clause.lits.len();
            for lit in clause.lits.iter().filter_map(|&lit| numbering.inner(lit)) {
                seen[lit.var() as usize] = true;
            }
        }
        size.soft = formula.len() - size.hard;
        size.variables = seen.iter().filter(|&&seen| seen).count();
        size
    }
}
