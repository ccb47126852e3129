//! The numbers that steer the core-guided search. None of them bears on what a proof shows.

use maxcert_engine::Work;

// Comparing cores.

/// A core is compared with others only where that is cheap: it took at most this many conflicts,
/// among fewer than this many assumptions.
pub const CHEAP_CORE_CONFLICTS: u64 = 100;
pub const FEW_ASSUMPTIONS: usize = 500;
/// The other cores that are tried. Each may take the conflicts of the first and these spare ones,
/// and few decisions, as a call that needs many will not give a small core.
pub const OTHER_CORES: usize = 5;
pub const OTHER_CORE_CONFLICTS: u32 = 10;
pub const OTHER_CORE_DECISIONS: u32 = 100;
/// A core of at most this size is not worth improving.
pub const SMALL_CORE: usize = 3;

// Local search.

/// Its first turn comes after this many conflicts, so that easy formulas never pay for it.
pub const FIRST_TURN_CONFLICTS: u64 = 300;
/// The next comes when the conflicts have grown by this factor, so turns get rarer and longer.
pub const TURN_GROWTH: u64 = 3;
/// A turn ends when it has gone without progress for the work of the conflicts so far, divided by
/// this. The oracle keeps most of the time, as only it raises the lower bound.
pub const PATIENCE_DIVISOR: Work = 5;
/// Improving variables compared for one flip. A sample is nearly as good as all, and takes no scan.
pub const SAMPLES: usize = 15;
/// What the penalty of a hard clause, or of an average soft one, starts at and rises by. It leaves
/// room for lighter clauses to get less.
pub const PENALTY_UNIT: i64 = 16;
/// A soft clause's penalty rises to at most this many times its first, so heavy clauses stay heavy.
pub const MAX_SOFT_RISES: i64 = 30;
/// At a local minimum, one flip in this many is random, which breaks cycles.
pub const RANDOM_FLIP_ODDS: u8 = 8;
/// What choosing a flip costs, and how many values of a solution are copied for one unit of work.
pub const WORK_PER_FLIP: Work = 10;
pub const COPIES_PER_WORK: Work = 8;

// Enumeration.

/// Cores remembered for each literal. A variable that others determine has few reasons.
pub const REMEMBERED_CORES: usize = 8;
