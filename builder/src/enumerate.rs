//! The list of all optimal solutions.

use std::io::Write;

use anyhow::{Result, ensure};
use maxcert_common::{Control, Formula, Outcome, Solution};
use maxcert_engine::{Problem, Reading, Search, Work};
use maxcert_oracle::Trace;

use crate::{
    Options, Statistics,
    context::Context,
    core_guided::{CoreGuided, list_optima},
};

/// What an enumeration found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Enumerated {
    /// The bounds on the optimum. Solutions are listed only once they have met.
    pub outcome: Outcome,
    /// The solutions listed.
    pub count: u64,
    /// Whether the certificate proves that there are no more.
    pub is_complete: bool,
    /// The counts of the run.
    pub statistics: Statistics,
}

/// Lists one optimal solution for each assignment to `projection` that has one, and writes an
/// extended certificate to `output`. `visit` sees each solution, and says whether to list more.
pub fn enumerate(
    formula: &Formula,
    projection: &[u32],
    options: &Options,
    control: &Control,
    output: &mut dyn Write,
    visit: &mut dyn FnMut(&Solution) -> Result<bool>,
) -> Result<Enumerated> {
    let mut vars = projection.to_vec();
    vars.sort_unstable();
    vars.dedup();
    let count = formula.variables();
    for &var in &vars {
        ensure!(
            (1..=count).contains(&var),
            "cannot project on {var}: the formula has {count} variables"
        );
    }
    let problem = Problem::with_variables(formula, Reading::AsWritten, &vars);
    let options = Options { keeps_all_optima: true, ..options.clone() };
    let context = Context::new(&problem, &options, Trace::default(), control);
    let mut search = CoreGuided::new(&context, output)?;
    search.step(Work::MAX)?;
    let outcome = search.bounds().outcome();
    let (count, is_complete) = list_optima(&mut search, &outcome, &vars, visit)?;
    Ok(Enumerated { outcome, count, is_complete, statistics: search.statistics() })
}
