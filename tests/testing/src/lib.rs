//! What the tests share: seeded random formulas, brute force, and the real VeriPB as a judge.

mod brute_force;
mod cakepb;
mod families;
mod judge;
mod output;
mod random;
mod turns;

use maxcert_common::{Formula, Lit, wcnf};

pub use brute_force::{assignments, optimum};
pub use cakepb::under_both_readings;
pub use families::{
    FAMILIES, Family, dense_formula, generate, layered_formula, mirrored, patchwork, pigeonhole,
};
pub use judge::{assert_veripb_confirms, off_the_edge, veripb, veripb_files};
pub use output::assert_each_failed_write_is_reported;
pub use random::{Small, check_property, random_formula, random_operations};
pub use turns::{Turns, assert_turns_end};

/// Reads WCNF in which `/` stands for a line break.
pub fn formula(text: &str) -> Formula {
    wcnf::read(text.replace('/', "\n").as_bytes()).expect("a test's formula is well formed").0
}

/// The formula as WCNF.
pub fn text(formula: &Formula) -> String {
    let mut bytes = Vec::new();
    wcnf::write(formula, &mut bytes).expect("memory can be written");
    String::from_utf8(bytes).expect("WCNF is ASCII")
}

/// Literals from their DIMACS numbers.
pub fn lits(numbers: &[i32]) -> Vec<Lit> {
    numbers.iter().map(|&number| Lit::from_dimacs(number).expect("a literal")).collect()
}
