//! Numbers with a decimal point or an exponent, read exactly.

use std::cmp::Ordering;

/// The number `digits` × 10^`exponent`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Decimal {
    /// It does not end in 0, unless the number is 0. Then the exponent is 0 too.
    digits: i128,
    exponent: i32,
}

impl Decimal {
    /// The number 1.
    pub const ONE: Self = Self { digits: 1, exponent: 0 };

    /// Reads `-2`, `0.25`, `.5` or `1e+16`. `None` for anything else, or for over 38 digits.
    pub fn parse(word: &[u8]) -> Option<Self> {
        let text = std::str::from_utf8(word).ok()?;
        let (number, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        // `parse` would take the sign in `.-5`.
        if !fraction.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let needed = fraction.trim_end_matches('0').len().max(fraction.len().min(1));
        let digits: i128 = [whole, &fraction[..needed]].concat().parse().ok()?;
        // The least `i128` has no negation.
        digits.checked_neg()?;
        let exponent = exponent.parse::<i16>().ok()?;
        Some(Self::new(digits, i32::from(exponent).checked_sub(needed.try_into().ok()?)?))
    }

    /// The number `digits` × 10^`exponent`.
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

    /// Whether it is below 0.
    pub fn is_negative(self) -> bool {
        self.digits < 0
    }

    /// The number with the other sign.
    pub fn negated(self) -> Self {
        Self { digits: -self.digits, ..self }
    }

    /// Whether it is a whole number from 0 on.
    pub(crate) fn is_natural(self) -> bool {
        self.digits >= 0 && self.exponent >= 0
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
