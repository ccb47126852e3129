//! Literals, numbered as in DIMACS.

use std::{fmt, ops::Not};

/// A variable or its negation. Literals sort by variable, the positive one first.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lit(u32);

impl Lit {
    /// The largest variable.
    pub const MAX_VAR: u32 = i32::MAX as u32;

    /// The literal that DIMACS writes as `number`, if there is one.
    #[inline]
    pub fn from_dimacs(number: i32) -> Option<Self> {
        (number != 0 && number != i32::MIN).then(|| Self::new(number.unsigned_abs(), number > 0))
    }

    /// The literal that is true when `var` has `value`.
    ///
    /// # Panics
    /// If `var` is 0 or above [`Lit::MAX_VAR`].
    #[inline]
    pub fn new(var: u32, value: bool) -> Self {
        assert!((1..=Self::MAX_VAR).contains(&var), "{var} is no variable");
        Self(var << 1 | u32::from(!value))
    }

    /// The number that DIMACS writes.
    #[inline]
    pub fn to_dimacs(self) -> i32 {
        let var = self.var() as i32;
        if self.is_positive() { var } else { var.wrapping_neg() }
    }

    /// The variable, counted from 1.
    #[inline]
    pub fn var(self) -> u32 {
        self.0 >> 1
    }

    /// Whether the variable is not negated.
    #[inline]
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// A position in a table of literals: `2 * var`, plus one if negated.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Lit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl fmt::Display for Lit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.to_dimacs().fmt(f)
    }
}

impl fmt::Debug for Lit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
