//! The list of all optimal solutions.

use std::io::{self, Write};

use anyhow::{Result, ensure};
use maxcert_common::{Control, Formula, Outcome, Solution};
use maxcert_engine::{Problem, Reading, Search, Work};
use maxcert_oracle::Trace;

use crate::{
    Options, Statistics,
    context::Context,
    core_guided::{self, CoreGuided},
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
    list_optima(formula, projection, options, control, Some(output), visit)
}

/// [`enumerate`], with no certificate if there is no `output`.
pub fn list_optima(
    formula: &Formula,
    projection: &[u32],
    options: &Options,
    control: &Control,
    output: Option<&mut dyn Write>,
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
    let trace = if output.is_some() { Trace::default() } else { Trace::discarding() };
    let (context, mut sink) = (Context::new(&problem, &options, trace, control), io::sink());
    let mut search = CoreGuided::new(
        &context,
        match output {
            Some(output) => output,
            None => &mut sink as &mut dyn Write,
        },
    )?;
    search.step(Work::MAX)?;
    let outcome = search.bounds().outcome();
    let (count, is_complete) = core_guided::list_optima(&mut search, &outcome, &vars, visit)?;
    Ok(Enumerated { outcome, count, is_complete, statistics: search.statistics() })
}
