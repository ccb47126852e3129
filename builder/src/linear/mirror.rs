//! The flip symmetry in a certificate, which has no steps without loss of generality.
//!
//! For the fixed variable c, each variable x gets a copy x′ ⇔ (x ⇔ c). So the copies are the assignment itself where c
//! is true, and its mirror image where c is false. The copy of a clause C then follows from C in the first case, and
//! from C's mirror image in the second. This gives the same formula over the copies, and c′ is true.

use std::io;

use maxcert_common::{
    Clause, Lit, Weight,
    certificate::{ClauseNumber, ExtendedStep},
};
use maxcert_engine::{Problem, log::FlipSymmetry};

use super::steps::StepWriter;

/// Replaces `names`, of the problem's own variables, and `numbers`, of the formula's clauses, by those of the copies.
/// Returns the unit clause of the fixed literal.
pub fn reflect(
    problem: &Problem,
    symmetry: &FlipSymmetry,
    steps: &mut StepWriter,
    names: &mut [Lit],
    numbers: &mut [ClauseNumber],
) -> io::Result<ClauseNumber> {
    let (formula, position) = (problem.formula(), |lit: Lit| lit.var() as usize - 1);
    let fixed = problem.numbering().outer(symmetry.fixed);
    let mut links = Vec::new();
    for name in names.iter_mut() {
        let (differ, clauses) = steps.difference([*name, fixed])?;
        *name = !differ;
        links.push(clauses);
    }
    let copy =
        |lit: Lit| if lit.is_positive() { names[position(lit)] } else { !names[position(lit)] };
    // The clause by which, if the copy of `lit` is false, so is `lit` where c is true, and its negation where c is false.
    let link = |lit: Lit, is_true: bool| {
        links[position(lit)][usize::from(lit.is_positive())][usize::from(is_true)]
    };

    let mut mirrors = Vec::from_iter(0..formula.len());
    symmetry.pairs.iter().for_each(|&[one, other]| mirrors.swap(one, other));
    let halves = formula
        .clauses()
        .zip(&*numbers)
        .map(|(clause, &number)| split(steps, clause, number, fixed));
    let halves = halves.collect::<io::Result<Vec<_>>>()?;
    for (index, Clause { weight, lits }) in formula.clauses().enumerate() {
        if weight == Weight::Soft(0) || lits.is_empty() {
            continue;
        }
        let inner: Vec<_> = lits.iter().filter_map(|&lit| problem.numbering().inner(lit)).collect();
        let copies: Vec<_> = inner.iter().map(|&lit| copy(lit)).collect();
        let mut cases = Vec::new();
        for (case, half) in [(fixed, halves[index][1]), (!fixed, halves[mirrors[index]][0])] {
            let premises: Vec<_> =
                inner.iter().map(|&lit| link(lit, case == fixed)).chain(half).collect();
            cases.push(steps.chain(weight, &[&copies[..], &[!case]].concat(), &premises)?);
        }
        numbers[index] = steps.chain(weight, &copies, &cases)?;
    }
    steps.chain(Weight::Hard, &[copy(symmetry.fixed)], &links[position(symmetry.fixed)][1])
}

/// Clauses that are false just where `clause` is, and `lit` is false, or true. `None` for a tautology.
fn split(
    steps: &mut StepWriter,
    clause: Clause,
    premise: ClauseNumber,
    lit: Lit,
) -> io::Result<[Option<ClauseNumber>; 2]> {
    let (weight, mut set) = (clause.weight, clause.lits.to_vec());
    set.sort_unstable();
    if set.is_empty() || weight == Weight::Soft(0) || set.windows(2).any(|pair| pair[0] == !pair[1])
    {
        return Ok([None; 2]);
    }
    Ok(match [lit, !lit].map(|own| set.contains(&own)) {
        [true, _] => [Some(premise), None],
        [_, true] => [None, Some(premise)],
        _ if weight == Weight::Hard => [Some(premise); 2],
        _ => {
            let first =
                steps.extended(2, |first| ExtendedStep::Split { first, weight, lit, premise })?;
            [Some(first), Some(first + 1)]
        }
    })
}
