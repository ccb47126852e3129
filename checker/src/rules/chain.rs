//! A chain of resolution steps, given as unit propagation from the negated conclusion D.
//!
//! The conflict shows that an assignment that falsifies D falsifies a premise. For a solution that
//! premise is soft, and it has given up the weight that D gains.

use std::hint::black_box;

use maxcert_common::{Lit, Weight, certificate::ClauseNumber};

use crate::{
    Fault, Role, Rule,
    assignment::Assignment,
    store::{Premise, Store},
};

pub fn chain(
    store: &mut Store,
    assignment: &mut Assignment,
    weight: Weight,
    lits: &[Lit],
    premises: &[ClauseNumber],
) -> Result<(), Fault> {
    store.begin(Rule::Chain, premises);
    assignment.reset(store.largest_var());
    let mut conflict = false;
    for &lit in lits {
        // A literal that is true already: the clause is a tautology.
        conflict |= assignment.is_true(lit);
        assignment.make_true(!lit);
    }
    let (mut found, mut soft) = (Vec::with_capacity(premises.len()), Vec::new());
    for &number in premises {
        let premise = store.premise(number)?;
        found.push(premise);
        if matches!(premise, Premise::Clause(clause) if clause.weight != Weight::Hard) {
            soft.push(number);
        }
    }
    // This changes nothing, but lets the processor fetch the premises side by side.
    for premise in &found {
        if let Premise::Clause(clause) = premise {
            black_box(clause.lits.first().copied());
        }
    }
    for (&number, premise) in premises.iter().zip(found) {
        match premise {
            _ if conflict => break,
            Premise::Inequality(inequality) => conflict = inequality.propagate(assignment)?,
            Premise::Clause(clause) => match only_open(clause.lits, assignment) {
                Ok(Some(unit)) => assignment.make_true(unit),
                Ok(None) => conflict = true,
                Err(open) => return Err(Fault::NotUnit { number, open }),
            },
        }
    }
    if !conflict {
        return Err(Fault::NoConflict);
    }
    store.charge(&soft, weight)?;
    store.conclude(weight, lits, Role::Result)
}

/// The one literal of `premise` that is not false, if there is any. Two of them are an error.
#[inline(always)]
fn only_open(premise: &[Lit], assignment: &Assignment) -> Result<Option<Lit>, [Lit; 2]> {
    let is_open = |lit: Lit| !assignment.is_true(!lit);
    // One pass with no branch on the values; nearly all of a check's time is spent here.
    let (mut count, mut last) = (0usize, 0);
    for (position, &lit) in premise.iter().enumerate() {
        let is_open = is_open(lit);
        count = count.wrapping_add(is_open.into());
        last = if is_open { position } else { last };
    }
    match count {
        0 => Ok(None),
        1 => Ok(Some(premise[last])),
        // They may all be copies of one literal.
        _ => match premise.iter().find(|&&lit| lit != premise[last] && is_open(lit)) {
            Some(&other) => Err([other, premise[last]]),
            None => Ok(Some(premise[last])),
        },
    }
}
