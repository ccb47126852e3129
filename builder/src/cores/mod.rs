//! Ways to find cores, and good ones, which the classic and the core-guided search share.

pub mod at_most_one;
pub mod minimise;
pub mod regions;
pub mod strata;
pub mod tuning;
