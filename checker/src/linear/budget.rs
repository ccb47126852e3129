//! What a solution below the cutoff U may spend on some soft units l of weight w.
//!
//! Such a solution costs at most U − 1 in the input, and so in the current formula. There it pays L for the
//! empty clauses, so Σ w·¬l ≤ U − 1 − L, which is Σ w·l ≥ Σ w + L + 1 − U. No unit may count twice.
//!
//! Setting solutions aside is always sound, because the verdict never claims more of them than that they
//! cost at least U.

use foldhash::HashSet;
use maxcert_common::{Clause, Cost, Weight, certificate::ClauseNumber};

use super::inequality::{Inequality, exact, signed};
use crate::{Fault, Rule, store::Store};

pub fn budget(store: &mut Store, cutoff: Cost, units: &[ClauseNumber]) -> Result<(), Fault> {
    store.begin(Rule::Budget, units);
    store.cut_off(cutoff);
    let above = exact(signed(store.empty_weight())?.checked_add(1))?;
    let mut degree = exact(above.checked_sub(signed(cutoff)?))?;
    let (mut terms, mut seen) = (Vec::new(), HashSet::default());
    for &number in units {
        let Clause { weight: Weight::Soft(weight), lits: &[lit] } = store.clause(number)? else {
            return Err(Fault::NotSoftUnit(number));
        };
        if !seen.insert(number) {
            return Err(Fault::SpentTwice(vec![lit]));
        }
        terms.push((signed(weight)?, lit));
        degree = exact(degree.checked_add(signed(weight)?))?;
    }
    store.conclude_inequality(Inequality::new(terms, degree)?)
}
