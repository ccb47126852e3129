//! The numbers that steer the classic search. None of them bears on what a proof shows.

use maxcert_engine::Work;

// Where it gives up, before it runs out of memory.

/// The literals in all clauses of a refutation, and its clauses.
pub const MAX_REFUTATION_LITERALS: usize = 60_000_000;
pub const MAX_NODES: usize = 9_000_000;
/// The resolution steps of an unfolding, which can be exponential in the refutation's.
pub const MAX_UNFOLDED_STEPS: u128 = 10_000_000;
/// The literals in the soft clauses of the current formula.
pub const MAX_POOL_LITERALS: usize = 20_000_000;

// Work that is neither the oracle's nor propagation. Each byte of the certificate counts as 1.

/// Sorting a soft clause into the stratum and finding its selector, for each call.
pub const WORK_PER_SELECTOR: Work = 10;
/// Writing a step, so that a search with little work left does not begin a long unfolding.
pub const WORK_PER_STEP: Work = 100;

// The schedule of the steered method.

/// The core-guided search that looks for a good solution first: a second or two, in which it
/// solves most of what a classic certificate can.
pub const GOOD_SOLUTION_WORK: Work = 20_000_000;
/// A round with at most this many compensation clauses does not make the formula grow much.
pub const CHEAP_ROUND: usize = 4;
/// Costlier rounds get a few seconds before a proof by cases, whose certificate is far longer.
pub const WORK_BEFORE_CASES: Work = 40_000_000;
/// The oracle is started anew once it has this many selectors of spent clauses, beyond the live
/// ones and one for every few hard clauses. By then they cost more than reloading it.
pub const MAX_RETIRED: usize = 3000;
pub const HARD_CLAUSES_PER_RETIRED: usize = 4;

// The choice of a refutation.

/// Small refutations are tried first. The size grows by this factor whenever two cores had none.
pub const FIRST_NODES: usize = 2_000;
pub const NODES_GROWTH: usize = 8;
/// How far an unfolding is tried, for each node that the refutation may have.
pub const TRIAL_VISITS_PER_NODE: usize = 4;
/// After n cores, a refutation is taken if it has at most n times this many compensation clauses.
pub const COMPENSATIONS_PER_CORE: usize = 8;
/// More cores rarely give a better one, so after this many the best so far is taken.
pub const MAX_CORES: usize = 4;
/// A compensation clause burdens later rounds, so it is as bad as this many steps.
pub const STEPS_PER_COMPENSATION: usize = 10;

// Branching.

/// What the oracle may decide at a node before the branching goes on without its answer. A node
/// that the hard clauses refute mostly shows it at once.
pub const NODE_DECISIONS: u32 = 100;
/// Only the best-ranked literals are probed, as the others rarely fail.
pub const PROBES: usize = 20;
/// Each open literal of a clause multiplies its score by this, since short clauses fail sooner.
/// Lengths count up to the limit, which keeps the score above 0.
pub const LENGTH_FACTOR: f64 = 0.2;
pub const MAX_SCORED_LENGTH: usize = 100;
/// The factor on the product of a variable's two scores, which favours those that shrink both branches.
pub const BALANCE_FACTOR: f64 = 1024.0;

// Proofs by cases.

/// Planning recurs once for each decision, and each adds a literal to the clauses below it.
pub const MAX_CASE_DEPTH: usize = 200;
/// A plan is kept in memory, so it is given up at this many nodes, or at this much work.
pub const MAX_PLAN_NODES: f64 = 2e6;
pub const MAX_PLAN_WORK: f64 = 3e8;
/// It is given up sooner once it has used more than `FREE_PLAN_SHARE + PLAN_OPTIMISM * done` of either.
/// The factor is large because `done`, the finished share of its tree, understates early progress.
pub const FREE_PLAN_SHARE: f64 = 0.05;
pub const PLAN_OPTIMISM: f64 = 30.0;
/// Like `NODE_DECISIONS`, for the far more numerous nodes of a plan.
pub const CASE_DECISIONS: u32 = 10;
/// Such a call propagates all the case's decisions again, which the oracle's own count leaves out.
pub const WORK_PER_CASE_CALL: Work = 900;

// Resolving a reused clause last.

/// One pass may make more clauses fit, but rarely many.
pub const MAX_POSTPONING_PASSES: usize = 6;
/// Nodes visited in a pass, for each node of the refutation, which keeps a pass linear.
pub const POSTPONING_VISITS_PER_NODE: usize = 50;
/// Finding where paths meet may take quadratic time, and cannot be interrupted.
pub const MAX_POSTPONING_NODES: usize = 200_000;

// Hard lemmas.

/// Longer resolvents on the way to a lemma rarely come again, so they are not remembered.
pub const MAX_REMEMBERED_LENGTH: usize = 16;
/// A shorter derivation is not worth a new oracle, whose start also costs a step for every so many
/// variables.
pub const MIN_SHORTCUT_STEPS: usize = 300;
pub const VARIABLES_PER_SHORTCUT_STEP: usize = 50;
/// The oracle gets this many conflicts for each lemma of the derivation to beat, and some spare.
pub const SHORTCUT_CONFLICTS_PER_LEMMA: usize = 3;
pub const SHORTCUT_SPARE_CONFLICTS: usize = 100;
/// It tries again on its own result, at most so often, while that saves one step in this many.
pub const MAX_SHORTCUT_ATTEMPTS: usize = 4;
pub const SHORTCUT_SAVING: usize = 10;
