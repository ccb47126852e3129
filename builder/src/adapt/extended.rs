//! Adapts any refutation in linear size: its soft clauses are hardened under one guard, so each
//! lemma is one chain that can be used at will.

use anyhow::Result;
use foldhash::HashMap;
use maxcert_common::Cost;

use super::replay::{Given, Replayed};
use crate::{
    context::Context,
    core_guided::{Definition, Premise, ProofWriter, Visibility, selector},
};

/// `leaves` are the positions of the soft clauses used, and `gain` is their least weight. Returns
/// false if it was stopped.
pub fn adapt(
    context: &Context,
    replayed: &Replayed,
    leaves: &[usize],
    gain: Option<Cost>,
    writer: &mut ProofWriter,
) -> Result<bool> {
    if gain == Some(0) {
        return Ok(true);
    }
    let weight = gain.unwrap_or(0);
    // Each soft clause gets a selector, the selectors are hardened, and the clauses follow as lemmas.
    let select = |&index: &usize| {
        let input = writer.pending.input(index);
        let lits = context.problem.clause(index).lits;
        selector(&mut writer.pending, Visibility::Hidden, lits, weight, input)
    };
    let selectors: Vec<_> = leaves.iter().map(select).collect();
    let units: Vec<_> = selectors.iter().map(|(selector, soft)| (selector.name, *soft)).collect();
    let units = writer.guards.harden(&mut writer.pending, weight, &units);
    let harden = |((selector, _), unit): (&(Definition, _), _)| {
        context.trace.lemma(&selector.lits, &[unit, selector.implies_disjunction()])
    };
    let hardened: HashMap<_, _> =
        leaves.iter().zip(selectors.iter().zip(units).map(harden)).collect();

    // A clause that the refutation turned out not to need has no id.
    let mut ids = Vec::with_capacity(replayed.clauses.len());
    for given in &replayed.clauses {
        ids.push(match given {
            Given::Input(index) => context.hard_id(*index).or(hardened.get(index).copied()),
            Given::Lemma { chain, premises } => {
                let premises: Option<Vec<_>> =
                    chain.premises().map(|position| ids[premises[position]]).collect();
                premises.map(|premises| context.trace.lemma(&chain.lits, &premises))
            }
        });
    }
    let empty = ids.pop().flatten().expect("the empty clause rests on needed clauses only");
    if gain.is_some() {
        writer.raise_bound(weight, [Premise::Hard(empty)])
    } else {
        writer.write_hard(empty)
    }
}
