//! Writes what a bound rests on: definitions, the oracle's lemmas and soft steps, premises first.

use anyhow::{Context, Result};
use maxcert_common::{
    Cost, Lit, Solution, Weight,
    certificate::{ClauseNumber, ExtendedStep, Line},
};
use maxcert_oracle::{ClauseId, Derivation, Transcript};

use super::{
    guards::Guards,
    ledger::{Ledger, Premise, Recipe, SoftId},
};
use crate::{instance::Instance, output::Certificate};

pub struct Scribe<'a, 'w> {
    pub ledger: Ledger,
    pub guards: Guards,
    pub certificate: &'a mut Certificate<'w>,
    instance: &'a Instance<'a>,
    transcript: Transcript,
    next_number: ClauseNumber,
    /// The certificate's variable for each definition; 0 until it is written, as it must be fresh then.
    names: Vec<u32>,
    last_var: u32,
}

impl<'a, 'w> Scribe<'a, 'w> {
    pub fn new(instance: &'a Instance<'a>, certificate: &'a mut Certificate<'w>) -> Result<Self> {
        certificate.line(&Line::Version)?;
        let mut transcript = Transcript::new(&instance.trace);
        instance.hard().for_each(|clause| transcript.keep(clause.tag, clause.index as u64 + 1));
        Ok(Self {
            ledger: Ledger::new(instance),
            guards: Guards::default(),
            certificate,
            instance,
            transcript,
            next_number: instance.formula.len() as ClauseNumber + 1,
            names: Vec::new(),
            last_var: instance.formula.variables(),
        })
    }

    /// Writes a soft empty clause that `premises` give. False if the search was stopped first.
    pub fn raise_bound(
        &mut self,
        weight: Cost,
        premises: impl IntoIterator<Item = Premise>,
    ) -> Result<bool> {
        if !self.ledger.trace.records() {
            return Ok(true);
        }
        let empty = self.ledger.chain(weight, &[], premises);
        let is_written = self.write_soft(empty)?;
        let clauses = &self.transcript.sweep(&self.instance.control)?;
        if !clauses.is_empty() {
            self.certificate.extended(ExtendedStep::Delete { clauses })?;
        }
        Ok(is_written)
    }

