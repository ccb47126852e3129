//! Writes the proof. Nothing is written until the oracle refutes something, and then only the
//! definitions, clauses and lemmas that the refutation rests on.
//!
//! Every new variable is defined as a threshold on a sum. The proof is in strengthening-to-core
//! mode, so a step without loss of generality has to repair those definitions but no lemma.

mod adder;
mod bounds;
mod shadow;
mod watchdog;

use std::fmt;

use anyhow::{Result, bail};
use foldhash::HashMap;
use maxcert_common::{Cost, Lit, Outcome};
use maxcert_engine::{ConstraintId, Proof};
use maxcert_oracle::{ClauseId, Derivation, Trace, Transcript};

use crate::{
    encoder::{Encoder, Reason, Role},
    stratum::Stratum,
    terms::{Term, total},
};

/// Leaves a derivation when the search is stopped. What was written of it is valid, and unused.
#[derive(Debug)]
struct Stopped;

impl fmt::Display for Stopped {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("the search was stopped")
    }
}

fn check_stop(encoder: &Encoder) -> Result<()> {
    if encoder.control.is_stopped() { bail!(Stopped) } else { Ok(()) }
}

/// The two halves of y ⇔ sum ≥ degree.
#[derive(Clone, Copy)]
struct Definition {
    /// If y is true, the sum reaches the degree.
    reached: ConstraintId,
    /// If y is false, it does not.
    missed: ConstraintId,
}

/// An output of a watchdog that depends on the tare.
#[derive(Clone, Copy)]
struct Shadowed {
    output: Lit,
    node: usize,
    degree: Cost,
    /// The tare that the shadow is for.
    tare: Option<Cost>,
    /// The shadow, and that it implies its threshold. `None` if no sum reaches that.
    shadow: Option<(Lit, ConstraintId)>,
}

/// What the proof has of a stratum.
#[derive(Default)]
struct Written {
    /// The latest cap, and the constraint that the sum keeps it.
    cap: Option<(Cost, ConstraintId)>,
    /// The constraint that the adder's digits spell no more than the sum.
    adder: Option<ConstraintId>,
    /// For nodes of the watchdog, that their sum is not negative.
    non_negative: HashMap<usize, ConstraintId>,
    /// The defined outputs that depend on the tare.
    shadowed: Vec<Shadowed>,
    /// The outputs that the core set makes false.
    false_outputs: Vec<Lit>,
}

pub struct ProofWriter<'p, 'a> {
    proof: &'p mut Proof<'a>,
    transcript: Transcript,
    definitions: HashMap<u32, Definition>,
    written: Vec<Written>,
    /// Variables that the oracle never sees count down from the largest, so that they do not change
    /// its numbering.
    next_private: u32,
    /// The cost of the best solution.
    upper: Option<Cost>,
    /// The cost that the proof last promised to beat, and that constraint.
    improving: Option<(Cost, ConstraintId)>,
    /// For each depth, the lower bound on the parts of the objective that were settled by then.
    settled: Vec<Option<ConstraintId>>,
    /// For some depths, what the parts not settled by then may cost.
    slacks: HashMap<usize, ConstraintId>,
    /// The best lower bound on the objective, or a contradiction.
    lower: Option<ConstraintId>,
    lemmas: u64,
    shadow_steps: u64,
}

impl<'p, 'a> ProofWriter<'p, 'a> {
    pub fn new(proof: &'p mut Proof<'a>, trace: &Trace) -> Result<Self> {
        proof.rule("strengthening_to_core on").end()?;
        Ok(Self {
            proof,
            transcript: Transcript::new(trace),
            definitions: HashMap::default(),
            written: Vec::new(),
            next_private: Lit::MAX_VAR,
            upper: None,
            improving: None,
            settled: vec![None],
            slacks: HashMap::default(),
            lower: None,
            lemmas: 0,
            shadow_steps: 0,
        })
    }

    /// Notes a clause of the problem.
    pub fn given(&mut self, id: ClauseId, number: ConstraintId) {
        self.transcript.keep(id, number.0);
    }

