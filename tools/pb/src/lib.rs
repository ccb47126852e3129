//! VeriPB 3.0 proofs: the export of certificates, and the writer that it shares with the searches.

mod export;
mod opb;
mod readable;

pub use export::{Export, ExportOptions, ProofSize};
pub use maxcert_engine::{Constraint, ConstraintId, Name, Problem, Proof, Reading, Statement, Sum};
pub use readable::veripb_reads;
