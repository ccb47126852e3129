//! Exact decimal numbers, for weights and factors.

use std::cmp::Ordering;

use maxcert_common::parse_decimal;

/// The number `digits` × 10^`exponent`.
#[derive(Clone, Copy, Debug)]
pub struct Decimal {
    /// It does not end in 0, unless the number is 0. Then the exponent is 0 too.
    digits: i128,
    exponent: i32,
}

impl Decimal {
    pub const ONE: Self = Self { digits: 1, exponent: 0 };

    pub fn parse(word: &[u8]) -> Option<Self> {
        // The least `i128` has no negation.
        let (digits, exponent) = parse_decimal(word).filter(|&(digits, _)| digits > i128::MIN)?;
        Some(Self::new(digits, exponent))
    }

    pub fn new(mut digits: i128, mut exponent: i32) -> Self {
        while digits != 0 && digits % 10 == 0 {
            (digits, exponent) = (digits / 10, exponent + 1);
        }
        Self { digits, exponent: if digits == 0 { 0 } else { exponent } }
    }

    /// How many digits it has after the point.
    pub fn places(self) -> u32 {
        self.exponent.min(0).unsigned_abs()
    }

    pub fn is_negative(self) -> bool {
        self.digits < 0
    }

    pub fn negated(self) -> Self {
        Self { digits: -self.digits, ..self }
    }

    /// The number times 10^`power`, if that is whole and fits.
    pub fn times_ten_to(self, power: u32) -> Option<i128> {
        if self.digits == 0 {
            return Some(0);
        }
        let factor = 10i128.checked_pow(power.checked_add_signed(self.exponent)?)?;
        self.digits.checked_mul(factor)
    }

    /// Compares the two numbers, however far apart their exponents are.
    pub fn compare(self, other: Self) -> Ordering {
        if self.exponent < other.exponent {
            return other.compare(self).reverse();
        }
        let shifted = Self { exponent: self.exponent - other.exponent, ..self }.times_ten_to(0);
        shifted.map_or(self.digits.cmp(&0), |digits| digits.cmp(&other.digits))
    }
}
