//! The split rule, Definition 5 of the paper.
//!
//! An assignment that falsifies C falsifies exactly one of C ∨ x and C ∨ ¬x, and any other
//! assignment falsifies neither.

use maxcert_common::{Lit, Weight, certificate::ClauseNumber};

use crate::{Fault, Role, Rule, store::Store};

pub fn split(
    store: &mut Store,
    weight: Weight,
    premise: ClauseNumber,
    lit: Lit,
) -> Result<(), Fault> {
    store.begin(Rule::Split, &[premise]);
    let lits = store.lits(premise)?.to_vec();
    store.charge(&[premise], weight)?;
    store.mention(&[lit]);
    for side in [lit, !lit] {
        store.conclude_set(weight, &[&lits[..], &[side]].concat(), Role::Result)?;
    }
    Ok(())
}
