//! The answer of `--solution`.

use maxcert_common::{Answer, Formula, ReadError, Solution};

use crate::{Standing, Verdict};

/// An answer that has no fault.
pub struct Judged {
    pub standing: Standing,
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
        let verdict = standing.verdict(cost, proved);
        Ok(Self { standing, verdict, solution })
    }
}
