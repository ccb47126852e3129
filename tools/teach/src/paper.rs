//! Has the builder prove a formula's optimum by the paper's method, from a given refutation if there is one.

use std::io::{Read, Write};

use anyhow::Result;
use maxcert_builder::{Backend, Built, Method, Options, Rules, StoryLimits, build_classic_within};
use maxcert_checker::Replay;
use maxcert_common::{Control, Formula};

/// What the builder may use.
#[derive(Clone, Copy, Default)]
pub struct Effort {
    /// The SAT solver.
    pub oracle: Backend,
    /// It gives up after about this many of its units of work, of which a conflict has 1,000.
    pub work: Option<u64>,
}

/// Writes a classic certificate, and records its rounds. The first adapts `trace`, and the oracle finds the rest.
pub fn prove(
    formula: &Formula,
    trace: Option<impl Read>,
    effort: Effort,
    control: &Control,
    output: &mut dyn Write,
) -> Result<Built> {
    let mut options = Options::default();
    (options.rules, options.method) = (Rules::Classic, Method::Paper);
    (options.oracle, options.story) = (effort.oracle, Some(StoryLimits::default()));
    let work = effort.work.unwrap_or(u64::MAX);
    let Some(trace) = trace else {
        return build_classic_within(formula, &options, control, work, output);
    };
    let mut steps = Vec::new();
    let first = maxcert_builder::adapt(formula, trace, &options, control, &mut steps)?;
    output.write_all(&steps)?;
    if first.outcome.infeasible || control.is_stopped() {
        return Ok(first);
    }

    // What the steps leave has the input's costs, so a claim on it is one on the input.
    let mut replay = Replay::new(formula, &steps[..])?;
    replay.finish()?;
    let mut rest = Formula::default();
    rest.declare_variables(formula.variables());
    replay
        .checker()
        .clauses()
        .into_iter()
        .for_each(|(_, clause)| rest.push(clause.weight, clause.lits));
    let mut built = build_classic_within(&rest, &options, control, work, output)?;
    let before = first.statistics.steps.total();
    for round in &mut built.story.rounds {
        round.steps = round.steps.start + before..round.steps.end + before;
    }
    built.story.rounds.splice(..0, first.story.rounds);
    Ok(built)
}
