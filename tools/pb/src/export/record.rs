//! Watches a replay, and puts what each step did in a step log.

use std::io::{self, Read};

use maxcert_checker::{Checker, Error, Replay, Rule, Verdict};
use maxcert_common::{
    Formula, Solution, Weight,
    certificate::{ClauseNumber, ExtendedStep, Line},
};

use super::{
    linear,
    step_log::{Kind, Position, StepLog},
};

/// What the translation's tables take for each clause, even one that the certificate has deleted.
const BYTES_PER_POSITION: u64 = 8;
/// Temporary files may be kept in memory, so the step log counts too, as far as it has more than this for
/// each line. Real certificates have far less.
const LOG_BYTES_PER_LINE: u64 = 4096;

/// An accepted certificate.
pub struct Record {
    pub verdict: Verdict,
    pub log: StepLog,
    pub solution: Option<Solution>,
    pub listing: Option<Listing>,
}

/// What an enumeration lists.
pub struct Listing {
    pub projection: Vec<u32>,
    /// The position of each blocking clause, with its solution.
    pub solutions: Vec<(Position, Solution)>,
}

impl Record {
    pub fn new(
        formula: &Formula,
        certificate: impl Read,
        memory_limit: Option<u64>,
    ) -> Result<Self, Error> {
        let mut replay = Replay::new(formula, certificate)?.with_memory_limit(memory_limit);
        let limit = replay.checker().memory_limit();
        let log = StepLog::new(formula.len()).map_err(Error::Unreadable)?;
        let mut recorder = Recorder { log, runs: vec![(1, 0)], solutions: Vec::new() };
        while let Some((number, line, checker)) = replay.next_line()? {
            if matches!(line, Line::Classic(_) | Line::Extended(_) | Line::Linear(_)) {
                recorder.step(&line, checker).map_err(Error::Unreadable)?;
            }
            let tables = u64::from(recorder.log.clauses()) * BYTES_PER_POSITION;
            if tables.max(recorder.log.stored_bytes().saturating_sub(number * LOG_BYTES_PER_LINE))
                > limit
            {
                return Err(Error::MemoryLimit { line: number, limit });
            }
        }
        let Recorder { log, solutions, .. } = recorder;
        let (verdict, checker) = (replay.finish()?, replay.checker());
        let listing =
            checker.projection().map(|vars| Listing { projection: vars.to_vec(), solutions });
        Ok(Self { verdict, log, solution: checker.solution().cloned(), listing })
    }
}

struct Recorder {
    log: StepLog,
    /// Clause numbers may have gaps, and positions have none. This is where each run of consecutive
    /// numbers starts.
    runs: Vec<(ClauseNumber, Position)>,
    solutions: Vec<(Position, Solution)>,
}

impl Recorder {
    fn step(&mut self, line: &Line, checker: &Checker) -> io::Result<()> {
        let effect = checker.effect();
        let clauses = effect.conclusions.iter().map(|(number, _)| number);
        let Some(&first) = clauses.chain(&effect.inequalities).next() else { return Ok(()) };
        let (position, (run_number, run_position)) =
            (self.log.clauses(), self.runs[self.runs.len() - 1]);
        if first - run_number != ClauseNumber::from(position - run_position) {
            self.runs.push((first, position));
        }
        let runs = &self.runs;
        let position_of = |&number: &ClauseNumber| {
            let (start, position) = runs[runs.partition_point(|run| run.0 <= number) - 1];
            position + (number - start) as Position
        };
        if let Line::Linear(step) = *line {
            return linear::record(
                step,
                checker,
                effect.premises.iter().map(position_of),
                &mut self.log,
            );
        }
        let conclusions =
            effect.conclusions.iter().filter_map(|&(number, _)| checker.clause(number));
        let weight = checker.clause(first).map_or(Weight::Hard, |clause| clause.weight);
        let mut premises = &effect.premises[..];
        let mut weights = [weight.soft(), None];
        let kind = match (effect.rule, *line) {
            (Rule::Chain | Rule::MsRes | Rule::Split, _) => Kind::Derive,
            (Rule::Unfold, _) => Kind::Copy,
            (Rule::Fold, _) if weight == Weight::Hard => {
                // The conclusion is a copy of whichever premise is hard.
                let is_soft = effect.spent.iter().any(|spent| spent.number == premises[0]);
                premises = std::slice::from_ref(&premises[usize::from(is_soft)]);
                Kind::Copy
            }
            (Rule::Fold, _) => {
                weights = [0, 1].map(|index| Some(effect.spent[index].paid));
                Kind::Fold
            }
            (Rule::Define, _) => Kind::Define,
            (_, Line::Extended(ExtendedStep::List { solution, .. })) => {
                self.solutions.push((position, solution.clone()));
                Kind::List
            }
            (rule, _) => return Err(io::Error::other(format!("{rule:?} steps have no export"))),
        };
        let (weights, premises) = (weights.into_iter().flatten(), premises.iter().map(position_of));
        self.log.push(kind, weights, premises, &[], conclusions.map(|clause| clause.lits))
    }
}