    /// Runs `steps` while the best solution costs `upper`. False if they were stopped.
    pub fn attempt(
        &mut self,
        upper: Option<Cost>,
        steps: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<bool> {
        self.upper = upper;
        match steps(self) {
            Err(error) if error.is::<Stopped>() => Ok(false),
            result => result.map(|()| true),
        }
    }

    /// The oracle's lemmas and the shadow steps that are written.
    pub fn counts(&self) -> (u64, u64) {
        (self.lemmas, self.shadow_steps)
    }

    pub fn conclude(&mut self, outcome: &Outcome) -> Result<()> {
        Ok(self.proof.conclude(outcome, self.lower)?)
    }

    fn private_variable(&mut self) -> Lit {
        self.next_private -= 1;
        Lit::new(self.next_private, true)
    }

    /// Defines `lit` as saying that `terms` reach `degree`, which is from 1 to their total.
    fn define(&mut self, lit: Lit, terms: &[Term], degree: Cost) -> Result<Definition> {
        self.define_scaled(lit, terms, degree, [degree, total(terms) + 1 - degree])
    }

    /// [`ProofWriter::define`], with the given coefficients for `lit` in the two halves.
    fn define_scaled(
        &mut self,
        lit: Lit,
        terms: &[Term],
        degree: Cost,
        coefficients: [Cost; 2],
    ) -> Result<Definition> {
        let line = self.proof.rule("red").terms(&[(coefficients[0], !lit)]).terms(terms);
        let reached = line.word(">=").number(degree).word(":").sets(!lit).derives()?;
        let line = self.proof.rule("red").terms(&[(coefficients[1], lit)]);
        let line = terms.iter().fold(line, |line, &(weight, lit)| line.terms(&[(weight, !lit)]));
        let line = line.word(">=").number(total(terms) + 1 - degree);
        Ok(Definition { reached, missed: line.word(":").sets(lit).derives()? })
    }

    /// The definition of a variable of the oracle, which is written if it is not there.
    fn definition(
        &mut self,
        encoder: &Encoder,
        strata: &[Stratum],
        lit: Lit,
    ) -> Result<Definition> {
        if let Some(&definition) = self.definitions.get(&lit.var()) {
            return Ok(definition);
        }
        let variable = Lit::new(lit.var(), true);
        let definition = match encoder.role(lit) {
            Some(Role::Threshold(threshold)) => self.define(variable, &threshold.0, threshold.1)?,
            Some(&Role::Output { stratum, node, count }) => {
                self.define_output(strata, stratum, node, count, variable)?
            }
            _ => bail!("the proof has no definition of variable {variable}"),
        };
        self.definitions.insert(lit.var(), definition);
        Ok(definition)
    }

    /// Deletes the lemmas that are of no more use, and lists the clauses that `root` rests on and the
    /// proof lacks. The unit clauses of the caps are proved here instead of being listed: each takes a
    /// shadow of every output defined so far, so they go before the definitions that the rest needs.
    fn prepare(
        &mut self,
        encoder: &Encoder,
        strata: &[Stratum],
        root: ClauseId,
    ) -> Result<Vec<ClauseId>> {
        self.written.resize_with(strata.len(), Written::default);
        let unneeded = self.transcript.sweep(&encoder.control)?;
        self.proof.delete(&unneeded.into_iter().map(ConstraintId).collect::<Vec<_>>())?;
        let Some(mut missing) = self.transcript.missing(root, &encoder.control)? else {
            bail!(Stopped)
        };
        let mut capping = vec![Vec::new(); strata.len()];
        missing.retain(|&id| match encoder.unit(id) {
            Some((lit, Reason::Capped { stratum })) => {
                capping[stratum].push((id, lit));
                false
            }
            _ => true,
        });
        for (stratum, units) in capping.iter().enumerate().filter(|(_, units)| !units.is_empty()) {
            let lits: Vec<_> = units.iter().map(|&(_, lit)| lit).collect();
            let hints = self.impose_cap(encoder, strata, stratum, &lits)?;
            for (&(id, lit), hint) in units.iter().zip(hints) {
                self.transcript.keep(id, self.proof.rup(&[lit], &[hint])?.0);
            }
        }
        Ok(missing)
    }

    /// Writes what [`ProofWriter::prepare`] returned for `root`, and gives the root's number.
    fn write_missing(
        &mut self,
        encoder: &Encoder,
        strata: &[Stratum],
        missing: &[ClauseId],
        root: ClauseId,
    ) -> Result<ConstraintId> {
        let (mut derivation, mut hints) = (Derivation::default(), Vec::new());
        for &id in missing {
            check_stop(encoder)?;
            encoder.trace.read(id, &mut derivation)?;
            let number = if derivation.is_axiom {
                self.justify(encoder, strata, id, &derivation.lits)?
            } else {
                self.lemmas += 1;
                let numbers =
                    derivation.premises.iter().filter_map(|&id| self.transcript.number(id));
                hints.clear();
                hints.extend(numbers.map(ConstraintId));
                self.proof.rup(&derivation.lits, &hints)?
            };
            self.transcript.written(id, number.0);
        }
        let Some(number) = self.transcript.number(root) else { bail!("the proof lacks a core") };
        Ok(ConstraintId(number))
    }

    /// Derives a clause that the search gave to the oracle.
    fn justify(
        &mut self,
        encoder: &Encoder,
        strata: &[Stratum],
        id: ClauseId,
        clause: &[Lit],
    ) -> Result<ConstraintId> {
        let hints = match (encoder.unit(id), encoder.role(clause[0])) {
            (Some((_, Reason::Trimmed { depth })), _) => self.settled[depth].into_iter().collect(),
            (Some((_, Reason::Hardened { depth })), _) => vec![self.slack(depth)?],
            (_, Some(&Role::Output { stratum, node, .. })) => {
                return self.merge_clause(encoder, strata, stratum, node, clause);
            }
            (_, Some(&Role::Digit { stratum, cell })) => {
                self.cell_definitions(encoder, strata, stratum, cell)?
            }
            _ => {
                let definition = self.definition(encoder, strata, clause[0])?;
                vec![definition.reached, definition.missed]
            }
        };
        Ok(self.proof.rup(clause, &hints)?)
    }
}
