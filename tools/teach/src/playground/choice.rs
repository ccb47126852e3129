//! What the student has picked so far, which may not be a move yet.

use maxcert_common::certificate::ClauseNumber;
use serde::{Deserialize, Serialize};

use crate::board::Move;

/// The paper's four rules.
#[derive(Clone, Copy, Default, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
#[expect(missing_docs, reason = "named as in the format")]
pub enum Rule {
    #[default]
    MsRes,
    Split,
    Fold,
    Unfold,
}

/// The state of the board's controls.
#[derive(Clone, Default, Deserialize, Serialize)]
#[serde(default)]
pub struct Choice {
    /// The rule.
    pub rule: Rule,
    /// In the order in which they were picked.
    pub clauses: Vec<ClauseNumber>,
    /// What to split on.
    pub variable: Option<u32>,
    /// What to unfold, as it was typed.
    pub weight: String,
}

impl Choice {
    pub(super) fn of(action: Move) -> Self {
        let with = |rule| Self { rule, clauses: action.premises().to_vec(), ..Self::default() };
        match action {
            Move::MsRes(_) => with(Rule::MsRes),
            Move::Split(_, var) => Self { variable: Some(var), ..with(Rule::Split) },
            Move::Fold(_) => with(Rule::Fold),
            Move::Unfold(_, part) => Self { weight: part.to_string(), ..with(Rule::Unfold) },
        }
    }

    /// Lets go of the clauses that were picked first, if there are more than the rule takes.
    pub fn trim(&mut self) {
        let premises = if matches!(self.rule, Rule::MsRes | Rule::Fold) { 2 } else { 1 };
        self.clauses.drain(..self.clauses.len().saturating_sub(premises));
    }

    /// The move, or else what is still to be picked.
    pub(super) fn as_move(&self) -> Result<Move, &'static str> {
        match (self.rule, &self.clauses[..]) {
            (Rule::MsRes, &[one, other]) => Ok(Move::MsRes([one, other])),
            (Rule::MsRes, [_]) => {
                Err("Pick a second clause, which has one literal of the first negated.")
            }
            (Rule::MsRes, _) => Err("Pick two clauses that clash on one variable."),
            (Rule::Split, &[one]) => self
                .variable
                .map(|var| Move::Split(one, var))
                .ok_or("Pick the variable to split on."),
            (Rule::Split, _) => Err("Pick a clause to split into two halves, and a variable."),
            (Rule::Fold, &[one, other]) => Ok(Move::Fold([one, other])),
            (Rule::Fold, _) => Err("Pick two copies of one clause, to add their weights."),
            (Rule::Unfold, &[one]) => match self.weight.trim().parse() {
                Ok(part) => Ok(Move::Unfold(one, part)),
                Err(_) => Err("Type the weight of the copy, as a whole number."),
            },
            (Rule::Unfold, _) => Err("Pick a clause to take a lighter copy from."),
        }
    }
}
