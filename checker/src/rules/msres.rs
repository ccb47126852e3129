//! Max-SAT resolution, Definition 3 of the paper.
//!
//! An assignment falsifies at most one of the premises x ∨ A and ¬x ∨ B. If it falsifies neither,
//! all conclusions hold. If it falsifies x ∨ A, it falsifies exactly one conclusion: the resolvent
//! if B is false, and otherwise the compensation clause of B's first true literal. No solution
//! falsifies a hard premise, so that premise's compensation clauses are left out.

use maxcert_common::{Lit, Weight, certificate::ClauseNumber};

use crate::{Fault, Role, Rule, set, store::Store};

/// The compensation clauses of two long premises have quadratically many literals.
const MAX_LITERALS: usize = 1 << 28;

/// `orders` must have exactly the literals of each premise. It decides the compensation clauses.
pub fn msres(
    store: &mut Store,
    weight: Weight,
    premises: [ClauseNumber; 2],
    orders: [&[Lit]; 2],
) -> Result<(), Fault> {
    store.begin(Rule::MsRes, &premises);
    let pivot = pivot(orders)?;
    let weights = [store.clause(premises[0])?.weight, store.clause(premises[1])?.weight];
    store.charge(&premises, weight)?;

    let rests = orders.map(|lits| {
        let mut rest = set::distinct(lits);
        rest.retain(|lit| lit.var() != pivot);
        rest
    });
    store.conclude_set(weight, &rests.concat(), Role::Result)?;
    for (premise, others) in [(0, &rests[1]), (1, &rests[0])] {
        if weights[premise] == Weight::Hard {
            continue;
        }
        let mut clause = set::sorted(orders[premise]);
        // A literal that the premise already has would give a tautology.
        let new: Vec<_> =
            others.iter().copied().filter(|&lit| !set::contains(&clause, lit)).collect();
        if new.len().saturating_mul(clause.len().saturating_add(new.len())) > MAX_LITERALS {
            return Err(Fault::TooLarge);
        }
        for lit in new {
            clause.push(!lit);
            store.conclude_set(weight, &clause, Role::Compensation { premise, last: !lit })?;
            clause.pop();
            clause.push(lit);
        }
    }
    Ok(())
}

/// The one variable on which the premises clash.
pub fn pivot(premises: [&[Lit]; 2]) -> Result<u32, Fault> {
    let [one, other] = premises.map(set::sorted);
    if let Some(tautology) = [&one, &other].into_iter().find(|lits| set::is_tautology(lits)) {
        return Err(Fault::Tautology(tautology.clone()));
    }
    let clashing = one.iter().filter(|&&lit| set::contains(&other, !lit));
    let clashes: Vec<u32> = clashing.map(|lit| lit.var()).collect();
    match clashes[..] {
        [pivot] => Ok(pivot),
        _ => Err(Fault::Clashes(clashes)),
    }
}
