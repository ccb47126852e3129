//! The definition of a fresh literal y as Σ a·l ≥ k.
//!
//! With d = max(Σ a − k + 1, 0), the conclusions are k·¬y + Σ a·l ≥ k and d·y + Σ a·¬l ≥ d. Nothing else has
//! y's variable, so every assignment can make y true just if the sum reaches k. If it does, the sum satisfies
//! the first conclusion and y the second. If not, ¬y satisfies the first, and the negated literals the second.

use maxcert_common::{Cost, Lit};

use super::inequality::{Inequality, fits, signed};
use crate::{Fault, Rule, store::Store};

pub fn threshold(
    store: &mut Store,
    name: Lit,
    degree: Cost,
    terms: &[(Cost, Lit)],
) -> Result<(), Fault> {
    store.begin(Rule::Threshold, &[]);
    terms.iter().for_each(|&(_, lit)| store.mention(&[lit]));
    store.introduce(name)?;
    let degree = signed(degree)?;
    let mut missed_degree = fits(1_i128.checked_sub(degree))?;
    let (mut reached, mut missed) = (vec![(degree, !name)], Vec::new());
    for &(coefficient, lit) in terms {
        let coefficient = signed(coefficient)?;
        reached.push((coefficient, lit));
        missed.push((coefficient, !lit));
        missed_degree = fits(missed_degree.checked_add(coefficient))?;
    }
    let missed_degree = missed_degree.max(0);
    missed.push((missed_degree, name));
    store.conclude_inequality(Inequality::new(reached, degree)?)?;
    store.conclude_inequality(Inequality::new(missed, missed_degree)?)
}
