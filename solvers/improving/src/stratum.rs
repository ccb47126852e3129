//! A part of the objective that can be minimised before the rest: generalised Boolean multilevel
//! optimisation. Unlike a stratum of a core-guided search, it is settled for good.
//!
//! If the greatest common divisor of the heavy weights is at least the sum of the light ones, no
//! saving among the light makes up for a step of the heavy. Each stratum is divided by its divisor
//! and gets an encoding of its own.

use std::cmp::Reverse;

use maxcert_common::{Cost, Lit};
use num_integer::gcd;

use crate::{
    Technique,
    adder::Adder,
    encoder::{Encoder, Reason},
    terms::{Term, reduce, total},
    watchdog::Watchdog,
};

/// The least weight of the first stratum of `terms`.
pub fn least_weight_of_first(terms: &[Term]) -> Cost {
    let mut weights: Vec<_> = terms.iter().map(|&(weight, _)| weight).collect();
    weights.sort_unstable_by_key(|&weight| Reverse(weight));
    let (mut divisor, mut lighter) = (0, total(terms));
    for equal in weights.chunk_by(|one, other| one == other) {
        divisor = gcd(divisor, equal[0]);
        lighter -= equal[0] * equal.len() as Cost;
        if divisor >= lighter {
            return equal[0];
        }
    }
    0
}

pub struct Stratum {
    index: usize,
    /// How many parts of the objective were settled before it.
    pub depth: usize,
    pub divisor: Cost,
    /// The terms, divided by the divisor. The bounds below are on their sum.
    pub terms: Vec<Term>,
    pub total: Cost,
    /// The sum of every better solution is at least this,
    pub lower: Cost,
    /// and at most this.
    pub cap: Cost,
    pub watchdog: Watchdog,
    pub adder: Option<Adder>,
    /// The adder serves until the bound is low enough for the watchdog.
    pub uses_watchdog: bool,
}

impl Stratum {
    pub fn new(encoder: &mut Encoder, index: usize, depth: usize, mut terms: Vec<Term>) -> Self {
        let divisor = reduce(&mut terms);
        let (total, watchdog) = (total(&terms), Watchdog::new(encoder, index, &terms));
        let (lower, cap, adder, uses_watchdog) = (0, total, None, false);
        Self { index, depth, divisor, terms, total, lower, cap, watchdog, adder, uses_watchdog }
    }

    /// Literals that keep the sum within `bound`.
    pub fn at_most(&mut self, encoder: &mut Encoder, bound: Cost) -> Vec<Lit> {
        if bound >= self.total {
            Vec::new()
        } else if self.uses_watchdog {
            self.watchdog.at_most(encoder, bound)
        } else {
            let adder =
                self.adder.get_or_insert_with(|| Adder::new(encoder, self.index, &self.terms));
            vec![adder.at_most(encoder, bound)]
        }
    }

    /// Lowers the cap. The assumptions that every later bound will share with it become unit clauses.
    ///
    /// Later bounds lie between `lower` and the cap. The negated output is always shared. A bit of the
    /// tare is, if `lower` and the cap use the same output and agree on that bit and all higher ones.
    pub fn set_cap(&mut self, cap: Cost, encoder: &mut Encoder) {
        debug_assert!(self.lower <= cap, "the bounds have met, so the search is over");
        let options = &encoder.options;
        let fits = || self.watchdog.clauses_for(cap.min(self.total)) <= options.watchdog_clauses;
        self.uses_watchdog = self.uses_watchdog
            || options.uses(Technique::Watchdog) && (!options.uses(Technique::Adder) || fits());
        self.cap = cap;
        let [first, last] = [self.lower, self.cap].map(|bound| bound / self.watchdog.stride());
        let differing = self.watchdog.tare(self.lower) ^ self.watchdog.tare(self.cap);
        let open_bits = (Cost::BITS - differing.leading_zeros()) as usize;
        for lit in self.at_most(encoder, self.cap) {
            let bit = self.watchdog.tares.iter().position(|&tare| tare == lit);
            if bit.is_none_or(|bit| first == last && bit >= open_bits) {
                encoder.fix(lit, Reason::Capped { stratum: self.index });
            }
        }
    }

    /// The bound to ask for next: `goal`, or in coarse convergence, the largest bound up to it that
    /// needs no tare and is not yet refuted.
    pub fn next_bound(&self, goal: Cost, encoder: &mut Encoder) -> Cost {
        let stride = self.watchdog.stride();
        let multiple = (goal + 1) / stride * stride;
        let is_coarse = encoder.options.uses(Technique::CoarseConvergence)
            && stride > 1
            && multiple > self.lower;
        let (bound, count) = match self.uses_watchdog {
            true if is_coarse => (multiple - 1, &mut encoder.statistics.coarse_steps),
            true => (goal, &mut encoder.statistics.fine_steps),
            false => (goal, &mut encoder.statistics.adder_steps),
        };
        *count += 1;
        bound
    }
}
