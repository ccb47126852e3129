//! An oracle for the whole formula, whose calls can be confined to a region for a while.

use anyhow::Result;
use maxcert_common::Lit;
use maxcert_engine::Work;
use maxcert_oracle::{Answer, Budget, ClauseId, Oracle};

use super::{graph::ClauseGraph, region::Region};
use crate::context::Context;

pub struct RegionalOracle<'a> {
    context: &'a Context<'a>,
    whole: Box<dyn Oracle>,
    graph: ClauseGraph<'a>,
    region: Option<Region>,
    /// The conflicts, the work and the clause work in the regions that were left.
    past: (u64, Work, Work),
}

impl<'a> RegionalOracle<'a> {
    pub fn new(context: &'a Context<'a>) -> Self {
        let (whole, graph) = (context.oracle(), ClauseGraph::new(context));
        Self { context, whole, graph, region: None, past: (0, 0, 0) }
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
            self.past = (
                self.past.0 + oracle.conflicts(),
                self.past.1 + oracle.work(),
                self.past.2 + oracle.clause_work(),
            );
        }
    }

    /// The conflicts outside all regions.
    pub fn conflicts_of_whole(&self) -> u64 {
        self.whole.conflicts()
    }

    pub fn is_confined(&self) -> bool {
        self.region.is_some()
    }
}

impl Oracle for RegionalOracle<'_> {
    fn add_clause(&mut self, lits: &[Lit], id: ClauseId) {
        self.whole.add_clause(lits, id);
        self.graph.add(lits, id);
        if let Some(region) = &mut self.region {
            region.add_clause(lits, id);
        }
    }

    fn freeze(&mut self, lit: Lit) {
        self.whole.freeze(lit);
    }

    fn melt(&mut self, lit: Lit) {
        self.whole.melt(lit);
    }

    fn prefer(&mut self, lit: Lit) {
        self.whole.prefer(lit);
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
        self.whole.solve(assumptions, budget)
    }

    fn holds(&mut self, lit: Lit) -> bool {
        self.whole.holds(lit)
    }

    fn conflicts(&self) -> u64 {
        let current = self.region.as_ref().map_or(0, |region| region.oracle.conflicts());
        self.whole.conflicts() + self.past.0 + current
    }

    fn work(&self) -> Work {
        let current = self.region.as_ref().map_or(0, |region| region.oracle.work());
        self.whole.work() + self.past.1 + current
    }

    fn clause_work(&self) -> Work {
        let current = self.region.as_ref().map_or(0, |region| region.oracle.clause_work());
        self.whole.clause_work() + self.past.2 + current
    }

    fn budget(&self, work: Work) -> Budget {
        self.whole.budget(work)
    }
}
