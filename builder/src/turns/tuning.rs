//! The numbers that steer the turns. None of them bears on what a proof shows.

use maxcert_engine::Work;

// The length of a turn.

/// A turn is this part of all work so far, within these limits. Short ones spare an easy formula the other searches, and
/// long ones cost few changes of cache.
pub const TURN_DIVISOR: Work = 32;
pub const MIN_TURN: Work = 30_000;
pub const MAX_TURN: Work = 2_000_000;
/// An oracle's call may overrun its turn, up to this part of its search's work so far.
pub const LONGEST_CALL_DIVISOR: Work = 2;

// The shares, as work for each unit of the core-guided search's.

/// The core-guided search is this far ahead from the start, so that an easy formula gets pure resolution.
pub const HEAD_START: Work = 200_000;
/// Beyond this much work, small shares grow in proportion up to the greatest, and branch and bound's lead shrinks.
pub const SHORT_RUN: Work = 400_000_000;
pub const MAX_SIDE_SHARE: f64 = 0.5;

// Branch and bound.

/// What setting it up takes, and its share until then. Only afterwards is it known whether it has a tree.
pub const BNB_SETUP_PER_LITERAL: Work = 10;
pub const SETUP_SHARE: f64 = 0.1;
/// With a tree, it gets this share for this much work, which is enough for a solution and a first estimate.
pub const TRIAL_SHARE: f64 = 0.3;
pub const TRIAL: Work = 2_500_000;
/// It leads if the whole tree should take less than this. Early estimates are too high by a factor of ten or more.
pub const IN_SIGHT: Work = 2_000_000_000;
/// The lead grows by 1 for so much work in all, so that a wrong estimate does not hold up an easy formula.
pub const WORK_PER_LEAD: Work = 2_000_000;
pub const MIN_LEAD_SHARE: f64 = 2.0;
pub const MAX_LEAD_SHARE: f64 = 30.0;
/// The estimate is of no use for a lopsided tree, such as a clique's, so any tree keeps this share.
pub const TREE_SHARE: f64 = 0.15;
/// With no tree it rarely wins, but it still finds solutions.
pub const BNB_SHARE: f64 = 0.015;

// Branch and cut.

pub const LP_SETUP_PER_LITERAL: Work = 4;
/// An objective is dense if this part of the variables has a cost.
pub const DENSE_OBJECTIVE: f64 = 0.25;
/// The trial has its full share for about the work of a root that suits it. Then the share falls as the work grows.
pub const LP_TRIAL: Work = 200_000;
pub const LP_TRIAL_PER_LITERAL: Work = 8;
/// That share, while the root of a dense objective is being solved.
pub const LP_TRIAL_SHARE: f64 = 0.3;
/// The same at any other time.
pub const LP_LATE_TRIAL_SHARE: f64 = 0.03;
/// The share that it falls to.
pub const LP_SHARE: f64 = 0.01;
/// With the best bound, and that at this part of the best cost, it gets as much as the core-guided search. It leads if
/// its tree should also take less than this work.
pub const TIGHT_BOUND: f64 = 0.6;
pub const LP_IN_SIGHT: Work = 100_000_000;
pub const LP_LEAD_SHARE: f64 = 4.0;

// The solution-improving search.

/// With an objective of at most so many bits it wins about as often as the core-guided search. Its share then grows to 1
/// within this much work.
pub const SHORT_OBJECTIVE_BITS: Work = 200;
pub const MIN_SHORT_OBJECTIVE_SHARE: f64 = 0.1;
pub const WORK_TO_EQUAL_SHARE: Work = 50_000_000;
/// With a longer one it rarely wins, but it still finds solutions.
pub const IMPROVING_SHARE: f64 = 0.03;

// The spools.

/// A partial certificate keeps at most this many bytes, or in a long run, one for so much work.
pub const PARTIAL_BYTES: u64 = 90_000_000;
pub const WORK_PER_PARTIAL_BYTE: Work = 5;
/// A search with a tree may write this many bytes, and so many more for each unit of its work. Runs that finish write less
/// than one.
pub const SPOOL_BYTES: u64 = 100_000_000;
pub const SPOOL_BYTES_PER_WORK: u64 = 2;
/// Yet a run stays within so many bytes until it is long, and then gains one for each unit of work.
pub const SHORT_RUN_SPOOL_BYTES: u64 = 400_000_000;
pub const WORK_BEFORE_MORE_SPOOL: Work = 650_000_000;
