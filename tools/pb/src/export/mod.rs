//! Translates a certificate into a VeriPB proof, step by step and with no search.
//!
//! One replay checks the certificate and puts the effect of each step in a `step_log`. A backward pass
//! over the log counts how often the result needs each clause, and a forward pass, `translate`,
//! proves those that it needs and deletes each after its last use.

mod enumeration;
mod facts;
mod linear;
mod names;
mod record;
mod step_log;
mod translate;

use std::io::{self, Read, Write};

use maxcert_checker::{Error, Verdict};
use maxcert_common::{Formula, Outcome};

use self::{record::Record, translate::translate};
use crate::{Problem, Proof, Reading, opb};

/// A certificate that the checker has accepted, ready to be written for VeriPB.
///
/// ```
/// let (formula, _) = maxcert_common::wcnf::read("1 1 0\n1 -1 0".as_bytes())?;
/// let export = maxcert_pb::Export::read(&formula, "t msres < 1 1 | 1 -1 >\no 1\nv 0".as_bytes())?;
/// let mut proof = Vec::new();
/// export.write_proof(&mut proof)?;
/// assert!(String::from_utf8(proof)?.contains("conclusion BOUNDS 1"));
/// # Ok::<(), anyhow::Error>(())
/// ```
pub struct Export<'f> {
    problem: Problem<'f>,
    record: Record,
}

/// The choices for an [`Export`].
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ExportOptions {
    /// The formula file that the proof is to speak of.
    pub reading: Reading,
    /// The bytes that the certificate's clauses may take, in the place of the checker's default.
    pub memory_limit: Option<u64>,
}

/// How long a proof is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ProofSize {
    /// Its statements.
    pub steps: u64,
    /// Its bytes, before any compression.
    pub bytes: u64,
}

impl ProofSize {
    fn of(proof: &Proof) -> Self {
        Self { steps: proof.statements(), bytes: proof.bytes() }
    }
}

impl<'f> Export<'f> {
    /// Checks `certificate`. The steps of a large one are kept in a temporary file.
    pub fn read(formula: &'f Formula, certificate: impl Read) -> Result<Self, Error> {
        Self::read_with(formula, certificate, &ExportOptions::default())
    }

    /// [`Export::read`] with other than the default options.
    pub fn read_with(
        formula: &'f Formula,
        certificate: impl Read,
        options: &ExportOptions,
    ) -> Result<Self, Error> {
        let record = Record::new(formula, certificate, options.memory_limit)?;
        let projection = record.listing.as_ref().map_or(&[][..], |listing| &listing.projection);
        Ok(Self { problem: Problem::with_variables(formula, options.reading, projection), record })
    }

    /// What the certificate proves.
    pub fn verdict(&self) -> Verdict {
        self.record.verdict
    }

    /// Whether the certificate is an enumeration, whose proof fits [`Export::write_opb`] alone.
    pub fn is_enumeration(&self) -> bool {
        self.record.listing.is_some()
    }

    /// Writes the proof of the verdict.
    pub fn write_proof(&self, output: &mut dyn Write) -> io::Result<ProofSize> {
        match &self.record.listing {
            Some(listing) => enumeration::write_proof(&self.problem, &self.record, listing, output),
            None => self.write_bounds_proof(output),
        }
    }

    /// Writes a `BOUNDS` proof for the WCNF. Of an enumeration, that is the proof of the optimum.
    pub fn write_bounds_proof(&self, output: &mut dyn Write) -> io::Result<ProofSize> {
        let Record { log, solution, listing, .. } = &self.record;
        let first_listed = listing.as_ref().and_then(|listing| listing.solutions.first());
        let mut outcome = Outcome::default();
        let bounds = self.verdict().bounds();
        let (lower, upper) = bounds.unwrap_or_default();
        (outcome.lower, outcome.infeasible) = (lower, bounds.is_none());
        let solution = solution.as_ref().or(first_listed.map(|(_, solution)| solution));
        outcome.best = upper.zip(solution.cloned());

        let end = first_listed.map_or(log.clauses(), |&(blocking, _)| blocking);
        let mut proof = Proof::new(&self.problem, output)?;
        let reason = translate(&self.problem, log, end, &[], &mut proof)?;
        proof.conclude(&outcome, reason.map(|reason| reason.id))?;
        Ok(ProofSize::of(&proof))
    }

    /// Writes the formula as OPB, with the constraints and names that the proof speaks of.
    pub fn write_opb(&self, output: &mut dyn Write) -> io::Result<()> {
        match &self.record.listing {
            Some(listing) => enumeration::write_opb(&self.problem, &self.record, listing, output),
            None => opb::write(&self.problem, opb::Goal::Minimise, None, output),
        }
    }
}
