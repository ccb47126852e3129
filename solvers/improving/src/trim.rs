//! TrimMaxSAT: finds the objective literals that every solution pays for.
//!
//! The literals that were true in all models so far are dealt into groups, and the oracle is asked
//! to make one of each group false. Success doubles the number of groups, and failure lowers it. A
//! group that fails alone leaves the objective. The models also give a first upper bound.

use anyhow::Result;
use maxcert_common::Lit;
use maxcert_oracle::{Answer, Budget};

use crate::{
    encoder::{Reason, Role},
    objective::{Term, total},
    search::Search,
};

const ROUNDS: usize = 40;
const CONFLICTS_PER_ROUND: u32 = 1000;
const MOST_FAILURES: usize = 6;

impl Search<'_, '_, '_> {
    pub fn trim(&mut self) -> Result<()> {
        let Some(best) = &self.best else { return Ok(()) };
        let mut suspects = self.terms.clone();
        suspects.retain(|&(_, lit)| best.holds(lit));
        let (mut count, mut failures) = (1, 0);
        for _ in 0..ROUNDS {
            if suspects.is_empty() || self.is_over() {
                break;
            }
            count = if failures < MOST_FAILURES { suspects.len().min(count) } else { 1 };
            let groups: Vec<_> = suspects.chunks(suspects.len().div_ceil(count)).collect();
            let selectors: Vec<_> = groups.iter().map(|group| self.select(group)).collect();
            match self.ask(&selectors, Budget::conflicts(CONFLICTS_PER_ROUND))? {
                Answer::Satisfiable => {
                    suspects.retain(|&(_, lit)| self.encoder.oracle.holds(lit));
                    count *= 2;
                }
                Answer::Unsatisfiable(core) if core.assumptions.len() == 1 => {
                    let selector = core.assumptions[0];
                    let Some(at) = selectors.iter().position(|&lit| lit == selector) else { break };
                    let Some(()) = self.prove(|scribe, encoder, _| {
                        scribe.trim(encoder, core.clause, selector, groups[at])
                    })?
                    else {
                        break;
                    };
                    self.settle(total(groups[at]));
                    for &(_, lit) in groups[at] {
                        self.encoder.fix(lit, Reason::Trimmed { depth: self.depth });
                        self.statistics.trimmed += 1;
                    }
                    suspects.retain(|&(_, lit)| !self.encoder.is_fixed(lit));
                    count = 1;
                }
                _ if count == 1 => break,
                _ => (count, failures) = (count.div_ceil(4), failures + 1),
            }
        }
        self.terms.retain(|&(_, lit)| !self.encoder.is_fixed(lit));
        Ok(())
    }

    /// A variable that says some literal of `group` is false.
    fn select(&mut self, group: &[Term]) -> Lit {
        let terms: Vec<_> = group.iter().map(|&(_, lit)| (1, !lit)).collect();
        let selector = self.encoder.fresh(Role::Threshold(Box::new((terms, 1))));
        let lits = [selector].into_iter().chain(group.iter().map(|&(_, lit)| lit));
        self.encoder.add(&lits.map(|lit| !lit).collect::<Vec<_>>());
        self.encoder.oracle.prefer(!selector);
        selector
    }
}
