//! A formula made ready for searching, in two views.
//!
//! The *clauses* are the formula's own, over densely numbered variables, with no repeated literal,
//! and without those that can never cost anything. Resolution proofs speak of these.
//!
//! The *relaxed* view is the one that VeriPB's reader makes: hard clauses and a linear objective. A
//! soft clause with one literal, as written, goes straight into the objective, and an empty one
//! into its constant. Any other soft clause C becomes C ∨ r, for a fresh *relaxation literal* r that
//! costs the clause's weight when true. VeriPB calls it ¬`_b<i>`.

use std::{borrow::Cow, sync::OnceLock};

use maxcert_common::{Cost, Formula, Lit, Numbering, Solution, Weight};

use crate::{Reading, constraint::ConstraintId, objective::Objective};

/// What a search starts on. Its variables count from 1 on: first the formula's own, as
/// [`Problem::numbering`] has them, then one for each soft clause that needs a relaxation literal.
pub struct Problem<'f> {
    formula: &'f Formula,
    reading: Reading,
    numbering: Numbering,
    /// Clause for clause; a tautology is an empty clause of weight 0. Most formulas need no copy.
    normal: Cow<'f, Formula>,
    /// Positions in the formula.
    hard: Vec<usize>,
    soft: Vec<usize>,
    constant: Cost,
    /// Made when it is first asked for, since a search that writes resolution steps never asks.
    relaxed: OnceLock<Relaxed>,
}

#[derive(Default)]
struct Relaxed {
    constraints: Formula,
    objective: Vec<(Cost, Lit)>,
    /// For each relaxation variable, the position of its clause in the formula.
    positions: Vec<usize>,
    /// For each clause of the formula, its constraint and its literal in the objective.
    origins: Vec<(Option<ConstraintId>, Option<Lit>)>,
}

/// A clause of the formula that can be false, over the problem's variables.
#[derive(Clone, Copy)]
pub struct InputClause<'p> {
    /// The position in the formula.
    pub index: usize,
    /// No variable comes twice.
    pub lits: &'p [Lit],
    /// 0 for a hard clause.
    pub weight: Cost,
}

impl<'f> Problem<'f> {
    /// Takes time and memory that are linear in the size of `formula`.
    pub fn new(formula: &'f Formula) -> Self {
        Self::with_reading(formula, Reading::AsWritten)
    }

    /// The same, for a proof that speaks of the file that `reading` writes.
    pub fn with_reading(formula: &'f Formula, reading: Reading) -> Self {
        Self::with_variables(formula, reading, &[])
    }

    /// Also numbers each of `vars`, even where no clause has it.
    #[doc(hidden)]
    pub fn with_variables(formula: &'f Formula, reading: Reading, vars: &[u32]) -> Self {
        let vars = &[vars, reading.own_variable(formula).as_slice()].concat();
        let numbering = Numbering::with_variables(formula, vars);
        let normal = normalise(formula, &numbering);
        let (mut hard, mut soft, mut constant) = (Vec::new(), Vec::new(), 0);
        for (index, clause) in normal.clauses().enumerate() {
            match clause.weight {
                Weight::Hard => hard.push(index),
                Weight::Soft(weight) if weight == 0 || clause.lits.is_empty() => constant += weight,
                Weight::Soft(_) => soft.push(index),
            }
        }
        Self { formula, reading, numbering, normal, hard, soft, constant, relaxed: OnceLock::new() }
    }

