//! Solution-improving search with VeriPB proofs or linear certificates: ask the oracle for a cheaper solution until there
//! is none.
//!
//! The bound on the cost reaches the oracle as clauses, through a dynamic polynomial watchdog or
//! binary adders. Heavy weights are minimised first where that is sound.
//!
//! It follows Berg, Bogaerts, Nordström, Oertel, Paxian and Vandesande, "Certifying Without Loss of
//! Generality Reasoning in Solution-Improving Maximum Satisfiability" (CP 2024).

mod adder;
mod encoder;
mod objective;
mod options;
mod proof;
mod search;
mod stratum;
mod terms;
mod trim;
mod tuning;
mod watchdog;

use anyhow::Result;
use maxcert_common::{Control, Cost, Outcome};
use maxcert_engine::{Problem, Proof, Search, Work};

pub use options::{Options, Statistics, Technique};
pub use search::SolutionImproving;

/// Searches until the optimum is proved or `control` stops. `proof` must be new, and is concluded
/// with the bounds of the outcome. The search takes the same course with and without it.
pub fn solve(
    problem: &Problem,
    proof: Option<&mut Proof>,
    options: &Options,
    control: &Control,
) -> Result<(Outcome, Statistics)> {
    let mut search = SolutionImproving::new(problem, proof, options, control)?;
    let result = (search.run()?, search.statistics());
    control.release(search);
    Ok(result)
}

/// The size of the objective that a bound must encode: the bits that are set in its weights. Those above `upper`, the
/// cost of a solution, are hardened instead.
#[doc(hidden)]
pub fn objective_bits(problem: &Problem, upper: Cost) -> Work {
    let weights = problem.soft().map(|clause| clause.weight).filter(|&weight| weight <= upper);
    weights.map(|weight| Work::from(weight.count_ones())).sum()
}

/// A guess at the work of giving the oracle the formula and an encoding of so many `bits`, which cannot be paused.
#[doc(hidden)]
pub fn setup_work(problem: &Problem, bits: Work) -> Work {
    let watchdog = (bits.saturating_mul(bits) / 2).min(tuning::MAX_WATCHDOG_CLAUSES);
    let encoding = watchdog.max(bits * tuning::ADDER_CLAUSES_PER_BIT);
    (problem.formula().len() as Work + encoding) * tuning::SETUP_WORK_PER_CLAUSE
}
