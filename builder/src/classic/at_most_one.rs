//! At-most-one groups go first, as their rounds leave a single short clause behind.
//!
//! Resolving s_1 ∨ … ∨ s_(j-1) with the hard clauses that exclude s_j, and then with s_j, gives
//! the empty clause. The only compensation clause is s_1 ∨ … ∨ s_j.

use anyhow::Result;
use maxcert_common::Lit;

use super::{
    refutation::{Kind, Refutation, as_set},
    rounds::Classified,
    transformation::Transformation,
};
use crate::{
    context::Propagator,
    cores::{Probed, exclusions},
};

/// Applies a round for each soft unit that fails by itself, and the rounds of each group, until the
/// certificate has `max_bytes`.
pub fn relax(
    formula: &mut Transformation,
    propagator: &mut Propagator,
    max_bytes: u64,
) -> Result<()> {
    let context = formula.writer.context;
    let units = formula.pool.entries.iter().filter(|entry| entry.lits.len() == 1);
    let probed = Probed::new(context, propagator, units.map(|entry| entry.lits[0]).collect());
    for &(unit, denial) in &probed.failed {
        if formula.is_over(max_bytes) {
            return Ok(());
        }
        refute(formula, &[unit], &[(vec![!unit], Kind::Hard(denial))])?;
    }
    let pool = &formula.pool;
    for group in probed.groups(|lit| pool.position(&[lit]).map_or(0, |at| pool.entries[at].weight))
    {
        if formula.is_over(max_bytes) {
            break;
        }
        for (j, ids) in exclusions(context, propagator, &group).iter().enumerate().skip(1) {
            let unit = formula.pool.position(&[group[j]]);
            let Some(unit) = unit.filter(|_| !formula.is_over(max_bytes)) else { break };
            let exclusion = |(&member, &id): (&Lit, _)| (vec![!member, !group[j]], Kind::Hard(id));
            let mut others: Vec<_> = group.iter().zip(ids).map(exclusion).collect();
            others.push((vec![group[j]], Kind::Soft(unit)));
            refute(formula, &group[..j], &others)?;
        }
    }
    Ok(())
}

/// Resolves the soft clause `first` with each of `others` in turn, on that one's first literal.
fn refute(formula: &mut Transformation, first: &[Lit], others: &[(Vec<Lit>, Kind)]) -> Result<()> {
    let context = formula.writer.context;
    let Some(position) = formula.pool.position(&as_set(first)) else { return Ok(()) };
    let mut refutation = Refutation::new(&context.trace);
    let mut node = refutation.leaf(first, Kind::Soft(position));
    for (lits, kind) in others {
        let other = refutation.leaf(lits, *kind);
        node = refutation.resolve(other, node, lits[0]);
    }
    formula.sources.at_most_one += 1;
    formula.apply(Classified::new(context, refutation), None)
}
