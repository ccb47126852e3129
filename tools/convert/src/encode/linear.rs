//! Brings a linear constraint to the form Σ a·l ≤ k with positive a, and picks its encoding.

use maxcert_common::Lit;
use num_integer::Integer;

use super::{AtMost, Conditions, Encoder, adder, totalizer};
use crate::{
    decimal::Decimal,
    model::{Linear, Relation},
};

/// With this bound on each number, no sum over a constraint can overflow.
const MAX_NUMBER: u128 = 1 << 94;
/// Up to this many terms, the clauses that need no new variable are at most 20, fewer than a counter has.
const MAX_DIRECT_TERMS: usize = 6;
/// A totalizer propagates all that follows, and an adder little, so it may be this many times larger.
/// The bound keeps the output linear in the input.
const MAX_TOTALIZER_FACTOR: u128 = 10;

impl Encoder {
    pub(super) fn linear(
        &mut self,
        Linear { terms, relation, bound }: &Linear,
    ) -> Result<Conditions, String> {
        let places = terms.iter().fold(bound.places(), |places, term| places.max(term.0.places()));
        let whole = |number: Decimal| {
            let whole =
                number.times_ten_to(places).filter(|whole| whole.unsigned_abs() < MAX_NUMBER);
            whole.ok_or("a number of the constraint is not below 2^94")
        };
        // Each side is a sign for both halves of the constraint, and what strictness takes off the bound.
        let sides: &[(i128, i128)] = match relation {
            Relation::Less => &[(1, 1)],
            Relation::AtMost => &[(1, 0)],
            Relation::Equal => &[(1, 0), (-1, 0)],
            Relation::AtLeast => &[(-1, 0)],
            Relation::Greater => &[(-1, 1)],
        };
        let mut conditions = Vec::new();
        for &(sign, strictness) in sides {
            let terms = terms.iter().map(|&(factor, lit)| Ok((sign * whole(factor)?, lit)));
            match normalise(terms.collect::<Result<_, &str>>()?, sign * whole(*bound)? - strictness)
            {
                Some(at_most) => self.at_most(at_most, &mut conditions)?,
                None => return Ok(vec![Vec::new()]),
            }
        }
        Ok(conditions)
    }

    fn at_most(
        &mut self,
        AtMost { mut terms, bound }: AtMost,
        conditions: &mut Conditions,
    ) -> Result<(), String> {
        conditions.extend(terms.extract_if(.., |term| term.0 > bound).map(|(_, lit)| vec![!lit]));
        let factors = || terms.iter().map(|term| term.0);
        if factors().sum::<u128>() <= bound {
            return Ok(());
        }
        if let Some(clause) = minimal_cover(&terms, bound) {
            conditions.push(clause);
        } else if terms.len() <= MAX_DIRECT_TERMS {
            for subset in 1..1 << terms.len() {
                let members = (0..terms.len()).filter(|at| subset >> at & 1 == 1);
                conditions
                    .extend(minimal_cover(&Vec::from_iter(members.map(|at| terms[at])), bound));
            }
        } else {
            let divisor = factors().fold(0, |divisor, factor| factor.gcd(&divisor));
            terms.iter_mut().for_each(|term| term.0 /= divisor);
            let at_most = AtMost { terms, bound: bound / divisor };
            conditions.extend(
                match totalizer::size(&at_most) <= MAX_TOTALIZER_FACTOR * adder::size(&at_most) {
                    true => self.totalizer(&at_most)?,
                    false => self.adder(&at_most)?,
                },
            );
        }
        Ok(())
    }
}

/// The clause that not all of `terms` are true, if together they exceed `bound` and any fewer do not.
fn minimal_cover(terms: &[(u128, Lit)], bound: u128) -> Option<Vec<Lit>> {
    let factors = terms.iter().map(|term| term.0);
    let (total, least) = (factors.clone().sum::<u128>(), factors.min()?);
    (total > bound && total - least <= bound).then(|| terms.iter().map(|&(_, lit)| !lit).collect())
}

/// `None` if no assignment keeps the sum of `terms` within `bound`.
fn normalise(mut terms: Vec<(i128, Lit)>, mut bound: i128) -> Option<AtMost> {
    terms.sort_unstable_by_key(|&(_, lit)| lit);
    let mut merged = Vec::new();
    for same in terms.chunk_by(|one, other| one.1.var() == other.1.var()) {
        // The variable adds the smaller of these two sums in any case.
        let sum = |value| {
            same.iter()
                .filter(|term| term.1.is_positive() == value)
                .map(|term| term.0)
                .sum::<i128>()
        };
        let (if_true, if_false) = (sum(true), sum(false));
        bound -= if_true.min(if_false);
        if if_true != if_false {
            merged
                .push((if_true.abs_diff(if_false), Lit::new(same[0].1.var(), if_true > if_false)));
        }
    }
    Some(AtMost { terms: merged, bound: bound.try_into().ok()? })
}
