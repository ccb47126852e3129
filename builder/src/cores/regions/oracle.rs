//! An oracle for the whole formula, whose calls can be confined to a region for a while.

use anyhow::Result;
use maxcert_common::Lit;
use maxcert_engine::Work;
use maxcert_oracle::{Answer, Budget, ClauseId, Oracle};

use super::{
    graph::{AddedClauses, ClauseGraph},
    region::Region,
};
use crate::{context::Context, cores::Counts};

pub struct RegionalOracle<'a> {
    context: &'a Context<'a>,
    /// Started when it is first needed, with the literals that were frozen until then.
    whole: Option<Box<dyn Oracle>>,
    frozen: Vec<Lit>,
    /// A stop came while it was loaded, so it may lack clauses.
    is_cut_short: bool,
    graph: ClauseGraph<'a>,
    region: Option<Region>,
    /// The counts of the regions that were left.
    past: Counts,
}

/// What outlives the context. Without its oracle, it is loaded again when needed.
#[derive(Default)]
pub struct SuspendedOracle {
    whole: Option<Box<dyn Oracle>>,
    added: AddedClauses,
}

impl SuspendedOracle {
    /// A copy that has the clauses, and no lemma.
    pub fn unloaded(&self) -> Self {
        Self { whole: None, added: self.added.clone() }
    }
}

impl<'a> RegionalOracle<'a> {
    pub fn new(context: &'a Context<'a>) -> Self {
        Self::resume(context, SuspendedOracle::default(), 0)
    }

    /// Goes on with a formula whose clauses are new from position `first_new` on.
    pub fn resume(context: &'a Context<'a>, suspended: SuspendedOracle, first_new: usize) -> Self {
        let SuspendedOracle { mut whole, added } = suspended;
        if let Some(whole) = &mut whole {
            for clause in context.problem.hard_from(first_new) {
                whole.add_clause(clause.lits, context.trace.axiom(clause.lits));
            }
        }
        let (graph, (frozen, is_cut_short, region, past)) =
            (ClauseGraph::new(context, added), Default::default());
        Self { context, whole, frozen, is_cut_short, graph, region, past }
    }

    pub fn suspend(self) -> SuspendedOracle {
        SuspendedOracle {
            whole: self.whole.filter(|_| !self.is_cut_short),
            added: self.graph.added,
        }
    }

    /// [`SuspendedOracle::unloaded`] of an oracle that goes on.
    pub fn unloaded(&self) -> SuspendedOracle {
        SuspendedOracle { whole: None, added: self.graph.added.clone() }
    }

    pub fn is_loaded(&self) -> bool {
        self.whole.is_some()
    }

    fn whole(&mut self) -> &mut dyn Oracle {
        &mut **self.whole.get_or_insert_with(|| {
            let mut oracle = self.context.oracle();
            let is_running = || !self.context.control.is_stopped();
            self.graph
                .added()
                .take_while(|_| is_running())
                .for_each(|(lits, id)| oracle.add_clause(lits, id));
            std::mem::take(&mut self.frozen)
                .into_iter()
                .take_while(|_| is_running())
                .for_each(|lit| oracle.freeze(lit));
            self.is_cut_short = !is_running();
            oracle
        })
    }

    /// The sum of a count over the whole formula's oracle and the current region's.
    fn sum(&self, count: impl Fn(&dyn Oracle) -> u64) -> u64 {
        let region = self.region.as_ref().map(|region| &region.oracle);
        self.whole.iter().chain(region).map(|oracle| count(&**oracle)).sum()
    }

    /// Confines calls to the clauses nearest to `seeds`, and returns both literals of each variable
    /// there. Until [`RegionalOracle::leave`], a call with a budget finds a core or nothing.
    pub(super) fn enter(&mut self, seeds: &[Lit], reach: usize) -> Vec<Lit> {
        let mut region = Region::new(self.context);
        seeds.iter().for_each(|&seed| _ = region.local(seed));
        for clause in self.graph.around(seeds, reach) {
            let (lits, id) = self.graph.clause(clause);
            region.add_clause(lits, id);
        }
        self.region.insert(region).literals().collect()
    }

    pub fn leave(&mut self) {
        if let Some(Region { oracle, .. }) = self.region.take() {
            self.past = self.past.plus(&*oracle);
        }
    }

    /// The clauses that it has beside the input's hard ones.
    pub fn added(&self) -> impl ExactSizeIterator<Item = (&[Lit], ClauseId)> {
        self.graph.added()
    }

    /// The conflicts outside all regions.
    pub fn conflicts_of_whole(&self) -> u64 {
        self.whole.as_ref().map_or(0, |whole| whole.conflicts())
    }

    pub fn is_confined(&self) -> bool {
        self.region.is_some()
    }
}

impl Oracle for RegionalOracle<'_> {
    fn add_clause(&mut self, lits: &[Lit], id: ClauseId) {
        self.whole.iter_mut().for_each(|whole| whole.add_clause(lits, id));
        self.graph.add(lits, id);
        if let Some(region) = &mut self.region {
            region.add_clause(lits, id);
        }
    }

    fn freeze(&mut self, lit: Lit) {
        match &mut self.whole {
            Some(whole) => whole.freeze(lit),
            None => self.frozen.push(lit),
        }
    }

    fn melt(&mut self, lit: Lit) {
        self.whole().melt(lit);
    }

    fn prefer(&mut self, lit: Lit) {
        self.whole().prefer(lit);
    }

    fn solve(&mut self, assumptions: &[Lit], budget: Budget) -> Result<Answer> {
        if let Some(region) = &mut self.region {
            if let Some(core) = region.core(assumptions, budget, &self.context.trace)? {
                return Ok(Answer::Unsatisfiable(core));
            }
            // A model of a region is none of the formula, so a call that must know goes on to the whole.
            if budget.conflicts.is_some() || budget.decisions.is_some() {
                return Ok(Answer::Unknown);
            }
        }
        self.whole().solve(assumptions, budget)
    }

    fn holds(&mut self, lit: Lit) -> bool {
        self.whole().holds(lit)
    }

    fn conflicts(&self) -> u64 {
        self.sum(|oracle| oracle.conflicts()) + self.past.conflicts
    }

    fn work(&self) -> Work {
        self.sum(|oracle| oracle.work()) + self.past.work
    }

    fn effort(&self) -> Work {
        self.sum(|oracle| oracle.effort()) + self.past.effort
    }

    fn budget(&self, work: Work) -> Budget {
        match &self.whole {
            Some(whole) => whole.budget(work),
            None => Budget::of_work(work),
        }
    }
}
