//! The numbers that steer the search. None of them bears on what a proof shows.

use maxcert_common::Cost;

/// The entries of a vector that are visited in the time of one unit of work.
pub const VISITS_PER_WORK: usize = 16;
/// The same for the watches that propagation visits.
pub const WATCHES_PER_WORK: u64 = 3;

// Floating point.

/// A value this near to 0 or 1 counts as that.
pub const INTEGRALITY: f64 = 1e-5;
/// All perturbations together are at most this part of a step in cost, so they hardly weaken the bound.
pub const PERTURBATION: f64 = 0.02;
/// Yet each is at least this part of the largest cost, or it would drown in rounding errors.
pub const MIN_PERTURBATION: f64 = 1e-13;
/// The linear program starts anew when its largest cost has fallen by this factor.
pub const RESCALING_FACTOR: Cost = 1 << 16;
/// A reduced cost may have the wrong sign by this part of a perturbation.
pub const DUAL_TOLERANCE: f64 = 0.01;
/// A solve that has taken this many pivots for each variable and row is going round in circles, and its node branches.
pub const MAX_PIVOTS_PER_DIMENSION: u64 = 20;

// Integers.

/// Multipliers are scaled by this much for each entry of their rows.
pub const SCALE_PER_ENTRY: Cost = 8;
/// Rounding them then takes less than this off the bound.
pub const ROUNDING_LOSS: f64 = 0.1;
/// A ray of the dual may show a far smaller violation than that, so its scale is so many times larger.
pub const RAY_SCALE: Cost = 1 << 10;
/// With fewer than 2^32 entries, no sum then leaves 128 bits.
pub const MAX_MULTIPLIER: Cost = 1 << 92;

// Rows.

/// A clause joins the linear program if it is violated by this much.
pub const MIN_VIOLATION: f64 = 1e-4;
/// The same for a clique.
pub const MIN_CUT_VIOLATION: f64 = 0.03;
pub const NEW_ROWS_PER_VARIABLE: u8 = 4;
/// A row leaves after it was loose at so many consecutive solves.
pub const MAX_IDLE: u32 = 20;
/// The rounds of new rows at the root, and at any other node that has a variable to branch on.
pub const ROOT_ROUNDS: u32 = 1000;
pub const NODE_ROUNDS: u32 = 2;
/// The proof of a clique grows with the square of its size.
pub const MAX_CLIQUE: usize = 300;
/// What one round may spend on finding cliques.
pub const CLIQUE_VISITS: usize = 20_000_000;

// Branching and rounding.

/// A pseudocost is trusted after so many observations.
pub const RELIABLE: u32 = 1;
pub const TRIAL_PIVOTS: usize = 10;
/// What one node may spend on such trials.
pub const MAX_TRIAL_VISITS: usize = 20_000_000;
/// At most so many variables are compared, and the comparison ends after so many in a row that were no better.
pub const MAX_CANDIDATES: usize = 30;
pub const LOOK_AHEAD: usize = 6;
/// A side with no gain counts as this part of the usual one, so that the other side still decides.
pub const MIN_GAIN: f64 = 1e-4;
/// Rounding takes at most one part in so many of the work.
pub const ROUNDING_DIVISOR: u64 = 8;
/// One rounding may visit each literal of the clauses this often.
pub const MAX_ROUNDING_PASSES: u64 = 10;
