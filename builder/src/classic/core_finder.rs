//! Asks the oracle for cores among the soft clauses of the current formula.

use anyhow::Result;
use foldhash::HashMap;
use maxcert_common::Lit;
use maxcert_engine::Work;
use maxcert_oracle::{Answer, Budget, Oracle};

use super::{pool::Pool, transformation::Transformation, tuning};
use crate::{
    Method, Technique,
    context::Context,
    cores::{Minimiser, RegionPasses, RegionalOracle},
};

pub struct CoreFinder<'a> {
    pub context: &'a Context<'a>,
    pub oracle: RegionalOracle<'a>,
    /// The literal that is assumed for each entry of the pool that the oracle has, and back.
    selectors: HashMap<usize, Lit>,
    entries: HashMap<Lit, usize>,
    last_var: u32,
    /// The selectors that the oracle still has of entries whose weight is gone.
    retired: usize,
    minimiser: Minimiser,
    /// The work on assumptions, and that of earlier oracles.
    work: Work,
}

impl<'a> CoreFinder<'a> {
    pub fn new(context: &'a Context<'a>) -> Self {
        let (selectors, entries, minimiser) = Default::default();
        let (oracle, last_var) = (RegionalOracle::new(context), context.variables());
        Self { context, oracle, selectors, entries, last_var, retired: 0, minimiser, work: 0 }
    }

    pub fn work(&self) -> Work {
        self.work + self.oracle.work()
    }

    /// The pool's entry that an assumption stands for.
    pub fn entry(&self, assumption: Lit) -> Option<usize> {
        self.entries.get(&assumption).copied()
    }

    /// The literal to assume for an entry. A new selector s comes with the clause ¬s ∨ entry.
    fn selector(&mut self, pool: &Pool, position: usize) -> Lit {
        *self.selectors.entry(position).or_insert_with(|| {
            let lits = &pool.entries[position].lits[..];
            let selector = match *lits {
                // A unit can be assumed as it is. The paper's method gives it a selector all the
                // same, so that the oracle's refutation has it as a leaf wherever it is used.
                [unit] if self.context.options.method == Method::Steered => unit,
                _ => {
                    self.last_var += 1;
                    let clause = [&[Lit::new(self.last_var, false)], lits].concat();
                    self.oracle.add_clause(&clause, self.context.trace.axiom(&clause));
                    Lit::new(self.last_var, true)
                }
            };
            self.oracle.freeze(selector);
            self.entries.insert(selector, position);
            selector
        })
    }

    /// Lets the oracle forget an entry whose weight is gone.
    pub fn retire(&mut self, position: usize) {
        let Some(selector) = self.selectors.remove(&position) else { return };
        self.entries.remove(&selector);
        self.oracle.melt(selector);
        if selector.var() > self.context.variables() {
            self.oracle.add_clause(&[!selector], self.context.trace.axiom(&[!selector]));
            self.retired += 1;
        }
        let live =
            self.selectors.len() + self.context.hard.len() / tuning::HARD_CLAUSES_PER_RETIRED;
        if self.retired > tuning::MAX_RETIRED + live && !self.oracle.is_confined() {
            *self = Self { work: self.work(), ..Self::new(self.context) };
        }
    }

    /// Gives the oracle the entries of `stratum`, and returns their assumptions.
    pub fn assumptions(&mut self, pool: &Pool, stratum: &[usize]) -> Vec<Lit> {
        let wanted = stratum.iter().take_while(|_| !self.context.control.is_stopped());
        wanted.map(|&position| self.selector(pool, position)).collect()
    }

    /// Confines the oracle to the next region of a pass under way, and returns the entries there.
    pub fn enter_next_region(&mut self, passes: &mut RegionPasses<usize>) -> Option<Vec<usize>> {
        let lits =
            passes.enter_next(&mut self.oracle, |seed| self.selectors.get(&seed).copied())?;
        Some(lits.into_iter().filter_map(|lit| self.entry(lit)).collect())
    }

    /// Looks for a core among `stratum`, the earlier entries by preference.
    pub fn find(
        &mut self,
        formula: &mut Transformation,
        stratum: &[usize],
        budget: Budget,
    ) -> Result<Answer> {
        let (assumptions, bounds) = (self.assumptions(&formula.pool, stratum), &mut formula.bounds);
        self.work += tuning::WORK_PER_SELECTOR * assumptions.len() as Work;
        let before = self.oracle.conflicts();
        match self.oracle.solve_for(&assumptions, budget, bounds)? {
            Answer::Unsatisfiable(core) if self.context.options.uses(Technique::Minimisation) => {
                let places: HashMap<_, _> = assumptions.iter().zip(0..).collect();
                let (conflicts, rank) = (self.oracle.conflicts() - before, |lit| places[&lit]);
                let core = self.minimiser.minimise(&mut self.oracle, bounds, core, conflicts, rank);
                core.map(Answer::Unsatisfiable)
            }
            answer => Ok(answer),
        }
    }
}
