//! `build --solution`: another solver's answer to start from, and to judge in the end.

use std::{io::Read, path::Path};

use anyhow::{Context, Result};
use maxcert::{Model, Standing, Verdict};
use maxcert_checker::command::warn;
use maxcert_common::{Answer, Control, Cost, Formula, ReadError, Solution, display_name};

pub enum Given {
    Solution(Cost, Solution),
    Unsatisfiable,
    Invalid,
    /// A limit came before it was read.
    Unread,
}

impl Given {
    /// A fault of the answer is only a warning, since the search does not need it.
    pub fn read(
        input: impl Read,
        path: &Path,
        formula: &Formula,
        control: &Control,
    ) -> Result<Self> {
        let name = display_name(path);
        let invalid = |fault: ReadError| {
            warn(&format!("{name}: {fault}"));
            Ok(Self::Invalid)
        };
        let answer = match Answer::read(input) {
            Ok(answer) if answer.claims_unsatisfiable() => return Ok(Self::Unsatisfiable),
            Ok(answer) => answer,
            Err(_) if control.is_stopped() => return Ok(Self::Unread),
            Err(fault @ ReadError::Malformed { .. }) => return invalid(fault),
            Err(error) => return Err(error).with_context(|| format!("cannot read {name}")),
        };
        match answer.solution(formula) {
            Ok((cost, solution)) => {
                answer.check_cost(cost).unwrap_or_else(|fault| warn(&format!("{name}: {fault}")));
                Ok(Self::Solution(cost, solution))
            }
            Err(fault) => invalid(fault),
        }
    }

    pub fn model(&self) -> Option<Model> {
        if let Self::Solution(_, solution) = self { Some(solution.clone().into()) } else { None }
    }

    pub fn standing(&self, proved: Verdict) -> Standing {
        match *self {
            Self::Solution(cost, _) => Standing::of(Some(cost), proved),
            Self::Unsatisfiable => Standing::of(None, proved),
            Self::Invalid => Standing::Invalid,
            Self::Unread => Standing::Undecided,
        }
    }
}
