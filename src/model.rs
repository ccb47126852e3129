//! Values for variables.

use maxcert_common::{Answer, Lit, Solution};

use crate::{Error, Formula, Input, Limits, Result, formula::literals};

/// Values for variables. A search gives one to each variable of its formula.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Model {
    /// The variables from 1 on, up to the first that has no value.
    leading: Solution,
    /// The later ones, in order.
    others: Vec<Lit>,
}

impl Model {
    /// The model in which these literals hold, and no other variable has a value.
    pub fn from_literals(true_literals: impl IntoIterator<Item = i32>) -> Result<Self> {
        let mut lits = literals(true_literals)?;
        lits.sort_unstable();
        lits.dedup();
        match lits.windows(2).find(|pair| pair[0] == !pair[1]) {
            Some(pair) => {
                Err(Error::Invalid(format!("variable {} is both true and false", pair[0].var())))
            }
            None => Ok(Self::of_sorted(lits)),
        }
    }

    pub(crate) fn of_sorted(lits: impl IntoIterator<Item = Lit>) -> Self {
        let mut lits = lits.into_iter().peekable();
        let leading = (1..)
            .map_while(|var| lits.next_if(|lit| lit.var() == var))
            .map(Lit::is_positive)
            .collect();
        Self { leading, others: lits.collect() }
    }

    /// Reads the `s`, `o` and `v` lines of another solver. `None` if that says that there is no solution.
    ///
    /// The answer is [`Error::Rejected`] if it falsifies a hard clause, or does not cost what its `o` line says.
    pub fn read<'a>(
        formula: &Formula,
        answer: impl Into<Input<'a>>,
        limits: &Limits,
    ) -> Result<Option<Self>> {
        let answer: Input = answer.into();
        limits.run(|control| {
            let name = answer.name();
            let solution = Answer::read(answer.open(control)?).and_then(|answer| {
                if answer.claims_unsatisfiable() {
                    return Ok(None);
                }
                let (cost, solution) = answer.solution(&formula.clauses)?;
                answer.check_cost(cost).map(|()| Some(solution.into()))
            });
            solution.map_err(|error| Error::of_check(error.into(), name))
        })
    }

    /// The value of a variable, if it has one.
    pub fn value(&self, variable: u32) -> Option<bool> {
        if (1..=self.leading.variables()).contains(&(variable as usize)) {
            return Some(self.leading.holds(Lit::new(variable, true)));
        }
        let position = self.others.binary_search_by_key(&variable, |lit| lit.var()).ok()?;
        Some(self.others[position].is_positive())
    }

    /// The literals that hold, by rising variable.
    pub fn literals(&self) -> impl Iterator<Item = i32> {
        self.lits().map(Lit::to_dimacs)
    }

    pub(crate) fn lits(&self) -> impl Iterator<Item = Lit> {
        let leading = 1..=self.leading.variables() as u32;
        let leading = leading.map(|var| Lit::new(var, self.leading.holds(Lit::new(var, true))));
        leading.chain(self.others.iter().copied())
    }

    /// The values of the first `variables`, as a `v` line has them. One that has none is false.
    #[doc(hidden)]
    pub fn solution(&self, variables: u32) -> Solution {
        (1..=variables).map(|var| self.value(var) == Some(true)).collect()
    }
}

impl From<Solution> for Model {
    fn from(leading: Solution) -> Self {
        Self { leading, others: Vec::new() }
    }
}
