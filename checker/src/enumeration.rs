//! The list of optimal solutions.
//!
//! The first solution must meet the lower bound while nothing is blocked, which proves the optimum.
//! Each listing then blocks its projection, so later bounds speak only of unlisted solutions.

use foldhash::HashSet;
use maxcert_common::{Cost, Formula, Lit, Solution, Weight};

use crate::{Fault, Role, Rule, cost::cost_on_input, store::Store};

#[derive(Clone)]
pub struct Enumeration {
    pub vars: Vec<u32>,
    pub optimum: Option<Cost>,
    projections: HashSet<Solution>,
}

impl Enumeration {
    pub fn new(formula: &Formula, vars: &[u32]) -> Result<Self, Fault> {
        let mut seen = HashSet::default();
        let is_bad = |var: &u32| !(1..=formula.variables()).contains(var) || !seen.insert(*var);
        match vars.iter().copied().find(is_bad) {
            Some(var) => Err(Fault::BadProjection(var)),
            None => {
                Ok(Self { vars: vars.to_vec(), optimum: None, projections: HashSet::default() })
            }
        }
    }

    pub fn count(&self) -> u64 {
        self.projections.len() as u64
    }

    pub fn list(&mut self, store: &mut Store, solution: &Solution) -> Result<(), Fault> {
        store.begin(Rule::List, &[]);
        let cost = cost_on_input(store.input, solution, store.input.variables())?;
        let lower = *self.optimum.get_or_insert(store.lower_bound());
        if cost != lower {
            return Err(Fault::NotOptimal { cost, lower });
        }
        let values = self.vars.iter().map(|&var| (var, solution.holds(Lit::new(var, true))));
        if !self.projections.insert(values.clone().map(|(_, value)| value).collect()) {
            return Err(Fault::ListedTwice);
        }
        let blocking: Vec<_> = values.map(|(var, value)| Lit::new(var, !value)).collect();
        store.conclude(Weight::Hard, &blocking, Role::Result)
    }

    /// The `o` line of an enumeration claims that no optimal solution is missing.
    pub fn check_claim(&self, store: &Store, claim: Weight) -> Result<(), Fault> {
        match (claim, self.optimum) {
            (Weight::Hard, None) if store.proves_infeasible() => Ok(()),
            (Weight::Hard, None) => Err(Fault::NotRefuted),
            (Weight::Hard, Some(_)) => {
                Err(Fault::Misplaced("`o h` cannot follow a listed solution"))
            }
            (Weight::Soft(_), None) => Err(Fault::NoSolution),
            (Weight::Soft(claim), Some(cost)) if claim != cost => {
                Err(Fault::WrongCost { claim, cost })
            }
            (Weight::Soft(claim), _)
                if store.proves_infeasible() || store.lower_bound() > claim =>
            {
                Ok(())
            }
            (Weight::Soft(claim), _) => Err(Fault::ListIncomplete(claim)),
        }
    }
}
