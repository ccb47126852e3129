//! The numbers that steer the search. None of them bears on what a proof shows.

/// Past this default, the watchdog's size outweighs its stronger propagation, and the adder is used.
pub const MAX_WATCHDOG_CLAUSES: u64 = 2_000_000;

/// Trimming only saves work later, so it gets few calls, and short ones.
pub const TRIM_ROUNDS: usize = 40;
pub const TRIM_CONFLICTS: u32 = 1000;
/// A call that fails has asked too much, so the number of groups falls faster than it doubles.
pub const TRIM_GROUP_DIVISOR: usize = 4;
/// After this many failures all suspects form one group, so that the rounds left can decide them.
pub const MAX_TRIM_FAILURES: usize = 6;

/// For a guess at the work of setting up: the clauses of an adder's cell, and what a clause costs the oracle.
pub const ADDER_CLAUSES_PER_BIT: u64 = 20;
pub const SETUP_WORK_PER_CLAUSE: u64 = 10;
