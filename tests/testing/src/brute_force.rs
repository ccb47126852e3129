//! The truth about a small formula.

use maxcert_common::{Cost, Formula, Solution};

/// Every assignment to the first `variables` variables.
pub fn assignments(variables: u32) -> impl Iterator<Item = Solution> {
    assert!(variables <= 20, "too many variables for brute force");
    (0..1u32 << variables).map(move |bits| (0..variables).map(|var| bits >> var & 1 == 1).collect())
}

/// The least cost of a solution; `None` if there is none.
pub fn optimum(formula: &Formula) -> Option<Cost> {
    assignments(formula.variables()).filter_map(|solution| formula.cost(&solution).ok()).min()
}
