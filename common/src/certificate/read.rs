//! Parses a certificate line by line.

use std::io::Read;

use super::{ClassicStep, ClauseNumber, ExtendedStep, Line, LinearStep, Operation};
use crate::{Clause, Cost, Form, Lines, Lit, ReadError, Solution, Weight, Words};

const NUMBER: &str = "a clause number";
const VERSIONS: &str =
    "the version lines known here are `p maxcert extended 1` and `p maxcert linear 1`";

/// Streams the lines of a certificate, plain or compressed.
pub struct Reader<'a> {
    lines: Lines<'a>,
    parser: Parser,
}

impl<'a> Reader<'a> {
    /// Starts to read `input`.
    pub fn new(input: impl Read + 'a) -> Result<Self, ReadError> {
        Ok(Self { lines: Lines::new(input)?, parser: Parser::default() })
    }

    /// The next line that is not blank or a comment, with its number in the file.
    pub fn next_line(&mut self) -> Result<Option<(u64, Line<'_>)>, ReadError> {
        while let Some((line, text)) = self.lines.next_line()? {
            let words = Words::new(text);
            if !matches!(words.peek(), None | Some(b'c')) {
                return match self.parser.line(words) {
                    Ok(parsed) => Ok(Some((line, parsed))),
                    Err(cause) => {
                        Err(ReadError::Malformed { line, cause: Form::in_certificate(text, cause) })
                    }
                };
            }
        }
        Ok(None)
    }
}

/// Owns what a parsed line borrows.
#[derive(Default)]
struct Parser {
    /// Whether there was a version line, after which steps number their premises.
    has_version: bool,
    lits: [Vec<Lit>; 2],
    numbers: Vec<ClauseNumber>,
    vars: Vec<u32>,
    terms: Vec<(Cost, Lit)>,
    operations: Vec<Operation>,
    solution: Solution,
}

impl Parser {
    fn line(&mut self, mut words: Words) -> Result<Line<'_>, String> {
        let words = &mut words;
        let line = if words.accept("t") {
            if self.has_version {
                self.numbered_step(words)?
            } else {
                Line::Classic(self.classic_step(words)?)
            }
        } else if words.accept("o") {
            Line::Claim(weight(words)?)
        } else if words.accept("v") {
            Line::Solution(solution(words, &mut self.solution)?)
        } else if words.accept("p") {
            self.has_version = true;
            match [words.word(), words.word(), words.word()] {
                [b"maxcert", b"extended", b"1"] => Line::Version,
                [b"maxcert", b"linear", b"1"] => Line::LinearVersion,
                _ => return Err(VERSIONS.into()),
            }
        } else {
            return Err(words.unexpected("a line that starts with `t`, `o`, `v` or `c`"));
        };
        words.expect_end()?;
        Ok(line)
    }

    fn classic_step(&mut self, words: &mut Words) -> Result<ClassicStep<'_>, String> {
        let [one, other] = &mut self.lits;
        let step = if words.accept("msres") {
            let one = premise("<", words, one)?;
            let has_pivot = bars_ahead(words.clone()) == 2;
            let pivot =
                has_pivot.then(|| words.expect("|").and_then(|()| words.lit())).transpose()?;
            ClassicStep::MsRes([one, premise("|", words, other)?], pivot)
        } else if words.accept("split") {
            if words.peek() == Some(b'<') {
                let clause = premise("<", words, one)?;
                words.expect("|")?;
                ClassicStep::Split(words.lit()?, clause)
            } else {
                ClassicStep::Split(words.lit()?, premise("<", words, one)?)
            }
        } else if words.accept("fold") {
            ClassicStep::Fold([premise("<", words, one)?, premise("|", words, other)?])
        } else if words.accept("unfold") {
            ClassicStep::Unfold(words.number("a weight")?, premise("<", words, one)?)
        } else {
            return Err(words.unexpected(
                "`msres`, `split`, `fold` or `unfold` (other rules need the version line)",
            ));
        };
        words.expect(">")?;
        Ok(step)
    }

    fn numbered_step(&mut self, words: &mut Words) -> Result<Line<'_>, String> {
        Ok(Line::Linear(if words.accept("linear") {
            let first = words.number(NUMBER)?;
            LinearStep::Linear {
                first,
                operations: bracketed(words, &mut self.operations, operation)?,
            }
        } else if words.accept("budget") {
            let (first, cutoff) = (words.number(NUMBER)?, words.number("a cost")?);
            let units = bracketed(words, &mut self.numbers, |words| words.number(NUMBER))?;
            LinearStep::Budget { first, cutoff, units }
        } else if words.accept("threshold") {
            let (first, name, degree) =
                (words.number(NUMBER)?, words.lit()?, words.number("a degree")?);
            let term = |words: &mut Words| Ok((words.number("a coefficient")?, words.lit()?));
            let terms = bracketed(words, &mut self.terms, term)?;
            LinearStep::Threshold { first, name, degree, terms }
        } else {
            return self.extended_step(words).map(Line::Extended);
        }))
    }

    fn extended_step(&mut self, words: &mut Words) -> Result<ExtendedStep<'_>, String> {
        let (lits, numbers) = (&mut self.lits[0], &mut self.numbers);
        Ok(if words.accept("chain") {
            let (first, weight) = (words.number(NUMBER)?, weight(words)?);
            until_mark(words, lits, Words::lit)?;
            let premises = bracketed(words, numbers, |words| words.number(NUMBER))?;
            ExtendedStep::Chain { first, weight, lits, premises }
        } else if words.accept("define") {
            let (first, name) = (words.number(NUMBER)?, words.lit()?);
            ExtendedStep::Define { first, name, lits: bracketed(words, lits, Words::lit)? }
        } else if words.accept("delete") {
            ExtendedStep::Delete {
                clauses: bracketed(words, numbers, |words| words.number(NUMBER))?,
            }
        } else if words.accept("split") {
            let (first, weight, lit) = (words.number(NUMBER)?, weight(words)?, words.lit()?);
            let [premise] = exactly(words, numbers)?;
            ExtendedStep::Split { first, weight, lit, premise }
        } else if words.accept("msres") {
            let (first, weight) = (words.number(NUMBER)?, weight(words)?);
            ExtendedStep::MsRes { first, weight, premises: exactly(words, numbers)? }
        } else if words.accept("fold") {
            ExtendedStep::Fold { first: words.number(NUMBER)?, premises: exactly(words, numbers)? }
        } else if words.accept("unfold") {
            let (first, weight) = (words.number(NUMBER)?, weight(words)?);
            let [premise] = exactly(words, numbers)?;
            ExtendedStep::Unfold { first, weight, premise }
        } else if words.accept("project") {
            let vars = bracketed(words, &mut self.vars, |words| words.number("a variable"))?;
            ExtendedStep::Project { vars }
        } else if words.accept("list") {
            ExtendedStep::List {
                first: words.number(NUMBER)?,
                solution: solution(words, &mut self.solution)?,
            }
        } else {
            return Err(words.unexpected("the name of a rule"));
        })
    }
}

