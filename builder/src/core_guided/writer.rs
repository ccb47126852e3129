//! Writes what a bound rests on: definitions, the oracle's lemmas and soft steps, premises first.

use std::io::Write;

use anyhow::{Context as _, Result};
use maxcert_common::{
    Cost, Lit, Solution, Weight,
    certificate::{ClauseNumber, ExtendedStep, Line},
};
use maxcert_oracle::{ClauseId, Derivation, Transcript};

use super::{
    guards::Guards,
    pending::{Pending, PendingStep, Premise, SoftId},
};
use crate::{certificate::Certificate, context::Context};

pub struct ProofWriter<'a> {
    pub pending: Pending,
    pub guards: Guards,
    pub certificate: Certificate<'a>,
    pub context: &'a Context<'a>,
    transcript: Transcript,
    next_number: ClauseNumber,
    /// The certificate's variable for each definition; 0 until it is written, as it must be fresh then.
    names: Vec<u32>,
    last_var: u32,
}

impl<'a> ProofWriter<'a> {
    pub fn new(context: &'a Context<'a>, output: impl Write + 'a) -> Result<Self> {
        let mut certificate = Certificate::new(output);
        certificate.line(&Line::Version)?;
        let mut transcript = Transcript::new(&context.trace);
        context.hard.iter().for_each(|&(index, id)| transcript.keep(id, index as u64 + 1));
        Ok(Self {
            pending: Pending::new(context),
            guards: Guards::default(),
            certificate,
            context,
            transcript,
            next_number: context.problem.formula().len() as ClauseNumber + 1,
            names: Vec::new(),
            last_var: context.problem.formula().variables(),
        })
    }

    /// Writes a soft empty clause that `premises` give. False if the search was stopped first.
    pub fn raise_bound(
        &mut self,
        weight: Cost,
        premises: impl IntoIterator<Item = Premise>,
    ) -> Result<bool> {
        if !self.pending.trace.records() {
            return Ok(true);
        }
        let empty = self.pending.chain(weight, &[], premises);
        let is_written = self.write_soft(empty)?;
        let clauses = &self.transcript.sweep(&self.context.control)?;
        if !clauses.is_empty() {
            self.certificate.extended(ExtendedStep::Delete { clauses })?;
        }
        Ok(is_written)
    }

    /// Writes a hard clause and what it rests on. False if the search was stopped first.
    pub fn write_hard(&mut self, root: ClauseId) -> Result<bool> {
        if !self.pending.trace.records() {
            return Ok(true);
        }
        let Some(missing) = self.transcript.missing(root, &self.context.control)? else {
            return Ok(false);
        };
        let (mut lemma, mut premises) = (Derivation::default(), Vec::new());
        for id in missing {
            if self.context.control.is_stopped() {
                return Ok(false);
            }
            self.pending.trace.read(id, &mut lemma)?;
            if lemma.is_axiom {
                self.write_definition(self.pending.definition_with(id))?;
                continue;
            }
            // A lemma that rests on a hardened unit holds only under the guard, so it gets the
            // guard's negation, which is the name of its definition.
            premises.clear();
            if let Some(guard) = self.guards.current().map(|guard| guard.definition.name) {
                let is_guarded = self.cite_guards(&lemma.premises, &mut premises)?;
                lemma.lits.extend(is_guarded.then_some(guard));
                self.guards.set_guarded(id, is_guarded);
            }
            for &premise in &lemma.premises {
                premises.push(self.number(Premise::Hard(premise))?);
            }
            let number = self.write_chain(Weight::Hard, &mut lemma.lits, &premises)?;
            self.transcript.written(id, number);
        }
        Ok(true)
    }

    /// Lists a solution. Its blocking clause is `lits`, and enters the trace under the id returned.
    pub fn list(&mut self, solution: &Solution, lits: &[Lit]) -> Result<ClauseId> {
        let (id, first) = (self.pending.trace.axiom(lits), self.take_numbers(1));
        self.transcript.keep(id, first);
        self.certificate.extended(ExtendedStep::List { first, solution })?;
        Ok(id)
    }

    /// Some of the clauses `hard` may hold under earlier guards. For each such guard, this adds to
    /// `numbers` the clause that the current one implies it. True if any of them has a guard at all.
    fn cite_guards(&mut self, hard: &[ClauseId], numbers: &mut Vec<ClauseNumber>) -> Result<bool> {
        let levels = self.guards.levels(hard.iter().copied());
        for &level in &levels {
            let Some(id) = self.guards.implication(&self.pending, level) else { continue };
            if self.transcript.number(id).is_none() {
                let mut lemma = Derivation::default();
                self.pending.trace.read(id, &mut lemma)?;
                self.write_definition(self.pending.definition_with(lemma.premises[0]))?;
                let premises = lemma.premises.iter().map(|&id| self.number(Premise::Hard(id)));
                let premises = premises.collect::<Result<Vec<_>>>()?;
                let number = self.write_chain(Weight::Hard, &mut lemma.lits, &premises)?;
                self.transcript.keep(id, number);
            }
            numbers.push(self.number(Premise::Hard(id))?);
        }
        Ok(!levels.is_empty())
    }

