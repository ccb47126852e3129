//! What a solution below the cutoff U may spend on some soft units l of weight w.
//!
//! Such a solution costs at most U − 1 in the input, and so in the current formula. There it pays L for the
//! empty clauses, so Σ w·¬l ≤ U − 1 − L, which is Σ w·l ≥ Σ w + L + 1 − U. No unit may count twice.
//!
//! Any U is sound: all that the verdict assumes of a solution which was set aside is that it costs at least U.

use foldhash::HashSet;
use maxcert_common::{Cost, Weight, certificate::ClauseNumber};

use super::inequality::{Inequality, fits, signed};
use crate::{Fault, Rule, set, store::Store};

pub fn budget(store: &mut Store, cutoff: Cost, units: &[ClauseNumber]) -> Result<(), Fault> {
    store.begin(Rule::Budget, units);
    store.cut_off(cutoff);
    let surplus = fits(signed(store.empty_weight())?.checked_sub(signed(cutoff)?))?;
    let mut degree = fits(surplus.checked_add(1))?;
    let (mut terms, mut seen) = (Vec::new(), HashSet::default());
    for &number in units {
        let unit = store.clause(number)?;
        let (Weight::Soft(weight), &[lit]) = (unit.weight, &set::sorted(unit.lits)[..]) else {
            return Err(Fault::NotSoftUnit(number));
        };
        if !seen.insert(number) {
            return Err(Fault::SpentTwice(vec![lit]));
        }
        terms.push((signed(weight)?, lit));
        degree = fits(degree.checked_add(signed(weight)?))?;
    }
    store.conclude_inequality(Inequality::new(terms, degree)?)
}
