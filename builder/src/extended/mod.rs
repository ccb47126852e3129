//! Extended certificates, from a core-guided search (OLL).
//!
//! `search` decides, `ledger` remembers how each clause is derived, and `scribe` writes what the
//! bound turns out to need.

mod adapt;
mod at_most_one;
mod bundles;
mod enumerate;
mod extraction;
mod guards;
mod ledger;
mod objective;
mod scribe;
mod search;
mod totalizer;

pub use adapt::adapt;
pub use ledger::Premise;
pub use scribe::Scribe;
pub use search::Search;
