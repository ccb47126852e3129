//! Takes a certificate line by line, and gives the verdict.

use maxcert_common::{
    Clause, Cost, Formula, Solution, Weight,
    certificate::{ClauseNumber, ExtendedStep, Line},
};

use crate::{
    Effect, Fault, Inequality, Verdict, classic::Classic, cost::cost_on_input,
    enumeration::Enumeration, extended::Extended, linear, store::Store,
};

/// The first line decides the format.
#[derive(Clone)]
enum Format {
    Undecided,
    Classic(Classic),
    Extended(Extended),
    Linear(Extended),
}

/// The state of a replay. After a fault it refuses everything; clone it to try a step.
#[derive(Clone)]
pub struct Checker<'f> {
    store: Store<'f>,
    format: Format,
    claim: Option<Weight>,
    solution: Option<(Cost, Solution)>,
    fault: Option<Fault>,
}

impl<'f> Checker<'f> {
    /// Starts from the input formula.
    pub fn new(formula: &'f Formula) -> Self {
        let (store, format) = (Store::new(formula), Format::Undecided);
        Self { store, format, claim: None, solution: None, fault: None }
    }

    /// The bytes that derived clauses may take, since a few short steps can derive gigabytes. At first
    /// that is 4 GiB, and 512 bytes more for each clause and literal of the input.
    pub fn memory_limit(&self) -> u64 {
        self.store.max_bytes
    }

    /// Sets [`Checker::memory_limit`].
    pub fn limit_memory(&mut self, bytes: u64) {
        self.store.max_bytes = bytes;
    }

    /// Checks and applies the next line.
    pub fn apply(&mut self, line: &Line) -> Result<(), Fault> {
        if self.fault.is_none() {
            self.fault = self.try_line(line).err();
        }
        self.fault.clone().map_or(Ok(()), Err)
    }

    /// Rules out a verdict, as some of the certificate could not be read.
    pub(crate) fn abandon(&mut self) {
        self.fault.get_or_insert(Fault::Misplaced("an earlier line could not be read"));
    }

    fn try_line(&mut self, line: &Line) -> Result<(), Fault> {
        if self.solution.is_some() {
            return Err(Fault::Misplaced("nothing may follow the `v` line"));
        }
        if self.claim.is_some() && !matches!(line, Line::Solution(_)) {
            return Err(Fault::Misplaced("only a `v` line may follow the `o` line"));
        }
        if let (Format::Undecided, Line::Classic(_)) = (&self.format, line) {
            self.format = Format::Classic(Classic::new(&self.store));
        }
        match (&mut self.format, *line) {
            (Format::Undecided, Line::Version) => {
                self.format = Format::Extended(Extended::default())
            }
            (Format::Undecided, Line::LinearVersion) => {
                self.format = Format::Linear(Extended::default())
            }
            (_, Line::Version | Line::LinearVersion) => {
                return Err(Fault::Misplaced("the version line must come first"));
            }
            (Format::Classic(classic), Line::Classic(step)) => {
                classic.apply(&mut self.store, step)?
            }
            // A cutoff would hide optimal solutions from a list.
            (
                Format::Linear(_),
                Line::Extended(ExtendedStep::Project { .. } | ExtendedStep::List { .. }),
            ) => {
                return Err(Fault::Misplaced("a linear certificate cannot be an enumeration"));
            }
            (Format::Extended(extended) | Format::Linear(extended), Line::Extended(step)) => {
                extended.apply(&mut self.store, step)?;
            }
            (Format::Linear(_), Line::Linear(step)) => linear::apply(&mut self.store, step)?,
            (_, Line::Claim(claim)) => {
                self.check_claim(claim)?;
                self.claim = Some(claim);
            }
            (_, Line::Solution(solution)) => {
                self.solution = Some((self.check_solution(solution)?, solution.clone()));
            }
            _ => return Err(Fault::Misplaced("the step belongs to another format")),
        }
        Ok(())
    }

    fn check_claim(&self, claim: Weight) -> Result<(), Fault> {
        let lower = self.store.lower_bound();
        match (self.enumeration(), claim) {
            (Some(enumeration), _) => enumeration.check_claim(&self.store, claim),
            (None, Weight::Hard) if !self.store.proves_infeasible() => {
                Err(self.store.cutoff().map_or(Fault::NotRefuted, Fault::SetAside))
            }
            (None, Weight::Soft(claim)) if claim != lower => {
                Err(Fault::WrongLowerBound { claim, lower })
            }
            (None, _) => Ok(()),
        }
    }

    fn check_solution(&self, solution: &Solution) -> Result<Cost, Fault> {
        if self.enumeration().is_some() || self.claim == Some(Weight::Hard) {
            return Err(Fault::Misplaced("no `v` line belongs after `o h` or in an enumeration"));
        }
        let cost = cost_on_input(self.store.input, solution, self.store.input.largest_var())?;
        match self.claim {
            Some(Weight::Soft(claim)) if claim != cost => Err(Fault::WrongCost { claim, cost }),
            _ => Ok(cost),
        }
    }

    /// What the lines so far prove.
    pub fn verdict(&self) -> Result<Verdict, Fault> {
        if let Some(fault) = &self.fault {
            return Err(fault.clone());
        }
        let upper = self.solution.as_ref().map(|&(cost, _)| cost);
        Ok(match (self.enumeration(), self.claim) {
            (Some(list), Some(_)) => {
                Verdict::Enumeration { count: list.count(), optimum: list.optimum }
            }
            (Some(list), None) => {
                Verdict::PartialEnumeration { count: list.count(), optimum: list.optimum }
            }
            (None, Some(Weight::Hard)) => Verdict::Unsatisfiable,
            // The claim was compared with both bounds, and no step could follow it.
            (None, Some(Weight::Soft(_))) => Verdict::Optimum(upper.ok_or(Fault::NoSolution)?),
            (None, None) => Verdict::Bounds { lower: self.store.lower_bound(), upper },
        })
    }

    fn enumeration(&self) -> Option<&Enumeration> {
        match &self.format {
            Format::Extended(extended) => extended.enumeration.as_ref(),
            _ => None,
        }
    }

    /// What the last step did.
    pub fn effect(&self) -> &Effect {
        &self.store.effect
    }

    /// A clause of the current formula.
    pub fn clause(&self, number: ClauseNumber) -> Option<Clause<'_>> {
        self.store.clause(number).ok()
    }

    /// An inequality of the current formula.
    pub fn inequality(&self, number: ClauseNumber) -> Option<&Inequality> {
        self.store.inequality(number)
    }

    /// The cost from which on a linear certificate has set solutions aside.
    pub fn cutoff(&self) -> Option<Cost> {
        self.store.cutoff()
    }

    /// The current formula's clauses, by ascending number.
    pub fn clauses(&self) -> Vec<(ClauseNumber, Clause<'_>)> {
        let numbered = |number| Some((number, self.clause(number)?));
        self.store.numbers().into_iter().filter_map(numbered).collect()
    }

    /// The total weight of the soft empty clauses. In an enumeration it bounds the unlisted solutions.
    /// It is never above a cutoff, and a hard empty clause raises it to that.
    pub fn lower_bound(&self) -> Cost {
        self.store.lower_bound()
    }

    /// The `v` line, once it has passed.
    pub fn solution(&self) -> Option<&Solution> {
        self.solution.as_ref().map(|(_, solution)| solution)
    }

    /// The variables that an enumeration projects on.
    pub fn projection(&self) -> Option<&[u32]> {
        self.enumeration().map(|enumeration| &enumeration.vars[..])
    }
}
