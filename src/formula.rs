//! A formula that refuses a bad clause with an error.

use std::{
    io::{BufWriter, Read, Write},
    str::FromStr,
};

use maxcert_common::{Cost, Lines, Lit, ReadError, Weight, wcnf};
use maxcert_convert::{Annotations, Converted, Source, read_clauses};

use crate::{Error, Input, Limits, Model, Result};

/// Hard and soft clauses, in order. A certificate names clauses by their places, so it fits one order only.
#[derive(Clone, Debug, Default)]
pub struct Formula {
    pub(crate) clauses: maxcert_common::Formula,
    annotations: Annotations,
    warnings: Vec<String>,
    is_converted: bool,
}

/// A clause of a [`Formula`], as it was written.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clause {
    /// The literals.
    pub literals: Vec<i32>,
    /// What it costs to falsify the clause; `None` if it is hard.
    pub weight: Option<u64>,
}

impl Formula {
    /// The largest weight of a soft clause.
    pub const MAX_WEIGHT: u64 = maxcert_common::Formula::MAX_WEIGHT as u64;

    /// A formula with no clause.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads WCNF, in the format of 2022 or an older one. In `p cnf`, every clause is soft.
    pub fn read<'a>(input: impl Into<Input<'a>>) -> Result<Self> {
        Self::read_within(input, &Limits::default())
    }

    /// [`Formula::read`] with limits.
    pub fn read_within<'a>(input: impl Into<Input<'a>>, limits: &Limits) -> Result<Self> {
        Self::read_by(input.into(), limits, |input| {
            let mut annotations = Annotations::default();
            let comment = &mut |line, text: &[u8]| annotations.read_comment(line, text);
            let (clauses, warnings) = wcnf::read_with_comments(input, comment)?;
            Ok(Self { clauses, annotations, warnings, is_converted: false })
        })
    }

    /// Puts the input's name in what `read` has to say.
    fn read_by(
        input: Input,
        limits: &Limits,
        read: fn(&mut dyn Read) -> std::result::Result<Self, ReadError>,
    ) -> Result<Self> {
        limits.run(|control| {
            let name = input.name();
            let read = read(&mut input.open(control)?);
            let mut formula = read.map_err(|error| Error::of_formula(error, name.clone()))?;
            if let Some(name) = name {
                formula
                    .warnings
                    .iter_mut()
                    .for_each(|warning| *warning = format!("{name}: {warning}"));
            }
            Ok(formula)
        })
    }

    /// Writes WCNF, with no comments. It has the format of 2022, unless a header must declare variables.
    pub fn write(&self, output: impl Write) -> Result<()> {
        let (formula, mut output) = (&self.clauses, BufWriter::new(output));
        if formula.variables() == formula.largest_var() {
            wcnf::write(formula, &mut output)?;
        } else {
            let top = 1 + formula.clauses().filter_map(|clause| clause.weight.soft()).sum::<Cost>();
            writeln!(output, "p wcnf {} {} {top}", formula.variables(), formula.len())?;
            for clause in formula.clauses() {
                write!(output, "{}", clause.weight.soft().unwrap_or(top))?;
                clause.lits.iter().try_for_each(|lit| write!(output, " {lit}"))?;
                writeln!(output, " 0")?;
            }
        }
        Ok(output.flush()?)
    }

    /// Appends a clause that must hold.
    pub fn add_hard(&mut self, clause: impl IntoIterator<Item = i32>) -> Result<()> {
        self.clauses.push(Weight::Hard, &literals(clause)?);
        Ok(())
    }

    /// Appends a clause that may be falsified at the cost of `weight`.
    pub fn add_soft(&mut self, clause: impl IntoIterator<Item = i32>, weight: u64) -> Result<()> {
        self.clauses.push(soft(weight)?, &literals(clause)?);
        Ok(())
    }

    /// Makes models cover at least `count` variables, whether or not a clause has them.
    pub fn declare_variables(&mut self, count: u32) {
        self.clauses.declare_variables(count);
    }

    /// Makes every clause hard, as a SAT solver reads it.
    pub fn make_hard(&mut self) {
        self.clauses.make_hard();
    }

    /// The largest variable that is declared, or that a clause has.
    pub fn variables(&self) -> u32 {
        self.clauses.variables()
    }

    /// The clauses, in order.
    pub fn clauses(&self) -> impl ExactSizeIterator<Item = Clause> {
        self.clauses.clauses().map(|clause| Clause {
            literals: clause.lits.iter().map(|lit| lit.to_dimacs()).collect(),
            weight: clause.weight.soft().map(|weight| weight as u64),
        })
    }

    /// What was odd but clear in its text, such as a wrong count in the header.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The weight that `model` falsifies. It is [`Error::Rejected`] if it falsifies a hard clause, or gives a
    /// variable of some clause no value.
    pub fn cost(&self, model: &Model) -> Result<Cost> {
        let mut cost = 0;
        for (index, clause) in self.clauses.clauses().enumerate() {
            let mut holds = false;
            for lit in clause.lits {
                let value = model.value(lit.var());
                let missing = || {
                    Error::rejected(format!("the solution gives variable {} no value", lit.var()))
                };
                holds |= value.ok_or_else(missing)? == lit.is_positive();
            }
            if !holds {
                let line = self.clauses.line(index);
                let falsified = || {
                    Error::rejected(format!(
                        "the solution falsifies the hard clause on line {line} of the formula"
                    ))
                };
                cost += clause.weight.soft().ok_or_else(falsified)?;
            }
        }
        Ok(cost)
    }

    /// `cost` in the units of the problem that `maxcert convert` made the formula from, if it did.
    pub fn objective(&self, cost: Cost) -> Option<String> {
        self.annotations.objective(cost)
    }

    #[doc(hidden)]
    pub fn annotations(&self) -> &Annotations {
        &self.annotations
    }

    /// Reads WCNF or the blackboard form, for `explain` and `tutor`.
    #[doc(hidden)]
    pub fn read_clauses<'a>(input: impl Into<Input<'a>>) -> Result<Self> {
        Self::read_by(input.into(), &Limits::default(), |input| {
            let Converted { formula, annotations, warnings, source, .. } = read_clauses(input)?;
            Ok(Self {
                clauses: formula,
                annotations,
                warnings,
                is_converted: source != Source::Wcnf,
            })
        })
    }

    /// Whether its file is one that the checker does not read.
    #[doc(hidden)]
    pub fn is_converted(&self) -> bool {
        self.is_converted
    }

    /// Fails unless a search can write its solution.
    #[doc(hidden)]
    pub fn ensure_solvable(&self) -> Result<()> {
        ensure_fits(self.variables())
    }
}

