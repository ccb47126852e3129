//! Who has the next turn.
//!
//! Each search has a share of the work, and the one that is furthest behind its share goes next. Only work and bounds
//! decide, and never the clock.

use anyhow::Result;
use maxcert_engine::Work;

use super::{board::Board, contender::Contender, shares::Standing, tuning};
use crate::Prover;

/// Goes on until one of `contenders` is complete, or the board says that it is over.
pub fn take_turns(board: &Board, contenders: &mut [Contender]) -> Result<()> {
    let mut standing = Standing::new(board.problem);
    while !board.is_over() && !contenders.iter().any(|one| one.is_complete) {
        standing.update(board, contenders);
        if standing.total >= board.max_work {
            break;
        }
        let turn =
            (standing.total / tuning::TURN_DIVISOR).clamp(tuning::MIN_TURN, tuning::MAX_TURN);
        // The work at which its next turn would end, in units of its share. A search whose bound another's
        // solution has met needs only to be told.
        let due = |one: &Contender| {
            let least = one.least_turn().unwrap_or_else(|| standing.setup(one.prover));
            let end = (one.work + least.max(turn)) as f64 / standing.share(one);
            match one.prover {
                _ if Some(one.lower) == standing.upper => 0.0,
                Prover::Core => end,
                _ => end + (tuning::HEAD_START + board.head_start) as f64,
            }
        };
        let next = contenders.iter_mut().min_by(|one, other| due(one).total_cmp(&due(other)));
        let next = next.expect("a thread has a search");
        if next.least_turn().is_none() {
            next.work += standing.setup(next.prover);
        }
        limit_spool(next, standing.total);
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
