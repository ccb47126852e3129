//! Subsumption and self-subsuming resolution.
//!
//! A clause that contains another says nothing more, and goes. If it contains the other but for one
//! negated literal, their resolvent subsumes it, so it loses that literal. Either way it has the
//! other's rarest variable, which is where it is looked for.

use maxcert_common::Lit;

use crate::{
    Technique::{SelfSubsumption, Subsumption},
    clauses::Ref,
    simplifier::Simplifier,
};

enum Fit {
    Whole,
    /// The larger clause has this literal, and the smaller one its negation.
    Except(Lit),
}

impl Simplifier<'_> {
    pub fn subsume(&mut self) {
        let is_due =
            |&clause: &Ref| self.clauses.lits(clause).iter().all(|&lit| self.is_changed(lit));
        let mut due: Vec<_> = self.clauses.all().filter(is_due).collect();
        due.sort_by_cached_key(|&clause| std::cmp::Reverse(self.clauses.lits(clause).len()));
        let (drops, shortens) = (self.uses(Subsumption), self.uses(SelfSubsumption));
        while let Some(small) = due.pop().filter(|_| !self.is_done()) {
            for (large, fit) in self.fitting(small) {
                match fit {
                    Fit::Whole if drops => {
                        self.remove_implied(large, &[small]);
                        self.count(Subsumption, 1);
                    }
                    Fit::Except(lit) if shortens => {
                        let shorter =
                            self.add_implied(&self.clauses.without(large, lit), &[small, large]);
                        self.remove_implied(large, &[shorter]);
                        self.spend(self.clauses.lits(large).len());
                        self.count(SelfSubsumption, 1);
                        due.push(shorter);
                    }
                    _ => {}
                }
            }
        }
    }

    fn fitting(&self, small: Ref) -> Vec<(Ref, Fit)> {
        let clauses = &self.clauses;
        let frequency = |lit: Lit| clauses.count(lit) + clauses.count(!lit);
        let rarest = clauses.lits(small).iter().copied().min_by_key(|&lit| frequency(lit));
        let Some(rarest) = rarest.filter(|_| clauses.is_alive(small)) else { return Vec::new() };
        self.spend(frequency(rarest));
        (clauses.with(rarest).chain(clauses.with(!rarest)))
            .filter(|&large| large != small && clauses.may_fit(small, large))
            .filter_map(|large| Some((large, self.fit(small, large)?)))
            .collect()
    }

    fn fit(&self, small: Ref, large: Ref) -> Option<Fit> {
        let (large, mut fit) = (self.clauses.lits(large), Fit::Whole);
        for &lit in self.clauses.lits(small) {
            self.spend(1);
            let found = large[large.binary_search_by_key(&lit.var(), |lit| lit.var()).ok()?];
            match fit {
                _ if found == lit => {}
                Fit::Whole => fit = Fit::Except(found),
                Fit::Except(_) => return None,
            }
        }
        Some(fit)
    }
}
