//! Watches the checker replay a certificate, and keeps what the views show.
//!
//! The whole certificate is checked and counted, but only a bounded part of it is kept, so that any
//! certificate gives a page that a browser can open.

use std::io::Read;

use anyhow::Result;
use maxcert_builder::Story;
use maxcert_checker::{Checker, Error, Rule, Verdict};
use maxcert_common::{
    Clause, Cost, Formula, Weight,
    certificate::{Line, LinearStep, Reader},
};

use crate::{
    Format, Options,
    costs::Costs,
    drawing,
    ending::{Ending, Rejection, Witness},
    notation::{Notation, printable},
    origin::Origin,
    round::{Round, Shown, State},
    step::{Entry, MAX_CLAUSES, Step},
    summary::{self, Counts},
    views,
};

const MAX_ROUNDS: usize = 50;
const MAX_STEPS: usize = 1000;
/// Unless the caller chose the steps.
const MAX_STEPS_A_ROUND: usize = 200;

/// A certificate's story, ready to be written in any [`Format`].
pub struct Explanation {
    pub(crate) title: String,
    pub(crate) about_formula: String,
    pub(crate) about_certificate: Vec<String>,
    pub(crate) start: State,
    pub(crate) rounds: Vec<Round>,
    pub(crate) end: State,
    /// Whether some step, shown or not, changed the cost of an assignment.
    pub(crate) costs_changed: bool,
    pub(crate) ending: Ending,
}

impl Explanation {
    /// Replays `certificate`. `story` is the builder's record of making it, if there is one.
    ///
    /// A rejected certificate is explained up to its fault; only one that cannot be read is an error.
    pub fn new(
        formula: &Formula,
        certificate: impl Read,
        story: Option<&Story>,
        options: &Options,
    ) -> Result<Self> {
        let mut watcher = Watcher::new(formula, story, options);
        let start = watcher.state();
        let mut ending = match watcher.replay(certificate) {
            Ok(verdict) => {
                let solution = watcher.checker.solution();
                let witness = solution.map(|found| Witness::new(formula, found, &watcher.notation));
                Ending::verified(verdict, watcher.checker.cutoff(), witness)
            }
            Err(Error::Rejected { line, cause }) => {
                let rejection = Rejection { line, text: watcher.faulty_line.take(), cause };
                Ending::rejected(&rejection, watcher.counts.steps)
            }
            Err(error) => return Err(error.into()),
        };
        if let Some(note) = options.cost_note.as_ref().filter(|_| ending.verdict.is_some()) {
            ending.reason += &format!(" {}", printable(note));
        }
        let end = watcher.before_fault.take().unwrap_or_else(|| watcher.state());
        let Watcher { mut rounds, counts, costs_changed, .. } = watcher;
        rounds.retain(|round| !round.shown.is_empty());
        drawing::add_figures(&mut rounds, options);
        Ok(Self {
            title: printable(&options.title),
            about_formula: summary::of_formula(formula),
            about_certificate: counts.sentences(&rounds, ending.verdict.is_none()),
            start,
            rounds,
            end,
            costs_changed,
            ending,
        })
    }

    /// The checker's verdict, or `None` if it rejects the certificate.
    pub fn verdict(&self) -> Option<Verdict> {
        self.ending.verdict
    }

    /// A few lines on the certificate, on what is shown of it, and on the verdict.
    pub fn summary(&self) -> String {
        let Ending { headline, reason, faulty_line, .. } = &self.ending;
        let quoted = faulty_line.as_ref().map(|line| format!("  {line}\n")).unwrap_or_default();
        format!("{}\n{headline}.\n{quoted}{reason}", self.about_certificate.join("\n"))
    }

    /// The contents of a file of the given format.
    pub fn render(&self, format: Format) -> String {
        views::render(self, format)
    }
}

/// The round that the next step belongs to.
#[derive(Clone, Copy)]
struct Current {
    number: u64,
    first_step: u64,
    lower: Cost,
}

struct Watcher<'a> {
    formula: &'a Formula,
    checker: Checker<'a>,
    notation: Notation,
    options: &'a Options,
    told: &'a [maxcert_builder::Round],
    costs: Option<Costs>,
    costs_changed: bool,
    counts: Counts,
    current: Current,
    rounds: Vec<Round>,
    steps_shown: usize,
    /// The size of the current formula, and its bound, after the last valid step.
    clauses: usize,
    lower: Cost,
    faulty_line: Option<String>,
    before_fault: Option<State>,
}

impl<'a> Watcher<'a> {
    fn new(formula: &'a Formula, story: Option<&'a Story>, options: &'a Options) -> Self {
        let mut checker = Checker::new(formula);
        if let Some(bytes) = options.memory_limit {
            checker.limit_memory(bytes);
        }
        let (lower, notation) = (checker.lower_bound(), Notation::new(formula, &options.names));
        Self {
            checker,
            formula,
            options,
            told: story.map_or(&[], |story| &story.rounds),
            costs: Costs::of(formula, &notation),
            notation,
            costs_changed: false,
            counts: Counts::default(),
            current: Current { number: 1, first_step: 1, lower },
            rounds: Vec::new(),
            steps_shown: 0,
            clauses: formula.len(),
            lower,
            faulty_line: None,
            before_fault: None,
        }
    }

