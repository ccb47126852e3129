//! Rounds the linear program's values to a solution, with unit propagation after each literal.

use maxcert_common::Lit;
use maxcert_engine::{ConstraintId, propagator::Propagator};

use crate::{bound::Costs, relaxation::Relaxation, tuning};

/// Extends the assignment to all variables, and says whether that satisfies the clauses. The caller undoes it.
///
/// Every literal that saves cost is tried, those with the highest values first. So a cover keeps no needless set, and a
/// packing has room for no more. The other variables go to the nearer value.
pub fn round(
    propagator: &mut Propagator<ConstraintId>,
    costs: &Costs,
    relaxation: &Relaxation,
) -> bool {
    let nearer = |var| Lit::new(var, relaxation.value(Lit::new(var, true)) > 0.5);
    let open =
        (1..costs.by_variable.len() as u32).filter(|&var| propagator.is_open(Lit::new(var, true)));
    let mut lits: Vec<_> =
        open.map(|var| costs.cheap(var).unwrap_or_else(|| nearer(var))).collect();
    let rank = |lit: Lit| {
        let saving = costs.by_variable[lit.var() as usize].unsigned_abs();
        std::cmp::Reverse((saving > 0, (relaxation.value(lit) * 1e4).round() as i32, saving))
    };
    lits.sort_by_cached_key(|&lit| rank(lit));
    propagator.work += 4 * lits.len() as u64;
    // Literals that fail after long propagations could take quadratic time.
    let end = propagator.work + tuning::MAX_ROUNDING_PASSES * propagator.size() as u64;
    lits.into_iter().all(|lit| {
        let start = propagator.trail().len();
        !propagator.is_open(lit)
            || propagator.work <= end
                && [lit, !lit].into_iter().any(|lit| {
                    propagator.undo(start);
                    propagator.assign(lit, None);
                    propagator.propagate().is_none()
                })
    })
}