    /// Writes a hard clause and what it rests on. False if the search was stopped first.
    pub fn write_hard(&mut self, root: ClauseId) -> Result<bool> {
        if !self.ledger.trace.records() {
            return Ok(true);
        }
        let Some(missing) = self.transcript.missing(root, &self.instance.control)? else {
            return Ok(false);
        };
        let (mut lemma, mut premises) = (Derivation::default(), Vec::new());
        for id in missing {
            if self.instance.control.is_stopped() {
                return Ok(false);
            }
            self.ledger.trace.read(id, &mut lemma)?;
            if lemma.is_axiom {
                self.write_definition(self.ledger.definition_with(id))?;
                continue;
            }
            premises.clear();
            if let Some(guard) = self.guards.current().map(|guard| guard.definition.name) {
                let is_guarded = self.bridge(&lemma.premises, &mut premises)?;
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

    /// Lists a solution, and returns its blocking clause under the inner literals `lits`.
    pub fn list(&mut self, solution: &Solution, lits: &[Lit]) -> Result<ClauseId> {
        let (id, first) = (self.ledger.trace.axiom(lits), self.take_numbers(1));
        self.transcript.keep(id, first);
        self.certificate.extended(ExtendedStep::List { first, solution })?;
        Ok(id)
    }

    /// Adds the clauses that lead from the current guard to the guards on `hard`, and says whether
    /// there is any such guard.
    fn bridge(&mut self, hard: &[ClauseId], numbers: &mut Vec<ClauseNumber>) -> Result<bool> {
        let levels = self.guards.levels(hard.iter().copied());
        for &level in &levels {
            let Some(id) = self.guards.bridge(&self.ledger, level) else { continue };
            if self.transcript.number(id).is_none() {
                let mut bridge = Derivation::default();
                self.ledger.trace.read(id, &mut bridge)?;
                self.write_definition(self.ledger.definition_with(bridge.premises[0]))?;
                let premises = bridge.premises.iter().map(|&id| self.number(Premise::Hard(id)));
                let premises = premises.collect::<Result<Vec<_>>>()?;
                let number = self.write_chain(Weight::Hard, &mut bridge.lits, &premises)?;
                self.transcript.keep(id, number);
            }
            numbers.push(self.number(Premise::Hard(id))?);
        }
        Ok(!levels.is_empty())
    }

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
            stack.extend(soft.filter(|&premise| self.ledger.number(premise).is_none()));
            if stack.len() == depth {
                let mut numbers = Vec::new();
                if let Some(guard) = guard {
                    numbers.push(self.number(Premise::Soft(guard))?);
                    self.bridge(&hard, &mut numbers)?;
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
        match &self.ledger.recipes[id.0 as usize] {
            Recipe::Written(_) => Vec::new(),
            Recipe::Chain { premises, .. } => premises.to_vec(),
            Recipe::Split { premise, .. } => vec![Premise::Soft(*premise)],
            Recipe::SecondHalf => vec![Premise::Soft(SoftId(id.0 - 1))],
            Recipe::Fold(copies) => copies.map(Premise::Soft).into(),
        }
    }

    fn write_step(&mut self, id: SoftId, premises: &[ClauseNumber]) -> Result<()> {
        let position = id.0 as usize;
        let number = match std::mem::replace(&mut self.ledger.recipes[position], Recipe::SecondHalf)
        {
            Recipe::Written(number) => number,
            Recipe::SecondHalf => premises[0] + 1,
            Recipe::Chain { weight, mut lits, .. } => {
                self.write_chain(Weight::Soft(weight), &mut lits, premises)?
            }
            Recipe::Split { weight, lit, .. } => {
                let (lit, weight, first) =
                    (self.outer(lit)?, Weight::Soft(weight), self.take_numbers(2));
                self.certificate.extended(ExtendedStep::Split {
                    first,
                    weight,
                    lit,
                    premise: premises[0],
                })?;
                first
            }
            Recipe::Fold(_) => {
                let first = self.take_numbers(1);
                self.certificate
                    .extended(ExtendedStep::Fold { first, premises: [premises[0], premises[1]] })?;
                first
            }
        };
        self.ledger.recipes[position] = Recipe::Written(number);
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

    fn write_definition(&mut self, root: usize) -> Result<()> {
        self.names.resize(self.ledger.definitions.len(), 0);
        let mut stack = vec![root];
        while let Some(&position) = stack.last() {
            let (depth, definition) = (stack.len(), &self.ledger.definitions[position]);
            if self.names[position] != 0 {
                stack.pop();
                continue;
            }
            let inputs = definition.lits.iter().filter_map(|&lit| self.ledger.definition_of(lit));
            stack.extend(inputs.filter(|&input| self.names[input] == 0));
            if stack.len() == depth {
                let definition = definition.clone();
                self.last_var += 1;
                self.names[position] = self.last_var;
                let name = self.outer(definition.name)?;
                let lits = &definition
                    .lits
                    .iter()
                    .map(|&lit| self.outer(lit))
                    .collect::<Result<Vec<_>>>()?;
                let first = self.take_numbers(definition.clauses.len() as u64);
                self.certificate.extended(ExtendedStep::Define { first, name, lits })?;
                definition
                    .clauses
                    .iter()
                    .zip(first..)
                    .for_each(|(&id, number)| self.transcript.keep(id, number));
            }
        }
        Ok(())
    }

    #[inline]
    fn outer(&mut self, lit: Lit) -> Result<Lit> {
        let Some(position) = self.ledger.definition_of(lit) else {
            return Ok(self.instance.numbering.outer(lit));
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
            Premise::Soft(id) => self.ledger.number(id),
        };
        number.context("a premise was not written before its step")
    }

    fn take_numbers(&mut self, count: u64) -> ClauseNumber {
        self.next_number += count;
        self.next_number - count
    }
}
