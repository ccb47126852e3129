//! Counts a sum in unary, with rustsat's totalizer and generalised totalizer.

use maxcert_common::Lit;
use rustsat::{
    encodings::{card, pb},
    instances::{BasicVarManager, Cnf, ManageVars},
    types::Var,
};

use super::{AtMost, Conditions, Encoder};

/// rustsat lists all sums of a generalised totalizer, even those above the bound, in quadratic time.
const MAX_WEIGHTED_TERMS: usize = 100;
/// It adds in `usize`, and no factor is above the bound.
const MAX_BOUND: u128 = (usize::MAX >> 8) as u128;

impl AtMost {
    fn is_cardinality(&self) -> bool {
        self.terms.iter().all(|term| term.0 == 1)
    }

    /// How many literals of a cardinality constraint must be false, if that is the smaller count.
    fn fewer_false(&self) -> Option<u128> {
        self.is_cardinality()
            .then(|| self.terms.len() as u128 - self.bound)
            .filter(|&count| count < self.bound)
    }
}

/// About the most clauses that the totalizer can have, or the largest number if it is out of the question.
pub fn size(at_most: &AtMost) -> u128 {
    let AtMost { terms, bound } = at_most;
    if *bound > MAX_BOUND || (terms.len() > MAX_WEIGHTED_TERMS && !at_most.is_cardinality()) {
        return u128::MAX;
    }
    let (count, bound) = (terms.len() as u128, at_most.fewer_false().unwrap_or(*bound));
    let largest = terms.iter().map(|term| term.0).max().unwrap_or(0);
    // A node has a clause for each pair of sums that its two halves can reach.
    let level = |leaves: u128| {
        let subsets = 1u128.checked_shl(leaves as u32).unwrap_or(u128::MAX);
        count.div_ceil(2 * leaves) * subsets.min(1 + bound.min(leaves * largest)).pow(2)
    };
    (0..).map(|height| 1 << height).take_while(|&leaves| leaves < count).map(level).sum()
}

impl Encoder {
    pub(super) fn totalizer(&mut self, at_most: &AtMost) -> Result<Conditions, String> {
        let (definitions, units, count) = encode(at_most).map_err(|error| error.to_string())?;
        let mut lits = Vec::from_iter(at_most.terms.iter().map(|term| term.1));
        while lits.len() < count {
            lits.push(self.fresh()?);
        }
        let ours = |lit: &rustsat::types::Lit| -> Lit {
            if lit.is_pos() { lits[lit.vidx()] } else { !lits[lit.vidx()] }
        };
        definitions.iter().for_each(|clause| self.hard(&Vec::from_iter(clause.iter().map(ours))));
        Ok(units.iter().map(|unit| vec![ours(unit)]).collect())
    }
}

type Encoded = (Cnf, Vec<rustsat::types::Lit>, usize);

/// The definitions, the units that enforce the bound, and the number of variables. The first ones stand for
/// the literals of the terms.
fn encode(at_most: &AtMost) -> Result<Encoded, Box<dyn std::error::Error>> {
    let inputs = (0..at_most.terms.len() as u32).map(|index| Var::new(index).pos_lit());
    let (mut cnf, mut vars) =
        (Cnf::new(), BasicVarManager::from_next_free(Var::new(inputs.len() as u32)));
    let bound = at_most.bound as usize;
    let units = if let Some(count) = at_most.fewer_false().map(|count| count as usize) {
        let mut totalizer = card::Totalizer::from_iter(inputs.map(|lit| !lit));
        card::BoundLower::encode_lb(&mut totalizer, count..=count, &mut cnf, &mut vars)?;
        card::BoundLower::enforce_lb(&totalizer, count)?
    } else if at_most.is_cardinality() {
        let mut totalizer = card::Totalizer::from_iter(inputs);
        card::BoundUpper::encode_ub(&mut totalizer, bound..=bound, &mut cnf, &mut vars)?;
        card::BoundUpper::enforce_ub(&totalizer, bound)?
    } else {
        let factors = at_most.terms.iter().map(|term| term.0 as usize);
        let mut totalizer = pb::GeneralizedTotalizer::from_iter(inputs.zip(factors));
        pb::BoundUpper::encode_ub(&mut totalizer, bound..=bound, &mut cnf, &mut vars)?;
        pb::BoundUpper::enforce_ub(&totalizer, bound)?
    };
    Ok((cnf, units, vars.n_used() as usize))
}
