//! Solves a formula again and again while it grows, with no proof.
//!
//! More clauses or assumptions never lower the optimum, so a lower bound stays, and so do the cores of the core-guided
//! search. Each call tries the cheapest thing first: the last solution or a neighbour, then one call of the oracle for another of the
//! same cost, and then the searches in turns.

mod neighbour;

use std::{borrow::Cow, cell::Cell};

use anyhow::Result;
use maxcert_common::{Control, Cost, Formula, Lit, Outcome, Solution, Weight};
use maxcert_engine::{Problem, Reading, Search, Work};
use maxcert_oracle::{Answer, Trace};

use crate::{
    Options,
    context::Context,
    core_guided::{CoreGuided, Suspended},
    turns::{self, Board},
};

/// The least work that the call for a solution of the same cost may take.
const MIN_SAME_COST_WORK: Work = 200_000;
/// Totalizers pile up on totalizers as the cost rises. A search starts afresh once it has so many times the size at
/// which it first reached an optimum, and this much more.
const MAX_GROWTH: usize = 4;
const SPARE_SIZE: usize = 2000;
/// After so many calls in a row that another search has won, the kept one gets no more than its usual share.
const MAX_LOSSES: u32 = 16;

/// What is known of the solutions in which some assumptions hold.
struct Branch {
    assumptions: Vec<Lit>,
    /// Without the weight of the empty soft clauses; `Hard` if there is no solution.
    lower: Weight,
    search: Option<Suspended>,
    max_size: Option<usize>,
}

/// The state that is kept between the calls.
pub struct Incremental {
    options: Options,
    control: Control,
    /// The searches' own control, which the kept oracles hold on to.
    inner: Control,
    /// It has no assumptions.
    root: Branch,
    /// That of the latest assumptions, which are hard units to its search.
    assumed: Option<Branch>,
    last: Option<Solution>,
    /// The work of the last call that started afresh. The kept search gets as much before it hardens, and before the
    /// other searches are set up.
    patience: Work,
    losses: u32,
    /// The work of the last call under assumptions. The root gets as much, as its cores serve all assumptions.
    owed_to_root: Work,
}

impl Incremental {
    /// `control` stops a call. Reset it before the next.
    pub fn new(options: &Options, control: &Control) -> Self {
        let mut options = Options { keeps_all_optima: true, is_resumable: true, ..options.clone() };
        Self {
            last: options.start.take(),
            options,
            control: control.clone(),
            inner: control.inner(),
            root: Branch {
                assumptions: Vec::new(),
                lower: Weight::Soft(0),
                search: None,
                max_size: None,
            },
            assumed: None,
            patience: 0,
            losses: 0,
            owed_to_root: 0,
        }
    }

    /// `formula` must begin with the formula of the call before, number its variables without wide gaps, and have
    /// those of `assumptions`.
    pub fn solve(&mut self, formula: &Formula, assumptions: &[Lit]) -> Result<Outcome> {
        let problem = unrenumbered(formula);
        let mut assumptions = assumptions.to_vec();
        assumptions.sort_unstable();
        assumptions.dedup();
        let is_assumed = |lit: &Lit| assumptions.binary_search(lit).is_ok();
        self.assumed.take_if(|branch| !branch.assumptions.iter().all(is_assumed));
        for branch in self.assumed.iter_mut().chain([&mut self.root]) {
            branch.search.take_if(|search| !search.has_room_for(formula.variables()));
        }

        let mut outcome = Outcome::default();
        // A loop of calls that need no search must see a stop too.
        if self.control.is_stopped() {
            self.bound(&problem, &mut outcome);
            return Ok(outcome);
        }
        outcome.best = self.last.as_ref().and_then(|last| {
            let cost = formula.cost(last).ok();
            match cost.filter(|_| assumptions.iter().all(|&lit| last.holds(lit))) {
                Some(cost) => Some((cost, last.clone())),
                None => neighbour::cheapest(&problem, last, &assumptions),
            }
        });
        self.bound(&problem, &mut outcome);
        if !outcome.is_complete() {
            self.meet_lower_bound(&problem, &assumptions, &mut outcome)?;
        }
        if !outcome.is_complete() && !self.control.is_stopped() {
            self.search(&problem, assumptions, &mut outcome)?;
        }
        self.last = outcome.best.as_ref().map(|(_, solution)| solution.clone());
        Ok(outcome)
    }

    fn lower(&self) -> Weight {
        self.assumed.as_ref().map_or(self.root.lower, |branch| branch.lower.max(self.root.lower))
    }

    fn bound(&self, problem: &Problem, outcome: &mut Outcome) {
        match self.lower() {
            Weight::Soft(lower) => outcome.lower = problem.constant() + lower,
            Weight::Hard => outcome.infeasible = true,
        }
        self.control.report(outcome.lower, outcome.upper());
    }

