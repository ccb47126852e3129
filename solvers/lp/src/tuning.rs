//! The numbers that steer the search. None of them bears on what a proof shows.

use maxcert_common::Cost;

/// The entries of a vector that are visited in the time of one unit of work.
pub const VISITS_PER_WORK: usize = 16;
/// The same for the watches that propagation visits.
pub const WATCHES_PER_WORK: u64 = 3;

// Floating point.

/// A value this near to 0 or 1 counts as that.
pub const INTEGRALITY: f64 = 1e-5;
/// All perturbations together are at most this part of a step in cost, so they hardly weaken the bound. Yet each is at
/// least the second part of the largest cost, below which it would drown in rounding errors.
pub const PERTURBATION: f64 = 0.02;
pub const MIN_PERTURBATION: f64 = 1e-13;
/// A reduced cost may have the wrong sign by this part of a perturbation.
pub const DUAL_TOLERANCE: f64 = 0.01;
/// A solve that has taken this many pivots for each variable and row is going round in circles, and its node branches.
pub const MAX_PIVOTS_PER_LINE: u64 = 20;

// Integers.

/// Multipliers are scaled by this much for each entry of their rows, so that rounding loses a few hundredths at most.
pub const SCALE_PER_ENTRY: Cost = 8;
/// A ray may show a far smaller violation than that.
pub const RAY_SCALE: Cost = 1 << 10;
/// With fewer than 2^32 entries, no sum then leaves 128 bits.
pub const MAX_MULTIPLIER: Cost = 1 << 92;

// Rows.

/// A clause joins the linear program if it is violated by this much, and a cut by the second.
pub const MIN_VIOLATION: f64 = 1e-4;
pub const MIN_CUT_VIOLATION: f64 = 0.03;
pub const NEW_ROWS_PER_VARIABLE: u8 = 4;
/// A row leaves after it was loose at so many solves in a row.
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
/// At most so many variables are compared, and the comparison ends after so many in a row that were no better.
pub const MAX_CANDIDATES: usize = 30;
pub const LOOK_AHEAD: usize = 6;
/// A side with no gain counts as this part of the usual one, so that the other side still decides.
pub const MIN_GAIN: f64 = 1e-4;
/// Rounding takes at most one part in so many of the work.
pub const ROUNDING_DIVISOR: u64 = 8;
