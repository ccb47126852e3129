//! A dialogue in which a student proves an optimum with the paper's four rules.

mod board;
mod command;
mod plan;

use std::fmt::Write;

use anyhow::{Context, Result, bail};
use maxcert_checker::Verdict;
use maxcert_common::{Formula, Weight, certificate::Line};

use self::{
    board::Board,
    command::{Command, HELP, Move},
    plan::Plan,
};
use crate::{
    ending::Witness,
    kind::Kind,
    notation::counted,
    step::MAX_CLAUSES,
    summary,
    views::{text, written},
};

const TOO_HARD: &str = "The builder found no short proof from here in the time that it has.";

/// What the tutor answers to a line. Every text is empty or ends in a line break.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reply {
    /// The command was carried out.
    Done(String),
    /// The command was not carried out, for this reason.
    Refused(String),
    /// The caller should write a file.
    #[non_exhaustive]
    Save {
        /// The name that the student gave.
        path: String,
        /// A classic certificate that the checker accepts.
        certificate: String,
        /// What it proves.
        verdict: Verdict,
    },
    /// The student leaves.
    Quit,
}

/// The state of one student's proof.
pub struct Tutor<'f> {
    board: Board<'f>,
    /// The length of the proof before each command that added to it.
    checkpoints: Vec<usize>,
    /// Kept while the student follows it, because fresh plans could go round in circles.
    plan: Option<Plan>,
}

impl<'f> Tutor<'f> {
    /// Starts with no step.
    pub fn new(formula: &'f Formula) -> Self {
        Self { board: Board::new(formula), checkpoints: Vec::new(), plan: None }
    }

    /// The formula and the task.
    pub fn greeting(&self) -> String {
        written(|out| {
            writeln!(out, "{}", summary::of_formula(self.board.formula))?;
            if self.board.formula.len() <= MAX_CLAUSES {
                text::clauses(out, &self.board.entries())?;
            }
            writeln!(out, "Derive empty clauses □ until the other clauses can all be satisfied.")?;
            writeln!(out, "Type `help` for the commands, or `hint` for a move.")
        })
    }

    /// Carries out one line of the student's.
    pub fn respond(&mut self, line: &str) -> Reply {
        self.try_line(line).unwrap_or_else(|reason| Reply::Refused(format!("{reason}\n")))
    }

    fn try_line(&mut self, line: &str) -> Result<Reply> {
        let mut said = String::new();
        let out = &mut said;
        match command::parse(line)? {
            Command::Nothing => {}
            Command::Move(action) => self.make(out, action)?,
            Command::Show => self.show(out)?,
            Command::Costs => {
                let costs = self.board.costs.as_ref();
                text::costs(out, &costs.context("The table is for one to six variables.")?.table)?;
            }
            Command::Undo => {
                self.board.rewind(self.checkpoints.pop().context("There is no move to undo.")?)?;
                self.plan = None;
                self.show(out)?;
            }
            Command::Hint => self.hint(out)?,
            Command::Solve => self.solve(out)?,
            Command::Save(path) => return self.save(path),
            Command::Help => {
                HELP.iter()
                    .try_for_each(|(usage, meaning)| writeln!(out, "  {usage:12}{meaning}"))?;
            }
            Command::Quit => return Ok(Reply::Quit),
        }
        Ok(Reply::Done(said))
    }

    fn show(&self, out: &mut String) -> Result<()> {
        text::clauses(out, &self.board.entries())?;
        Ok(writeln!(out, "The lower bound is {}.", self.board.checker.lower_bound())?)
    }

    fn make(&mut self, out: &mut String, action: Move) -> Result<()> {
        let planned = self.plan.as_ref().and_then(|plan| plan.next(&self.board));
        let length = self.board.proof.len();
        let step = self.board.play(self.board.spell_out(action)?)?;
        self.checkpoints.push(length);
        let mirrored = match action {
            Move::MsRes([one, other]) => Move::MsRes([other, one]),
            Move::Fold([one, other]) => Move::Fold([other, one]),
            _ => action,
        };
        match (&mut self.plan, planned) {
            (Some(plan), Some(next)) if [action, mirrored].contains(&next.action) => plan.advance(),
            _ => self.plan = None,
        }
        text::step(out, &step)?;
        if step.conclusions.iter().any(|entry| entry.kind == Kind::Empty) {
            match Plan::new(&self.board) {
                Ok(plan) if plan.is_needless() => self.conclude(out, &plan)?,
                _ => writeln!(out, "The lower bound is {}. The proof goes on.", step.lower)?,
            }
        }
        Ok(())
    }

    fn hint(&mut self, out: &mut String) -> Result<()> {
        let plan = match self.plan.take() {
            Some(plan) if plan.next(&self.board).is_some() => plan,
            _ => Plan::new(&self.board)?,
        };
        match plan.next(&self.board) {
            _ if plan.is_needless() => self.conclude(out, &plan)?,
            Some(played) => writeln!(out, "Try `{}`.", played.action.spelled())?,
            None => bail!(TOO_HARD),
        }
        self.plan = Some(plan);
        Ok(())
    }

    fn solve(&mut self, out: &mut String) -> Result<()> {
        let (mut plan, length) = (Plan::new(&self.board)?, self.board.proof.len());
        if !plan.outcome.is_complete() {
            bail!(TOO_HARD);
        }
        self.plan = None;
        while let Some(played) = plan.next(&self.board) {
            if self.board.proof.len() == length {
                self.checkpoints.push(length);
            }
            write!(out, "{}: ", played.action.spelled())?;
            text::step(out, &self.board.play(played)?)?;
            plan.advance();
        }
        self.conclude(out, &plan)
    }

    /// Announces the result, once the steps that `plan` had are made.
    fn conclude(&self, out: &mut String, plan: &Plan) -> Result<()> {
        let (_, verdict) = self.certificate(Some(plan))?;
        let steps = counted(self.board.proof.len() as u64, "step");
        if let (Verdict::Optimum(optimum), Some((_, solution))) = (verdict, &plan.outcome.best) {
            writeln!(out, "The other clauses can all be satisfied, so the optimum is {optimum}.")?;
            writeln!(out, "{}", Witness::new(self.board.formula, solution).sentences().join("\n"))?;
        } else {
            writeln!(out, "The empty clause is hard, so the hard clauses have no solution.")?;
        }
        Ok(writeln!(out, "The proof is complete, in {steps}. Type `save FILE` to keep it.")?)
    }

    fn save(&self, path: &str) -> Result<Reply> {
        let plan = Plan::new(&self.board).ok().filter(Plan::is_needless);
        let (certificate, verdict) = self.certificate(plan.as_ref())?;
        Ok(Reply::Save { path: path.into(), certificate, verdict })
    }

    /// The steps so far, and the claim and solution of a `finished` plan.
    fn certificate(&self, finished: Option<&Plan>) -> Result<(String, Verdict)> {
        let mut lines: Vec<_> = self.board.proof.iter().map(|played| played.line()).collect();
        match finished.map(|plan| &plan.outcome.best) {
            Some(Some((_, solution))) => {
                let claim = Weight::Soft(self.board.checker.lower_bound());
                lines.extend([Line::Claim(claim), Line::Solution(solution)]);
            }
            Some(None) => lines.push(Line::Claim(Weight::Hard)),
            None => {}
        }
        let certificate: String = lines.iter().map(|line| format!("{line}\n")).collect();
        let verdict = maxcert_checker::check(self.board.formula, certificate.as_bytes())?;
        Ok((certificate, verdict))
    }
}
