//! The main job: picks the format, and runs its search.

use std::io::Write;

use anyhow::Result;
use maxcert_common::{Control, Formula, Outcome};
use maxcert_oracle::Trace;

use crate::{
    Options, Rules, Statistics, Story,
    classic::{self, Effort},
    extended,
    instance::Instance,
    output::Certificate,
};

/// `Rules::Auto` tries a classic certificate up to this many clauses,
const AUTO_CLAUSES: usize = 250;
/// and for this many clause visits, which take about a tenth of a second.
const AUTO_EFFORT: u64 = 1_500_000;

/// What a run proved, and how.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Built {
    /// What the certificate proves.
    pub outcome: Outcome,
    /// The counts of the run.
    pub statistics: Statistics,
    /// The rounds of a classic certificate, if they were asked for.
    pub story: Story,
}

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
    let instance = || Instance::new(formula, options.oracle, Trace::default(), control);
    if options.rules == Rules::Classic {
        return classic::build(&instance(), options, Effort::at_most(u64::MAX), output);
    }
    if options.rules == Rules::Auto && formula.len() <= AUTO_CLAUSES {
        let mut attempt = Vec::new();
        let built =
            classic::build(&instance(), options, Effort::at_most(AUTO_EFFORT), &mut attempt)?;
        if built.outcome.is_complete() || control.is_stopped() {
            output.write_all(&attempt)?;
            return Ok(built);
        }
    }
    let (instance, mut certificate) = (instance(), Certificate::new(output));
    let mut search = extended::Search::new(&instance, options, &mut certificate)?;
    search.run()?;
    let (outcome, search) = (search.bounds.outcome(), Some(search.statistics));
    certificate.end(&outcome)?;
    let statistics = Statistics { search, ..certificate.statistics(Rules::Extended) };
    Ok(Built { outcome, statistics, story: Story::default() })
}
