//! One refutation from another solver, made into a partial certificate.

mod elaborate;
mod extended;
mod file;
mod replay;

use std::io::{Read, Write};

use anyhow::{Result, bail};
use maxcert_common::{Control, Cost, Formula, Weight};
use maxcert_engine::{Bounds, Problem};
use maxcert_oracle::Trace;

use crate::{
    Built, Classes, Method, Options, Rules, Statistics,
    classic::{self, Classified, MAX_REFUTATION_LITERALS, MAX_UNFOLDED_STEPS, Rounds},
    context::Context,
    core_guided,
};
use replay::Replayed;

/// The steered method visits this many nodes to see whether an unfolding shrinks enough when it is
/// made regular.
const TRIAL_VISITS: usize = 4_000_000;

/// Classifies the refutation in `trace` (TraceCheck, LRAT or DRUP), and writes a certificate. That
/// raises the lower bound by the least weight of the soft clauses used, or proves infeasibility if
/// there are none.
///
/// `Rules::Classic` fails, before it writes anything, where the refutation would have to be
/// unfolded too far; `Rules::Auto` then writes an extended certificate. The class is the one
/// counted in [`Statistics::classes`]; there is none if `control` stopped the work.
pub fn adapt(
    formula: &Formula,
    trace: impl Read,
    options: &Options,
    control: &Control,
    output: &mut dyn Write,
) -> Result<Built> {
    let problem = Problem::new(formula);
    let context = Context::new(&problem, options, Trace::default(), control);
    let (mut bounds, mut rounds) = (Bounds::new(&problem, control), Rounds::default());
    let replayed = Replayed::read(&context, trace)?;
    let Some((refutation, replayed)) =
        replayed.and_then(|replayed| Some((replayed.refutation()?, replayed)))
    else {
        let statistics = Statistics { rules: Rules::Classic, ..Statistics::default() };
        return Ok(Built { outcome: bounds.outcome(), statistics, ..Built::default() });
    };
    let leaves: Vec<_> = refutation.soft_leaves().collect();
    let weight = |index: usize| formula.clause(index).weight;
    if let Some(&index) = leaves.iter().find(|&&index| weight(index) == Weight::Soft(0)) {
        bail!(
            "it proves no cost, as it uses the clause of weight 0 on line {} of the formula",
            formula.line(index)
        );
    }
    let least = leaves.iter().map(|&index| weight(index)).min().unwrap_or(Weight::Hard);
    // The input's own empty clause is in the bound already.
    let gain = |least: Cost| if refutation.steps() == 0 { 0 } else { least };
    let gain = least.soft().map(gain);

    // Classic rules are used if the refutation fits in memory, and its unfolding is small enough.
    let (class, reason) = refutation.classify();
    let fits_memory = !refutation.is_too_large();
    let classified = (matches!(options.rules, Rules::Auto | Rules::Classic) && fits_memory)
        .then(|| Classified::as_known(&context, refutation, (class, reason)));
    let steps = classified.as_ref().map(|classified| classified.plan.unfolded_steps());
    let fits = |classified: &Classified| {
        steps <= Some(MAX_UNFOLDED_STEPS)
            || (options.method == Method::Steered
                && classified.plan.trial(TRIAL_VISITS, control).is_some())
    };
    let (rules, is_written, mut certificate) = match classified.filter(fits) {
        Some(classified) => {
            let fetch = &mut |writer: &mut classic::ProofWriter, index| {
                let part = least.soft().unwrap_or(0);
                writer.unfold(problem.clause(index).lits, weight(index), part).map(Some)
            };
            let mut writer = classic::ProofWriter::new(&context, output);
            let is_written = rounds.write(classified, &mut writer, fetch)?.is_some();
            (Rules::Classic, is_written, writer.certificate)
        }
        None if options.rules == Rules::Classic => {
            let size = match steps {
                None => format!("its clauses have more than {MAX_REFUTATION_LITERALS} literals"),
                Some(u128::MAX) => "unfolding it takes more than 2^128 resolution steps".into(),
                Some(steps) => format!(
                    "unfolding it takes {steps} resolution steps (at least 2^{})",
                    steps.ilog2()
                ),
            };
            bail!(
                "it is {class}, and too large for classic rules: {size}; extended rules adapt it in linear size"
            )
        }
        None => {
            let mut writer = core_guided::ProofWriter::new(&context, output)?;
            let is_written = extended::adapt(&context, &replayed, &leaves, gain, &mut writer)?;
            (Rules::Extended, is_written, writer.certificate)
        }
    };

    let mut classes = Classes::default();
    if is_written {
        classes.count(class);
        match gain {
            Some(gain) => bounds.raise(gain),
            None => bounds.close(),
        }
    }
    let outcome = bounds.outcome();
    certificate.end(&outcome)?;
    let statistics = Statistics { classes: Some(classes), ..certificate.statistics(rules) };
    Ok(Built { outcome, statistics, story: rounds.story })
}
