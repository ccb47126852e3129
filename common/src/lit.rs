//! Literals, numbered as in DIMACS.

use std::{cmp::Ordering, fmt, ops::Not};

/// A variable or its negation. Literals sort by variable, the positive one first.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Lit(i32);

impl Lit {
    /// The largest variable.
    pub const MAX_VAR: u32 = i32::MAX as u32;

    /// The literal that DIMACS writes as `number`, if there is one.
    #[inline]
    pub fn from_dimacs(number: i32) -> Option<Self> {
        (number != 0 && number != i32::MIN).then_some(Self(number))
    }

    /// The literal that is true when `var` has `value`.
    ///
    /// # Panics
    /// If `var` is 0 or above [`Lit::MAX_VAR`].
    #[inline]
    pub fn new(var: u32, value: bool) -> Self {
        assert!((1..=Self::MAX_VAR).contains(&var), "{var} is no variable");
        Self(if value { var as i32 } else { -(var as i32) })
    }

    /// The number that DIMACS writes.
    #[inline]
    pub fn to_dimacs(self) -> i32 {
        self.0
    }

    /// The variable, counted from 1.
    #[inline]
    pub fn var(self) -> u32 {
        self.0.unsigned_abs()
    }

    /// Whether the variable is not negated.
    #[inline]
    pub fn is_positive(self) -> bool {
        self.0 > 0
    }

    /// A position in a table of literals: `2 * var`, plus one if negated.
    #[inline]
    pub fn index(self) -> usize {
        (self.var() as usize) << 1 | usize::from(self.0 < 0)
    }
}

impl Not for Lit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0.wrapping_neg())
    }
}

impl Ord for Lit {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.index().cmp(&other.index())
    }
}

impl PartialOrd for Lit {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Lit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Lit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
