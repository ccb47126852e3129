//! The steps of a linear certificate, over its own variables: gives out their numbers and fresh variables.

use std::io;

use maxcert_common::{
    Cost, Formula, Lit, Weight,
    certificate::{ClauseNumber, ExtendedStep, Line, LinearStep},
};
use maxcert_engine::objective::Term;

use crate::{Steps, certificate::Certificate, spool::Spool};

pub struct StepWriter<'a> {
    pub spool: &'a Spool,
    certificate: Certificate<'a>,
    next_number: ClauseNumber,
    last_var: u32,
}

impl<'a> StepWriter<'a> {
    pub fn new(formula: &Formula, spool: &'a Spool) -> io::Result<Self> {
        let mut certificate = Certificate::new(spool);
        certificate.line(&Line::LinearVersion)?;
        let (next_number, last_var) = (formula.len() as ClauseNumber + 1, formula.variables());
        Ok(Self { spool, certificate, next_number, last_var })
    }

    fn fresh(&mut self) -> io::Result<Lit> {
        if self.last_var == Lit::MAX_VAR {
            return Err(io::Error::other("the certificate needs more than 2^31 variables"));
        }
        self.last_var += 1;
        Ok(Lit::new(self.last_var, true))
    }

    /// A closed spool takes nothing, so its steps are numbered and not spelled.
    fn numbered(
        &mut self,
        count: u64,
        write: impl FnOnce(&mut Certificate, ClauseNumber) -> io::Result<()>,
    ) -> io::Result<ClauseNumber> {
        let first = self.next_number;
        self.next_number += count;
        if self.spool.is_open() {
            write(&mut self.certificate, first)?;
        }
        Ok(first)
    }

    /// Writes a step that has `count` conclusions, and returns the number of the first.
    pub fn extended<'s>(
        &mut self,
        count: u64,
        step: impl FnOnce(ClauseNumber) -> ExtendedStep<'s>,
    ) -> io::Result<ClauseNumber> {
        self.numbered(count, |certificate, first| certificate.extended(step(first)))
    }

    /// The same for a step that concludes inequalities.
    pub fn linear<'s>(
        &mut self,
        count: u64,
        step: impl FnOnce(ClauseNumber) -> LinearStep<'s>,
    ) -> io::Result<ClauseNumber> {
        self.numbered(count, |certificate, first| certificate.linear(step(first)))
    }

    pub fn chain(
        &mut self,
        weight: Weight,
        lits: &[Lit],
        premises: &[ClauseNumber],
    ) -> io::Result<ClauseNumber> {
        self.extended(1, |first| ExtendedStep::Chain { first, weight, lits, premises })
    }

    pub fn delete(&mut self, clauses: &[ClauseNumber]) -> io::Result<()> {
        if clauses.is_empty() {
            Ok(())
        } else {
            self.extended(0, |_| ExtendedStep::Delete { clauses }).map(drop)
        }
    }

    /// Returns the name of the disjunction, and the number of its first clause.
    pub fn define(&mut self, lits: &[Lit]) -> io::Result<(Lit, ClauseNumber)> {
        let name = self.fresh()?;
        Ok((
            name,
            self.extended(1 + lits.len() as u64, |first| ExtendedStep::Define {
                first,
                name,
                lits,
            })?,
        ))
    }

    /// Returns the name of the threshold, and the number of its first half.
    pub fn threshold(&mut self, terms: &[Term], degree: Cost) -> io::Result<(Lit, ClauseNumber)> {
        let name = self.fresh()?;
        Ok((name, self.linear(2, |first| LinearStep::Threshold { first, name, degree, terms })?))
    }

    /// Returns a name for u ≠ v, and the clauses of [`Log::difference`](maxcert_engine::log::Log::difference).
    pub fn difference(&mut self, [u, v]: [Lit; 2]) -> io::Result<(Lit, [[ClauseNumber; 2]; 2])> {
        let (both, first) = self.threshold(&[(1, u), (1, v)], 2)?;
        let (differ, _) = self.threshold(&[(1, u), (1, v), (2, !both)], 3)?;
        let halves = [first, first + 1, first + 2, first + 3];
        let mut derive = |lits: [Lit; 3]| self.chain(Weight::Hard, &lits, &halves);
        let clauses = [
            [derive([differ, !u, v])?, derive([differ, u, !v])?],
            [derive([!differ, u, v])?, derive([!differ, !u, !v])?],
        ];
        self.delete(&halves)?;
        Ok((differ, clauses))
    }

    /// Notes that the steps so far prove `claim`.
    pub fn mark(&self, claim: Weight) {
        self.spool.mark(claim, self.certificate.steps, Vec::new());
    }

    /// Keeps the next steps out of the spool, and returns the state to go back to.
    pub fn begin_ending(&mut self) -> (ClauseNumber, Steps) {
        self.certificate.hold();
        (self.next_number, self.certificate.steps)
    }

    /// Notes that those steps, after the ones before them, prove `lower`.
    pub fn end_ending(&mut self, before: (ClauseNumber, Steps), lower: Cost) {
        self.spool.mark(Weight::Soft(lower), self.certificate.steps, self.certificate.take_held());
        (self.next_number, self.certificate.steps) = before;
    }
}
