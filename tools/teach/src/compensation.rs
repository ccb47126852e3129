//! How a compensation clause is formed, as the checker's record of the step tells it.
//!
//! From x ∨ A and ¬x ∨ b₁ ∨ b₂, the first premise gives x ∨ A ∨ ¬b₁ and x ∨ A ∨ b₁ ∨ ¬b₂.

use maxcert_checker::{Checker, Role};
use maxcert_common::{Lit, certificate::ClauseNumber};

use crate::notation::Notation;

#[derive(Clone)]
pub struct Compensation {
    pub number: ClauseNumber,
    /// Which premise it extends, 0 or 1.
    pub premise: usize,
    pub premise_text: String,
    /// The literals that it takes from the other premise as they are.
    pub kept: Option<String>,
    /// The literal of the other premise that it ends with, as that has it and negated.
    original: String,
    pub negated: String,
    pub weight_suffix: String,
}

impl Compensation {
    /// Those among the first `most` conclusions of the checker's last step.
    pub fn all(
        checker: &Checker,
        premises: &[&[Lit]],
        most: usize,
        notation: &Notation,
    ) -> Vec<Self> {
        let (mut all, mut taken) = (Vec::new(), [Vec::new(), Vec::new()]);
        for &(number, role) in checker.effect().conclusions.iter().take(most) {
            let (Role::Compensation { premise, last }, Some(clause)) =
                (role, checker.clause(number))
            else {
                continue;
            };
            let kept = &mut taken[premise];
            all.push(Self {
                number,
                premise,
                premise_text: notation.disjunction(premises[premise]),
                kept: (!kept.is_empty()).then(|| notation.disjunction(kept)),
                original: notation.lit(!last),
                negated: notation.lit(last),
                weight_suffix: notation.weight_suffix(clause.weight),
            });
            kept.push(!last);
        }
        all
    }

    /// The end of a sentence on it, with these words for its premise and for the other one.
    pub fn formed_from(&self, own: &str, other: &str) -> String {
        let Self { original, negated, .. } = self;
        let start = self.kept.as_ref().map_or(own.into(), |kept| format!("{own} ∨ {kept}"));
        format!(
            "{start} ∨ {negated}, which negates {original} of {other}. \
             It pays when {start} is false but {original} satisfies the resolvent."
        )
    }
}
