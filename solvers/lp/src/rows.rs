//! All rows that the linear program may have: the problem's clauses, and the cuts found so far.

use std::{collections::BTreeSet, io};

use maxcert_common::{Control, Lit};
use maxcert_engine::{ConstraintId, Problem, expression::Expression, log::Log};

use crate::{MaybeLog, UNLOGGED, cliques::Exclusions};

/// At least `degree` of the literals are true. No variable comes twice.
#[derive(Clone, Copy)]
pub struct Row<'r> {
    pub lits: &'r [Lit],
    pub degree: u32,
}

pub struct Rows {
    lits: Vec<Lit>,
    /// Where each row starts in `lits`, and where the last one ends.
    starts: Vec<usize>,
    /// The clauses come first, and the cliques after them.
    clauses: usize,
    /// A clique is derived when a bound first rests on it.
    ids: Vec<Option<ConstraintId>>,
    known_cliques: BTreeSet<Vec<Lit>>,
    pub exclusions: Exclusions,
}

impl Rows {
    /// If `control` stops it, some clauses are left out.
    pub fn new(problem: &Problem, log: &mut MaybeLog, control: &Control) -> io::Result<Self> {
        let (mut lits, mut starts, mut ids) = (Vec::new(), vec![0], Vec::new());
        for clause in problem.hard().chain(problem.soft()).take_while(|_| !control.is_stopped()) {
            let (Some(id), relaxation) = problem.origin(clause.index) else { continue };
            let id =
                log.as_mut().map(|log| log.given_set(problem, clause.index, id)).transpose()?;
            lits.extend(clause.lits.iter().copied().chain(relaxation));
            starts.push(lits.len());
            ids.push(id.or(Some(UNLOGGED)));
        }
        let mut rows = Self {
            lits,
            starts,
            clauses: ids.len(),
            ids,
            known_cliques: BTreeSet::new(),
            exclusions: Exclusions::default(),
        };
        rows.exclusions = Exclusions::new(problem.variables(), rows.clauses());
        Ok(rows)
    }

    pub fn len(&self) -> usize {
        self.ids.len()
    }

    #[inline]
    pub fn get(&self, row: usize) -> Row<'_> {
        let lits = &self.lits[self.starts[row]..self.starts[row + 1]];
        Row { lits, degree: if row < self.clauses { 1 } else { lits.len() as u32 - 1 } }
    }

    pub fn clauses(&self) -> impl Iterator<Item = (&[Lit], ConstraintId)> {
        (0..self.clauses).filter_map(|row| Some((self.get(row).lits, self.ids[row]?)))
    }

    /// Adds the row that at most one of `members` is true, unless it is there.
    pub fn add_clique(&mut self, members: &[Lit]) -> Option<usize> {
        let mut set = members.to_vec();
        set.sort_unstable();
        self.known_cliques.insert(set).then_some(())?;
        self.lits.extend(members.iter().map(|&member| !member));
        self.starts.push(self.lits.len());
        self.ids.push(None);
        Some(self.len() - 1)
    }

    pub fn cliques(&self) -> usize {
        self.len() - self.clauses
    }

    /// What the proof calls a row.
    ///
    /// A clique grows by one member at a time. Take k − 1 times the row of the first k members, add the k clauses that
    /// exclude the next one, and divide by k.
    pub fn id(&mut self, row: usize, log: &mut dyn Log) -> io::Result<ConstraintId> {
        if let Some(id) = self.ids[row] {
            return Ok(id);
        }
        let (lits, mut expression) = (self.get(row).lits, Expression::default());
        let pair = |one: usize, other: usize| self.exclusions.clause(!lits[one], !lits[other]);
        expression.push(pair(0, 1));
        for next in 2..lits.len() {
            let mut pairs = Expression::default();
            (0..next).for_each(|earlier| _ = pairs.push(pair(earlier, next)).summand(1));
            expression.times(next as u128 - 1).append(&pairs).join().divide(next as u128);
        }
        Ok(*self.ids[row].insert(log.derive(&expression)?))
    }
}
