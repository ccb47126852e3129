//! Solution-improving search with VeriPB proofs: ask the oracle for a cheaper solution until there
//! is none.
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
mod trim;
mod watchdog;

use anyhow::{Result, ensure};
use maxcert_common::{Control, Outcome};
use maxcert_pb::{Problem, Proof};

pub use options::{Options, Statistics, Technique};

/// Searches until the optimum is proved or `control` stops. `proof` must be new, and is concluded
/// with the bounds of the outcome. The search takes the same course with and without it.
pub fn solve(
    problem: &Problem,
    proof: Option<&mut Proof>,
    options: &Options,
    control: &Control,
) -> Result<(Outcome, Statistics)> {
    ensure!(
        options.uses(Technique::Watchdog) || options.uses(Technique::Adder),
        "the search needs an encoding: keep either watchdog or adder"
    );
    search::Search::new(problem, proof, options, control)?.run()
}