    /// Asks the kept search for a solution at its lower bound. If another search has proved more, it asks for one
    /// that falsifies no other term than the last solution did.
    fn meet_lower_bound(
        &mut self,
        problem: &Problem,
        assumptions: &[Lit],
        outcome: &mut Outcome,
    ) -> Result<()> {
        let lower = self.lower();
        let branch = self.assumed.as_mut().unwrap_or(&mut self.root);
        let Some(kept) = branch.search.take() else { return Ok(()) };
        let is_behind = Weight::Soft(kept.lower()) < lower;
        let (like, work) = match &self.last {
            Some(last) if is_behind => (Some(last), MIN_SAME_COST_WORK),
            _ => (None, self.patience.max(MIN_SAME_COST_WORK)),
        };
        let next = Weight::Soft(kept.lower() + 1);
        // An oracle that is loaded now must have the assumptions that its cores rest on.
        let formula = with_units(problem.formula(), &branch.assumptions);
        let own = (!branch.assumptions.is_empty()).then(|| unrenumbered(&formula));
        self.inner.reset();
        let context = Context::new(
            own.as_ref().unwrap_or(problem),
            &self.options,
            Trace::discarding(),
            &self.inner,
        );
        let mut search = CoreGuided::resume(&context, Some(kept))?;
        match search.find_as_cheap(like, assumptions, work)? {
            Answer::Satisfiable => {
                let found = [search.bounds().outcome().best, outcome.best.take()];
                outcome.best = found.into_iter().flatten().min_by_key(|(cost, _)| *cost);
            }
            Answer::Unsatisfiable(_) if !is_behind && assumptions == branch.assumptions => {
                branch.lower = next
            }
            _ => {}
        }
        branch.keep(search.suspend(), problem);
        self.bound(problem, outcome);
        Ok(())
    }

    /// Lets the searches take turns.
    fn search(
        &mut self,
        problem: &Problem,
        assumptions: Vec<Lit>,
        outcome: &mut Outcome,
    ) -> Result<()> {
        if !assumptions.is_empty() && self.assumed.is_none() {
            self.advance_root(problem)?;
            let search = self.root.search.as_ref().map(Suspended::fork);
            self.assumed = Some(Branch {
                assumptions: Vec::new(),
                lower: self.root.lower,
                search,
                max_size: None,
            });
            self.bound(problem, outcome);
            if outcome.is_complete() {
                return Ok(());
            }
        }
        let formula = with_units(problem.formula(), &assumptions);
        let own = (!assumptions.is_empty()).then(|| unrenumbered(&formula));
        let branch = self.assumed.as_mut().unwrap_or(&mut self.root);
        branch.assumptions = assumptions;
        let kept = branch.take_search(outcome.upper());
        let is_fresh = kept.is_none();
        let patience = if is_fresh { 0 } else { self.patience };

        let mut options = self.options.clone();
        (options.start, options.onsets.hardening) =
            (outcome.best.take().map(|(_, best)| best), patience);
        let mut board =
            Board::new(own.as_ref().unwrap_or(problem), &options, &self.control, false)?;
        self.inner.reset();
        (board.control, board.head_start) =
            (self.inner.clone(), if self.losses < MAX_LOSSES { patience } else { 0 });
        board.know_lower(outcome.lower);
        let slot = Cell::new(kept);
        let found = turns::solve(&board, Some(&slot))?.outcome;

        branch.keep(slot.into_inner(), problem);
        let lower = Weight::Soft(found.lower - problem.constant());
        branch.lower = branch.lower.max(if found.infeasible { Weight::Hard } else { lower });
        let work = board.work.into_inner();
        if is_fresh {
            self.patience = work;
        }
        let exact = branch
            .search
            .as_ref()
            .filter(|search| Some(problem.constant() + search.lower()) == found.upper());
        branch.max_size =
            branch.max_size.or(exact.map(|search| MAX_GROWTH * search.size() + SPARE_SIZE));
        self.losses = if exact.is_some() { 0 } else { self.losses.saturating_add(1) };
        self.owed_to_root = if own.is_some() { work } else { 0 };
        outcome.best = found.best;
        self.bound(problem, outcome);
        Ok(())
    }

    /// Looks for more cores that need no assumption.
    fn advance_root(&mut self, problem: &Problem) -> Result<()> {
        let work = std::mem::take(&mut self.owed_to_root);
        if work == 0 || !self.options.follows_cores() {
            return Ok(());
        }
        let mut options = self.options.clone();
        options.onsets.hardening = Work::MAX;
        self.inner.reset();
        let context = Context::new(problem, &options, Trace::discarding(), &self.inner);
        let mut search = CoreGuided::resume(&context, self.root.take_search(None))?;
        search.step(work)?;
        let found = search.bounds().outcome();
        let lower: Cost = found.lower - problem.constant();
        self.root.lower =
            self.root.lower.max(if found.infeasible { Weight::Hard } else { Weight::Soft(lower) });
        self.root.keep(search.suspend(), problem);
        Ok(())
    }
}

impl Branch {
    /// The search to go on with, if the best solution costs `upper`.
    fn take_search(&mut self, upper: Option<Cost>) -> Option<Suspended> {
        let mut search = self.search.take().map(|search| search.valid_for(upper));
        search.take_if(|search| self.max_size.is_some_and(|most| search.size() > most));
        match &mut search {
            Some(search) => search.restratify(),
            None => self.max_size = None,
        }
        search
    }

    /// Later clauses follow those of `problem`, in the places where the search had its assumptions.
    fn keep(&mut self, search: Option<Suspended>, problem: &Problem) {
        self.search = search;
        self.search.iter_mut().for_each(|search| search.rewind_to(problem.formula().len()));
    }
}

/// A kept search needs each variable to keep its number.
fn unrenumbered(formula: &Formula) -> Problem<'_> {
    Problem::with_variables(formula, Reading::AsWritten, &Vec::from_iter(1..=formula.variables()))
}

fn with_units<'f>(formula: &'f Formula, units: &[Lit]) -> Cow<'f, Formula> {
    let mut formula = Cow::Borrowed(formula);
    units.iter().for_each(|&unit| formula.to_mut().push(Weight::Hard, &[unit]));
    formula
}
