//! Who has the next turn.
//!
//! Each search has a share of the work, and the one that is furthest behind its share goes next. The core-guided search
//! has most, unless branch and bound has a tree whose end is in sight. Only work and bounds decide, and never the clock.

use anyhow::Result;
use maxcert_common::Cost;
use maxcert_engine::Work;

use super::{board::Board, contender::Contender, tuning};
use crate::Prover;

/// Goes on until one of `contenders` is complete, or the board's control stops.
pub fn take_turns(board: &Board, contenders: &mut [Contender]) -> Result<()> {
    let has_core = contenders.iter().any(|one| one.prover == Prover::Core);
    while !board.control.is_stopped() && !contenders.iter().any(|one| one.is_complete) {
        let total: Work = contenders.iter().map(|one| one.work).sum();
        let turn = (total / tuning::TURN_DIVISOR).clamp(tuning::MIN_TURN, tuning::MAX_TURN);
        let (lower, upper) = board.bounds();
        // The work at which its next turn would end, in units of its share. A search whose bound another's
        // solution has met needs only to be told.
        let due = |one: &Contender| {
            let end =
                (one.work + one.least_turn().max(turn)) as f64 / share(one, has_core, lower, total);
            match one.prover {
                _ if Some(one.lower) == upper => 0.0,
                Prover::Core => end,
                _ => end + tuning::HEAD_START as f64,
            }
        };
        let next = contenders.iter_mut().min_by(|one, other| due(one).total_cmp(&due(other)));
        let next = next.expect("a thread has a search");
        limit_spool(next, total);
        next.take_turn(turn)?;
    }
    Ok(())
}

fn limit_spool(contender: &Contender, total: Work) {
    let partial = tuning::PARTIAL_BYTES.max(total / tuning::WORK_PER_PARTIAL_BYTE);
    let earned = tuning::SPOOL_BYTES + tuning::SPOOL_BYTES_PER_WORK * contender.work;
    let most = tuning::SHORT_RUN_SPOOL_BYTES + total.saturating_sub(tuning::WORK_BEFORE_MORE_SPOOL);
    contender.limit_spool(partial, earned.min(most));
}

/// Its work for each unit of the core-guided search's, which may be on another thread. `best_lower` is the highest bound
/// that any has proved.
fn share(contender: &Contender, has_core: bool, best_lower: Cost, total: Work) -> f64 {
    // The longer nobody finishes, the less the first guess is worth.
    let growth = (total as f64 / tuning::SHORT_RUN as f64).max(1.0);
    let side = |share: f64| (share * growth).min(tuning::MAX_SIDE_SHARE);
    match (contender.prover, contender.explored()) {
        (Prover::Bnb, Some(explored)) => {
            let is_ahead = contender.lower == best_lower && contender.has_bound();
            let is_in_sight = (contender.work as f64) < explored * tuning::IN_SIGHT as f64 * growth;
            if is_ahead || is_in_sight {
                let lead = (total as f64 / tuning::WORK_PER_LEAD as f64)
                    .min(tuning::MAX_LEAD_SHARE / growth);
                lead.max(tuning::MIN_LEAD_SHARE)
            } else if contender.work < tuning::TRIAL {
                tuning::TRIAL_SHARE
            } else {
                side(tuning::TREE_SHARE)
            }
        }
        (Prover::Bnb, None) if contender.work == 0 => tuning::SETUP_SHARE,
        (Prover::Bnb, None) => side(tuning::BNB_SHARE),
        (Prover::Improving, _) if has_core => side(tuning::IMPROVING_SHARE),
        (Prover::Improving, _) if contender.setup <= tuning::SHORT_OBJECTIVE_SETUP => {
            side(tuning::BNB_SHARE * tuning::FAVOURITE_RATIO)
        }
        (Prover::Improving, _) => side(tuning::BNB_SHARE / tuning::FAVOURITE_RATIO),
        _ => 1.0,
    }
}
