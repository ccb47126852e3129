//! Certificates of random steps. They reach the corners of each rule, which no search writes.

use std::fmt::Display;

use fastrand::Rng;
use maxcert_checker::{Checker, Replay};
use maxcert_common::{
    Formula, Lit, Weight,
    certificate::{ClauseNumber, Line, LinearStep},
};
use maxcert_testing::{assignments, random_operations};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Classic,
    Extended,
    Enumeration,
    Linear,
}

/// The lines that the Rust checker has accepted so far.
pub struct Walk<'f> {
    formula: &'f Formula,
    format: Format,
    pub text: String,
    last_number: ClauseNumber,
    last_variable: u32,
    clauses: Vec<(ClauseNumber, Weight, Vec<Lit>)>,
    /// Of the hard clauses and the inequalities.
    hard_numbers: Vec<ClauseNumber>,
    lower_bound: u128,
}

fn words<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(" ")
}

impl<'f> Walk<'f> {
    pub fn new(formula: &'f Formula, format: Format) -> Self {
        let mut walk = Self {
            formula,
            format,
            text: String::new(),
            last_number: 0,
            last_variable: formula.variables(),
            clauses: Vec::new(),
            hard_numbers: Vec::new(),
            lower_bound: 0,
        };
        assert!(walk.take(match format {
            Format::Classic => "c classic",
            Format::Extended | Format::Enumeration => "p maxcert extended 1",
            Format::Linear => "p maxcert linear 1",
        }));
        walk
    }

    /// Appends the line if the Rust checker accepts it.
    pub fn take(&mut self, line: &str) -> bool {
        let longer = format!("{}{line}\n", self.text);
        let mut replay = Replay::new(self.formula, longer.as_bytes()).unwrap();
        if replay.finish().is_err() {
            return false;
        }
        self.observe(replay.checker());
        self.text.clone_from(&longer);
        true
    }

    fn observe(&mut self, checker: &Checker) {
        let clauses = checker.clauses().into_iter();
        self.clauses =
            clauses.map(|(number, clause)| (number, clause.weight, clause.lits.to_vec())).collect();
        let is_hard = |&number: &ClauseNumber| match checker.clause(number) {
            Some(clause) => clause.weight == Weight::Hard,
            None => checker.inequality(number).is_some(),
        };
        self.hard_numbers = (1..self.last_number + 50).filter(is_hard).collect();
        let numbers = self.clauses.iter().map(|clause| clause.0).chain(self.hard_numbers.clone());
        self.last_number = numbers.fold(self.last_number, u64::max);
        let variables = self.clauses.iter().flat_map(|clause| &clause.2).map(|lit| lit.var());
        self.last_variable = variables.fold(self.last_variable, u32::max);
        self.lower_bound = checker.lower_bound();
    }

    fn lit(&self, rng: &mut Rng) -> Lit {
        let is_new = rng.u8(..20) == 0;
        Lit::new(rng.u32(1..=self.last_variable.max(1)) + u32::from(is_new), rng.bool())
    }

    fn lits(&self, rng: &mut Rng) -> Vec<Lit> {
        (0..rng.u8(..4)).map(|_| self.lit(rng)).collect()
    }

    /// A clause of the current formula, in some order and perhaps with a literal twice.
    fn premise(&self, rng: &mut Rng) -> (ClauseNumber, Weight, Vec<Lit>) {
        let (number, weight, mut lits) =
            rng.choice(&self.clauses).cloned().unwrap_or((1, Weight::Hard, Vec::new()));
        lits.extend(lits.first().copied().filter(|_| rng.u8(..8) == 0));
        rng.shuffle(&mut lits);
        (number, weight, lits)
    }

    /// Mostly that of a clause, and else any number.
    fn number(&self, rng: &mut Rng) -> ClauseNumber {
        match (rng.u8(..8), rng.choice(&self.hard_numbers)) {
            (0, _) => rng.u64(..=self.last_number + 1),
            (1..4, Some(&number)) => number,
            _ => self.premise(rng).0,
        }
    }

    fn solution(&self, rng: &mut Rng) -> String {
        let mut solutions: Vec<_> = assignments(self.formula.variables()).collect();
        rng.shuffle(&mut solutions);
        if rng.u8(..4) != 0 {
            solutions.sort_by_key(|solution| self.formula.cost(solution).unwrap_or(u128::MAX));
        }
        solutions[0].to_string()
    }

