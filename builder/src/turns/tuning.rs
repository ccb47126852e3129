//! The numbers that steer the turns. None of them bears on what a proof shows.

use maxcert_engine::Work;

// The length of a turn.

/// A turn is this part of all work so far, within these limits. Short ones spare an easy formula the other searches, and
/// long ones cost few changes of cache.
pub const TURN_DIVISOR: Work = 32;
pub const MIN_TURN: Work = 100_000;
pub const MAX_TURN: Work = 2_000_000;
/// An oracle's call may overrun its turn, up to this part of its search's work so far.
pub const LONGEST_CALL_DIVISOR: Work = 2;

// The shares, as work for each unit of the core-guided search's.

/// The core-guided search is this far ahead from the start, so that an easy formula gets pure resolution.
pub const HEAD_START: Work = 4_000_000;
/// What setting up branch and bound takes, and its share until then. Only afterwards is it known whether it has a tree.
pub const BNB_SETUP_PER_LITERAL: Work = 10;
pub const SETUP_SHARE: f64 = 0.1;
/// With a tree, it gets this share for this much work, which is enough for a solution and a first estimate.
pub const TRIAL_SHARE: f64 = 0.5;
pub const TRIAL: Work = 2_500_000;
/// It leads if the whole tree should take less than this. Early estimates are too high by a factor of ten or more.
pub const IN_SIGHT: Work = 2_000_000_000;
/// The lead grows by 1 for so much work in all, so that a wrong estimate does not hold up an easy formula.
pub const WORK_PER_LEAD: Work = 3_000_000;
pub const MIN_LEAD_SHARE: f64 = 2.0;
pub const MAX_LEAD_SHARE: f64 = 30.0;
/// The estimate is of no use for a lopsided tree, such as a clique's, so any tree keeps this share.
pub const TREE_SHARE: f64 = 0.15;
/// With no tree, branch and bound rarely wins, and neither does the improving search. Both still find solutions.
pub const BNB_SHARE: f64 = 0.015;
pub const IMPROVING_SHARE: f64 = 0.03;
/// Where only those two share a thread, one of them should have most of it. That is the improving search if setting it
/// up takes at most this work, which goes with a short objective.
pub const SHORT_OBJECTIVE_SETUP: Work = 15_000_000;
pub const FAVOURITE_RATIO: f64 = 8.0;
/// Beyond this much work, small shares grow in proportion up to the greatest, and the lead shrinks.
pub const SHORT_RUN: Work = 400_000_000;
pub const MAX_SIDE_SHARE: f64 = 0.5;

// The spools.

/// A partial certificate keeps at most this many bytes, or in a long run, one for so much work.
pub const PARTIAL_BYTES: u64 = 90_000_000;
pub const WORK_PER_PARTIAL_BYTE: Work = 5;
/// Branch and bound may write this many bytes, and so many more for each unit of its work. Runs that finish write less
/// than one.
pub const SPOOL_BYTES: u64 = 100_000_000;
pub const SPOOL_BYTES_PER_WORK: u64 = 2;
/// Yet a run stays within so many bytes until it is long, and then gains one for each unit of work.
pub const SHORT_RUN_SPOOL_BYTES: u64 = 400_000_000;
pub const WORK_BEFORE_MORE_SPOOL: Work = 650_000_000;
