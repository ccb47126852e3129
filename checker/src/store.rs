//! The current formula: numbered clauses, and what they say about the optimum.

use foldhash::HashMap;
use maxcert_common::{Clause, Cost, Formula, Lit, Weight, certificate::ClauseNumber};

use crate::{Effect, Fault, Role, Rule, Spent, set};

#[derive(Clone, Default)]
pub struct Store {
    clauses: HashMap<ClauseNumber, Box<[Lit]>>,
    /// The weights of those clauses that are soft.
    weights: HashMap<ClauseNumber, Cost>,
    last_number: ClauseNumber,
    /// The largest variable of the input and of every step so far.
    largest_var: u32,
    /// The total weight of the soft empty clauses.
    lower_bound: Cost,
    /// Whether a hard empty clause was ever there.
    refuted: bool,
    pub effect: Effect,
}

impl Store {
    pub fn new(formula: &Formula) -> Self {
        let mut store = Self { largest_var: formula.variables(), ..Self::default() };
        store.clauses.reserve(formula.len());
        for Clause { weight, lits } in formula.clauses() {
            store.insert(weight, lits).expect("input weights and numbers are small");
        }
        store
    }

    pub fn lower_bound(&self) -> Cost {
        self.lower_bound
    }

    pub fn is_refuted(&self) -> bool {
        self.refuted
    }

    pub fn largest_var(&self) -> u32 {
        self.largest_var
    }

    pub fn numbers(&self) -> impl Iterator<Item = ClauseNumber> {
        self.clauses.keys().copied()
    }

    #[inline]
    pub fn lits(&self, number: ClauseNumber) -> Result<&[Lit], Fault> {
        match self.clauses.get(&number) {
            Some(lits) => Ok(lits),
            None => Err(Fault::NoSuchClause(number)),
        }
    }

    pub fn clause(&self, number: ClauseNumber) -> Result<Clause<'_>, Fault> {
        let weight = self.weights.get(&number).map_or(Weight::Hard, |&cost| Weight::Soft(cost));
        Ok(Clause { weight, lits: self.lits(number)? })
    }

    /// Starts a step.
    pub fn begin(&mut self, rule: Rule, premises: &[ClauseNumber]) {
        self.effect.rule = rule;
        premises.clone_into(&mut self.effect.premises);
        self.effect.spent.clear();
        self.effect.conclusions.clear();
    }

    /// Makes `first` the next number. No number is ever given out twice.
    pub fn number_from(&mut self, first: ClauseNumber) -> Result<(), Fault> {
        if first <= self.last_number {
            return Err(Fault::StaleNumber { number: first, last: self.last_number });
        }
        self.last_number = first - 1;
        Ok(())
    }

    /// Records that variables were named, so that no later definition takes one for fresh.
    pub fn mention(&mut self, lits: &[Lit]) {
        self.largest_var = lits.iter().fold(self.largest_var, |max, lit| max.max(lit.var()));
    }

    /// Takes `weight` off each soft premise. A step of hard weight can have no soft premise.
    pub fn charge(&mut self, premises: &[ClauseNumber], weight: Weight) -> Result<(), Fault> {
        let is_soft = |number: &ClauseNumber| self.weights.contains_key(number);
        let soft: Vec<_> = premises.iter().copied().filter(is_soft).collect();
        let mut ascending = soft.clone();
        ascending.sort_unstable();
        if let Some(twice) = ascending.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(Fault::SpentTwice(self.lits(twice[0])?.to_vec()));
        }
        for number in soft {
            let (lits, has) = (self.lits(number)?.to_vec(), self.weights[&number]);
            let Some(paid) = weight.soft().filter(|&paid| paid <= has) else {
                return Err(Fault::TooLight { lits, has, step: weight });
            };
            if paid == has {
                self.weights.remove(&number);
                self.clauses.remove(&number);
            } else {
                self.weights.insert(number, has - paid);
            }
            if lits.is_empty() {
                self.lower_bound -= paid;
            }
            self.effect.spent.push(Spent { number, lits, paid });
        }
        Ok(())
    }

    /// Takes a clause out, with all its weight.
    pub fn remove(&mut self, number: ClauseNumber) -> Result<(), Fault> {
        if let Some(&whole) = self.weights.get(&number) {
            return self.charge(&[number], Weight::Soft(whole));
        }
        let lits = self.clauses.remove(&number).ok_or(Fault::NoSuchClause(number))?;
        self.effect.spent.push(Spent { number, lits: lits.into(), paid: 0 });
        Ok(())
    }

    /// Adds a conclusion as it is written.
    pub fn conclude(&mut self, weight: Weight, lits: &[Lit], role: Role) -> Result<(), Fault> {
        self.insert(weight, lits)?;
        self.effect.conclusions.push((self.last_number, role));
        Ok(())
    }

    /// Adds a conclusion of the paper's rules, which drop what can never cost anything.
    pub fn conclude_set(&mut self, weight: Weight, lits: &[Lit], role: Role) -> Result<(), Fault> {
        let lits = set::sorted(lits);
        if weight == Weight::Soft(0) || set::is_tautology(&lits) {
            return Ok(());
        }
        self.conclude(weight, &lits, role)
    }

    fn insert(&mut self, weight: Weight, lits: &[Lit]) -> Result<(), Fault> {
        self.last_number = self.last_number.checked_add(1).ok_or(Fault::Overflow)?;
        self.mention(lits);
        match weight {
            Weight::Hard => self.refuted |= lits.is_empty(),
            Weight::Soft(cost) => {
                if lits.is_empty() {
                    self.lower_bound = self.lower_bound.checked_add(cost).ok_or(Fault::Overflow)?;
                }
                self.weights.insert(self.last_number, cost);
            }
        }
        self.clauses.insert(self.last_number, lits.into());
        Ok(())
    }
}
