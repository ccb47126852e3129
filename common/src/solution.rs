//! An assignment, as a `v` line spells it.

use std::fmt;

use crate::Lit;

/// Values for the variables from 1 on. Those past its end count as false.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Solution {
    digits: String,
}

impl Solution {
    /// The solution that a string of `0` and `1` spells.
    pub fn parse(digits: &[u8]) -> Option<Self> {
        let binary = digits.iter().all(|digit| matches!(digit, b'0' | b'1'));
        binary.then(|| digits.iter().map(|&digit| digit == b'1').collect())
    }

    /// The number of variables that it covers.
    pub fn variables(&self) -> usize {
        self.digits.len()
    }

    /// Whether `lit` is true.
    #[inline]
    pub fn holds(&self, lit: Lit) -> bool {
        (self.digits.as_bytes().get(lit.var() as usize - 1) == Some(&b'1')) == lit.is_positive()
    }

    /// Whether some literal of `clause` is true.
    #[inline]
    pub fn satisfies(&self, clause: &[Lit]) -> bool {
        clause.iter().any(|&lit| self.holds(lit))
    }
}

impl FromIterator<bool> for Solution {
    fn from_iter<I: IntoIterator<Item = bool>>(values: I) -> Self {
        let digits = values.into_iter().map(|value| if value { '1' } else { '0' });
        Self { digits: digits.collect() }
    }
}

impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.digits)
    }
}
