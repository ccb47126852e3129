//! Failed literals.
//!
//! A literal that propagates to a conflict is false in every solution. One that an earlier probe
//! reached without a conflict cannot fail, and is skipped.

use crate::{Technique::FailedLiterals, prober::Prober, simplifier::Simplifier};

impl Simplifier<'_> {
    pub fn fix_failed_literals(&mut self) {
        let mut prober = Prober::new(self);
        let mut is_safe = vec![false; self.table_size()];
        for lit in self.changed_lits() {
            if self.is_done() {
                return;
            }
            if is_safe[lit.index()] || self.clauses.partners(!lit).next().is_none() {
                continue;
            }
            match prober.refute(self, &[lit]) {
                Some(reasons) => {
                    let unit = self.add_implied(&[!lit], &reasons);
                    self.fix(&[unit]);
                    self.count(FailedLiterals, 1);
                }
                None => prober.implied().for_each(|implied| is_safe[implied.index()] = true),
            }
        }
    }
}
