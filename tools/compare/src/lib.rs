//! Builds and checks each instance's proof in several formats, and sets the figures side by side.
//!
//! Every build, export and check is a process of its own, so a crash or a limit costs one row.
//! Finished rows go into a journal at once. That is what a second call resumes from, and what
//! shards are merged from.

mod comparison;
mod html;
mod instances;
mod job;
mod journal;
mod plan;
mod process;
mod row;
mod schedule;
mod table;

pub use comparison::Comparison;
pub use plan::{Limit, Limits, Plan, Shard};
pub use row::{Format, Row};
