//! The main job: picks the format, and runs its search.

use std::io::{self, Write};

use anyhow::Result;
use maxcert_common::{Control, Formula, Outcome};
use maxcert_oracle::Trace;

use crate::{
    Method, Options, Rules, Statistics, Story, Technique, bounds::Bounds, classic, extended,
    instance::Instance, output::Certificate,
};

/// `Rules::Auto` tries a classic certificate up to this many clauses,
const AUTO_CLAUSES: usize = 250;
/// and for this many clause visits, which take some hundredths of a second.
const AUTO_EFFORT: u64 = 1_500_000;
/// The conflicts that the steered method spends on finding a good solution first.
const SCOUT_CONFLICTS: u64 = 20_000;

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
        return build_classic(&instance(), options, u64::MAX, output);
    }
    if options.rules == Rules::Auto && formula.len() <= AUTO_CLAUSES {
        let mut attempt = Vec::new();
        let built = build_classic(&instance(), options, AUTO_EFFORT, &mut attempt)?;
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

fn build_classic(
    instance: &Instance,
    options: &Options,
    most_effort: u64,
    output: &mut dyn Write,
) -> Result<Built> {
    let mut bounds = Bounds::new(instance);
    let is_steered = options.method == Method::Steered;
    if is_steered {
        scout(instance, options, SCOUT_CONFLICTS.min(most_effort / 1000), &mut bounds)?;
    }
    let tries_cases = is_steered && options.uses(Technique::Cases);
    let mut certificate = Certificate::new(output);
    let mut search = classic::Search::new(instance, options, &mut certificate, bounds, most_effort);
    if tries_cases {
        search.scribe.certificate.hold();
    }
    search.start()?;
    if tries_cases {
        search.run(|effort, _| effort < crate::tune("BEFORE", 20_000_000))?;
        if let Some((built, bytes)) = by_cases(instance, options, &mut search)? {
            output.write_all(&bytes)?;
            return Ok(built);
        }
        search.scribe.certificate.release()?;
    }
    search.run(|_, _| true)?;
    search.finish()
}

/// Starts again, with only the cheapest rounds, and tries to prove the rest by cases.
fn by_cases(
    instance: &Instance,
    options: &Options,
    rounds: &mut classic::Search,
) -> Result<Option<(Built, Vec<u8>)>> {
    let Some(best) = rounds.bounds.best().filter(|_| !rounds.is_over()) else { return Ok(None) };
    let muted = Instance::new(
        instance.formula,
        options.oracle,
        Trace::default(),
        &instance.control.muted(),
    );
    let (mut bounds, mut bytes) = (Bounds::new(&muted), Vec::new());
    bounds.offer(|lit| best.holds(lit));
    let mut certificate = Certificate::new(&mut bytes);
    let mut search = classic::Search::new(&muted, options, &mut certificate, bounds, u64::MAX);
    search.start()?;
    search.run(|_, compensations| compensations as u64 <= crate::tune("ROOT", 4))?;
    search.prove_by_cases()?;
    if let Some(best) = search.bounds.best() {
        rounds.bounds.offer(|lit| best.holds(lit));
    }
    let built = (search.bounds.gap() == Some(0)).then(|| search.finish()).transpose()?;
    Ok(built.map(|built| (built, bytes)))
}

/// Finds a good solution with a short core-guided search that writes nothing. Knowing the optimum
/// spares the last round its compensation clauses, which are often most of them.
fn scout(
    instance: &Instance,
    options: &Options,
    conflicts: u64,
    bounds: &mut Bounds,
) -> Result<()> {
    let silent = Instance::new(
        instance.formula,
        options.oracle,
        Trace::discarding(),
        &instance.control.muted(),
    );
    let mut nowhere = io::sink();
    let mut certificate = Certificate::new(&mut nowhere);
    let mut search =
        extended::Search::new(&silent, options, &mut certificate)?.limited_to(conflicts);
    search.run()?;
    if let Some(best) = search.bounds.best() {
        bounds.offer(|lit| best.holds(lit));
    }
    Ok(())
}
