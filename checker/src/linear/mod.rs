//! What the linear format adds to the extended one: a cutoff, and inequalities.
//!
//! An inequality is a hard constraint. The invariant covers it as it does a hard clause, and speaks only
//! of the solutions that cost less than the cutoff.

mod budget;
mod cutting_planes;
mod inequality;
mod threshold;

use maxcert_common::certificate::LinearStep;

pub use inequality::Inequality;

use crate::{Fault, store::Store};

pub fn apply(store: &mut Store, step: LinearStep) -> Result<(), Fault> {
    match step {
        LinearStep::Budget { first, cutoff, units } => {
            store.number_from(first)?;
            budget::budget(store, cutoff, units)
        }
        LinearStep::Threshold { first, name, degree, terms } => {
            store.number_from(first)?;
            threshold::threshold(store, name, degree, terms)
        }
        LinearStep::Linear { first, operations } => {
            store.number_from(first)?;
            cutting_planes::linear(store, operations)
        }
        _ => Err(Fault::Misplaced("this checker does not know the rule")),
    }
}
