//! The builder's way from the student's formula to the optimum.

use std::{
    collections::{BTreeSet, VecDeque},
    io::{self, Write},
    sync::mpsc,
    thread,
    time::Duration,
};

use anyhow::{Result, ensure};
use maxcert_builder::{Method, Options, Rules};
use maxcert_common::{
    Clause, Control, Formula, Lit, Outcome, Weight,
    certificate::{ClassicStep, Line, Reader},
};

use super::{
    board::{Board, Played},
    command::Move,
};

/// A prompt has to come back, whatever the formula.
const PATIENCE: Duration = Duration::from_secs(5);
const MAX_VARS: u32 = 1 << 20;
const MAX_UNFOLDS: usize = 1000;
const MAX_BYTES: usize = 1 << 18;

pub struct Plan {
    /// Their clause numbers are filled in when their turn comes.
    steps: VecDeque<Played>,
    /// What the builder found out about the formula without its soft empty clauses.
    pub outcome: Outcome,
}

/// Stops the builder once its proof is longer than anyone would follow.
struct Bounded<'c> {
    bytes: Vec<u8>,
    control: &'c Control,
}

impl Write for Bounded<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.bytes.len() > MAX_BYTES {
            self.control.stop();
        }
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Plan {
    pub fn new(board: &Board) -> Result<Self> {
        ensure!(board.formula.variables() <= MAX_VARS, "The formula is too large for hints.");
        let mut rest = Formula::default();
        rest.declare_variables(board.formula.variables());
        let mut steps = VecDeque::new();
        for (_, Clause { mut weight, lits }) in board.checker.clauses() {
            if lits.is_empty() && weight == Weight::Hard {
                let mut outcome = Outcome::default();
                outcome.infeasible = true;
                return Ok(Self { steps: VecDeque::new(), outcome });
            } else if lits.is_empty() {
                continue;
            }
            // Folds can make a clause heavier than an input's may be, so the plan unfolds it again.
            while let Some(cost) = weight.soft().filter(|&cost| cost > Formula::MAX_WEIGHT) {
                ensure!(steps.len() < MAX_UNFOLDS, "The weights are too large for hints.");
                let action = Move::Unfold(0, Formula::MAX_WEIGHT);
                steps.push_back(Played { action, premises: vec![(weight, lits.to_vec())] });
                rest.push(Weight::Soft(Formula::MAX_WEIGHT), lits);
                weight = Weight::Soft(cost - Formula::MAX_WEIGHT);
            }
            rest.push(weight, lits);
        }
        let mut options = Options::default();
        (options.rules, options.method) = (Rules::Classic, Method::Paper);
        let control = &Control::default();
        let mut certificate = Bounded { bytes: Vec::new(), control };
        let built = thread::scope(|scope| {
            let (_running, ended) = mpsc::channel::<()>();
            scope.spawn(move || {
                _ = ended.recv_timeout(PATIENCE);
                control.stop();
            });
            maxcert_builder::build(&rest, &options, control, &mut certificate)
        })?;

        let mut reader = Reader::new(&certificate.bytes[..])?;
        while let Some((_, Line::Classic(step))) = reader.next_line()? {
            let (action, premises) = match step {
                ClassicStep::MsRes(both, _) => (Move::MsRes([0; 2]), both.to_vec()),
                ClassicStep::Split(lit, one) => (Move::Split(0, lit.var()), vec![one]),
                ClassicStep::Fold(both) => (Move::Fold([0; 2]), both.to_vec()),
                ClassicStep::Unfold(part, one) => (Move::Unfold(0, part), vec![one]),
            };
            let premises = premises.iter().map(|it| (it.weight, it.lits.to_vec())).collect();
            steps.push_back(Played { action, premises });
        }
        if built.outcome.optimum() == Some(0) {
            steps.clear();
        }
        Ok(Self { steps, outcome: built.outcome })
    }

    /// Whether the student's proof needs no further step.
    pub fn is_needless(&self) -> bool {
        self.outcome.is_complete() && self.steps.is_empty()
    }

    /// The next step, if there is one and `board` has its premises.
    pub fn next(&self, board: &Board) -> Option<Played> {
        let mut played = self.steps.front()?.clone();
        let (mut clauses, mut labels) = (board.checker.clauses(), Vec::new());
        for (weight, lits) in &played.premises {
            let wanted = as_set(lits);
            let is_wanted =
                |clause: &Clause| clause.weight == *weight && as_set(clause.lits) == wanted;
            let position = clauses.iter().position(|(_, clause)| is_wanted(clause))?;
            labels.push(board.label(clauses.remove(position).0));
        }
        played.action = match played.action {
            Move::MsRes(_) => Move::MsRes([labels[0], labels[1]]),
            Move::Split(_, var) => Move::Split(labels[0], var),
            Move::Fold(_) => Move::Fold([labels[0], labels[1]]),
            Move::Unfold(_, part) => Move::Unfold(labels[0], part),
        };
        Some(played)
    }

    pub fn advance(&mut self) {
        self.steps.pop_front();
    }
}

fn as_set(lits: &[Lit]) -> BTreeSet<Lit> {
    lits.iter().copied().collect()
}
