//! The student's formula and proof. The checker carries out every move.

use std::collections::BTreeMap;

use anyhow::{Context, Result, anyhow, ensure};
use maxcert_checker::{Checker, Fault};
use maxcert_common::{
    Clause, Formula, Lit, Weight,
    certificate::{ClassicStep, ClauseNumber, Line},
};

use super::command::Move;
use crate::{
    costs::Costs,
    notation::{self, Notation, listed},
    step::{Entry, Step},
};

/// A move, with the literals of each premise in the order that decides the compensation clauses.
#[derive(Clone)]
pub struct Played {
    pub action: Move,
    pub premises: Vec<(Weight, Vec<Lit>)>,
}

impl Played {
    pub fn line(&self) -> Line<'_> {
        let premise = |index: usize| {
            let (weight, lits) = &self.premises[index];
            Clause { weight: *weight, lits }
        };
        Line::Classic(match self.action {
            Move::MsRes(_) => ClassicStep::MsRes([premise(0), premise(1)], None),
            Move::Split(_, var) => ClassicStep::Split(Lit::new(var, true), premise(0)),
            Move::Fold(_) => ClassicStep::Fold([premise(0), premise(1)]),
            Move::Unfold(_, part) => ClassicStep::Unfold(part, premise(0)),
        })
    }
}

pub struct Board<'f> {
    pub formula: &'f Formula,
    pub checker: Checker<'f>,
    pub costs: Option<Costs>,
    pub proof: Vec<Played>,
    notation: Notation,
    /// A classic step does not say which of two equal clauses it takes. Where the checker takes the
    /// other one, the two trade the numbers that the student sees, which this maps to.
    traded: BTreeMap<ClauseNumber, ClauseNumber>,
}

impl<'f> Board<'f> {
    pub fn new(formula: &'f Formula) -> Self {
        Self {
            formula,
            checker: Checker::new(formula),
            costs: Costs::of(formula),
            proof: Vec::new(),
            notation: Notation::of(formula),
            traded: BTreeMap::new(),
        }
    }

    /// The number that the student sees for one of the checker's.
    pub fn label(&self, number: ClauseNumber) -> ClauseNumber {
        self.traded.get(&number).copied().unwrap_or(number)
    }

    fn number(&self, label: ClauseNumber) -> ClauseNumber {
        self.traded.iter().find(|(_, seen)| **seen == label).map_or(label, |(&number, _)| number)
    }

    pub fn entries(&self) -> Vec<Entry> {
        let mut entries = Entry::all(&self.checker, self.notation);
        entries.iter_mut().for_each(|entry| entry.number = self.label(entry.number));
        entries.sort_by_key(|entry| entry.number);
        entries
    }

    /// Looks up the premises of a move.
    pub fn spell_out(&self, action: Move) -> Result<Played> {
        let premise = |&label: &ClauseNumber| {
            let clause = self.checker.clause(self.number(label));
            let clause = clause.with_context(|| self.why_missing(label))?;
            Ok((clause.weight, clause.lits.to_vec()))
        };
        let premises = action.premises().iter().map(premise).collect::<Result<_>>()?;
        if let [one, other] = action.premises() {
            ensure!(one != other, "The rule needs two clauses, and {one} is only one.");
        }
        if let Move::Split(_, var) = action {
            let is_known = (1..=self.formula.variables()).contains(&var);
            ensure!(is_known, "The formula has no variable {}.", notation::var(var));
        }
        Ok(Played { action, premises })
    }

    fn why_missing(&self, label: ClauseNumber) -> String {
        match self.proof.iter().rfind(|played| played.action.premises().contains(&label)) {
            Some(played) => {
                let advice = match played.action {
                    Move::MsRes(_) => "To use a clause twice, split it first.",
                    _ => "Type `show` for the list.",
                };
                format!(
                    "Clause {label} is gone: `{}` replaced it. {advice}",
                    played.action.spelled()
                )
            }
            None => format!("There is no clause {label}. Type `show` for the list."),
        }
    }

    /// Makes a move, or explains why it is wrong and changes nothing.
    pub fn play(&mut self, played: Played) -> Result<Step> {
        if let Err(fault) = self.checker.apply(&played.line()) {
            self.rewind(self.proof.len())?;
            return Err(anyhow!(self.explain(&played, &fault)));
        }
        let taken = self.checker.effect().premises.clone();
        for (&label, taken) in played.action.premises().iter().zip(taken) {
            let meant = self.number(label);
            if meant != taken {
                self.traded.insert(meant, self.label(taken));
                self.traded.insert(taken, label);
            }
        }
        if let Some(costs) = &mut self.costs {
            costs.follow(&self.checker);
        }
        let mut step = Step::watch(&played.line(), &self.checker, self.formula, self.notation);
        for (premise, &label) in step.premises.iter_mut().zip(played.action.premises()) {
            premise.entry.number = label;
        }
        step.conclusions.iter_mut().for_each(|entry| entry.number = self.label(entry.number));
        self.proof.push(played);
        Ok(step)
    }

    /// Goes back to where the proof had `length` steps.
    pub fn rewind(&mut self, length: usize) -> Result<()> {
        let proof = std::mem::replace(self, Self::new(self.formula)).proof;
        proof.into_iter().take(length).try_for_each(|played| self.play(played).map(drop))
    }

    fn explain(&self, played: &Played, fault: &Fault) -> String {
        let clauses = played.premises.iter();
        let both = listed(clauses.map(|(_, lits)| notation::clause(lits)));
        match fault {
            Fault::Clashes(vars) if vars.is_empty() => format!(
                "{both} do not clash. `msres` needs a variable that is positive in one clause and \
                 negated in the other."
            ),
            Fault::Clashes(vars) => format!(
                "{both} clash on {}, so their resolvent would always be true. `msres` needs \
                 exactly one clash.",
                listed(vars.iter().copied().map(notation::var))
            ),
            Fault::Tautology(lits) => {
                format!("{} is always true, so it cannot be resolved.", notation::clause(lits))
            }
            Fault::DifferentClauses(..) => {
                format!("{both} differ. `fold` joins two copies of the same clause.")
            }
            Fault::BadUnfold { part, whole } => format!(
                "`unfold` leaves two copies of positive weight, so it cannot take {part} from {}.",
                notation::weight(*whole)
            ),
            _ => format!("The checker refuses the move: {fault}."),
        }
    }
}
