//! VeriPB 3.0 proofs: the writer that every search shares, and the export of certificates.

mod constraint;
mod export;
mod opb;
mod problem;
mod proof;
mod sum;

pub use constraint::Constraint;
pub use export::{Export, ProofSize};
pub use problem::{Problem, veripb_reads};
pub use proof::{ConstraintId, Name, Proof, Statement};
pub use sum::Sum;
