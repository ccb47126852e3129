//! Reads what a MaxSAT solver printed.

use std::io::Read;

use maxcert_common::{Cost, Formula, Lines, ReadError, Solution, Words};

/// A solver's last `s` line, `o` line and solution. Nothing in it is trusted.
#[derive(Clone, Debug, Default)]
pub struct Answer {
    status: String,
    cost: Option<Cost>,
    /// The number and the text of each `v` line of the last solution, without the `v`.
    values: Vec<(u64, Vec<u8>)>,
}

impl Answer {
    /// Reads a solver's output. A solution is digits (`v 0101`) or literals (`v 1 -2 3`), on any
    /// number of lines. An `o` or `s` line ends it, and all other lines are skipped.
    pub fn read(input: impl Read) -> Result<Self, ReadError> {
        let mut lines = Lines::new(input)?;
        let (mut answer, mut has_ended) = (Self::default(), false);
        while let Some((line, text)) = lines.next_line()? {
            let mut words = Words::new(text);
            let rest = || text.trim_ascii()[1..].trim_ascii();
            match words.word() {
                b"s" => (answer.status, has_ended) = (rest().escape_ascii().to_string(), true),
                b"o" => {
                    let cost = words.number("a cost");
                    answer.cost = Some(cost.map_err(|cause| ReadError::Malformed { line, cause })?);
                    has_ended = true;
                }
                b"v" => {
                    if std::mem::take(&mut has_ended) {
                        answer.values.clear();
                    }
                    answer.values.push((line, rest().to_vec()));
                }
                _ => {}
            }
        }
        Ok(answer)
    }

    /// Whether the solver says that its solution is optimal.
    pub fn claims_optimum(&self) -> bool {
        self.status.starts_with("OPTIMUM")
    }

    /// The solution and its cost, or why it is none.
    pub(crate) fn solution_of(&self, formula: &Formula) -> Result<(Solution, Cost), String> {
        if self.status == "UNSATISFIABLE" {
            return Err("the solver says UNSATISFIABLE, so there is no solution".into());
        }
        // For a formula with no variables, some solvers leave the empty `v` line out.
        if self.values.is_empty() && (formula.largest_var() > 0 || self.cost.is_none()) {
            return Err("there is no `v` line".into());
        }
        let digits: Vec<_> = self.values.iter().flat_map(|(_, text)| text).copied().collect();
        let solution = match Solution::parse(&digits) {
            Some(solution) if solution.variables() < formula.largest_var() as usize => {
                return Err(format!(
                    "the solution has {} digits, but the simplified formula has {} variables",
                    solution.variables(),
                    formula.largest_var(),
                ));
            }
            Some(solution) => solution,
            None => self.literals(formula)?,
        };
        let cost = formula.cost(&solution).map_err(|index| {
            let line = formula.line(index);
            format!(
                "the solution falsifies the hard clause on line {line} of the simplified formula"
            )
        })?;
        match self.cost {
            Some(claimed) if claimed != cost => {
                Err(format!("the `o` line says {claimed}, but the solution costs {cost}"))
            }
            _ => Ok((solution, cost)),
        }
    }

    fn literals(&self, formula: &Formula) -> Result<Solution, String> {
        let mut values = vec![None; formula.largest_var() as usize + 1];
        let mut is_closed = false;
        for (line, text) in &self.values {
            let at_line = |cause: String| format!("line {line}: {cause}");
            let mut words = Words::new(text);
            while words.peek().is_some() {
                if is_closed {
                    return Err(at_line("the solution goes on after its closing 0".into()));
                }
                let Some(lit) = words.lit_or_zero().map_err(at_line)? else {
                    is_closed = true;
                    continue;
                };
                if let Some(value) = values.get_mut(lit.var() as usize)
                    && value.replace(lit.is_positive()) == Some(!lit.is_positive())
                {
                    return Err(at_line(format!("variable {} is both true and false", lit.var())));
                }
            }
        }
        let mut lits = formula.clauses().flat_map(|clause| clause.lits);
        match lits.find(|lit| values[lit.var() as usize].is_none()) {
            Some(lit) => Err(format!("the solution gives variable {} no value", lit.var())),
            None => Ok(values[1..].iter().map(|&value| value == Some(true)).collect()),
        }
    }
}
