//! TrimMaxSAT: finds the objective literals that are true in every solution.
//!
//! The literals that were true in all models so far are dealt into groups, and the oracle is asked
//! to make one of each group false. Success doubles the number of groups, and failure lowers it. A
//! group that fails alone leaves the objective. The models also lower the upper bound.

use anyhow::Result;
use foldhash::HashSet;
use maxcert_common::{Lit, Solution};
use maxcert_engine::{Bounds, Problem};
use maxcert_oracle::{Answer, Budget, ClauseId};

use crate::{
    encoder::{Encoder, Role},
    terms::Term,
    tuning,
};

/// Terms that every solution pays for.
pub struct Trimmed {
    pub group: Vec<Term>,
    /// It says that one of them is false.
    pub selector: Lit,
    /// The oracle's unit clause of the selector's negation.
    pub clause: ClauseId,
}

pub struct Trimmer {
    suspects: Vec<Term>,
    groups: usize,
    failures: usize,
    rounds_left: usize,
}

impl Trimmer {
    /// Suspects those of `terms` that the solution `first` pays for.
    pub fn new(problem: &Problem, terms: &[Term], first: &Solution) -> Self {
        let falsified = problem.soft().filter(|clause| !first.satisfies(clause.lits));
        let paid: HashSet<_> = falsified.filter_map(|c| problem.origin(c.index).1).collect();
        let suspects = terms.iter().copied().filter(|(_, lit)| paid.contains(lit)).collect();
        Self { suspects, groups: 1, failures: 0, rounds_left: tuning::TRIM_ROUNDS }
    }

    pub fn is_done(&self) -> bool {
        self.suspects.is_empty() || self.rounds_left == 0
    }

    /// Makes one call of the oracle.
    pub fn round(&mut self, encoder: &mut Encoder, bounds: &mut Bounds) -> Result<Option<Trimmed>> {
        self.rounds_left -= 1;
        let max_groups =
            if self.failures < tuning::MAX_TRIM_FAILURES { self.suspects.len() } else { 1 };
        self.groups = self.groups.min(max_groups);
        let size = self.suspects.len().div_ceil(self.groups);
        let selectors: Vec<_> = self.suspects.chunks(size).map(|g| selector(encoder, g)).collect();
        match encoder.solve(&selectors, Budget::conflicts(tuning::TRIM_CONFLICTS), bounds)? {
            Answer::Satisfiable => {
                self.suspects.retain(|&(_, lit)| encoder.oracle.holds(lit));
                self.groups *= 2;
            }
            Answer::Unsatisfiable(core) if core.assumptions.len() == 1 => {
                let selector = core.assumptions[0];
                let start = size * selectors.iter().take_while(|&&lit| lit != selector).count();
                let group = self.suspects.drain(start..self.suspects.len().min(start + size));
                self.groups = 1;
                return Ok(Some(Trimmed { group: group.collect(), selector, clause: core.clause }));
            }
            _ if self.groups == 1 => self.rounds_left = 0,
            _ => {
                self.groups = self.groups.div_ceil(tuning::TRIM_GROUP_DIVISOR);
                self.failures += 1;
            }
        }
        Ok(None)
    }
}

/// A variable that says some literal of `group` is false.
fn selector(encoder: &mut Encoder, group: &[Term]) -> Lit {
    let terms: Vec<_> = group.iter().map(|&(_, lit)| (1, !lit)).collect();
    let selector = encoder.fresh(Role::Threshold(Box::new((terms, 1))));
    let lits = [selector].into_iter().chain(group.iter().map(|&(_, lit)| lit));
    encoder.add(&lits.map(|lit| !lit).collect::<Vec<_>>());
    encoder.oracle.prefer(!selector);
    selector
}
