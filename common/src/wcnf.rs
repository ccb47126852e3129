//! Reads and writes WCNF: the 2022 format, the older `p wcnf` formats and `p cnf`.

use std::io::{self, Read, Write};

use crate::{Form, Formula, Lines, Lit, ReadError, Weight, Words};

/// The most clauses and literals together.
const MAX_SIZE: u64 = 1 << 31;

/// Reads a formula, and returns it with warnings about what was odd but clear.
pub fn read(input: impl Read) -> Result<(Formula, Vec<String>), ReadError> {
    read_with_comments(input, &mut |_, _| {})
}

/// [`read`] that also shows each comment line to `comment`, with its number.
pub fn read_with_comments(
    input: impl Read,
    comment: &mut dyn FnMut(u64, &[u8]),
) -> Result<(Formula, Vec<String>), ReadError> {
    let mut lines = Lines::of_formula(input)?;
    let mut parser = Parser::default();
    while let Some((line, text)) = lines.next_line()? {
        let words = Words::new(text);
        if words.peek() == Some(b'c') {
            comment(line, text);
        } else if let Err(cause) = parser.line(line, words) {
            let cause = Form::in_formula(text, parser.has_weights(), cause);
            return Err(ReadError::Malformed { line, cause });
        }
    }
    parser.finish(lines.hidden_break())
}

/// Writes the 2022 format, one line for each clause.
pub fn write(formula: &Formula, mut output: impl Write) -> io::Result<()> {
    let mut line = Vec::new();
    for clause in formula.clauses() {
        line.clear();
        write!(line, "{}", clause.weight)?;
        for lit in clause.lits {
            line.push(b' ');
            line.extend(itoa::Buffer::new().format(lit.to_dimacs()).bytes());
        }
        line.extend(b" 0\n");
        output.write_all(&line)?;
    }
    Ok(())
}

struct Header {
    line: u64,
    weighted: bool,
    variables: u32,
    clauses: u64,
}

#[derive(Default)]
struct Parser {
    formula: Formula,
    header: Option<Header>,
    /// The weight and first line of the clause whose `0` has not come yet.
    open: Option<(Weight, u64)>,
    lits: Vec<Lit>,
    size: u64,
    /// The first line that goes on after a `0`.
    crowded_line: Option<u64>,
    /// The line of the first clause that does not end on it.
    first_long_clause: Option<u64>,
    first_leading_zero: Option<u64>,
    /// A float this large loses the 1 that a program adds to the sum of the soft weights.
    inexact_top: Option<u64>,
    after_percent: bool,
}

const TEXT_AFTER_ZERO: &str =
    "the line goes on after the 0 that closes the clause (variables count from 1, not from 0)";

impl Parser {
    fn line(&mut self, line: u64, mut words: Words) -> Result<(), String> {
        match words.peek() {
            None => Ok(()),
            Some(_) if self.after_percent => {
                words.accept("0");
                words.expect_end().map_err(|_| "text after the closing `%`".into())
            }
            Some(b'%') => {
                self.after_percent = true;
                words.expect("%").and_then(|()| words.expect_end())
            }
            Some(b'p') => self.header(line, words),
            Some(_) => self.clauses(line, words),
        }
    }

    fn header(&mut self, line: u64, mut words: Words) -> Result<(), String> {
        if self.header.is_some() || self.open.is_some() || !self.formula.is_empty() {
            return Err("a `p` line may stand only once, before the clauses".into());
        }
        words.expect("p")?;
        let weighted = words.accept("wcnf");
        if !weighted && !words.accept("cnf") {
            return Err(words.unexpected("`wcnf` or `cnf`"));
        }
        let variables = words.number("the number of variables")?;
        if variables > Lit::MAX_VAR {
            return Err(format!("{variables} variables are more than {}", Lit::MAX_VAR));
        }
        let clauses = words.number("the number of clauses")?;
        if weighted && words.peek().is_some() {
            let is_float =
                !words.clone().word().iter().all(|byte| byte.is_ascii_digit() || *byte == b'+');
            let top = words.whole_number("the top weight")?;
            self.formula.top = Some(top);
            self.inexact_top = (is_float && top >= 1 << f64::MANTISSA_DIGITS).then_some(line);
        }
        self.formula.declare_variables(variables);
        self.header = Some(Header { line, weighted, variables, clauses });
        words.expect_end()
    }

