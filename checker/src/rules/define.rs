//! The definition of a fresh literal y as l1 ∨ … ∨ lk.
//!
//! No clause and no li has y's variable. So every assignment can give y the value of the
//! disjunction, which satisfies the new hard clauses and changes no other.

use maxcert_common::{Lit, Weight};

use crate::{Fault, Role, Rule, store::Store};

pub fn define(store: &mut Store, name: Lit, lits: &[Lit]) -> Result<(), Fault> {
    store.begin(Rule::Define, &[]);
    store.mention(lits);
    store.introduce(name)?;
    store.conclude(Weight::Hard, &[&[!name], lits].concat(), Role::Result)?;
    lits.iter().try_for_each(|&lit| store.conclude(Weight::Hard, &[name, !lit], Role::Result))
}
