//! Ways to find cores, and good ones, which the classic and the core-guided search share.

mod at_most_one;
mod counts;
mod minimise;
mod regions;
mod strata;
mod tuning;

pub use at_most_one::{Probed, exclusions};
pub use counts::Counts;
pub use minimise::Minimiser;
pub use regions::{RegionPasses, RegionalOracle, SuspendedOracle};
pub use strata::Strata;
pub use tuning::{MANY_ASSUMPTIONS, REGION_CONFLICTS};
