//! One refutation from another solver, made into a partial certificate.

use std::io::{Read, Write};

use anyhow::{Result, bail};
use maxcert_common::{Control, Cost, Formula, Weight};
use maxcert_oracle::Trace;

use crate::{
    Built, Classes, Method, Options, Rules, Statistics,
    bounds::Bounds,
    classic::{self, Classified, MOST_UNFOLDED_STEPS, MOST_VOLUME, Rounds},
    extended,
    instance::Instance,
    output::Certificate,
    refutation::Replayed,
};

/// How far the steered method tries whether an unfolding shrinks enough by being made regular.
const TRIAL_VISITS: usize = 4_000_000;

/// Classifies the refutation in `trace` (TraceCheck or LRAT), and writes a certificate that it
/// gives the least weight of its soft clauses, or infeasibility if it has none.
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
    let instance = Instance::new(formula, options.oracle, Trace::default(), control);
    let mut certificate = Certificate::new(output);
    let (mut bounds, mut rounds) = (Bounds::new(&instance), Rounds::new(options));
    let replayed = Replayed::read(&instance, trace)?;
    let Some((refutation, replayed)) =
        replayed.and_then(|replayed| Some((replayed.refutation(MOST_VOLUME)?, replayed)))
    else {
        return Ok(Built {
            outcome: bounds.outcome(),
            statistics: certificate.statistics(Rules::Classic),
            ..Built::default()
        });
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

    let (class, reason) = refutation.classify();
    let fits_memory = refutation.volume <= MOST_VOLUME;
    let classified = (options.rules != Rules::Extended && fits_memory)
        .then(|| rounds.plan(&instance, refutation, class, reason));
    let steps = classified.as_ref().map(|classified| classified.plan.unfolded_steps());
    let fits = |classified: &Classified| {
        steps <= Some(MOST_UNFOLDED_STEPS)
            || (options.method == Method::Steered
                && classified.plan.trial(TRIAL_VISITS, control).is_some())
    };
    let (rules, is_written) = match classified.filter(fits) {
        Some(classified) => {
            let fetch = &mut |scribe: &mut classic::Scribe, index| {
                scribe
                    .unfold(
                        instance.inner.clause(index).lits,
                        weight(index),
                        least.soft().unwrap_or(0),
                    )
                    .map(Some)
            };
            let mut scribe = classic::Scribe::new(&instance, &mut certificate);
            (Rules::Classic, rounds.write(classified, &mut scribe, fetch)?.is_some())
        }
        None if options.rules == Rules::Classic => {
            let size = match steps {
                None => format!("its clauses have more than {MOST_VOLUME} literals"),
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
        None => (
            Rules::Extended,
            extended::adapt(&instance, &replayed, &leaves, gain, &mut certificate)?,
        ),
    };

    let mut classes = Classes::default();
    if is_written {
        classes.count(class);
        bounds.infeasible = gain.is_none();
        bounds.raise(gain.unwrap_or(0));
    }
    let outcome = bounds.outcome();
    certificate.end(&outcome)?;
    Ok(Built {
        outcome,
        statistics: Statistics { classes: Some(classes), ..certificate.statistics(rules) },
        story: rounds.story,
    })
}
