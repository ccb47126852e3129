//! Adapts any refutation in linear size: its soft clauses are hardened under one guard, so each
//! lemma is one chain that can be used at will.

use anyhow::Result;
use foldhash::HashMap;
use maxcert_common::{Cost, Weight};

use super::{Premise, Scribe, ledger::Visibility, objective::selector};
use crate::{
    instance::Instance,
    output::Certificate,
    refutation::{Given, Replayed},
};

/// `leaves` are the positions of the soft clauses used, and `gain` is their least weight. Returns
/// false if it was stopped.
pub fn adapt(
    instance: &Instance,
    replayed: &Replayed,
    leaves: &[usize],
    gain: Option<Cost>,
    certificate: &mut Certificate,
) -> Result<bool> {
    let mut scribe = Scribe::new(instance, certificate)?;
    if gain == Some(0) {
        return Ok(true);
    }
    let weight = gain.unwrap_or(0);
    let select = |&index: &usize| {
        let input = scribe.ledger.input(index);
        selector(
            &mut scribe.ledger,
            Visibility::Hidden,
            instance.inner.clause(index).lits,
            weight,
            input,
        )
    };
    let selectors: Vec<_> = leaves.iter().map(select).collect();
    let units: Vec<_> = selectors.iter().map(|(selector, soft)| (selector.name, *soft)).collect();
    let units = scribe.guards.harden(&mut scribe.ledger, weight, &units);
    let harden = |((selector, _), unit): (&(super::ledger::Definition, _), _)| {
        instance.trace.lemma(&selector.lits, &[unit, selector.implies_disjunction()])
    };
    let hardened: HashMap<_, _> =
        leaves.iter().zip(selectors.iter().zip(units).map(harden)).collect();

    // A clause that the refutation turned out not to need has no id.
    let mut ids = Vec::with_capacity(replayed.clauses.len());
    for given in &replayed.clauses {
        ids.push(match given {
            Given::Input(index) if instance.inner.clause(*index).weight == Weight::Hard => {
                Some(instance.hard_id(*index))
            }
            Given::Input(index) => hardened.get(index).copied(),
            Given::Lemma { chain, premises } => {
                let premises: Option<Vec<_>> =
                    chain.premises().map(|position| ids[premises[position]]).collect();
                premises.map(|premises| instance.trace.lemma(&chain.lits, &premises))
            }
        });
    }
    let empty = ids.pop().flatten().expect("the empty clause rests on needed clauses only");
    if gain.is_some() {
        scribe.raise_bound(weight, [Premise::Hard(empty)])
    } else {
        scribe.write_hard(empty)
    }
}