#[inline(always)]
fn operation(words: &mut Words) -> Result<Operation, String> {
    if words.peek().is_some_and(|byte| byte.is_ascii_digit()) {
        return words.number(NUMBER).map(Operation::Premise);
    }
    let before = words.clone();
    Ok(match words.word() {
        b"+" => Operation::Add,
        b"s" => Operation::Saturate,
        b"*" => Operation::Multiply(words.number("a factor")?),
        b"/" => Operation::Divide(words.number("a divisor")?),
        b"l" => Operation::Axiom(words.lit()?),
        _ => return Err(before.unexpected("a clause number, `l`, `+`, `*`, `/` or `s`")),
    })
}

fn weight(words: &mut Words) -> Result<Weight, String> {
    if words.accept("h") { Ok(Weight::Hard) } else { words.number("a weight").map(Weight::Soft) }
}

fn solution<'a>(words: &mut Words, slot: &'a mut Solution) -> Result<&'a Solution, String> {
    const FORM: &str = "a solution is one word of the digits 0 and 1";
    *slot = Solution::parse(words.word()).ok_or(FORM)?;
    words.expect_end().map_err(|_| FORM)?;
    Ok(slot)
}

fn bars_ahead(mut words: Words) -> usize {
    std::iter::from_fn(|| words.peek().map(|_| words.word())).filter(|word| word == b"|").count()
}

fn premise<'a>(
    mark: &str,
    words: &mut Words,
    lits: &'a mut Vec<Lit>,
) -> Result<Clause<'a>, String> {
    words.expect(mark)?;
    let weight = weight(words)?;
    until_mark(words, lits, Words::lit)?;
    Ok(Clause { weight, lits })
}

#[inline]
fn until_mark<'w, T>(
    words: &mut Words<'w>,
    items: &mut Vec<T>,
    item: impl Fn(&mut Words<'w>) -> Result<T, String>,
) -> Result<(), String> {
    items.clear();
    while !matches!(words.peek(), None | Some(b'<' | b'|' | b'>')) {
        items.push(item(words)?);
    }
    Ok(())
}

fn bracketed<'a, 'w, T>(
    words: &mut Words<'w>,
    items: &'a mut Vec<T>,
    item: impl Fn(&mut Words<'w>) -> Result<T, String>,
) -> Result<&'a [T], String> {
    words.expect("<")?;
    until_mark(words, items, item)?;
    words.expect(">")?;
    Ok(items)
}

fn exactly<const N: usize>(
    words: &mut Words,
    numbers: &mut Vec<ClauseNumber>,
) -> Result<[ClauseNumber; N], String> {
    let found = bracketed(words, numbers, |words| words.number(NUMBER))?;
    found.try_into().map_err(|_| format!("the rule takes {N} clause numbers, not {}", found.len()))
}
