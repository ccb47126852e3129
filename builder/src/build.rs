//! The main job: picks the format and the searches.

use std::io::Write;

use anyhow::Result;
use maxcert_common::{Control, Formula};
use maxcert_engine::{Problem, Search, Work};
use maxcert_oracle::Trace;

use crate::{
    Algorithm, Built, Options, Prover, Rules, classic, context::Context, core_guided::CoreGuided,
    turns,
};

/// `Rules::Auto` tries a classic certificate for a formula of classroom size, and for so little work
/// that a failure goes unnoticed: about a tenth of a second.
const MAX_AUTO_CLAUSES: usize = 250;
const MAX_AUTO_WORK: Work = 1_500_000;

/// Solves `formula` and writes the certificate to `output`, which should be buffered.
///
/// The certificate is valid and partial when `control` stops the search, or when a classic one
/// grows past its limits. Unless it is stopped or has several threads, the same formula and options give the same bytes.
pub fn build(
    formula: &Formula,
    options: &Options,
    control: &Control,
    output: &mut dyn Write,
) -> Result<Built> {
    options.validate()?;
    if options.rules == Rules::Classic {
        return build_classic_within(formula, options, control, Work::MAX, output);
    }
    let problem = Problem::new(formula);
    let context = || Context::new(&problem, options, Trace::default(), control);
    if options.rules == Rules::Auto && options.follows_cores() && formula.len() <= MAX_AUTO_CLAUSES
    {
        let mut attempt = Vec::new();
        let built = classic::build(&context(), MAX_AUTO_WORK, &mut attempt)?;
        if built.outcome.is_complete() || control.is_stopped() {
            output.write_all(&attempt)?;
            return Ok(by(Prover::Classic)(built));
        }
    }
    if options.rules == Rules::Extended || options.search == Algorithm::Core {
        return core_guided(&context(), output);
    }
    turns::run(&problem, options, control, output)
}

/// [`build`] by the classic rules that gives up after about `work`. It needs no clock and no thread.
pub fn build_classic_within(
    formula: &Formula,
    options: &Options,
    control: &Control,
    work: Work,
    output: &mut dyn Write,
) -> Result<Built> {
    let problem = Problem::new(formula);
    let context = Context::new(&problem, options, Trace::default(), control);
    classic::build(&context, work, output).map(by(Prover::Classic))
}

/// Solves `formula` with no certificate, so the rules do not matter.
pub fn solve(formula: &Formula, options: &Options, control: &Control) -> Result<Built> {
    solve_within(formula, options, control, Work::MAX)
}

/// [`solve`] that gives up after about `work`.
pub fn solve_within(
    formula: &Formula,
    options: &Options,
    control: &Control,
    work: Work,
) -> Result<Built> {
    Options { rules: Rules::Auto, ..options.clone() }.validate()?;
    let problem = Problem::new(formula);
    let mut board = turns::Board::new(&problem, options, control, false)?;
    board.max_work = work;
    turns::solve(&board, None)
}

/// With no rival, the steps need not wait in a spool.
fn core_guided(context: &Context, output: &mut dyn Write) -> Result<Built> {
    let mut search = CoreGuided::new(context, output)?;
    context.options.offer_start(&mut search)?;
    let built =
        Built { outcome: search.run()?, statistics: search.statistics(), ..Built::default() };
    context.control.release(search);
    Ok(by(Prover::Core)(built))
}

fn by(prover: Prover) -> impl Fn(Built) -> Built {
    move |mut built| {
        built.statistics.proved_by = Some(prover);
        built
    }
}
