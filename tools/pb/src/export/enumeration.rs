//! Enumerations, in the form of McCreesh, Nordström, Oertel and Tan (CP 2026).
//!
//! The problem is a decision problem whose solutions are the optimal ones: the clauses, and the
//! objective at most the optimum. All `solx` lines come first, while no constraint has a variable
//! of the proof's own that they would have to assign. The certificate's steps then show that an
//! unlisted solution costs more than the optimum, which contradicts the problem.

use std::io::{self, Write};

use maxcert_checker::Verdict;
use maxcert_common::{Cost, Lit};

use super::{
    ProofSize,
    record::{Listing, Record},
    translate::translate,
};
use crate::{Constraint, ConstraintId, Problem, Proof, opb};

/// "The objective is at most the optimum", where there is an objective and an optimum.
fn optimality(problem: &Problem, record: &Record) -> Option<Constraint> {
    let (Verdict::Enumeration { optimum, .. } | Verdict::PartialEnumeration { optimum, .. }) =
        record.verdict
    else {
        return None;
    };
    let terms: Vec<_> = problem.objective().iter().map(|&(cost, lit)| (cost, !lit)).collect();
    let total = problem.constant() + terms.iter().map(|&(cost, _)| cost).sum::<Cost>();
    let degree = total - optimum?;
    (!terms.is_empty()).then_some(Constraint { terms, degree })
}

fn preserved(problem: &Problem, listing: &Listing) -> Vec<Lit> {
    let vars = listing.projection.iter();
    vars.filter_map(|&var| problem.numbering().inner(Lit::new(var, true))).collect()
}

pub fn write_opb(
    problem: &Problem,
    record: &Record,
    listing: &Listing,
    output: &mut dyn Write,
) -> io::Result<()> {
    let preserved = preserved(problem, listing);
    opb::write(
        problem,
        opb::Goal::Enumerate(&preserved),
        optimality(problem, record).as_ref(),
        output,
    )
}

pub fn write_proof(
    problem: &Problem,
    record: &Record,
    listing: &Listing,
    output: &mut dyn Write,
) -> io::Result<ProofSize> {
    let last_clause = problem.clauses().len() as u64;
    let optimality = optimality(problem, record).map(|_| ConstraintId(last_clause + 1));
    let mut proof = Proof::after(problem, optimality.map_or(last_clause, |id| id.0), output)?;
    let occurring = problem.occurring_variables();
    let mut vars: Vec<_> = preserved(problem, listing).iter().map(|lit| lit.var()).collect();
    vars.extend(occurring);
    vars.sort_unstable();
    vars.dedup();
    let mut blocking = Vec::new();
    for (position, solution) in &listing.solutions {
        let lits = problem.assignment_of(&vars, solution);
        blocking.push((*position, proof.rule("solx").lits(&lits).derives()?));
    }

    let mut contradiction = None;
    if record.verdict.is_complete() {
        let log = &record.log;
        let reason = translate(problem, log, log.clauses(), &blocking, &mut proof)?;
        contradiction = match reason.zip(optimality) {
            Some((more, at_most)) if !more.is_contradiction => {
                Some(proof.rule("pol").ids(&[more.id, at_most]).word("+").derives()?)
            }
            _ => reason.map(|reason| reason.id),
        };
    }
    proof.rule("output NONE").end()?;
    let count = blocking.len() as Cost;
    match contradiction {
        Some(id) => {
            proof.rule("conclusion ENUMERATION_COMPLETE").number(count).word(":").ids(&[id])
        }
        None => proof.rule("conclusion ENUMERATION_PARTIAL").number(count),
    }
    .end()?;
    proof.rule("end pseudo-Boolean proof").end()?;
    Ok(ProofSize::of(&proof))
}
