//! The way from a solution of the output back to one of the input, and its file format.

use std::io::{self, Read, Write};

use maxcert_common::{Cost, Formula, Lines, ReadError, Solution, Weight, Words};

use crate::Answer;

const VERSION: u32 = 1;

/// Clauses to go through in order. Where one is false, its first literal is made true.
#[derive(Clone, Debug)]
pub struct Map {
    input: u64,
    output: u64,
    repairs: Formula,
}

/// A solution of the input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reconstructed {
    /// Covers all variables of the input.
    pub solution: Solution,
    /// Its cost on the input.
    pub cost: Cost,
    /// The cost of the given solution on the output: never less, and the same if that is optimal.
    pub simplified_cost: Cost,
}

/// Why there is nothing to reconstruct.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// The map and the formulas do not belong together.
    #[error("{0}")]
    WrongMap(&'static str),
    /// The answer is no solution of the simplified formula.
    #[error("{0}")]
    NoSolution(String),
}

impl Map {
    pub(crate) fn new(input: &Formula, output: &Formula, repairs: Formula) -> Self {
        Self { input: fingerprint(input), output: fingerprint(output), repairs }
    }

    /// Checks `answer` against `output`, takes it back to `input`, and checks it again there.
    pub fn reconstruct(
        &self,
        input: &Formula,
        output: &Formula,
        answer: &Answer,
    ) -> Result<Reconstructed, Refusal> {
        if fingerprint(input) != self.input {
            return Err(Refusal::WrongMap("the map was made from another input formula"));
        }
        if fingerprint(output) != self.output {
            return Err(Refusal::WrongMap("the map belongs to another simplified formula"));
        }
        let refused = |bad: ReadError| {
            Refusal::NoSolution(bad.to_string().replace("the formula", "the simplified formula"))
        };
        let (simplified_cost, given) = answer.solution(output).map_err(refused)?;
        answer.check_cost(simplified_cost).map_err(refused)?;
        let largest = input.variables().max(output.largest_var()).max(self.repairs.largest_var());
        let mut values = vec![false; largest as usize + 1];
        for lit in output.clauses().flat_map(|clause| clause.lits) {
            values[lit.var() as usize] = given.holds(*lit) == lit.is_positive();
        }
        for repair in self.repairs.clauses() {
            if repair.lits.iter().all(|lit| values[lit.var() as usize] != lit.is_positive()) {
                values[repair.lits[0].var() as usize] = repair.lits[0].is_positive();
            }
        }
        let solution = values[1..=input.variables() as usize].iter().copied().collect();
        match input.cost(&solution) {
            Ok(cost) if cost <= simplified_cost => {
                Ok(Reconstructed { solution, cost, simplified_cost })
            }
            _ => Err(Refusal::WrongMap("the map is damaged: it leads to no solution of that cost")),
        }
    }

    /// Writes the map as text.
    pub fn write(&self, mut output: impl Write) -> io::Result<()> {
        writeln!(output, "maxcert map {VERSION}\ninput {}\noutput {}", self.input, self.output)?;
        let mut line = Vec::new();
        for repair in self.repairs.clauses() {
            line.clear();
            for lit in repair.lits {
                line.extend(itoa::Buffer::new().format(lit.to_dimacs()).bytes());
                line.push(b' ');
            }
            line.extend(b"0\n");
            output.write_all(&line)?;
        }
        writeln!(output, "end")
    }

    /// Reads what [`Map::write`] wrote.
    pub fn read(input: impl Read) -> Result<Self, ReadError> {
        let mut lines = Lines::new(input)?;
        let mut map = Self { input: 0, output: 0, repairs: Formula::default() };
        let mut last = 1;
        while let Some((line, text)) = lines.next_line()? {
            let mut words = Words::new(text);
            if line > 3 && words.accept("end") {
                return Ok(map);
            }
            let read = map.read_line(line, &mut words).and_then(|()| words.expect_end());
            read.map_err(|cause| ReadError::Malformed { line, cause })?;
            last = line;
        }
        Err(ReadError::Malformed {
            line: last,
            cause: "the map is cut off: it has no `end`".into(),
        })
    }

    fn read_line(&mut self, line: u64, words: &mut Words) -> Result<(), String> {
        let mut keyed = |key| words.expect(key).and_then(|()| words.number("a fingerprint"));
        match line {
            1 => {
                if !(words.accept("maxcert") && words.accept("map")) {
                    return Err("this is no map: one starts with `maxcert map`".into());
                }
                let version: u32 = words.number("a version")?;
                if version != VERSION {
                    return Err(format!("the map has version {version}; only {VERSION} is known"));
                }
            }
            2 => self.input = keyed("input")?,
            3 => self.output = keyed("output")?,
            _ => {
                let mut lits = vec![words.lit()?];
                while let Some(lit) = words.lit_or_zero()? {
                    lits.push(lit);
                }
                self.repairs.push(Weight::Hard, &lits);
            }
        }
        Ok(())
    }
}

/// Tells formulas apart whatever their file format. It is part of the map's format.
fn fingerprint(formula: &Formula) -> u64 {
    let mix = |hash: u64, word: u64| (hash ^ word).wrapping_mul(0x100_0000_01b3).rotate_left(23);
    formula.clauses().fold(0xcbf2_9ce4_8422_2325, |hash, clause| {
        let hash = mix(hash, clause.weight.soft().map_or(u64::MAX, |weight| weight as u64));
        mix(clause.lits.iter().fold(hash, |hash, lit| mix(hash, lit.index() as u64)), 0)
    })
}
