//! The steps that conclude inequalities: how the step log keeps each, and its proof.
//!
//! Each inequality becomes the very same constraint, as division and saturation depend on its form.

use std::io;

use maxcert_checker::Checker;
use maxcert_common::{
    Cost, Lit,
    certificate::{LinearStep, Operation},
};

use super::{
    facts::{Facts, Relaxation},
    names::Names,
    step_log::{Kind, Position, Step, StepLog},
};
use crate::{ConstraintId, Proof};

/// Logs the step that `checker` has just applied.
///
/// | step | numbers | literals of its first conclusion |
/// | --- | --- | --- |
/// | `budget` | the cutoff, the degree, the units' weights, the coefficients | the units', the inequality's |
/// | `threshold` | the degree, the coefficients | the name, the sum's |
/// | `linear` | the factors and divisors | the axioms' |
pub fn record(
    step: LinearStep,
    checker: &Checker,
    premises: impl Iterator<Item = Position>,
    log: &mut StepLog,
) -> io::Result<()> {
    let (mut numbers, mut lits, mut codes) = (Vec::new(), Vec::new(), Vec::new());
    let kind = match step {
        LinearStep::Budget { first, cutoff, units } => {
            let budget = checker.inequality(first).ok_or(io::ErrorKind::NotFound)?;
            numbers.extend([cutoff, budget.degree.cast_unsigned()]);
            for unit in units.iter().filter_map(|&unit| checker.clause(unit)) {
                numbers.extend(unit.weight.soft());
                lits.extend(unit.lits.first());
            }
            numbers.extend(budget.terms.iter().map(|term| term.0.cast_unsigned()));
            lits.extend(budget.terms.iter().map(|term| term.1));
            Kind::Budget
        }
        LinearStep::Threshold { name, degree, terms, .. } => {
            (numbers, lits) = [(degree, name)].iter().chain(terms).copied().unzip();
            Kind::Threshold
        }
        LinearStep::Linear { operations, .. } => {
            for &operation in operations {
                codes.push(match operation {
                    Operation::Premise(_) => 0,
                    Operation::Add => 1,
                    Operation::Saturate => 2,
                    Operation::Multiply(_) => 3,
                    Operation::Divide(_) => 4,
                    Operation::Axiom(_) => 5,
                });
                match operation {
                    Operation::Multiply(number) | Operation::Divide(number) => numbers.push(number),
                    Operation::Axiom(lit) => lits.push(lit),
                    _ => {}
                }
            }
            Kind::Linear
        }
        _ => return Err(io::Error::other("the step has no export")),
    };
    let conclusions = [&lits[..], &[]].into_iter().take(checker.effect().inequalities.len());
    log.push(kind, numbers.into_iter(), premises, &codes, conclusions)
}

/// What the translation lends to the proof of such a step.
pub struct Translation<'t, 'w, 'a> {
    pub proof: &'t mut Proof<'w>,
    pub facts: &'t mut Facts,
    pub names: &'t mut Names<'a>,
}

/// The literals of a step, as the proof has them.
fn literals(translation: &mut Translation, step: &Step) -> Vec<Lit> {
    let lits = step.conclusions().flat_map(|(_, conclusion)| conclusion.lits());
    lits.map(|lit| translation.names.literal(lit, translation.proof)).collect()
}

fn conclude(translation: &mut Translation, step: &Step, ids: &[ConstraintId]) {
    for ((position, _), &id) in step.conclusions().zip(ids) {
        if translation.facts.is_needed(position) {
            translation.facts.add(position, (Relaxation::Never, Some(id)), [], translation.names);
        } else {
            translation.facts.obsolete.push(id);
        }
    }
}

/// The sum so far says that the objective is at least what the current formula costs, and `obji` that it is below the
/// cutoff. Together they imply the budget.
pub fn budget(translation: &mut Translation, step: &Step) -> io::Result<()> {
    let (numbers, lits): (Vec<_>, _) = (step.weights().collect(), literals(translation, step));
    let terms: Vec<_> = numbers[2..].iter().copied().zip(lits).collect();
    let (units, terms) = terms.split_at(step.premises.len());
    let Translation { proof, facts, names, .. } = translation;
    let mut parts = vec![(1, proof.rule("obji").number(numbers[0]).derives()?)];
    // Most units are their own relaxation literal's negation. Any other needs the clause that links the two.
    for (&premise, &(weight, lit)) in step.premises.iter().zip(units) {
        let fact = facts.get(premise);
        if let (Some(id), 1..) = (fact.constraint, weight) {
            let link: Vec<_> = [lit].into_iter().chain(fact.relaxation.lit()).collect();
            parts.push((weight, proof.rup(&link, &[id])?));
        }
    }
    let sum = proof.rule("pol").sum(names.sum.parts().chain(parts.iter().copied())).derives()?;
    let line = proof.rule("ia").terms(terms).word(">=").word(&numbers[1].cast_signed().to_string());
    let budget = line.word(":").ids(&[sum]).derives()?;
    facts.obsolete.extend(parts[1..].iter().map(|&(_, id)| id).chain([sum]));
    conclude(translation, step, &[budget]);
    Ok(())
}

pub fn threshold(translation: &mut Translation, step: &Step) -> io::Result<()> {
    let terms: Vec<(Cost, Lit)> = step.weights().zip(literals(translation, step)).collect();
    let (degree, name) = terms[0];
    let halves = translation.proof.threshold(name, &terms[1..], degree)?;
    conclude(translation, step, &[halves.reached, halves.missed]);
    Ok(())
}

pub fn cutting_planes(translation: &mut Translation, step: &Step) -> io::Result<()> {
    let (mut lits, mut numbers) = (literals(translation, step).into_iter(), step.weights());
    let mut ids =
        step.premises.iter().filter_map(|&premise| translation.facts.get(premise).constraint);
    let operations = step.codes.iter().filter_map(|code| match code {
        0 => ids.next().map(|id| Operation::Premise(id.0)),
        1 => Some(Operation::Add),
        2 => Some(Operation::Saturate),
        3 => numbers.next().map(Operation::Multiply),
        4 => numbers.next().map(Operation::Divide),
        _ => lits.next().map(Operation::Axiom),
    });
    let id = translation.proof.rule("pol").operations(operations).derives()?;
    conclude(translation, step, &[id]);
    Ok(())
}
