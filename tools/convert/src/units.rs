//! What a cost of the converted formula is in the input's own terms.

use std::fmt;

use maxcert_common::Cost;

use crate::decimal::Decimal;

/// The input's objective is (`factor` × cost + `offset`) / 10^`places`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Units {
    pub factor: i128,
    pub offset: i128,
    pub places: u32,
}

impl Units {
    /// The units in which the objective of `inner` is the cost. `None` if they do not fit.
    pub fn after(self, inner: Self) -> Option<Self> {
        let own = self.offset.checked_mul(10i128.checked_pow(inner.places)?)?;
        let offset = self.factor.checked_mul(inner.offset)?.checked_add(own)?;
        let units = Self {
            factor: self.factor.checked_mul(inner.factor)?,
            offset,
            places: self.places + inner.places,
        };
        Self::parse(&Vec::from_iter(units.to_string().split(' ')))
    }

    /// Reads what `Display` writes.
    pub fn parse(words: &[&str]) -> Option<Self> {
        let [factor, "*", "cost", "+", offset] = words else { return None };
        let (factor, offset) =
            (Decimal::parse(factor.as_bytes())?, Decimal::parse(offset.as_bytes())?);
        let places = factor.places().max(offset.places());
        Some(Self {
            factor: factor.times_ten_to(places)?,
            offset: offset.times_ten_to(places)?,
            places,
        })
    }

    /// `None` if it does not fit 128 bits, which no conversion brings about.
    pub fn objective(self, cost: Cost) -> Option<String> {
        let scaled = self.factor.checked_mul(cost.try_into().ok()?)?.checked_add(self.offset)?;
        Some(self.spell(scaled))
    }

    fn spell(self, scaled: i128) -> String {
        let (places, digits) = (self.places as usize, scaled.unsigned_abs().to_string());
        let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
        let (whole, fraction) = digits.split_at(digits.len() - places);
        let number = format!(
            "{}{whole}.{}",
            if scaled < 0 { "-" } else { "" },
            fraction.trim_end_matches('0')
        );
        number.trim_end_matches('.').into()
    }
}

impl fmt::Display for Units {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} * cost + {}", self.spell(self.factor), self.spell(self.offset))
    }
}