    fn clauses(&mut self, line: u64, mut words: Words) -> Result<(), String> {
        let mut is_crowded = false;
        while words.peek().is_some() {
            self.size += 1;
            if self.size > MAX_SIZE {
                return Err(format!("the formula has more than {MAX_SIZE} clauses and literals"));
            }
            let Some((weight, first_line)) = self.open else {
                self.open = Some((self.weight(&mut words)?, line));
                continue;
            };
            let starts_with_zero = words.peek() == Some(b'0');
            if let Some(lit) = words.lit_or_zero()? {
                if starts_with_zero {
                    self.first_leading_zero.get_or_insert(line);
                }
                self.lits.push(lit);
                continue;
            }
            self.formula.push_from_line(weight, &self.lits, first_line);
            self.lits.clear();
            self.open = None;
            match words.peek() {
                None | Some(b'c') => break,
                Some(_) if self.header.is_none() => return Err(TEXT_AFTER_ZERO.into()),
                Some(_) => {
                    self.crowded_line.get_or_insert(line);
                    is_crowded = true;
                }
            }
        }
        if let Some((_, first_line)) = self.open {
            // A stray 0 would otherwise pass for a weight, and swallow the next line.
            if is_crowded {
                return Err(TEXT_AFTER_ZERO.into());
            }
            self.first_long_clause.get_or_insert(first_line);
        }
        Ok(())
    }

    fn has_weights(&self) -> bool {
        self.header.as_ref().is_none_or(|header| header.weighted)
    }

    fn weight(&self, words: &mut Words) -> Result<Weight, String> {
        if !self.has_weights() {
            return Ok(Weight::Soft(1));
        }
        if words.accept("h") {
            return Ok(Weight::Hard);
        }
        match words.whole_number("a weight (`h` or a whole number from 0 on)")? {
            cost if self.formula.top.is_some_and(|top| cost >= top) => Ok(Weight::Hard),
            cost if cost <= Formula::MAX_WEIGHT => Ok(Weight::Soft(cost)),
            cost => Err(format!("the weight {cost} is not below 2^63")),
        }
    }

    fn finish(self, hidden_break: Option<u64>) -> Result<(Formula, Vec<String>), ReadError> {
        let malformed = |line, cause: &str| Err(ReadError::Malformed { line, cause: cause.into() });
        if let Some((_, line)) = self.open {
            return malformed(line, "the last clause has no closing 0");
        }
        let oddities = [
            (self.first_long_clause, "the clause goes on over several lines; is its 0 missing?"),
            (self.crowded_line, "the line has several clauses"),
            (
                self.first_leading_zero,
                "a literal starts with 0; is a line break missing after that 0?",
            ),
            (
                self.inexact_top,
                "top is a float of 2^53 or more, so a soft weight may have reached it",
            ),
            (hidden_break, "the line ends with CR alone, while others end with LF"),
            (self.formula.is_empty().then_some(1), "the formula has no clause"),
        ];
        let warning = |(line, oddity): (Option<u64>, _)| Some(format!("line {}: {oddity}", line?));
        let mut warnings: Vec<_> = oddities.into_iter().filter_map(warning).collect();
        if let Some(Header { line, variables, clauses, .. }) = self.header {
            let (found, largest) = (self.formula.len(), self.formula.largest_var());
            if clauses != found as u64 {
                // Only the header's count tells two clauses on a line from a variable 0.
                if let Some(line) = self.crowded_line {
                    return malformed(line, TEXT_AFTER_ZERO);
                }
                warnings.push(format!(
                    "line {line}: the header counts {clauses} clauses, but there are {found}"
                ));
            }
            if variables < largest {
                warnings.push(format!(
                    "line {line}: the header counts {variables} variables, but {largest} is used"
                ));
            }
        }
        Ok((self.formula, warnings))
    }
}