pub(crate) fn ensure_fits(variables: u32) -> Result<()> {
    if (variables as usize) < Lines::MAX_LENGTH - 64 {
        return Ok(());
    }
    Err(Error::Invalid(format!(
        "a solution of {variables} variables does not fit a line of 256 MiB"
    )))
}

pub(crate) fn literals(numbers: impl IntoIterator<Item = i32>) -> Result<Vec<Lit>> {
    let invalid = |number| {
        Error::Invalid(format!(
            "{number} is no literal: variables count from 1 to {}",
            Lit::MAX_VAR
        ))
    };
    numbers
        .into_iter()
        .map(|number| Lit::from_dimacs(number).ok_or_else(|| invalid(number)))
        .collect()
}

pub(crate) fn soft(weight: u64) -> Result<Weight> {
    let invalid = || Error::Invalid(format!("the weight {weight} is not below 2^63"));
    (weight <= Formula::MAX_WEIGHT).then_some(Weight::Soft(weight.into())).ok_or_else(invalid)
}

impl FromStr for Formula {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::read(text.as_bytes())
    }
}

/// The formula as the other crates of maxcert take it.
impl AsRef<maxcert_common::Formula> for Formula {
    fn as_ref(&self) -> &maxcert_common::Formula {
        &self.clauses
    }
}

impl From<maxcert_common::Formula> for Formula {
    fn from(clauses: maxcert_common::Formula) -> Self {
        Self { clauses, ..Self::default() }
    }
}
