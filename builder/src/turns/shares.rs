//! How much work each search gets, for each unit of the core-guided search's.
//!
//! The core-guided search has most, unless another shows the signs of a formula that suits it.

use maxcert_common::Cost;
use maxcert_engine::{Problem, Work};

use super::{board::Board, contender::Contender, tuning};
use crate::Prover;

/// What the shares go by.
pub struct Standing<'a> {
    problem: &'a Problem<'a>,
    /// The literals of all clauses.
    size: Work,
    /// Whether many variables have a cost. A linear program sees little through the others, as the value ½ satisfies
    /// the clauses that define them.
    is_objective_dense: bool,
    /// [`maxcert_improving::objective_bits`], and the work at which they were counted.
    objective_bits: (Work, Work),
    /// The work of this thread's searches.
    pub total: Work,
    /// A search with a higher bound than this is ahead of the core-guided one.
    bound_to_beat: Cost,
    pub upper: Option<Cost>,
}

impl<'a> Standing<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let size = problem.formula().clauses().map(|clause| clause.lits.len() as Work).sum();
        let units = problem.soft().filter(|clause| clause.lits.len() == 1).count();
        let variables = problem.numbering().count() as usize + problem.soft().len() - units;
        let is_objective_dense = units as f64 >= tuning::DENSE_OBJECTIVE * variables as f64;
        let objective_bits = (maxcert_improving::objective_bits(problem, Cost::MAX), 0);
        Self {
            problem,
            size,
            is_objective_dense,
            objective_bits,
            total: 0,
            bound_to_beat: 0,
            upper: None,
        }
    }

    pub fn update(&mut self, board: &Board, contenders: &[Contender]) {
        let (best_lower, upper) = board.bounds();
        (self.total, self.upper) = (contenders.iter().map(|one| one.work).sum(), upper);
        // Of a core-guided search on another thread, all that shows is whether it has the best bound.
        let core = contenders.iter().find(|one| one.prover == Prover::Core);
        self.bound_to_beat = core
            .map_or(best_lower.saturating_sub(1), |core| core.lower)
            .max(self.problem.constant());
        if let Some(upper) = upper.filter(|_| self.total > 2 * self.objective_bits.1) {
            self.objective_bits =
                (maxcert_improving::objective_bits(self.problem, upper), self.total);
        }
    }

    /// An estimate of what it takes to set a search up. The search counts little of that itself.
    pub fn setup(&self, prover: Prover) -> Work {
        match prover {
            Prover::Bnb => tuning::BNB_SETUP_PER_LITERAL * self.size,
            Prover::Lp => tuning::LP_SETUP_PER_LITERAL * self.size,
            Prover::Improving => maxcert_improving::setup_work(self.problem, self.objective_bits.0),
            _ => 0,
        }
    }

    pub fn share(&self, contender: &Contender) -> f64 {
        match contender.prover {
            Prover::Bnb => self.bnb_share(contender),
            Prover::Lp => self.lp_share(contender),
            Prover::Improving if self.objective_bits.0 <= tuning::SHORT_OBJECTIVE_BITS => {
                (self.total as f64 / tuning::WORK_TO_EQUAL_SHARE as f64)
                    .clamp(tuning::MIN_SHORT_OBJECTIVE_SHARE, 1.0)
            }
            Prover::Improving => self.side(tuning::IMPROVING_SHARE),
            _ => 1.0,
        }
    }

    /// The longer nobody finishes, the less the first guess is worth.
    fn growth(&self) -> f64 {
        (self.total as f64 / tuning::SHORT_RUN as f64).max(1.0)
    }

    fn side(&self, share: f64) -> f64 {
        (share * self.growth()).min(tuning::MAX_SIDE_SHARE)
    }

    /// Whether its whole tree should take less than `work`.
    fn is_in_sight(&self, contender: &Contender, work: Work) -> bool {
        contender.explored().is_some_and(|explored| {
            (contender.work as f64) < explored * work as f64 * self.growth()
        })
    }

    fn bnb_share(&self, bnb: &Contender) -> f64 {
        if bnb.explored().is_none() {
            if bnb.work == 0 { tuning::SETUP_SHARE } else { self.side(tuning::BNB_SHARE) }
        } else if bnb.lower > self.bound_to_beat || self.is_in_sight(bnb, tuning::IN_SIGHT) {
            let lead = self.total as f64 / tuning::WORK_PER_LEAD as f64;
            lead.min(tuning::MAX_LEAD_SHARE / self.growth()).max(tuning::MIN_LEAD_SHARE)
        } else if bnb.work < tuning::TRIAL {
            tuning::TRIAL_SHARE
        } else {
            self.side(tuning::TREE_SHARE)
        }
    }

    fn lp_share(&self, lp: &Contender) -> f64 {
        let is_tight =
            self.upper.is_some_and(|upper| lp.lower as f64 >= tuning::TIGHT_BOUND * upper as f64);
        if is_tight && lp.lower > self.bound_to_beat {
            return if self.is_in_sight(lp, tuning::LP_IN_SIGHT) {
                tuning::LP_LEAD_SHARE
            } else {
                1.0
            };
        }
        // Its bound says little before the root is solved, so a trial fades out and does not end.
        let is_on_trial = self.is_objective_dense && lp.explored().is_none();
        let trial = (tuning::LP_TRIAL + tuning::LP_TRIAL_PER_LITERAL * self.size) as f64;
        let share = if is_on_trial { tuning::LP_TRIAL_SHARE } else { tuning::LP_LATE_TRIAL_SHARE };
        (share * (trial / lp.work as f64).min(1.0)).max(self.side(tuning::LP_SHARE))
    }
}