    fn replay(&mut self, certificate: impl Read) -> Result<Verdict, Error> {
        let mut reader = Reader::new(certificate)?;
        let mut last_line = 0;
        while let Some((number, line)) = reader.next_line()? {
            last_line = number;
            let is_step = matches!(line, Line::Classic(_) | Line::Extended(_) | Line::Linear(_));
            let is_shown = is_step && self.make_room();
            // A faulty step may be carried out in part, so the formula is noted before it.
            let before = is_shown.then(|| self.state());
            if self.checker.apply(&line).is_err() {
                self.faulty_line = Some(line.to_string());
                let unlisted = || State { clauses: None, ..self.state() };
                self.before_fault = is_step.then(|| before.unwrap_or_else(unlisted));
                break;
            }
            match line {
                Line::Version => self.counts.format = Some("extended"),
                Line::LinearVersion => self.counts.format = Some("linear"),
                _ if is_step => self.follow(number, &line, is_shown),
                _ => {}
            }
        }
        let verdict = self.checker.verdict();
        verdict.map_err(|fault| Error::at(last_line, &fault))
    }

    fn state(&self) -> State {
        let is_listed = self.clauses <= MAX_CLAUSES;
        State {
            clauses: is_listed.then(|| Entry::all(&self.checker, &self.notation)),
            costs: self.costs.as_ref().map(|costs| costs.table.clone()),
            lower: self.lower,
        }
    }

    /// The builder's record of the round with the step `index`, counted from 0.
    fn told_of(&self, index: u64) -> Option<&'a maxcert_builder::Round> {
        let position = self.told.partition_point(|round| round.steps.end <= index);
        self.told.get(position).filter(|round| round.steps.contains(&index))
    }

    fn current_round(&mut self) -> Option<&mut Round> {
        self.rounds.last_mut().filter(|round| round.number == self.current.number)
    }

    /// Whether the next step is to be shown. If so, its round is ready for it.
    fn make_room(&mut self) -> bool {
        let Current { number, first_step, lower } = self.current;
        if self.steps_shown == MAX_STEPS || !self.options.chooses(number, self.counts.steps + 1) {
            return false;
        }
        if let Some(shown) = self.current_round().map(|round| round.shown.len()) {
            return shown < MAX_STEPS_A_ROUND || self.options.steps.is_some();
        }
        if self.rounds.len() == MAX_ROUNDS {
            return false;
        }
        self.rounds.push(Round {
            number,
            origin: self.told_of(self.counts.steps).map(|told| Origin::new(told, &self.notation)),
            before: self.state(),
            shown: Vec::new(),
            span: [first_step; 2],
            bounds: [lower; 2],
            figures: Vec::new(),
        });
        true
    }

    /// Takes note of the step that the checker has just accepted.
    fn follow(&mut self, line_number: u64, line: &Line, is_shown: bool) {
        let (checker, number) = (&self.checker, self.counts.steps + 1);
        let effect = checker.effect();
        (self.counts.steps, self.counts.rounds) = (number, self.current.number);
        *self.counts.by_rule.entry(effect.rule).or_default() += 1;
        let gone = effect.spent.iter().filter(|spent| checker.clause(spent.number).is_none());
        self.clauses = self.clauses + effect.conclusions.len() - gone.count();
        let lower = checker.lower_bound();
        let has_risen = lower > std::mem::replace(&mut self.lower, lower);
        if let Some(costs) = &mut self.costs {
            if let Line::Linear(LinearStep::Threshold { name, degree, terms, .. }) = *line {
                costs.define_threshold(name, terms, degree);
            }
            costs.follow(checker);
            self.costs_changed |= costs.table.changed;
        }

        let ends_round = match self.told_of(number - 1) {
            Some(round) => round.steps.end == number,
            None => has_risen || effect.rule == Rule::List || has_refuted(checker),
        };
        let shown = is_shown.then(|| Shown {
            number,
            line: line_number,
            step: Step::watch(line, checker, self.formula, &self.notation),
            costs: self.costs.as_ref().map(|costs| costs.table.clone()),
        });
        self.steps_shown += usize::from(is_shown);
        if let Some(round) = self.current_round() {
            round.shown.extend(shown);
            (round.span[1], round.bounds[1]) = (number, lower);
        }
        if ends_round {
            self.current =
                Current { number: self.current.number + 1, first_step: number + 1, lower };
        }
    }
}

/// Whether the last step derived a hard empty clause.
fn has_refuted(checker: &Checker) -> bool {
    let refutation = Some(Clause { weight: Weight::Hard, lits: &[] });
    checker.effect().conclusions.iter().any(|&(number, _)| checker.clause(number) == refutation)
}
