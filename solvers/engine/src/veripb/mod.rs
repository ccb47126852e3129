//! The writer of VeriPB 3.0 proofs.

mod log;
mod proof;
mod sum;

pub use proof::{Name, Proof, Statement};
pub use sum::Sum;
