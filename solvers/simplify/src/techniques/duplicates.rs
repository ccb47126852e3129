//! Duplicate clauses.
//!
//! A second copy of a hard clause goes. Two copies of a soft clause are false together, so their
//! labels can be made equal, and one of them carries both weights.

use foldhash::{HashMap, HashMapExt};

use crate::{Technique::Duplicates, clauses::Ref, simplifier::Simplifier};

impl Simplifier<'_> {
    pub fn merge_duplicates(&mut self) {
        let (mut first_copies, mut pairs) = (HashMap::new(), Vec::new());
        for clause in self.clauses.all() {
            let key = match self.clauses.lits(clause) {
                [rest @ .., last] if self.is_private(*last) => (true, rest),
                lits => (false, lits),
            };
            if key.1.iter().all(|&lit| self.is_changed(lit)) {
                let first = *first_copies.entry(key).or_insert(clause);
                pairs.extend((first != clause).then_some((key.0, first, clause)));
            }
        }
        for (is_soft, first, copy) in pairs {
            if self.is_halted() {
                return;
            }
            if is_soft {
                self.merge_soft(first, copy);
            } else {
                self.remove_implied(copy, &[first]);
            }
            self.count(Duplicates, 1);
        }
    }

    fn merge_soft(&mut self, first: Ref, copy: Ref) {
        let [kept, dropped] = [first, copy].map(|clause| {
            let lits = self.clauses.lits(clause);
            lits[lits.len() - 1]
        });
        let forward = self.add_redundant(&[!dropped, kept], &[!dropped]);
        let backward = self.add_redundant(&[dropped, !kept], &[!kept]);
        self.remove_implied(copy, &[backward, first]);
        self.replace(dropped, kept, forward, backward);
    }
}
