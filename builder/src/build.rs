//! The main job: picks the format, and runs its search.

use std::io::{self, Write};

use anyhow::Result;
use maxcert_common::{Control, Formula};
use maxcert_engine::{Problem, Search, Work};
use maxcert_oracle::Trace;

use crate::{Built, Options, Rules, classic, context::Context, core_guided::CoreGuided};

/// `Rules::Auto` tries a classic certificate for a formula of classroom size, and for so little work
/// that a failure goes unnoticed: about a tenth of a second.
const MAX_AUTO_CLAUSES: usize = 250;
const MAX_AUTO_WORK: Work = 1_500_000;

/// Solves `formula` and writes the certificate to `output`, which should be buffered.
///
/// The certificate is valid and partial when `control` stops the search, or when a classic one
/// grows past its limits. Unless it is stopped, the same formula and options give the same bytes.
pub fn build(
    formula: &Formula,
    options: &Options,
    control: &Control,
    output: &mut dyn Write,
) -> Result<Built> {
    let problem = Problem::new(formula);
    let context = || Context::new(&problem, options, Trace::default(), control);
    if options.rules == Rules::Classic {
        return classic::build(&context(), Work::MAX, output);
    }
    if options.rules == Rules::Auto && formula.len() <= MAX_AUTO_CLAUSES {
        let mut attempt = Vec::new();
        let built = classic::build(&context(), MAX_AUTO_WORK, &mut attempt)?;
        if built.outcome.is_complete() || control.is_stopped() {
            output.write_all(&attempt)?;
            return Ok(built);
        }
    }
    core_guided(&context(), output)
}

/// Solves `formula` by the core-guided search, which then keeps no trace and writes nothing.
pub fn solve(formula: &Formula, options: &Options, control: &Control) -> Result<Built> {
    let problem = Problem::new(formula);
    core_guided(&Context::new(&problem, options, Trace::discarding(), control), &mut io::sink())
}

fn core_guided(context: &Context, output: &mut dyn Write) -> Result<Built> {
    let mut search = CoreGuided::new(context, output)?;
    context.options.offer_start(&mut search)?;
    let built =
        Built { outcome: search.run()?, statistics: search.statistics(), ..Built::default() };
    context.control.release(search);
    Ok(built)
}
