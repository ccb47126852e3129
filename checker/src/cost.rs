//! Checks a solution against the input, for the `v` line and for `list`.

use maxcert_common::{Cost, Formula, Solution};

use crate::Fault;

/// The cost of a solution, which must have `needed` digits and satisfy the input's hard clauses.
pub fn cost_on_input(formula: &Formula, solution: &Solution, needed: u32) -> Result<Cost, Fault> {
    if solution.variables() < needed as usize {
        return Err(Fault::ShortSolution { found: solution.variables(), needed });
    }
    formula.cost(solution).map_err(|index| Fault::BrokenHardClause(formula.line(index)))
}
