//! The numbers that steer the search. None of them bears on what a proof shows.

use maxcert_common::Cost;
use maxcert_engine::Work;

/// This search's tables are small and dense, so its visits take less time than the work that other searches count.
pub const VISITS_PER_WORK: Work = 3;

// The strategy.

/// Scoring every variable at every node gets too slow beyond this many.
pub const MAX_MOMS_VARIABLES: u32 = 1000;
/// Counting occurrences and packing cycles see little of the hard clauses, so they want at least
/// this many soft clauses for each hard one.
pub const SOFT_PER_HARD: usize = 2;
/// Clauses times variables. Cycle packing keeps a packing for each level, which must fit in memory.
pub const MAX_PACKING_SIZE: usize = 10_000_000;
/// Where conflicts choose the branches, frequent restarts let the newest ones take effect.
pub const RESTART_INTERVAL: u64 = 100;
/// A bound that pruned nothing may do this many times the work of propagation, and no more.
pub const BOUND_WORK_PER_PROPAGATION: Work = 16;
/// Where the bound chooses the branches, learned clauses are long and rarely of use again.
pub const GUIDED_LEARNED_CLAUSES: usize = 200;
/// Where conflicts choose, they are the search's memory: so many at first, and so many more after
/// each deletion.
pub const FIRST_LEARNED_CLAUSES: usize = 4000;
pub const MORE_LEARNED_CLAUSES: usize = 100;
/// Reasons cannot be deleted. So that they do not make the next deletion due at once, the limit is at
/// least this percentage of the clauses left.
pub const LEARNED_HEADROOM: usize = 150;
/// Each hardened literal gets a reason as long as the bound's explanation, and reasons cannot be deleted. So hardening
/// pauses while the clauses have this many literals, and a node adds at most as many.
pub const MAX_STORED_LITERALS: usize = 64_000_000;
/// Added to the glue of a clause from hardening, so that those from conflicts outlast it.
pub const HARDENING_GLUE: u32 = 2;

// The look-ahead.

/// What one node may spend on cores, and how much more for each literal of the formula. On a large
/// formula, going on to the last core could take quadratic time.
pub const NODE_WORK: Work = 2_000_000;
pub const NODE_WORK_PER_LITERAL: Work = 20;
/// Probing finds few cores for its cost, so it ends this early in a node.
pub const PROBING_WORK: Work = 100_000;
/// What a clause with three, two or one open literals adds to a literal's score. Binary clauses
/// count most, since the branch turns them into the units that cores start from.
pub const LENGTH_SCORES: [f32; 3] = [1.0, 3.0, 2.0];
pub const LONG_CLAUSE_SCORE: f32 = 0.25;
/// A hard clause scores as this many soft ones of mean weight, as no core uses it up.
pub const HARD_CLAUSE_SCORE: f32 = 4.0;
/// The factor on the product of a variable's two scores, which favours those that shrink both branches.
pub const BALANCE_FACTOR: f32 = 64.0;

// Cycle packing.

/// A packing's unit, as a part of a typical edge's weight. It sets the size of the steps.
pub const UNIT_SHARE: f64 = 0.3;
/// The edge weight at this quantile is the typical one. Light edges bear little on the bound.
pub const TYPICAL_QUANTILE: f64 = 2.0 / 3.0;
/// In each round: the shortest-path trees grown from single variables to find cycles, and the
/// sweeps that then settle their shares.
pub const TREES: usize = 3;
pub const SWEEPS: usize = 5;
/// A node starts from its parent's packing, so it needs few rounds.
pub const MAX_ROUNDS: usize = 30;
/// The root starts from nothing, and gets one more than these for each variable.
pub const ROOT_ROUNDS: usize = 60;
/// A prime, so that the trees' roots spread over the graph.
pub const SOURCE_STRIDE: usize = 7919;
/// The passes of coordinate ascent on the dual after a round. Most of the gain comes at once.
pub const POLISH_PASSES: usize = 2;
/// The visits that a round's sweeps and polishing make for each cycle.
pub const WORK_PER_CYCLE: usize = 20;
/// About what a round at the root comes to, for each arc of the graph.
pub const ROUND_WORK_PER_ARC: usize = 6;
/// A variable's branching score is multiplied by this, less the distance of its value from ½.
pub const UNDECIDED_SCORE: f32 = 1.5;
/// The search branches once this many rounds like the last would not close the gap.
pub const PATIENCE: f64 = 5.0;
/// A share moves this many times as far as would bring its cycle's sum to 1, to converge sooner.
pub const OVERSHOOT: f32 = 1.1;
/// The part of the way to its column's value that a centre goes in a sweep. It damps oscillation.
pub const CENTRE_STEP: f32 = 0.5;
/// Added to each arc's length, so that cycles with few arcs win.
pub const ARC_TOLL: f32 = 0.05;
/// A cycle whose items sum to more than this would raise the bound by too little to be added.
pub const MAX_CYCLE_SUM: f32 = 0.95;
/// Shares are rounded to at least this many steps of the unit, so that rounding loses little.
pub const RESOLUTION: f64 = 1000.0;
/// The cycle constraints that the proof keeps for later nodes, which VeriPB must hold in memory.
pub const MAX_CYCLE_LEMMAS: usize = 20_000;

// The decision diagram.

/// Each node's definition is as long as the objective, so the proof grows as their product.
pub const MAX_DIAGRAM_TERMS: usize = 300;
pub const MAX_DIAGRAM_NODES: usize = 2000;
/// Keeps the definitions clear of the edge of VeriPB's 64-bit arithmetic.
pub const MAX_DIAGRAM_WEIGHT: Cost = 1 << 60;

// Tabu search.

/// The first penalty of a hard clause and of an average soft one. It is large, so that rounding
/// keeps light clauses apart.
pub const PENALTY_UNIT: i64 = 1 << 12;
/// What one false hard clause gains in each step, until satisfying it is the best flip.
pub const PENALTY_RISE: i64 = PENALTY_UNIT / 8;
/// Up to this many variables, a step can afford to look at them all. Beyond, it looks at those of
/// a few false clauses.
pub const MAX_SCANNED_VARIABLES: usize = 600;
pub const SAMPLED_CLAUSES: usize = 4;
/// A flip stays tabu for the least tenure and a random number of steps more, which breaks cycles. That
/// number is at most the least tenure plus the scanned variables divided by this.
pub const VARIABLES_PER_TABU_STEP: usize = 5;
pub const MIN_TENURE: usize = 2;
/// Copying a value, or comparing a gain, is far cheaper than a visit to a clause.
pub const COPIES_PER_WORK: Work = 16;
pub const GAINS_PER_WORK: usize = 4;
/// The first turn has this much work for each pair of a variable and a clause, up to a limit, so
/// that an easy formula is not held up. Turn n has n times as much, up to the last factor.
pub const TABU_WORK_PER_PAIR: Work = 4;
pub const MAX_FIRST_TABU_WORK: Work = 2_000_000;
pub const MAX_TABU_GROWTH: Work = 20;
