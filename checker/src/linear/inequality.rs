//! Inequalities over literals, in exact arithmetic: a number that does not fit is a fault.

use maxcert_common::{Cost, Lit};

use crate::{Fault, assignment::Assignment};

/// A coefficient, which is never negative, and its literal.
pub type Term = (i128, Lit);

/// The sum of the terms is at least the degree. A true literal counts as 1, and a false one as 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Inequality {
    /// The positive coefficients with their literals, by ascending variable. No variable comes twice.
    pub terms: Vec<(i128, Lit)>,
    /// The least value of the sum.
    pub degree: i128,
}

/// The result of a checked operation, or the fault that it overflowed.
#[inline]
pub fn fits<T>(result: Option<T>) -> Result<T, Fault> {
    let Some(value) = result else { return Err(Fault::InequalityOverflow) };
    Ok(value)
}

pub fn signed(number: Cost) -> Result<i128, Fault> {
    fits(number.try_into().ok())
}

/// Leaves each variable at most once among the terms from `start` on, and returns their new degree.
///
/// As x + ¬x is 1, what both literals have moves to the other side: 5·x + 3·¬x ≥ 4 is 2·x ≥ 1.
#[inline]
pub fn normalise(terms: &mut Vec<Term>, start: usize, mut degree: i128) -> Result<i128, Fault> {
    terms[start..].sort_by_key(|&(_, lit)| lit.var());
    // The terms from `start` to `end` are in normal form. The next may still merge with the last of them.
    let mut end = start;
    for next in start..terms.len() {
        let (mut coefficient, mut lit) = terms[next];
        if let Some(&(earlier, other)) =
            terms[start..end].last().filter(|last| last.1.var() == lit.var())
        {
            end = end.saturating_sub(1);
            if other == lit {
                coefficient = fits(coefficient.checked_add(earlier))?;
            } else {
                degree = fits(degree.checked_sub(coefficient.min(earlier)))?;
                lit = if coefficient > earlier { lit } else { other };
                coefficient = signed(coefficient.abs_diff(earlier))?;
            }
        }
        if coefficient > 0 {
            terms[end] = (coefficient, lit);
            end = end.saturating_add(1);
        }
    }
    terms.truncate(end);
    Ok(degree)
}

impl Inequality {
    pub(crate) fn new(mut terms: Vec<Term>, degree: i128) -> Result<Self, Fault> {
        let degree = normalise(&mut terms, 0, degree)?;
        terms.shrink_to_fit();
        Ok(Self { terms, degree })
    }

    /// Makes true each literal that the sum cannot do without. Returns whether it falls short even with all
    /// that are not false.
    pub(crate) fn propagate(&self, assignment: &mut Assignment) -> Result<bool, Fault> {
        let mut slack = fits(self.degree.checked_neg())?;
        for &(coefficient, lit) in &self.terms {
            let possible = if assignment.is_true(!lit) { 0 } else { coefficient };
            slack = fits(slack.checked_add(possible))?;
        }
        if slack < 0 {
            return Ok(true);
        }
        for &(coefficient, lit) in &self.terms {
            if coefficient > slack && !assignment.is_true(!lit) && !assignment.is_true(lit) {
                assignment.make_true(lit);
            }
        }
        Ok(false)
    }
}
