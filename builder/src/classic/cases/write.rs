//! Writes a planned proof by cases.

use std::collections::BTreeMap;

use anyhow::{Context as _, Result};
use maxcert_common::{Cost, Lit, Weight};
use maxcert_oracle::Oracle;

use super::{Case, Rest, plan::Planner};
use crate::classic::{
    branching::Brancher,
    rounds::Classified,
    transformation::Transformation,
    writer::{Clause, ProofWriter},
};

/// A case's copy of each entry of the pool: the entry, with the negations of some decisions added.
type Copies = BTreeMap<usize, Clause>;

/// Closes the gap by cases, unless that takes too much. The pool is of no use afterwards.
pub fn prove(
    formula: &mut Transformation,
    brancher: &mut Brancher,
    oracle: &mut dyn Oracle,
) -> Result<()> {
    let entries = formula.pool.entries.iter().enumerate();
    brancher.load(entries.map(|(position, entry)| (position, &entry.lits[..], entry.weight)));
    let bounds = &mut formula.bounds;
    let mut planner = Planner { brancher, oracle, bounds, progress: Default::default() };
    let Some(case) = planner.plan(0)?.filter(|_| !bounds.is_final()) else { return Ok(()) };
    formula.writer.compensations = None;
    let mut copies = Copies::new();
    for (&position, &weight) in &case.needs {
        let Some(clause) = formula.pool.take(&mut formula.writer, position, weight)? else {
            return Ok(());
        };
        copies.insert(position, clause);
    }
    if let Some(Clause { weight: Weight::Soft(weight), .. }) = write_case(formula, case, copies)? {
        formula.bounds.raise(weight);
    }
    Ok(())
}

/// Returns a clause that is false in the case, with all the weight proved. `None` if stopped.
fn write_case(
    formula: &mut Transformation,
    case: Case,
    mut copies: Copies,
) -> Result<Option<Clause>> {
    let mut proved = Vec::new();
    for (refutation, weight) in case.refutations {
        let fetch = &mut |writer: &mut ProofWriter, position| {
            let whole = copies.get_mut(&position).context("a case lacks a clause that it needs")?;
            let part = writer.unfold(&whole.lits, whole.weight, weight)?;
            whole.weight = Weight::Soft(whole.weight.soft().unwrap_or(weight) - weight);
            Ok(Some(part))
        };
        let classified = Classified::new(formula.writer.context, refutation);
        let Some(clause) = formula.rounds.write(classified, &mut formula.writer, fetch)? else {
            return Ok(None);
        };
        formula.sources.in_cases += 1;
        proved.push(clause);
    }
    let rest = match case.rest {
        Rest::Nothing => return gather(&mut formula.writer, proved).map(Some),
        Rest::Infeasible(clause) => formula.writer.hard(clause)?,
        Rest::Branch(lit, sides) => write_branch(formula, lit, *sides, copies)?,
    };
    rest.map(|rest| gather(&mut formula.writer, proved.into_iter().chain([rest]).collect()))
        .transpose()
}

/// Splits each clause that both sides need on `lit`, writes both sides, and resolves their results.
fn write_branch(
    formula: &mut Transformation,
    lit: Lit,
    [when_true, when_false]: [Case; 2],
    copies: Copies,
) -> Result<Option<Clause>> {
    let (mut for_true, mut for_false) = (Copies::new(), Copies::new());
    for (position, clause) in copies {
        match [&when_true, &when_false].map(|side| side.needs.contains_key(&position)) {
            [true, true] => {
                let [with_lit, with_negation] = formula.writer.split(&clause, lit)?;
                for_false.insert(position, with_lit);
                for_true.insert(position, with_negation);
            }
            [true, false] => _ = for_true.insert(position, clause),
            [false, true] => _ = for_false.insert(position, clause),
            [false, false] => {}
        }
    }
    // If a side's result does not have the decision, it holds for the whole case.
    let one = match write_case(formula, when_true, for_true)? {
        Some(clause) if clause.has(!lit) => clause,
        decisive => return Ok(decisive),
    };
    let other = match write_case(formula, when_false, for_false)? {
        Some(clause) if clause.has(lit) => clause,
        decisive => return Ok(decisive),
    };
    let [one, other] = match (one.weight, other.weight) {
        (Weight::Soft(first), Weight::Soft(second)) => [one, other]
            .map(|clause| formula.writer.unfold(&clause.lits, clause.weight, first.min(second))),
        _ => [Ok(one), Ok(other)],
    };
    formula.writer.msres(&other?, &one?, lit).map(Some)
}

/// Splits clauses until they are equal, and folds them into one.
fn gather(writer: &mut ProofWriter, mut clauses: Vec<Clause>) -> Result<Clause> {
    if let Some(hard) = clauses.iter().find(|clause| clause.weight == Weight::Hard) {
        return Ok(hard.clone());
    }
    let mut counts: BTreeMap<Lit, usize> = BTreeMap::new();
    let lits = clauses.iter().flat_map(|clause| &clause.lits);
    lits.for_each(|&lit| *counts.entry(lit).or_default() += 1);
    let mut rarest_last: Vec<_> = counts.keys().copied().collect();
    rarest_last.sort_by_key(|lit| std::cmp::Reverse(counts[lit]));

    // One literal after the other is added to the clauses that lack it, and equal clauses are folded.
    // The most common go first, as that makes clauses equal soonest.
    for lit in [None].into_iter().chain(rarest_last.into_iter().map(Some)) {
        let mut folded: BTreeMap<Vec<Lit>, Cost> = BTreeMap::new();
        for mut clause in clauses {
            if let Some(lit) = lit.filter(|&lit| !clause.has(lit)) {
                [clause, _] = writer.split(&clause, lit)?;
            }
            let mut weight = clause.weight.soft().unwrap_or(0);
            if let Some(&earlier) = folded.get(&clause.lits) {
                weight = writer.fold(&clause.lits, [earlier, weight])?;
            }
            folded.insert(clause.lits, weight);
        }
        let clause = |(lits, weight)| Clause { lits, weight: Weight::Soft(weight) };
        clauses = folded.into_iter().map(clause).collect();
    }
    clauses.pop().context("a case proves nothing")
}
