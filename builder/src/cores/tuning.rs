//! The numbers that steer how both searches find cores. None of them bears on what a proof shows.

use maxcert_engine::Work;

// At-most-one groups.

/// Probing every soft unit can take quadratic time and memory, so it ends at these.
pub const MAX_PROBING_WORK: Work = 30_000_000;
pub const MAX_EXCLUSIONS: usize = 4_000_000;
/// The same for counting the neighbours that two units share.
pub const MAX_OVERLAP_VISITS: usize = 3_000_000;

// Minimisation.

/// Minimisation is optional. These limit the conflicts of one call, and of all calls for one core.
pub const ATTEMPT_CONFLICTS: u32 = 300;
pub const MINIMISATION_CONFLICTS: u64 = 20_000;
/// The assumptions of all calls for one core. A large core would otherwise take quadratic time.
pub const MINIMISATION_ASSUMPTIONS: usize = 2_000_000;
/// After this many needed assumptions in a row, a core is taken to be minimal.
pub const MAX_NEEDED_IN_A_ROW: u32 = 10;
/// The answer "satisfiable" is of little use, and takes a decision for most variables. So an attempt
/// gets this many decisions, and one more for every few conflicts that its core took.
pub const FULL_ATTEMPT_DECISIONS: u64 = 30;
pub const CONFLICTS_PER_DECISION: u64 = 2;
/// After so many failures in a row, most attempts get only the smaller number.
pub const FAILURES_BEFORE_SHORTENING: u64 = 8;
pub const SHORT_ATTEMPT_DECISIONS: u64 = 10;
/// Even a call that gives up at once can cost a pass over the oracle's variables. So after n times
/// this many failures, only one attempt in n + 1 is made.
pub const FAILURES_BEFORE_SKIPPING: u64 = 500;

// Regions.

/// Up to this many assumptions, a call is too cheap to be worth avoiding.
pub const MANY_ASSUMPTIONS: usize = 2000;
/// The soft clauses that a region grows from: enough to pay for starting an oracle.
pub const REGION_SEEDS: usize = 100;
/// Regions are for easy cores. One that takes more conflicts is left to the whole formula.
pub const REGION_CONFLICTS: u32 = 1000;
/// The literals that a region has for each seed in the first pass, which holds the smallest cores.
pub const FIRST_REACH: usize = 64;
/// A pass starts once the calls on the whole formula have made as many assumptions as its regions have
/// literals, divided by this. So one that finds nothing costs a fixed share of the work before it.
pub const LITERALS_PER_ASSUMPTION: usize = 4;
