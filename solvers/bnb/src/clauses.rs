//! The problem's clauses as one table, whose positions the lower bounds work with.

use std::io;

use maxcert_common::{Control, Cost, Lit};
use maxcert_engine::{ConstraintId, Problem};

use crate::MaybeLog;

/// The literal with this [`Lit::index`].
pub fn literal(index: u32) -> Lit {
    Lit::new(index >> 1, index & 1 == 0)
}

pub struct Clause {
    /// Sorted, and without the relaxation literal.
    pub lits: Vec<Lit>,
    /// The objective literal that is true if a soft clause is false. A unit's is its negation.
    pub relaxation: Option<Lit>,
    /// 0 for a hard clause.
    pub weight: Cost,
    /// The constraint of the literals and the relaxation literal. A soft unit needs none.
    pub id: Option<ConstraintId>,
}

pub struct Clauses {
    /// The largest of the formula's own variables.
    pub variables: u32,
    /// The soft clauses, one for each term of the merged objective, and then the hard ones.
    pub all: Vec<Clause>,
    soft_count: usize,
    /// What every assignment costs.
    pub constant: Cost,
}

impl Clauses {
    /// `fixed` becomes one more hard clause. If `control` stops it, some clauses are left out.
    pub fn new(
        problem: &Problem,
        fixed: Option<(Lit, ConstraintId)>,
        log: &mut MaybeLog,
        control: &Control,
    ) -> io::Result<Self> {
        let (mut all, mut hard) = (Vec::new(), Vec::new());
        for clause in problem.soft().chain(problem.hard()).take_while(|_| !control.is_stopped()) {
            let (Some(mut id), relaxation) = problem.origin(clause.index) else { continue };
            if let Some(log) = log {
                id = log.given_set(problem, clause.index, id)?;
            }
            let mut lits = clause.lits.to_vec();
            lits.sort_unstable();
            let kind = if relaxation.is_some() { &mut all } else { &mut hard };
            kind.push(Clause { lits, relaxation, weight: clause.weight, id: Some(id) });
        }
        let (variables, mut objective) = (problem.numbering().count(), problem.merged_objective());
        for (weight, lit) in (1..=variables).filter_map(|var| objective.take(Lit::new(var, true))) {
            all.push(Clause { lits: vec![!lit], relaxation: Some(lit), weight, id: None });
        }
        let soft_count = all.len();
        all.append(&mut hard);
        if let Some((lit, id)) = fixed {
            all.push(Clause { lits: vec![lit], relaxation: None, weight: 0, id: Some(id) });
        }
        Ok(Self { variables, all, soft_count, constant: objective.constant })
    }

    pub fn soft(&self) -> &[Clause] {
        &self.all[..self.soft_count]
    }

    pub fn hard(&self) -> &[Clause] {
        &self.all[self.soft_count..]
    }

    /// The length of a table with a place for each of the formula's own literals.
    pub fn literals(&self) -> usize {
        2 * self.variables as usize + 2
    }

    pub fn soft_weight(&self) -> Cost {
        self.soft().iter().map(|clause| clause.weight).sum()
    }
}