    /// Writes a pending soft clause, after the pending ones that it rests on. A step with a guarded
    /// premise also spends the guard's soft unit. False if the search was stopped first.
    fn write_soft(&mut self, root: SoftId) -> Result<bool> {
        let mut stack = vec![root];
        while let Some(&id) = stack.last() {
            let depth = stack.len();
            let premises = self.premises(id);
            let hard: Vec<_> = premises.iter().filter_map(Premise::hard).collect();
            for &clause in &hard {
                if !self.write_hard(clause)? {
                    return Ok(false);
                }
            }
            let is_guarded = !self.guards.levels(hard.iter().copied()).is_empty();
            let guard = self.guards.current().filter(|_| is_guarded).map(|guard| guard.soft);
            let soft = guard.into_iter().chain(premises.iter().filter_map(Premise::soft));
            stack.extend(soft.filter(|&premise| self.pending.number(premise).is_none()));
            if stack.len() == depth {
                let mut numbers = Vec::new();
                if let Some(guard) = guard {
                    numbers.push(self.number(Premise::Soft(guard))?);
                    self.cite_guards(&hard, &mut numbers)?;
                }
                for premise in premises {
                    numbers.push(self.number(premise)?);
                }
                self.write_step(id, &numbers)?;
                stack.pop();
            }
        }
        Ok(true)
    }

    fn premises(&self, id: SoftId) -> Vec<Premise> {
        match &self.pending.steps[id.0 as usize] {
            PendingStep::Written(_) => Vec::new(),
            PendingStep::Chain { premises, .. } => premises.to_vec(),
            PendingStep::Split { premise, .. } => vec![Premise::Soft(*premise)],
            PendingStep::SecondHalf => vec![Premise::Soft(SoftId(id.0 - 1))],
            PendingStep::Fold(copies) => copies.map(Premise::Soft).into(),
        }
    }

    /// Writes one pending step, whose premises have these numbers.
    fn write_step(&mut self, id: SoftId, premises: &[ClauseNumber]) -> Result<()> {
        let position = id.0 as usize;
        let number =
            match std::mem::replace(&mut self.pending.steps[position], PendingStep::SecondHalf) {
                PendingStep::Written(number) => number,
                PendingStep::SecondHalf => premises[0] + 1,
                PendingStep::Chain { weight, mut lits, .. } => {
                    self.write_chain(Weight::Soft(weight), &mut lits, premises)?
                }
                PendingStep::Split { weight, lit, .. } => {
                    let (lit, weight, first) =
                        (self.outer(lit)?, Weight::Soft(weight), self.take_numbers(2));
                    let premise = premises[0];
                    self.certificate.extended(ExtendedStep::Split {
                        first,
                        weight,
                        lit,
                        premise,
                    })?;
                    first
                }
                PendingStep::Fold(_) => {
                    let first = self.take_numbers(1);
                    self.certificate.extended(ExtendedStep::Fold {
                        first,
                        premises: [premises[0], premises[1]],
                    })?;
                    first
                }
            };
        self.pending.steps[position] = PendingStep::Written(number);
        Ok(())
    }

    /// Overwrites `lits` with their names in the certificate.
    fn write_chain(
        &mut self,
        weight: Weight,
        lits: &mut [Lit],
        premises: &[ClauseNumber],
    ) -> Result<ClauseNumber> {
        for lit in lits.iter_mut() {
            *lit = self.outer(*lit)?;
        }
        let first = self.take_numbers(1);
        self.certificate.extended(ExtendedStep::Chain { first, weight, lits, premises })?;
        Ok(first)
    }

    /// Writes the definition at position `root`, after those of the fresh variables in it.
    fn write_definition(&mut self, root: usize) -> Result<()> {
        self.names.resize(self.pending.definitions.len(), 0);
        let mut stack = vec![root];
        while let Some(&position) = stack.last() {
            let (depth, definition) = (stack.len(), &self.pending.definitions[position]);
            if self.names[position] != 0 {
                stack.pop();
                continue;
            }
            let inputs = definition.lits.iter().filter_map(|&lit| self.pending.definition_of(lit));
            stack.extend(inputs.filter(|&input| self.names[input] == 0));
            if stack.len() == depth {
                let definition = definition.clone();
                self.last_var += 1;
                self.names[position] = self.last_var;
                let name = self.outer(definition.name)?;
                let lits = definition.lits.iter().map(|&lit| self.outer(lit));
                let lits = &lits.collect::<Result<Vec<_>>>()?;
                let first = self.take_numbers(definition.clauses.len() as u64);
                self.certificate.extended(ExtendedStep::Define { first, name, lits })?;
                let numbered = definition.clauses.iter().zip(first..);
                numbered.for_each(|(&id, number)| self.transcript.keep(id, number));
            }
        }
        Ok(())
    }

    /// The literal as the certificate has it. A fresh one is defined there if it is not yet.
    #[inline]
    fn outer(&mut self, lit: Lit) -> Result<Lit> {
        let Some(position) = self.pending.definition_of(lit) else {
            return Ok(self.context.problem.numbering().outer(lit));
        };
        if self.names.get(position).is_none_or(|&name| name == 0) {
            self.write_definition(position)?;
        }
        Ok(Lit::new(self.names[position], lit.is_positive()))
    }

    #[inline]
    fn number(&self, premise: Premise) -> Result<ClauseNumber> {
        let number = match premise {
            Premise::Hard(id) => self.transcript.number(id),
            Premise::Soft(id) => self.pending.number(id),
        };
        number.context("a premise was not written before its step")
    }

    fn take_numbers(&mut self, count: u64) -> ClauseNumber {
        self.next_number += count;
        self.next_number - count
    }
}
