//! Spells out certificate lines.

use std::{
    fmt,
    io::{self, Write},
};

use super::{ClassicStep, ExtendedStep, Line, LinearStep, Operation};
use crate::{Clause, Cost, Lit, Weight};

/// Writes a certificate line by line, and counts its bytes. Give it a buffered output.
pub struct Writer<W> {
    output: W,
    text: Text,
    bytes: u64,
}

impl<W: Write> Writer<W> {
    /// Starts to write to `output`.
    pub fn new(output: W) -> Self {
        Self { output, text: Text::default(), bytes: 0 }
    }

    /// Writes one line.
    pub fn line(&mut self, line: &Line) -> io::Result<()> {
        self.text.0.clear();
        self.text.line(line);
        self.text.0.push(b'\n');
        self.bytes += self.text.0.len() as u64;
        self.output.write_all(&self.text.0)
    }

    /// The bytes written so far, before any compression.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// The output.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.output
    }
}

impl fmt::Display for Line<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut text = Text::default();
        text.line(self);
        f.write_str(&String::from_utf8_lossy(&text.0))
    }
}

#[derive(Default)]
struct Text(Vec<u8>);

impl Text {
    #[inline]
    fn word(&mut self, word: &str) -> &mut Self {
        if !self.0.is_empty() && !word.is_empty() {
            self.0.push(b' ');
        }
        self.0.extend_from_slice(word.as_bytes());
        self
    }

    #[inline]
    fn number(&mut self, number: impl itoa::Integer) -> &mut Self {
        self.word(itoa::Buffer::new().format(number))
    }

    /// Most costs are small, and those are spelled much faster as such.
    fn cost(&mut self, cost: Cost) -> &mut Self {
        match u64::try_from(cost) {
            Ok(small) => self.number(small),
            Err(_) => self.number(cost),
        }
    }

    fn weight(&mut self, weight: Weight) -> &mut Self {
        match weight {
            Weight::Soft(cost) => self.cost(cost),
            Weight::Hard => self.word("h"),
        }
    }

    fn lits(&mut self, lits: &[Lit]) -> &mut Self {
        lits.iter().fold(self, |text, lit| text.number(lit.to_dimacs()))
    }

    fn numbers(&mut self, numbers: &[impl itoa::Integer]) -> &mut Self {
        numbers.iter().fold(self.word("<"), |text, &number| text.number(number)).word(">")
    }

    fn premises(&mut self, premises: &[Clause]) -> &mut Self {
        for (mark, clause) in ["<", "|"].into_iter().zip(premises) {
            self.word(mark).weight(clause.weight).lits(clause.lits);
        }
        self.word(">")
    }

    fn line(&mut self, line: &Line) -> &mut Self {
        match *line {
            Line::Version => self.word("p maxcert extended 1"),
            Line::Classic(step) => self.classic(step),
            Line::Extended(step) => self.extended(step),
            Line::LinearVersion => self.word("p maxcert linear 1"),
            Line::Linear(step) => self.linear(step),
            Line::Claim(claim) => self.word("o").weight(claim),
            Line::Solution(solution) => self.word("v").word(&solution.to_string()),
        }
    }

    fn classic(&mut self, step: ClassicStep) -> &mut Self {
        match step {
            ClassicStep::MsRes(premises, _) => self.word("t msres").premises(&premises),
            ClassicStep::Split(lit, premise) => {
                self.word("t split").lits(&[lit]).premises(&[premise])
            }
            ClassicStep::Fold(premises) => self.word("t fold").premises(&premises),
            ClassicStep::Unfold(part, premise) => {
                self.word("t unfold").number(part).premises(&[premise])
            }
        }
    }

    fn linear(&mut self, step: LinearStep) -> &mut Self {
        match step {
            LinearStep::Budget { first, cutoff, units } => {
                self.word("t budget").number(first).cost(cutoff).numbers(units)
            }
            LinearStep::Threshold { first, name, degree, terms } => {
                let head =
                    self.word("t threshold").number(first).lits(&[name]).cost(degree).word("<");
                terms
                    .iter()
                    .fold(head, |text, &(factor, lit)| text.cost(factor).lits(&[lit]))
                    .word(">")
            }
            LinearStep::Linear { first, operations } => {
                let head = self.word("t linear").number(first).word("<");
                operations.iter().fold(head, Self::operation).word(">")
            }
        }
    }

    #[inline]
    fn operation(&mut self, operation: &Operation) -> &mut Self {
        match *operation {
            Operation::Premise(number) => self.number(number),
            Operation::Axiom(lit) => self.word("l").lits(&[lit]),
            Operation::Add => self.word("+"),
            Operation::Multiply(factor) => self.word("*").cost(factor),
            Operation::Divide(divisor) => self.word("/").cost(divisor),
            Operation::Saturate => self.word("s"),
        }
    }

    fn extended(&mut self, step: ExtendedStep) -> &mut Self {
        match step {
            ExtendedStep::MsRes { first, weight, premises } => {
                self.word("t msres").number(first).weight(weight).numbers(&premises)
            }
            ExtendedStep::Split { first, weight, lit, premise } => {
                self.word("t split").number(first).weight(weight).lits(&[lit]).numbers(&[premise])
            }
            ExtendedStep::Fold { first, premises } => {
                self.word("t fold").number(first).numbers(&premises)
            }
            ExtendedStep::Unfold { first, weight, premise } => {
                self.word("t unfold").number(first).weight(weight).numbers(&[premise])
            }
            ExtendedStep::Define { first, name, lits } => {
                self.word("t define").number(first).lits(&[name]).word("<").lits(lits).word(">")
            }
            ExtendedStep::Chain { first, weight, lits, premises } => {
                self.word("t chain").number(first).weight(weight).lits(lits).numbers(premises)
            }
            ExtendedStep::Delete { clauses } => self.word("t delete").numbers(clauses),
            ExtendedStep::Project { vars } => self.word("t project").numbers(vars),
            ExtendedStep::List { first, solution } => {
                self.word("t list").number(first).word(&solution.to_string())
            }
        }
    }
}
