//! The core-guided search, which writes extended certificates.
//!
//! The oracle is asked to satisfy all soft units. Where it cannot, it returns a *core*: units of
//! which one must be false. The core's least weight moves to the lower bound, and a totalizer over
//! it adds soft units that charge for a second false one, a third, and so on. When the oracle
//! satisfies all soft units, its model is optimal.
//!
//! This is OLL: Morgado, Dodaro and Marques-Silva, "Core-Guided MaxSAT with Soft Cardinality
//! Constraints" (CP 2014).
//!
//! `search` decides what to do next, `core_finder` asks the oracle, and `reformulation` changes the
//! objective. `solutions` lowers the upper bound. `pending` remembers how each new clause is
//! derived, and `writer` writes those that a bound turns out to need. `suspended` is what is kept of a search that
//! writes no proof, and `resume` goes on with it once its formula has grown.

mod bundles;
mod core_finder;
mod enumerate;
mod guards;
mod isolated;
mod local_search;
mod objective;
mod pending;
mod reformulation;
mod resume;
mod search;
mod solutions;
mod suspended;
mod totalizer;
mod tuning;
mod writer;

pub use enumerate::list_optima;
pub use objective::selector;
pub use pending::{Definition, Premise, Visibility};
pub use search::CoreGuided;
pub use suspended::Suspended;
pub use tuning::Onsets;
pub use writer::ProofWriter;
