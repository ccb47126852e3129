//! The unfold rule, Definition 6 of the paper.
//!
//! The copy gains the weight that a soft premise loses. A copy of a hard clause costs a solution
//! nothing.

use maxcert_common::{Weight, certificate::ClauseNumber};

use crate::{Fault, Role, Rule, store::Store};

pub fn unfold(store: &mut Store, weight: Weight, premise: ClauseNumber) -> Result<(), Fault> {
    store.begin(Rule::Unfold, &[premise]);
    let lits = store.lits(premise)?.to_vec();
    store.charge(&[premise], weight)?;
    store.conclude_set(weight, &lits, Role::Result)
}
