//! Judges another solver's answer against what a certificate proves.

use std::fmt;

use maxcert_common::{Answer, Cost, Formula, ReadError, Solution};

use crate::Verdict;

/// How an answer stands. It displays as the words after `c given solution:`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// Its solution meets the lower bound.
    Optimal,
    /// A cheaper solution is known.
    NotOptimal,
    /// The bounds do not tell.
    Undecided,
    /// It is no solution, or says that there is none while one is known.
    Invalid,
    /// It says that there is no solution, and that is proved.
    Unsatisfiable,
}

impl Standing {
    /// For a solution of this `cost`, or with `None`, for the claim that there is no solution.
    pub fn of(cost: Option<Cost>, proved: Verdict) -> Self {
        match (cost, proved.bounds()) {
            (None, None) => Self::Unsatisfiable,
            (None, Some((_, Some(_)))) | (Some(_), None) => Self::Invalid,
            (Some(cost), Some((lower, _))) if cost == lower => Self::Optimal,
            (Some(cost), Some((_, Some(upper)))) if cost > upper => Self::NotOptimal,
            _ => Self::Undecided,
        }
    }
}

impl fmt::Display for Standing {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Optimal => "optimal",
            Self::NotOptimal => "not optimal",
            Self::Undecided => "undecided",
            Self::Invalid => "invalid",
            Self::Unsatisfiable => "none, and none exists",
        })
    }
}

/// An answer that has no fault.
pub struct Judged {
    pub standing: Standing,
    /// The certificate's lower bound, with the answer's solution in the place of the certificate's.
    pub verdict: Verdict,
    pub solution: Option<Solution>,
}

impl Judged {
    pub fn new(answer: &Answer, formula: &Formula, proved: Verdict) -> Result<Self, ReadError> {
        let may_have_none = Standing::of(None, proved) != Standing::Invalid;
        let (cost, solution) = if answer.claims_unsatisfiable() && may_have_none {
            (None, None)
        } else {
            let (cost, solution) = answer.solution(formula)?;
            answer.check_cost(cost)?;
            (Some(cost), Some(solution))
        };
        let standing = Standing::of(cost, proved);
        let verdict = match (standing, cost) {
            (Standing::Optimal, Some(cost)) => Verdict::Optimum(cost),
            (Standing::Unsatisfiable, _) => Verdict::Unsatisfiable,
            _ => Verdict::Bounds {
                lower: proved.bounds().map_or(0, |(lower, _)| lower),
                upper: cost,
            },
        };
        Ok(Self { standing, verdict, solution })
    }
}
