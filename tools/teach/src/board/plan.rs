//! The builder's way from the student's formula to the optimum.

use std::{
    collections::VecDeque,
    io::{self, Write},
    sync::mpsc,
    thread,
    time::Duration,
};

use anyhow::{Result, ensure};
use maxcert_builder::Built;
use maxcert_common::{
    Clause, Control, Formula, Weight,
    certificate::{ClassicStep, Line, Reader},
};

use super::{Board, Move, Spelled};
use crate::paper::{self, Effort};

pub const TOO_HARD: &str = "The builder found no short proof from here in the time that it has.";
const MAX_VARS: u32 = 1 << 20;
const MAX_UNFOLDS: usize = 1000;
const MAX_BYTES: usize = 1 << 18;

/// How long a student is kept waiting.
#[derive(Clone, Copy)]
pub struct Patience {
    pub effort: Effort,
    /// It takes a thread, which a browser does not give.
    pub time: Option<Duration>,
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

impl Patience {
    /// Runs `job`, and stops `control` when the time is up.
    pub fn run<T>(self, control: &Control, job: impl FnOnce() -> T) -> T {
        let Some(time) = self.time else { return job() };
        thread::scope(|scope| {
            let (_running, ended) = mpsc::channel::<()>();
            scope.spawn(move || {
                _ = ended.recv_timeout(time);
                control.stop();
            });
            job()
        })
    }

    /// [`paper::prove`], for as long as a student would wait and read.
    pub fn prove(self, formula: &Formula, trace: Option<&str>) -> Result<(Built, Vec<u8>)> {
        let control = &Control::default();
        let mut certificate = Bounded { bytes: Vec::new(), control };
        let trace = trace.map(str::as_bytes);
        let built = self.run(control, || {
            paper::prove(formula, trace, self.effort, control, &mut certificate)
        })?;
        Ok((built, certificate.bytes))
    }
}

impl Board<'_> {
    /// Whether an oracle or a solution would take too much memory. A `t` line can split on any variable.
    pub(super) fn has_too_many_variables(&self) -> bool {
        let clauses = self.checker.clauses();
        let mut vars = clauses.iter().flat_map(|(_, clause)| clause.lits).map(|lit| lit.var());
        self.formula.variables() > MAX_VARS || vars.any(|var| var > MAX_VARS)
    }
}

#[derive(Clone)]
pub struct Plan {
    pub steps: VecDeque<Spelled>,
    /// Whether they lead all the way.
    pub is_complete: bool,
}

impl Plan {
    /// Before the first move, it follows `trace` if that refutes the formula.
    pub fn new(board: &Board, trace: Option<&str>, patience: Patience) -> Result<Self> {
        ensure!(!board.has_too_many_variables(), "The formula is too large for hints.");
        let mut rest = Formula::default();
        let mut steps = VecDeque::new();
        for (_, Clause { mut weight, lits }) in board.checker.clauses() {
            if lits.is_empty() && weight != Weight::Hard {
                continue;
            }
            // Folds can make a clause heavier than an input's may be, so the plan unfolds it again.
            while let Some(cost) = weight.soft().filter(|&cost| cost > Formula::MAX_WEIGHT) {
                ensure!(steps.len() < MAX_UNFOLDS, "The weights are too large for hints.");
                let unfold = ClassicStep::Unfold(Formula::MAX_WEIGHT, Clause { weight, lits });
                steps.push_back(Spelled::new(unfold));
                rest.push(Weight::Soft(Formula::MAX_WEIGHT), lits);
                weight = Weight::Soft(cost - Formula::MAX_WEIGHT);
            }
            rest.push(weight, lits);
        }
        let trace = trace.filter(|_| board.proof.is_empty());
        let given = trace.and_then(|trace| patience.prove(board.formula, Some(trace)).ok());
        let (built, certificate) = given.map_or_else(|| patience.prove(&rest, None), Ok)?;

        let mut reader = Reader::new(&certificate[..])?;
        while let Some((_, Line::Classic(step))) = reader.next_line()? {
            steps.push_back(Spelled::new(step));
        }
        Ok(Self { steps, is_complete: built.outcome.is_complete() })
    }

    /// The next move, if there is one and `board` has its premises.
    pub fn next(&self, board: &Board) -> Option<Move> {
        let (spelled, mut checker) = (self.steps.front()?, board.checker.clone());
        checker.apply(&spelled.line()).ok()?;
        Some(spelled.as_move(&board.labels_taken(&checker)))
    }

    /// What is left of the plan once the student has made `action` on `board`, unless that departs from it.
    ///
    /// A plan is kept as long as it can be, because fresh plans could go round in circles.
    pub fn after(mut self, board: &Board, action: Move) -> Option<Self> {
        let next = self.next(board)?;
        self.steps.pop_front();
        [action, action.mirrored()].contains(&next).then_some(self)
    }
}
