//! A search's [`Log`] as VeriPB statements.

use std::io;

use maxcert_common::{Cost, Lit, Outcome};

use super::Proof;
use crate::{
    Constraint, ConstraintId, Problem,
    expression::Expression,
    log::{Definition, FlipSymmetry, Log},
    objective::Term,
};

struct VeriPbLog<'p, 'a> {
    problem: &'p Problem<'p>,
    proof: &'p mut Proof<'a>,
    /// The constraint that the objective is at least the last bound.
    bound: Option<ConstraintId>,
}

impl<'a> Proof<'a> {
    /// This proof, which must be new, as the log of a search on `problem`.
    #[doc(hidden)]
    pub fn log<'p>(&'p mut self, problem: &'p Problem<'p>) -> Box<dyn Log<'a> + 'p> {
        Box::new(VeriPbLog { problem, proof: self, bound: None })
    }

    /// Defines `name` as saying that `terms` reach `degree`. It gets the given coefficients in the two halves, which
    /// must be enough to satisfy them.
    #[doc(hidden)]
    pub fn define_scaled(
        &mut self,
        name: Lit,
        terms: &[Term],
        degree: Cost,
        coefficients: [Cost; 2],
    ) -> io::Result<Definition> {
        let line = self.rule("red").terms(&[(coefficients[0], !name)]).terms(terms);
        let reached = line.word(">=").number(degree).word(":").sets(!name).derives()?;
        let line = self.rule("red").terms(&[(coefficients[1], name)]);
        let line = terms.iter().fold(line, |line, &(weight, lit)| line.terms(&[(weight, !lit)]));
        let line = line.word(">=").number(negated_degree(terms, degree));
        Ok(Definition { reached, missed: line.word(":").sets(name).derives()? })
    }

    /// The same with the least such coefficients, for any degree.
    #[doc(hidden)]
    pub fn threshold(&mut self, name: Lit, terms: &[Term], degree: Cost) -> io::Result<Definition> {
        self.define_scaled(name, terms, degree, [degree, negated_degree(terms, degree)])
    }
}

/// What the negated terms reach if the terms miss `degree`.
fn negated_degree(terms: &[Term], degree: Cost) -> Cost {
    (terms.iter().map(|&(weight, _)| weight).sum::<Cost>() + 1).saturating_sub(degree)
}

impl<'a> Log<'a> for VeriPbLog<'_, 'a> {
    /// The symmetry is one `red` step, whose witness negates the variables and swaps the relaxation literals of
    /// mirrored soft clauses.
    fn begin(&mut self, symmetry: Option<&FlipSymmetry>) -> io::Result<Option<ConstraintId>> {
        let Some(FlipSymmetry { fixed, pairs }) = symmetry else { return Ok(None) };
        let variables = self.problem.occurring_variables().into_iter();
        let mut witness: Vec<_> =
            variables.map(|var| [true, false].map(|v| Lit::new(var, v))).collect();
        for pair in pairs {
            if let [(Some(_), Some(one)), (_, Some(other))] =
                pair.map(|index| self.problem.origin(index))
            {
                witness.extend([[!one, !other], [!other, !one]]);
            }
        }
        let mut line = self.proof.rule("red").clause(&[*fixed]).word(":");
        for [from, to] in witness {
            line = line.lits(&[from]).word("->").lits(&[to]);
        }
        line.derives().map(Some)
    }

    fn given(&self, id: ConstraintId) -> ConstraintId {
        id
    }

    /// Unlike `soli`, `obji` shows no solution, so VeriPB need not check each one, and the flip symmetry need not
    /// hold in it. The conclusion shows the best.
    fn below(&mut self, upper: Cost) -> io::Result<ConstraintId> {
        self.proof.rule("obji").number(upper).derives()
    }

    fn rup(&mut self, clause: &[Lit], hints: &[ConstraintId]) -> io::Result<ConstraintId> {
        self.proof.rup(clause, hints)
    }

    fn derive(&mut self, expression: &Expression) -> io::Result<ConstraintId> {
        self.proof.rule("pol").operations(expression.operations()).derives()
    }

    fn threshold(&mut self, name: Lit, terms: &[Term], degree: Cost) -> io::Result<Definition> {
        self.proof.threshold(name, terms, degree)
    }

    fn difference(&mut self, [u, v]: [Lit; 2]) -> io::Result<[[ConstraintId; 2]; 2]> {
        let differ = self.proof.fresh();
        let mut define = |lits: [Lit; 3]| self.proof.red(&Constraint::at_least(1, lits), lits[0]);
        Ok([
            [define([differ, !u, v])?, define([differ, u, !v])?],
            [define([!differ, u, v])?, define([!differ, !u, !v])?],
        ])
    }

    fn delete(&mut self, ids: &[ConstraintId]) -> io::Result<()> {
        self.proof.delete(ids)
    }

    fn raise_bound(
        &mut self,
        lower: Cost,
        mut least: Expression,
        scale: Cost,
        hints: &[ConstraintId],
    ) -> io::Result<()> {
        let terms = self.problem.objective().to_vec();
        let claim = Constraint { terms, degree: lower - self.problem.constant() };
        let negation = self.proof.rule("pbc").constraint(&claim).word(": subproof").opens(1)?;
        let sum = self.derive(least.push(negation).summand(scale))?;
        let contradiction = self.proof.rup(&[], &[hints, &[sum]].concat())?;
        let bound = self.proof.rule("qed :").ids(&[contradiction]).derives()?;
        self.proof.delete(self.bound.replace(bound).as_slice())
    }

    fn conclude(&mut self, outcome: &Outcome, refutation: Option<ConstraintId>) -> io::Result<()> {
        self.proof.conclude(outcome, refutation.or(self.bound))
    }

    fn veripb(&mut self) -> Option<&mut Proof<'a>> {
        Some(self.proof)
    }
}
