//! Formulas and models from and to the types of varisat and rustsat, which count variables from 0.

use rustsat::{
    instances::{Cnf, Objective, OptInstance, SatInstance},
    types::{Assignment, TernaryVal},
};
use varisat::{CnfFormula, ExtendFormula};

use crate::{Error, Formula, Model, Result};

/// Every clause becomes hard.
impl TryFrom<&CnfFormula> for Formula {
    type Error = Error;

    fn try_from(cnf: &CnfFormula) -> Result<Self> {
        let mut formula = Self::new();
        formula.declare_variables(cnf.var_count() as u32);
        cnf.iter().try_for_each(|clause| {
            formula.add_hard(clause.iter().map(|lit| lit.to_dimacs() as i32))
        })?;
        Ok(formula)
    }
}

/// The hard clauses alone.
impl TryFrom<&Formula> for CnfFormula {
    type Error = Error;

    fn try_from(formula: &Formula) -> Result<Self> {
        let mut cnf = Self::new();
        for clause in formula.clauses().filter(|clause| clause.weight.is_none()) {
            cnf.add_clause(&varisat_literals(clause.literals)?);
        }
        Ok(cnf)
    }
}

impl TryFrom<&[varisat::Lit]> for Model {
    type Error = Error;

    fn try_from(lits: &[varisat::Lit]) -> Result<Self> {
        Self::from_literals(lits.iter().map(|lit| lit.to_dimacs() as i32))
    }
}

impl TryFrom<&Model> for Vec<varisat::Lit> {
    type Error = Error;

    fn try_from(model: &Model) -> Result<Self> {
        varisat_literals(model.literals())
    }
}

fn varisat_literals(numbers: impl IntoIterator<Item = i32>) -> Result<Vec<varisat::Lit>> {
    let convert = |number: i32| {
        if number.unsigned_abs() as usize > varisat::Var::max_count() {
            return Err(Error::Invalid(format!("varisat has no literal {number}")));
        }
        Ok(varisat::Lit::from_dimacs(number as isize))
    };
    numbers.into_iter().map(convert).collect()
}

fn numbers(clause: &rustsat::types::Clause) -> Result<Vec<i32>> {
    let invalid = |error| Error::Invalid(format!("a literal of rustsat is too large: {error}"));
    clause.iter().map(|lit| lit.to_ipasir_with_error().map_err(invalid)).collect()
}

fn rustsat_literals<T: FromIterator<rustsat::types::Lit>>(
    numbers: impl IntoIterator<Item = i32>,
) -> Result<T> {
    let convert = |number| {
        rustsat::types::Lit::from_ipasir(number)
            .map_err(|_| Error::Invalid(format!("rustsat has no literal {number}")))
    };
    numbers.into_iter().map(convert).collect()
}

/// Every clause becomes hard.
impl TryFrom<&Cnf> for Formula {
    type Error = Error;

    fn try_from(cnf: &Cnf) -> Result<Self> {
        let mut formula = Self::new();
        cnf.iter().try_for_each(|clause| formula.add_hard(numbers(clause)?))?;
        Ok(formula)
    }
}

/// rustsat encodes the constraints that are no clauses. The objective's offset becomes an empty soft clause, and so
/// must not be negative.
impl TryFrom<OptInstance> for Formula {
    type Error = Error;

    fn try_from(instance: OptInstance) -> Result<Self> {
        let (constraints, objective) = instance.decompose();
        let mut formula = Self::try_from(&constraints.into_cnf().0)?;
        let (soft, offset) = objective.into_soft_cls();
        for (clause, weight) in soft {
            formula.add_soft(numbers(&clause)?, weight as u64)?;
        }
        match u64::try_from(offset) {
            Ok(0) => {}
            Ok(offset) => formula.add_soft([], offset)?,
            Err(_) => {
                return Err(Error::Invalid(format!("the objective's offset {offset} is negative")));
            }
        }
        Ok(formula)
    }
}

impl TryFrom<&Formula> for OptInstance {
    type Error = Error;

    fn try_from(formula: &Formula) -> Result<Self> {
        let total: u128 =
            formula.clauses().filter_map(|clause| clause.weight).map(u128::from).sum();
        if isize::try_from(total).is_err() {
            return Err(Error::Invalid(format!(
                "the total weight {total} is too large for rustsat"
            )));
        }
        let (mut constraints, mut objective) = (SatInstance::new(), Objective::new());
        for clause in formula.clauses() {
            let lits = rustsat_literals(clause.literals)?;
            match clause.weight {
                None => constraints.add_clause(lits),
                Some(0) => {}
                Some(weight) => _ = objective.increase_soft_clause(weight as usize, lits),
            }
        }
        Ok(Self::compose(constraints, objective))
    }
}

impl TryFrom<&Assignment> for Model {
    type Error = Error;

    fn try_from(assignment: &Assignment) -> Result<Self> {
        let lits = assignment.iter().filter(|&lit| assignment.lit_value(lit) == TernaryVal::True);
        Self::from_literals(numbers(&lits.collect())?)
    }
}

impl TryFrom<&Model> for Assignment {
    type Error = Error;

    fn try_from(model: &Model) -> Result<Self> {
        rustsat_literals(model.literals())
    }
}
