//! One search for the optimum.

use std::io::{BufWriter, Write};

use maxcert_builder::Built;
use maxcert_common::{Control, Cost, Outcome};

use crate::{
    Conflict, Error, Formula, Model, Options, Result, Statistics, StoppedBy, Verdict, limits::Watch,
};

/// A small formula is first tried with nobody watching, for a few milliseconds, as a thread costs more than most do.
const MAX_UNWATCHED_CLAUSES: usize = 1000;
const MAX_UNWATCHED_WORK: u64 = 150_000;

/// How far a search has come. It displays as in `--stats`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// No solution costs less than the model.
    Optimum,
    /// The hard clauses have no solution.
    Unsatisfiable,
    /// A limit stopped the search, or a classic one gave up.
    #[default]
    Bounds,
}

/// What a search found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Solved {
    /// Whether the result is complete.
    pub status: Status,
    /// No solution costs less.
    pub lower: Cost,
    /// What the model costs.
    pub cost: Option<Cost>,
    /// The best solution found.
    pub model: Option<Model>,
    /// What kept the result from being complete.
    pub stopped_by: Option<StoppedBy>,
    /// The counts of the run. A [`Solver`](crate::Solver) leaves them at 0.
    pub statistics: Statistics,
}

impl Solved {
    /// Whether nothing is left to prove.
    pub fn is_complete(&self) -> bool {
        self.status != Status::Bounds
    }

    /// The verdict that its certificate is to get from [`check`](crate::check).
    pub fn claim(&self) -> Verdict {
        match self.status {
            Status::Optimum => Verdict::Optimum(self.lower),
            Status::Unsatisfiable => Verdict::Unsatisfiable,
            Status::Bounds => Verdict::Bounds { lower: self.lower, upper: self.cost },
        }
    }

    fn of_built(
        Built { outcome, statistics, .. }: Built,
        formula: &Formula,
        watch: &Watch,
    ) -> Result<Self> {
        Ok(Self { statistics, ..Self::of_search(outcome, &formula.clauses, watch)? })
    }

    /// Takes `outcome` from a search on `formula`, and reports its bounds. A caller who has no certificate relies on
    /// this check of the model.
    pub(crate) fn of_search(
        outcome: Outcome,
        formula: &maxcert_common::Formula,
        watch: &Watch,
    ) -> Result<Self> {
        if outcome.best.as_ref().is_some_and(|(cost, solution)| formula.cost(solution) != Ok(*cost))
        {
            return Err(Error::Failed(
                "the search has misjudged its own solution, which is a bug".into(),
            ));
        }
        let mut solved = Self::from(outcome);
        solved.stopped_by = watch.stopped_by.filter(|_| !solved.is_complete());
        _ = watch.report((solved.lower, solved.cost));
        Ok(solved)
    }
}

impl From<Outcome> for Solved {
    fn from(outcome: Outcome) -> Self {
        let status = match outcome.optimum() {
            _ if outcome.infeasible => Status::Unsatisfiable,
            Some(_) => Status::Optimum,
            None => Status::Bounds,
        };
        let (cost, model) = outcome.best.map(|(cost, solution)| (cost, solution.into())).unzip();
        Self { status, lower: outcome.lower, cost, model, ..Self::default() }
    }
}

/// Solves `formula` with no certificate, and spends nothing on one.
pub fn solve(formula: &Formula, options: &Options) -> Result<Solved> {
    let (mut watch, options) = (options.limits.watch(), options.for_formula(formula)?);
    let job = |control: &Control, work| {
        maxcert_builder::solve_within(&formula.clauses, &options, control, work)
            .map_err(Error::of_search)
    };
    let is_small = formula.clauses.len() <= MAX_UNWATCHED_CLAUSES && options.threads <= 1;
    let attempt =
        (is_small && watch.needs_thread()).then(|| job(&Control::default(), MAX_UNWATCHED_WORK));
    let built = match attempt.transpose()?.filter(|built| built.outcome.is_complete()) {
        Some(built) => built,
        None => watch.run(|control| job(control, u64::MAX))?,
    };
    Solved::of_built(built, formula, &watch)
}

/// Solves `formula`, and writes a certificate of the result, complete or not.
///
/// An [`Output`](crate::Output) is a file that appears whole or not at all. With one thread and no limit reached, the
/// same formula and options give the same bytes.
pub fn build(
    formula: &Formula,
    options: &Options,
    certificate: impl Write + Send,
) -> Result<Solved> {
    let (mut watch, options) = (options.limits.watch(), options.for_formula(formula)?);
    let built = watch.run(|control| {
        let mut certificate = BufWriter::new(certificate);
        let built = maxcert_builder::build(&formula.clauses, &options, control, &mut certificate);
        let built = built.map_err(Error::of_search)?;
        certificate.flush()?;
        Ok(built)
    })?;
    Solved::of_built(built, formula, &watch)
}

/// Hard clauses that have no solution together, or `None` if `formula` has one.
///
/// The set is minimal unless a limit is reached. That is [`Error::Stopped`] if no set is known by then.
pub fn conflict(formula: &Formula, options: &Options) -> Result<Option<Conflict>> {
    let (mut watch, options) = (options.limits.watch(), options.for_builder()?);
    let conflict = watch.run(|control| {
        maxcert_builder::conflict(&formula.clauses, &options, control).map_err(Error::of_search)
    })?;
    match watch.stopped_by {
        Some(cause) if conflict.is_none() => Err(Error::Stopped(cause)),
        _ => Ok(conflict),
    }
}
