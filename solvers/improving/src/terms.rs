//! Sums of weighted literals.

use maxcert_common::Cost;
pub use maxcert_engine::objective::Term;
use num_integer::gcd;

pub fn total(terms: &[Term]) -> Cost {
    terms.iter().map(|&(weight, _)| weight).sum()
}

/// Divides the weights by their greatest common divisor, and returns it.
pub fn reduce(terms: &mut [Term]) -> Cost {
    let divisor = terms.iter().fold(0, |divisor, &(weight, _)| gcd(divisor, weight)).max(1);
    terms.iter_mut().for_each(|(weight, _)| *weight /= divisor);
    divisor
}
