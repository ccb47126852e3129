//! A WCNF formula as VeriPB sees it: clauses and a linear objective.
//!
//! A soft clause with one literal, as written, goes straight into the objective, and an empty one
//! into its constant. Any other soft clause C becomes C ∨ ¬`_b<i>`, with ¬`_b<i>` in the objective.

use std::io::{self, BufRead};

use maxcert_common::{Cost, Formula, Lit, Numbering, Solution, Weight, wcnf};

use crate::ConstraintId;

/// The pseudo-Boolean problem of a formula, over variables from 1 on: first the formula's own, as
/// [`Problem::numbering`] has them, then one for each soft clause that needs it.
pub struct Problem<'f> {
    formula: &'f Formula,
    numbering: Numbering,
    constraints: Formula,
    objective: Vec<(Cost, Lit)>,
    constant: Cost,
    /// The position in the formula of each soft clause with a variable of its own.
    relaxed: Vec<usize>,
    /// For each clause of the formula, its constraint and the literal that pays for it.
    origins: Vec<(Option<ConstraintId>, Option<Lit>)>,
}

impl<'f> Problem<'f> {
    /// Translates `formula` as VeriPB's WCNF reader does.
    pub fn new(formula: &'f Formula) -> Self {
        Self::with_variables(formula, &[])
    }

    /// Also has a name for each of `vars`, even where no clause has it.
    pub(crate) fn with_variables(formula: &'f Formula, vars: &[u32]) -> Self {
        let numbering = Numbering::with_variables(formula, vars);
        let (mut constraints, mut objective, mut constant) = (Formula::default(), Vec::new(), 0);
        let (mut relaxed, mut origins, mut lits) = (Vec::new(), Vec::new(), Vec::new());
        for (index, clause) in formula.clauses().enumerate() {
            lits.clear();
            lits.extend(clause.lits.iter().filter_map(|&lit| numbering.inner(lit)));
            let payer = match (clause.weight, &lits[..]) {
                (Weight::Hard, _) => None,
                (Weight::Soft(weight), []) => {
                    constant += weight;
                    None
                }
                (Weight::Soft(_), &[unit]) => Some(!unit),
                (Weight::Soft(_), _) => {
                    relaxed.push(index);
                    lits.push(Lit::new(numbering.count() + relaxed.len() as u32, false));
                    lits.last().copied()
                }
            };
            objective.extend(clause.weight.soft().zip(payer));
            let is_constraint = clause.weight == Weight::Hard || clause.lits.len() > 1;
            if is_constraint {
                constraints.push(Weight::Hard, &lits);
            }
            origins.push((is_constraint.then_some(ConstraintId(constraints.len() as u64)), payer));
        }
        Self { formula, numbering, constraints, objective, constant, relaxed, origins }
    }

    /// The formula that it came from.
    pub fn formula(&self) -> &'f Formula {
        self.formula
    }

    /// The numbers of the formula's own variables.
    pub fn numbering(&self) -> &Numbering {
        &self.numbering
    }

    /// The largest variable.
    pub fn variables(&self) -> u32 {
        self.numbering.count() + self.relaxed.len() as u32
    }

    /// The constraints. Their literals may repeat or clash, as in the file.
    pub fn clauses(&self) -> impl ExactSizeIterator<Item = (ConstraintId, &[Lit])> {
        let clauses = self.constraints.clauses().enumerate();
        clauses.map(|(index, clause)| (ConstraintId(index as u64 + 1), clause.lits))
    }

    /// What each literal costs when true, one term for each non-empty soft clause. Terms may have
    /// weight 0, and may repeat or oppose each other.
    pub fn objective(&self) -> &[(Cost, Lit)] {
        &self.objective
    }

    /// The weight of the empty soft clauses.
    pub fn constant(&self) -> Cost {
        self.constant
    }

    /// The constraint that the formula's clause at `index` became, and the literal that pays for it.
    pub fn origin(&self, index: usize) -> (Option<ConstraintId>, Option<Lit>) {
        self.origins[index]
    }

    /// A literal for each variable that occurs, as `solution` has it, with no needless cost.
    pub fn assignment(&self, solution: &Solution) -> Vec<Lit> {
        self.assignment_of(&self.occurring_variables(), solution)
    }

    /// The formula's own variables that some clause has.
    pub(crate) fn occurring_variables(&self) -> Vec<u32> {
        let mut occurs = vec![false; self.numbering.count() as usize + 1];
        let lits = self.formula.clauses().flat_map(|clause| clause.lits);
        lits.filter_map(|&lit| self.numbering.inner(lit))
            .for_each(|lit| occurs[lit.var() as usize] = true);
        (1..=self.numbering.count()).filter(|&var| occurs[var as usize]).collect()
    }

    /// [`Problem::assignment`] for these of the formula's own variables.
    pub(crate) fn assignment_of(&self, own: &[u32], solution: &Solution) -> Vec<Lit> {
        let own = own
            .iter()
            .map(|&var| Lit::new(var, solution.holds(self.numbering.outer(Lit::new(var, true)))));
        let relaxed = self.relaxed.iter().zip(self.numbering.count() + 1..);
        own.chain(relaxed.map(|(&index, var)| {
            Lit::new(var, solution.satisfies(self.formula.clause(index).lits))
        }))
        .collect()
    }

    /// Appends a blank and the literal's name. Variables past the problem's are called `y<n>`.
    #[inline]
    pub(crate) fn spell(&self, lit: Lit, text: &mut Vec<u8>) {
        let own = self.numbering.count();
        let (prefix, number) = if lit.var() <= own {
            (&b"x"[..], u64::from(self.numbering.outer(lit).var()))
        } else if let Some(&index) = self.relaxed.get((lit.var() - own - 1) as usize) {
            (&b"_b"[..], index as u64 + 1)
        } else {
            (&b"y"[..], u64::from(lit.var() - self.variables()))
        };
        spell_as(lit, prefix, number, text);
    }
}

#[inline(always)]
pub(crate) fn spell_as(lit: Lit, prefix: &[u8], number: u64, text: &mut Vec<u8>) {
    text.extend_from_slice(if lit.is_positive() { b" " } else { b" ~" });
    text.extend_from_slice(prefix);
    text.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

/// Whether VeriPB reads `file` as `formula`: it has the lines that [`wcnf::write`] gives, up to
/// blanks and comments.
pub fn veripb_reads(formula: &Formula, file: impl BufRead) -> io::Result<bool> {
    let mut expected = Vec::new();
    wcnf::write(formula, &mut expected)?;
    let mut expected = expected.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    for line in file.split(b'\n') {
        // VeriPB stops without a word at a line that is not UTF-8, even a comment.
        let Ok(line) = String::from_utf8(line?) else { return Ok(false) };
        let code = line.split('c').next().unwrap_or_default();
        let mut words = code.split([' ', '\t', '\r']).filter(|word| !word.is_empty());
        if !words.all(|word| expected.next() == Some(word.as_bytes())) {
            return Ok(false);
        }
    }
    Ok(expected.next().is_none())
}
