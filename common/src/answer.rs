//! Reads what a MaxSAT solver printed, and checks it against the formula.

use std::io::Read;

use crate::{Cost, Formula, Lines, ReadError, Solution, Words};

/// A solver's last `s` line, `o` line and solution. Nothing in it is trusted.
#[derive(Clone, Debug, Default)]
pub struct Answer {
    /// Each part has the number of its line.
    status: (u64, String),
    cost: Option<(u64, Cost)>,
    /// The `v` lines of the last solution, without the `v`.
    values: Vec<(u64, Vec<u8>)>,
    last_line: u64,
}

impl Answer {
    /// Reads a solver's output. A solution is digits (`v 0101` or `v 0 1 0 1`) or literals
    /// (`v 1 -2 3`), on any number of lines. An `o` or `s` line ends it, and all other lines are skipped.
    pub fn read(input: impl Read) -> Result<Self, ReadError> {
        Self::read_lines(input, true)
    }

    /// The same in little memory: it notes that there is a solution, but not its values.
    #[doc(hidden)]
    pub fn read_claims(input: impl Read) -> Result<Self, ReadError> {
        Self::read_lines(input, false)
    }

    fn read_lines(input: impl Read, keeps_values: bool) -> Result<Self, ReadError> {
        let mut lines = Lines::new(input)?;
        let (mut answer, mut has_ended) = (Self { last_line: 1, ..Self::default() }, false);
        while let Some((line, text)) = lines.next_line()? {
            let mut words = Words::new(text);
            match words.word() {
                b"s" => {
                    (answer.status, has_ended) =
                        ((line, words.word().escape_ascii().to_string()), true);
                }
                b"o" => {
                    let cost = words.whole_number("a cost");
                    let cost = cost.map_err(|cause| bad(line, cause))?;
                    (answer.cost, has_ended) = (Some((line, cost)), true);
                }
                b"v" if !keeps_values => answer.values = vec![(line, Vec::new())],
                b"v" => {
                    if std::mem::take(&mut has_ended) {
                        answer.values.clear();
                    }
                    answer.values.push((line, words.rest().to_vec()));
                }
                _ => {}
            }
            answer.last_line = line;
        }
        Ok(answer)
    }

    /// Whether the solver says that its solution is optimal.
    pub fn claims_optimum(&self) -> bool {
        self.status.1.starts_with("OPTIMUM")
    }

    /// Whether the solver says that there is no solution.
    pub fn claims_unsatisfiable(&self) -> bool {
        self.status.1 == "UNSATISFIABLE"
    }

    /// What the last `o` line says.
    pub fn claimed_cost(&self) -> Option<Cost> {
        self.cost.map(|(_, cost)| cost)
    }

    /// Whether there is a `v` line.
    pub fn has_solution(&self) -> bool {
        !self.values.is_empty()
    }

    /// The solution, which satisfies the hard clauses, and its real cost. The `o` line is for
    /// [`Answer::check_cost`].
    pub fn solution(&self, formula: &Formula) -> Result<(Cost, Solution), ReadError> {
        if self.claims_unsatisfiable() {
            return Err(bad(
                self.status.0,
                "the solver says UNSATISFIABLE where a solution is expected",
            ));
        }
        let line = self.values.first().map_or(self.last_line, |&(line, _)| line);
        // For a formula with no variables, some solvers leave the empty `v` line out.
        if self.values.is_empty() && (formula.largest_var() > 0 || self.cost.is_none()) {
            return Err(bad(line, "there is no `v` line"));
        }
        let (mut digits, mut starts) = (Vec::new(), Vec::new());
        for (line, text) in &self.values {
            starts.push((*line, digits.len()));
            digits.extend(text.iter().filter(|byte| !byte.is_ascii_whitespace()));
        }
        let needed = formula.largest_var();
        let solution = match Solution::parse(&digits) {
            Some(solution) if solution.variables() >= needed as usize => {
                // Joined to the first, a second solution would go unseen. `v 1` and `v 0` is a literal and its end.
                let is_second =
                    |start: usize| start.min(digits.len() - start) >= needed.max(1) as usize;
                match starts.iter().find(|&&(_, start)| is_second(start) && digits != b"10") {
                    Some(&(line, _)) => {
                        return Err(bad(
                            line,
                            "a second solution follows with no `o` line between",
                        ));
                    }
                    None => solution,
                }
            }
            // `v 1 10 11` has too few digits, and so is a list of literals.
            Some(short) => self.literals(formula).map_err(|_| {
                let digits = short.variables();
                bad(
                    line,
                    format!(
                        "the solution has {digits} digits, but the formula has {needed} variables"
                    ),
                )
            })?,
            None => self.literals(formula)?,
        };
        let cost = formula.cost(&solution).map_err(|index| {
            let clause = formula.line(index);
            bad(
                line,
                format!("the solution falsifies the hard clause on line {clause} of the formula"),
            )
        })?;
        Ok((cost, solution))
    }

    /// Fails if there is an `o` line that does not say `cost`.
    pub fn check_cost(&self, cost: Cost) -> Result<(), ReadError> {
        match self.cost {
            Some((line, claimed)) if claimed != cost => Err(bad(
                line,
                format!("the `o` line says {claimed}, but the solution costs {cost}"),
            )),
            _ => Ok(()),
        }
    }

    fn literals(&self, formula: &Formula) -> Result<Solution, ReadError> {
        let (mut given, mut is_closed, mut last) = (Vec::new(), false, self.last_line);
        for &(line, ref text) in &self.values {
            let mut words = Words::new(text);
            while words.peek().is_some() {
                if is_closed {
                    return Err(bad(line, "the solution goes on after its closing 0"));
                }
                let lit = words.lit_or_zero().map_err(|cause| bad(line, cause))?;
                given.extend(lit);
                is_closed = lit.is_none();
            }
            last = line;
        }
        given.sort_unstable();
        if let Some(pair) = given.windows(2).find(|pair| pair[0] == !pair[1]) {
            return Err(bad(last, format!("variable {} is both true and false", pair[0].var())));
        }
        let is_given = |var: &u32| given.binary_search_by_key(var, |lit| lit.var()).is_ok();
        let mut vars = formula.clauses().flat_map(|clause| clause.lits).map(|lit| lit.var());
        if let Some(var) = vars.find(|var| !is_given(var)) {
            return Err(bad(last, format!("the solution gives variable {var} no value")));
        }
        let mut values = vec![false; formula.largest_var() as usize];
        for lit in given.iter().filter(|lit| lit.var() <= formula.largest_var()) {
            values[lit.var() as usize - 1] = lit.is_positive();
        }
        Ok(values.into_iter().collect())
    }
}

fn bad(line: u64, cause: impl Into<String>) -> ReadError {
    ReadError::Malformed { line, cause: cause.into() }
}
