//! The objective, as the search settles it part by part.
//!
//! All reasoning is about solutions cheaper than the best so far. A part of the objective is
//! *settled* once all of them pay the same for it. What they may spend beyond the settled parts is
//! the *slack*. It caps the current stratum, and hardens each literal that weighs more.

use maxcert_common::Cost;
use maxcert_engine::Problem;

use crate::{
    Technique,
    encoder::{Encoder, Reason},
    stratum::{Stratum, least_weight_of_first},
    terms::Term,
};

pub struct Objective {
    /// The terms that are neither fixed nor in a stratum, in the order of their soft clauses.
    pub remaining: Vec<Term>,
    /// All but the last are settled.
    pub strata: Vec<Stratum>,
    pub settled_cost: Cost,
    /// How many parts are settled: trimmed groups, and then strata.
    pub depth: usize,
}

impl Objective {
    pub fn new(problem: &Problem) -> Self {
        let mut merged = problem.merged_objective();
        let remaining =
            problem.objective().iter().filter_map(|&(_, lit)| merged.take(lit)).collect();
        Self { remaining, strata: Vec::new(), settled_cost: merged.constant, depth: 0 }
    }

    /// Hardens what a solution below `upper` cannot afford, and gives the last stratum its new cap.
    /// If that one is settled, it splits off the next first.
    pub fn prepare_stratum(&mut self, upper: Cost, encoder: &mut Encoder) {
        let (slack, depth) = (upper - 1 - self.settled_cost, self.depth);
        let current = self.strata.last().filter(|stratum| stratum.depth == depth);
        if encoder.options.uses(Technique::Hardening) {
            let encoded = current.into_iter().flat_map(|stratum| {
                stratum.terms.iter().map(|&(weight, lit)| (weight * stratum.divisor, lit))
            });
            for (_, lit) in
                encoded.chain(self.remaining.iter().copied()).filter(|term| term.0 > slack)
            {
                encoder.fix(!lit, Reason::Hardened { depth });
            }
            self.remaining.retain(|&(weight, _)| weight <= slack);
        }
        if current.is_none() {
            let is_stratified = encoder.options.uses(Technique::Stratification);
            let least = if is_stratified { least_weight_of_first(&self.remaining) } else { 0 };
            let terms = self.remaining.extract_if(.., |&mut (weight, _)| weight >= least).collect();
            encoder.statistics.strata += u64::from(!self.remaining.is_empty());
            self.strata.push(Stratum::new(encoder, self.strata.len(), depth, terms));
        }
        let stratum = self.strata.last_mut().expect("there is a current stratum");
        stratum.set_cap(slack / stratum.divisor, encoder);
    }
}
