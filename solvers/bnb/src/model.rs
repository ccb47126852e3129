//! The problem without its oddities: no tautology, repeated literal, zero weight or opposed units.

use std::io;

use maxcert_common::{Control, Cost, Lit};
use maxcert_pb::{ConstraintId, Problem};

use crate::Log;

/// The literal with this [`Lit::index`].
pub fn literal(index: u32) -> Lit {
    Lit::new(index >> 1, index & 1 == 0)
}

pub struct Clause {
    /// The literals, sorted, without the payer.
    pub lits: Vec<Lit>,
    /// The objective literal that a soft clause makes true when it is false.
    pub payer: Option<Lit>,
    /// 0 for a hard clause.
    pub weight: Cost,
    /// The constraint "literals or payer". A soft unit is its own objective term, and has none.
    pub id: Option<ConstraintId>,
}

pub struct Model {
    /// The largest of the formula's own variables.
    pub variables: u32,
    /// The soft clauses, then the hard ones.
    pub clauses: Vec<Clause>,
    soft_count: usize,
    /// What every assignment costs.
    pub constant: Cost,
    /// Whether the last hard clause breaks the flip symmetry.
    pub is_symmetric: bool,
}

impl Model {
    /// If `control` stops it, some clauses are left out.
    pub fn new(
        problem: &Problem,
        fixed: Option<(Lit, ConstraintId)>,
        log: &mut Log,
        control: &Control,
    ) -> io::Result<Self> {
        let variables = problem.numbering().count();
        let mut unit_weights = vec![0; 2 * variables as usize + 2];
        let (mut clauses, mut hard) = (Vec::new(), Vec::new());
        for (index, clause) in
            problem.formula().clauses().enumerate().take_while(|_| !control.is_stopped())
        {
            let weight = clause.weight.soft().unwrap_or(0);
            let (id, payer) = problem.origin(index);
            let Some(mut id) = id else {
                payer.into_iter().for_each(|payer| unit_weights[(!payer).index()] += weight);
                continue;
            };
            let mut lits: Vec<_> =
                clause.lits.iter().filter_map(|&lit| problem.numbering().inner(lit)).collect();
            lits.sort_unstable();
            lits.dedup();
            if lits.windows(2).any(|pair| pair[0] == !pair[1]) || (payer.is_some() && weight == 0) {
                continue;
            }
            if let Some(proof) = log.as_mut().filter(|_| lits.len() < clause.lits.len()) {
                id = proof.rule("pol").ids(&[id]).word("s").derives()?;
            }
            let kind = if payer.is_some() { &mut clauses } else { &mut hard };
            kind.push(Clause { lits, payer, weight, id: Some(id) });
        }
        let mut constant = problem.constant();
        for lit in (2..unit_weights.len() as u32).map(literal) {
            let (own, opposed) = (unit_weights[lit.index()], unit_weights[(!lit).index()]);
            if lit.is_positive() {
                constant += own.min(opposed);
            }
            if own > opposed {
                let weight = own - opposed;
                clauses.push(Clause { lits: vec![lit], payer: Some(!lit), weight, id: None });
            }
        }
        let soft_count = clauses.len();
        clauses.append(&mut hard);
        if let Some((lit, id)) = fixed {
            clauses.push(Clause { lits: vec![lit], payer: None, weight: 0, id: Some(id) });
        }
        Ok(Self { variables, clauses, soft_count, constant, is_symmetric: fixed.is_some() })
    }

    pub fn soft(&self) -> &[Clause] {
        &self.clauses[..self.soft_count]
    }

    pub fn hard(&self) -> &[Clause] {
        &self.clauses[self.soft_count..]
    }

    /// The length of a table with a place for each of the formula's own literals.
    pub fn literals(&self) -> usize {
        2 * self.variables as usize + 2
    }

    /// The mean weight of a soft clause, as a unit for heuristics.
    pub fn mean_weight(&self) -> f64 {
        let total: Cost = self.soft().iter().map(|clause| clause.weight).sum();
        total.max(1) as f64 / self.soft_count.max(1) as f64
    }
}
