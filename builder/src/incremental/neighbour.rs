//! A solution that is one flip from the last. Where a clause has only blocked that, there often is one as cheap.

use maxcert_common::{Cost, Lit, Solution};
use maxcert_engine::Problem;

/// The cheapest solution, with its cost, that differs from `last` in one variable and keeps `assumptions` true.
pub fn cheapest(
    problem: &Problem,
    last: &Solution,
    assumptions: &[Lit],
) -> Option<(Cost, Solution)> {
    let variables = problem.numbering().count();
    // By variable: the false hard clauses that its flip mends, or `None` if it breaks one.
    let mut mended = vec![Some(0_usize); variables as usize + 1];
    let mut false_hard = 0;
    for lits in problem.hard().map(|clause| clause.lits).chain(assumptions.chunks(1)) {
        match support(lits, last) {
            Support::None => {
                false_hard += 1;
                lits.iter().for_each(|lit| {
                    mended[lit.var() as usize].iter_mut().for_each(|count| *count += 1)
                });
            }
            Support::One(var) => mended[var] = None,
            Support::Several => {}
        }
    }
    // By variable: the weight that its flip satisfies, and the weight that it falsifies.
    let (mut changes, mut cost) = (vec![(0, 0); mended.len()], problem.constant());
    for clause in problem.soft() {
        match support(clause.lits, last) {
            Support::None => {
                cost += clause.weight;
                clause.lits.iter().for_each(|lit| changes[lit.var() as usize].0 += clause.weight);
            }
            Support::One(var) => changes[var].1 += clause.weight,
            Support::Several => {}
        }
    }
    let feasible = (1..=variables).filter(|&var| mended[var as usize] == Some(false_hard));
    let (cost, flipped) = feasible
        .map(|var| (cost + changes[var as usize].1 - changes[var as usize].0, var))
        .min()?;
    Some((cost, (1..=variables).map(|var| last.holds(Lit::new(var, var != flipped))).collect()))
}

/// The true literals of a clause.
enum Support {
    None,
    One(usize),
    Several,
}

fn support(lits: &[Lit], solution: &Solution) -> Support {
    let mut holding = lits.iter().filter(|&&lit| solution.holds(lit));
    match (holding.next(), holding.next()) {
        (None, _) => Support::None,
        (Some(only), None) => Support::One(only.var() as usize),
        _ => Support::Several,
    }
}