    /// A step that has a fair chance to be valid.
    pub fn propose(&self, rng: &mut Rng) -> String {
        if self.format == Format::Classic {
            self.classic_step(rng)
        } else {
            self.numbered_step(rng)
        }
    }

    fn classic_step(&self, rng: &mut Rng) -> String {
        let [p, q] = [(); 2]
            .map(|()| self.premise(rng))
            .map(|(_, weight, lits)| format!("{weight} {}", words(lits)));
        let x = self.lit(rng);
        match rng.u8(..12) {
            0 => format!("t split {x} < {p} >"),
            1 => format!("t split <{p}|{x}>"),
            2 => format!("t unfold {} < {p} >", rng.u8(..4)),
            3 => format!("t fold < {p} | {p} >"),
            4 => format!("t fold < {p} | {q} >"),
            5 => format!("t msres < {p} | {x} | {q} >"),
            _ => format!("t msres < {p} | {q} >"),
        }
    }

    fn numbered_step(&self, rng: &mut Rng) -> String {
        let n = self.last_number + [1, 1, 1, 1, 1, 1, 0, 2, 5][rng.usize(..9)];
        let ((p, weight, _), q, x) = (self.premise(rng), self.number(rng), self.lit(rng));
        let w = [weight, weight, Weight::Hard, Weight::Soft(1), Weight::Soft(rng.u128(..4))]
            [rng.usize(..5)];
        let y = Lit::new(self.last_variable.max(1) + rng.u32(..3), rng.bool());
        let some: Vec<_> = (0..rng.u8(..4)).map(|_| self.number(rng)).collect();
        let (premises, lits) = (words(&some), self.lits(rng));
        match (rng.u8(..20), self.format) {
            (0, _) => format!("t define {n} {y} < {} >", words(lits)),
            (1, _) => format!("t split {n} {w} {x} < {p} >"),
            (2, _) => format!("t unfold {n} {w} < {p} >"),
            (3, _) => format!("t fold {n} < {p} {q} >"),
            (4, _) => format!("t delete < {} >", words(some.iter().take(2))),
            (5..9, _) => format!("t msres {n} {w} < {p} {q} >"),
            (9, Format::Enumeration) => {
                format!("t project < {} >", words(lits.iter().map(|lit| lit.var())))
            }
            (10..13, Format::Enumeration) => format!("t list {n} {}", self.solution(rng)),
            (9, Format::Linear) => {
                format!("t budget {n} {} < {premises} >", self.lower_bound + rng.u128(..6))
            }
            (10, Format::Linear) => {
                let terms = words(lits.iter().map(|lit| format!("{} {lit}", rng.u8(..4))));
                format!("t threshold {n} {y} {} < {terms} >", rng.u8(..6))
            }
            (11..13, Format::Linear) => {
                let operations = random_operations(rng, &self.hard_numbers, self.last_variable + 1);
                Line::Linear(LinearStep::Linear { first: n, operations: &operations }).to_string()
            }
            // The newest number comes first, so that a new inequality is put to the test.
            (13..16, _) => {
                format!("t chain {n} {w} {} < {} {premises} >", words(lits), self.last_number)
            }
            _ => format!("t chain {n} {w} {} < {premises} >", words(lits)),
        }
    }

    /// Steps that are valid only if each current clause is there with its literals and all its weight.
    pub fn inventory(&self) -> String {
        let steps =
            self.clauses.iter().zip(self.last_number + 10..).map(|((number, weight, lits), n)| {
                match self.format {
                    Format::Classic => {
                        format!("t split {} < {weight} {} >\n", self.last_variable + 1, words(lits))
                    }
                    _ if *weight == Weight::Soft(0) => format!("t delete < {number} >\n"),
                    _ => format!("t chain {n} {weight} {} < {number} >\n", words(lits)),
                }
            });
        steps.collect()
    }

    /// `o` and `v` lines, true or not.
    pub fn ending(&self, rng: &mut Rng) -> String {
        let (solution, bound) = (self.solution(rng), self.lower_bound);
        match rng.u8(..6) {
            0 => "o h\n".into(),
            1 => format!("o {}\n", bound.saturating_sub(rng.u128(..3))),
            2 => format!("v {solution}\n"),
            _ => format!("o {bound}\nv {solution}\n"),
        }
    }
}
