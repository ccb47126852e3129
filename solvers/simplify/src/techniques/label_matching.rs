//! Label matching.
//!
//! Two soft clauses of one weight, one with x and one with ¬x, are never false together. So one
//! label can pay for both: it is defined as the disjunction of theirs, takes their weight, and they
//! are resolved away.

use maxcert_common::Lit;

use crate::{Technique::LabelMatching, log::Sign, simplifier::Simplifier};

/// Two clauses that could be written as soft ones become three. That pays only if the variable on
/// which they clash may then be eliminated, so it must have at most this many clauses.
const RARE: usize = 5;

impl Simplifier<'_> {
    pub fn match_labels(&mut self) {
        for label in self.costly_lits() {
            if self.is_done() {
                return;
            }
            if let Some((clash, other)) = self.matching(label) {
                self.share_label(label, other, clash);
                self.count(LabelMatching, 1);
            }
        }
    }

    /// A literal of the label's clause, and the label of a clause with its negation.
    fn matching(&self, label: Lit) -> Option<(Lit, Lit)> {
        let clause = self.clauses.with(label).next().filter(|_| self.is_private(label))?;
        let weight = self.objective.cost(label);
        let is_soft = self.soft_label(clause).is_some();
        self.clauses.lits(clause).iter().take_while(|_| !self.is_done()).find_map(|&clash| {
            let is_rare = self.clauses.count(clash) + self.clauses.count(!clash) <= RARE;
            let pays = |&other: &_| is_rare || !is_soft || self.soft_label(other).is_none();
            let others = self.clauses.with(!clash).inspect(|_| self.spend(1)).filter(pays);
            let mut lits =
                others.flat_map(|other| self.clauses.lits(other)).inspect(|_| self.spend(1));
            let other =
                lits.find(|&&lit| self.is_private(lit) && self.objective.cost(lit) == weight);
            Some((clash, *other?))
        })
    }

    fn share_label(&mut self, one: Lit, other: Lit, clash: Lit) {
        let reasons = [
            self.add_redundant(&[!one, !clash], &[!one]),
            self.add_redundant(&[!other, clash], &[!other]),
        ];
        let not_both = self.add_implied(&[(!one).min(!other), (!one).max(!other)], &reasons);
        let shared = self.fresh();
        let pairs = [
            not_both,
            self.add_redundant(&[!one, shared], &[shared]),
            self.add_redundant(&[!other, shared], &[shared]),
        ];
        let lits = [one, other, !shared];
        let some = self.add_redundant(&lits, &[!shared]);
        self.shift(Sign::Minus, self.objective.cost(one), &lits, some, &pairs);
        self.remove_implied(not_both, &reasons);
        self.resolve_away(one);
        self.resolve_away(other);
    }
}
