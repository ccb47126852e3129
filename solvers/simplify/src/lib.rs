//! Certified preprocessing: a simpler formula with the same optimum, a VeriPB proof of that, and a
//! [`Map`] that takes solutions back.
//!
//! The work is done on VeriPB's view of a formula: hard clauses, and a cost on some literals. A
//! soft clause is a hard one with a relaxation literal, which preprocessors call its *label*.

mod clauses;
mod log;
mod map;
mod options;
mod output;
mod prober;
mod rewrite;
mod schedule;
mod simplifier;
mod solver;
mod statistics;
mod techniques;

use std::io::Write;

use anyhow::{Result, ensure};
use maxcert_common::{Control, Formula, Lit};
use maxcert_engine::{Problem, Proof};

pub use map::{Map, Reconstructed, Refusal};
pub use maxcert_common::Answer;
pub use maxcert_engine::Reading;
pub use options::{Options, Technique};
pub use statistics::{Size, Statistics};

use crate::{log::Log, simplifier::Simplifier};

/// What [`simplify`] made of a formula.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Simplified {
    /// Has the optimum of the input, or is infeasible as the input is.
    pub formula: Formula,
    /// Turns its solutions into solutions of the input.
    pub map: Map,
    /// The sizes, and what each technique did.
    pub statistics: Statistics,
    /// Whether it ran to its end, and was not stopped.
    pub is_complete: bool,
}

/// Simplifies `formula`, and writes to `proof` (which should be buffered) why the optimum stays.
/// If `control` stops it, the result and the proof are as valid, with less done.
pub fn simplify(
    formula: &Formula,
    options: &Options,
    control: &Control,
    proof: Option<&mut dyn Write>,
) -> Result<Simplified> {
    ensure!(
        formula.variables() as usize + formula.len() <= Lit::MAX_VAR as usize / 2,
        "a formula with {} variables leaves too few numbers for new ones",
        formula.variables(),
    );
    let problem = Problem::with_reading(formula, options.reading);
    let log = Log::new(proof.map(|output| Proof::new(&problem, output)).transpose()?);
    let mut simplifier = Simplifier::new(&problem, options, control, log);
    simplifier.run()?;
    Ok(simplifier.finish()?)
}