    /// The formula that it came from.
    pub fn formula(&self) -> &'f Formula {
        self.formula
    }

    /// The numbers of the formula's own variables.
    pub fn numbering(&self) -> &Numbering {
        &self.numbering
    }

    /// The weight of the empty soft clauses.
    pub fn constant(&self) -> Cost {
        self.constant
    }

    /// The hard clauses, without tautologies.
    #[doc(hidden)]
    pub fn hard(&self) -> impl ExactSizeIterator<Item = InputClause<'_>> {
        self.hard.iter().map(|&index| self.clause(index))
    }

    /// The soft clauses that have a weight, and that some assignments satisfy and others do not.
    #[doc(hidden)]
    pub fn soft(&self) -> impl ExactSizeIterator<Item = InputClause<'_>> {
        self.soft.iter().map(|&index| self.clause(index))
    }

    /// Those of [`Problem::hard`] from position `first` of the formula on.
    #[doc(hidden)]
    pub fn hard_from(&self, first: usize) -> impl Iterator<Item = InputClause<'_>> {
        self.clauses_from(&self.hard, first)
    }

    /// The same for [`Problem::soft`].
    #[doc(hidden)]
    pub fn soft_from(&self, first: usize) -> impl Iterator<Item = InputClause<'_>> {
        self.clauses_from(&self.soft, first)
    }

    fn clauses_from<'a>(
        &'a self,
        all: &'a [usize],
        first: usize,
    ) -> impl Iterator<Item = InputClause<'a>> {
        all[all.partition_point(|&index| index < first)..].iter().map(|&index| self.clause(index))
    }

    /// The formula's clause at `index`. A tautology has no literal and no weight.
    #[doc(hidden)]
    #[inline]
    pub fn clause(&self, index: usize) -> InputClause<'_> {
        let clause = self.normal.clause(index);
        InputClause { index, lits: clause.lits, weight: clause.weight.soft().unwrap_or(0) }
    }

    #[inline]
    fn relaxed(&self) -> &Relaxed {
        self.relaxed.get_or_init(|| relax(&self.reading.clauses(self.formula), &self.numbering))
    }

    /// The largest variable, those of the relaxation literals included.
    #[inline]
    pub fn variables(&self) -> u32 {
        self.numbering.count() + self.relaxed().positions.len() as u32
    }

    /// The constraints of the relaxed view. Their literals may repeat or clash, as in the file.
    pub fn clauses(&self) -> impl ExactSizeIterator<Item = (ConstraintId, &[Lit])> {
        let clauses = self.relaxed().constraints.clauses().enumerate();
        clauses.map(|(index, clause)| (ConstraintId(index as u64 + 1), clause.lits))
    }

    /// What each literal costs when true, one term for each non-empty soft clause. Terms may have
    /// weight 0, and may repeat or oppose each other.
    pub fn objective(&self) -> &[(Cost, Lit)] {
        &self.relaxed().objective
    }

    /// The objective with equal literals added up, and opposite ones cancelled.
    #[doc(hidden)]
    pub fn merged_objective(&self) -> Objective {
        let mut objective = Objective::new(self.variables(), self.constant);
        self.objective().iter().for_each(|&(weight, lit)| objective.add(weight, lit));
        objective
    }

    /// The constraint that the formula's clause at `index` became, and its literal in the
    /// objective: its relaxation literal, or the negation of a unit.
    pub fn origin(&self, index: usize) -> (Option<ConstraintId>, Option<Lit>) {
        self.relaxed().origins[index]
    }

    /// The position in the formula of the clause that the variable of `lit` relaxes.
    #[inline]
    pub(crate) fn relaxed_by(&self, lit: Lit) -> Option<usize> {
        let position = lit.var().checked_sub(self.numbering.count() + 1)?;
        self.relaxed().positions.get(position as usize).copied()
    }

    /// A literal for each variable that occurs, as `solution` has it, with no needless cost.
    pub fn assignment(&self, solution: &Solution) -> Vec<Lit> {
        self.assignment_of(&self.occurring_variables(), solution)
    }

    /// The formula's own variables that some clause has.
    #[doc(hidden)]
    pub fn occurring_variables(&self) -> Vec<u32> {
        let mut occurs = vec![false; self.numbering.count() as usize + 1];
        let lits = self.formula.clauses().flat_map(|clause| clause.lits);
        lits.filter_map(|&lit| self.numbering.inner(lit))
            .for_each(|lit| occurs[lit.var() as usize] = true);
        if let Some(var) = self.reading.own_variable(self.formula) {
            occurs[var as usize] = true;
        }
        (1..=self.numbering.count()).filter(|&var| occurs[var as usize]).collect()
    }

    /// [`Problem::assignment`] for these of the formula's own variables.
    #[doc(hidden)]
    pub fn assignment_of(&self, own: &[u32], solution: &Solution) -> Vec<Lit> {
        let value = |var| solution.holds(self.numbering.outer(Lit::new(var, true)));
        let own = own.iter().map(|&var| Lit::new(var, value(var)));
        let relaxed = self.relaxed().positions.iter().zip(self.numbering.count() + 1..);
        own.chain(relaxed.map(|(&index, var)| {
            Lit::new(var, solution.satisfies(self.formula.clause(index).lits))
        }))
        .collect()
    }
}

/// Renumbers each clause, drops its repeated literals, and empties it if it is a tautology.
fn normalise<'f>(formula: &'f Formula, numbering: &Numbering) -> Cow<'f, Formula> {
    let (mut seen, mut lits) = (vec![false; 2 * numbering.count() as usize + 2], Vec::new());
    let mut copy: Option<Formula> = None;
    for (index, clause) in formula.clauses().enumerate() {
        let all = clause.lits.iter().filter_map(|&lit| numbering.inner(lit));
        lits.clear();
        lits.extend(all.filter(|lit| !std::mem::replace(&mut seen[lit.index()], true)));
        let is_tautology = lits.iter().any(|&lit| seen[(!lit).index()]);
        lits.iter().for_each(|lit| seen[lit.index()] = false);
        if copy.is_none() && (is_tautology || lits != clause.lits) {
            let copy = copy.insert(Formula::default());
            formula.clauses().take(index).for_each(|same| copy.push(same.weight, same.lits));
        }
        match &mut copy {
            Some(copy) if is_tautology => copy.push(Weight::Soft(0), &[]),
            Some(copy) => copy.push(clause.weight, &lits),
            None => {}
        }
    }
    copy.map_or(Cow::Borrowed(formula), Cow::Owned)
}

/// Works on the clauses as they are written, because VeriPB numbers its constraints that way.
fn relax(formula: &Formula, numbering: &Numbering) -> Relaxed {
    let (mut relaxed, mut lits) = (Relaxed::default(), Vec::new());
    for (index, clause) in formula.clauses().enumerate() {
        lits.clear();
        lits.extend(clause.lits.iter().filter_map(|&lit| numbering.inner(lit)));
        let costly = match (clause.weight, &lits[..]) {
            (Weight::Hard, _) | (_, []) => None,
            (_, &[unit]) => Some(!unit),
            _ => {
                relaxed.positions.push(index);
                lits.push(Lit::new(numbering.count() + relaxed.positions.len() as u32, false));
                lits.last().copied()
            }
        };
        relaxed.objective.extend(clause.weight.soft().zip(costly));
        let id = (clause.weight == Weight::Hard || clause.lits.len() > 1).then(|| {
            relaxed.constraints.push(Weight::Hard, &lits);
            ConstraintId(relaxed.constraints.len() as u64)
        });
        relaxed.origins.push((id, costly));
    }
    relaxed
}
