//! The main job: picks the format, and runs its search.

use std::io::Write;

use anyhow::Result;
use maxcert_common::{Control, Formula, Outcome};
use maxcert_oracle::Trace;

use crate::{Options, Rules, Statistics, extended, instance::Instance, output::Certificate};

/// What a run proved, and how.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Built {
    /// What the certificate proves.
    pub outcome: Outcome,
    /// The counts of the run.
    pub statistics: Statistics,
}

/// Solves `formula` and writes the certificate to `output`, which should be buffered.
///
/// When `control` stops it, the certificate is valid and partial. Otherwise the same formula and
/// options give the same bytes.
pub fn build(
    formula: &Formula,
    options: &Options,
    control: &Control,
    output: &mut dyn Write,
) -> Result<Built> {
    let instance = Instance::new(formula, options.oracle, Trace::default(), control);
    let mut certificate = Certificate::new(output);
    let mut search = extended::Search::new(&instance, options, &mut certificate)?;
    search.run()?;
    let (outcome, search) = (search.bounds.outcome(), Some(search.statistics));
    certificate.end(&outcome)?;
    let statistics = Statistics {
        rules: Rules::Extended,
        bytes: certificate.bytes(),
        steps: certificate.steps,
        search,
    };
    Ok(Built { outcome, statistics })
}
