//! Classic certificates: the paper's algorithm, in its four rules and nothing else.
//!
//! While the formula is inconsistent, get a resolution refutation of it, adapt that to Max-SAT
//! resolution, and apply it. Each such *round* adds an empty clause, and so raises the lower bound.
//! It is Algorithm 1 of Py, Cherif and Habet, "Proofs and Certificates for Max-SAT" (JAIR 2022).
//!
//! | module | job |
//! | --- | --- |
//! | `algorithm1` | the loop of rounds |
//! | `core_finder`, `refuter` | a core, and then a refutation of it |
//! | `refutation`, `adaptation` | its class, and section 3 of the paper |
//! | `transformation`, `writer` | applying it, and writing the four rules |
//! | `schedule`, `at_most_one`, `cases` | what the steered method adds around the rounds |

mod adaptation;
mod algorithm1;
mod at_most_one;
mod branching;
mod cases;
mod core_finder;
mod look_ahead;
mod oracle_refutation;
mod pool;
pub mod refutation;
mod refuter;
mod rounds;
mod schedule;
mod transformation;
mod tuning;
mod writer;

#[cfg(test)]
pub use algorithm1::Classic;
pub use rounds::{Classified, Rounds};
pub use schedule::build;
pub use tuning::{MAX_REFUTATION_LITERALS, MAX_UNFOLDED_STEPS};
pub use writer::ProofWriter;
