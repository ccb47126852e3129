//! What the searches share, across threads too: the problem, and the best solution and lower bound of any.

use std::sync::{Mutex, MutexGuard, PoisonError, atomic::AtomicU64};

use anyhow::Result;
use maxcert_common::{Control, Cost, Outcome};
use maxcert_engine::{Bounds, Problem, Search, Work};

use crate::Options;

pub struct Board<'a> {
    pub problem: &'a Problem<'a>,
    pub options: &'a Options,
    /// Stops all searches. The caller's control stops this one too.
    pub control: Control,
    pub has_proof: bool,
    /// The work that the core-guided search has for itself, beyond its usual head start.
    pub head_start: Work,
    /// The turns end once a thread has done this much.
    pub max_work: Work,
    /// A lower bound from elsewhere. A solution that meets it ends the turns.
    known_lower: Option<Cost>,
    /// The work of the searches that have ended.
    pub work: AtomicU64,
    /// They report to the caller's control.
    bounds: Mutex<Bounds<'a>>,
}

struct Stopper<'a>(&'a Control);

impl Drop for Stopper<'_> {
    fn drop(&mut self) {
        self.0.stop();
    }
}

impl<'a> Board<'a> {
    pub fn new(
        problem: &'a Problem,
        options: &'a Options,
        control: &Control,
        has_proof: bool,
    ) -> Result<Self> {
        let mut bounds = Bounds::new(problem, control);
        options.start.as_ref().map(|start| bounds.offer(start)).transpose()?;
        let (control, (head_start, known_lower, work)) = (control.inner(), Default::default());
        Ok(Self {
            problem,
            options,
            control,
            has_proof,
            head_start,
            max_work: Work::MAX,
            known_lower,
            work,
            bounds: bounds.into(),
        })
    }

    pub fn know_lower(&mut self, lower: Cost) {
        self.known_lower = Some(lower);
        self.lock().raise_to(lower);
    }

    /// Whether the searches should end, although none may be complete.
    pub fn is_over(&self) -> bool {
        self.control.is_stopped()
            || self.known_lower.is_some_and(|lower| self.bounds().1 == Some(lower))
    }

    /// So that a thread which fails or panics does not leave the others running.
    pub fn stop_when_dropped(&self) -> impl Drop {
        Stopper(&self.control)
    }

    fn lock(&self) -> MutexGuard<'_, Bounds<'a>> {
        self.bounds.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The highest lower bound, and the cost of the best solution.
    pub fn bounds(&self) -> (Cost, Option<Cost>) {
        let shared = self.lock();
        (shared.lower(), shared.upper())
    }

    /// The best solution, with no lower bound but the formula's own.
    pub fn outcome(&self) -> Outcome {
        let mut outcome = self.lock().outcome();
        outcome.lower = self.problem.constant();
        outcome
    }

    /// Takes from `search` what it has found or proved, and gives it a better solution if there is one.
    pub fn exchange(&self, search: &mut dyn Search) -> Result<()> {
        let (mut shared, own) = (self.lock(), search.bounds());
        let is_better = |one: Option<Cost>, other: Option<Cost>| {
            one.is_some_and(|one| other.is_none_or(|other| one < other))
        };
        if let Some(best) = own.best().filter(|_| is_better(own.upper(), shared.upper())) {
            shared.offer_model(|lit| best.holds(lit));
        }
        if own.lower() > shared.lower() {
            shared.raise_to(own.lower());
        }
        let better =
            is_better(shared.upper(), own.upper()).then(|| shared.outcome().best).flatten();
        drop(shared);
        better.map_or(Ok(()), |(_, solution)| search.offer(&solution).map(drop))
    }
}
