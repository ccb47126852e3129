//! The current formula: numbered clauses, and what they say about the optimum.

use foldhash::HashMap;
use maxcert_common::{Clause, Cost, Formula, Lit, Weight, certificate::ClauseNumber};

use crate::{Effect, Fault, Role, Rule, Spent, set};

#[derive(Clone)]
struct Stored {
    lits: Box<[Lit]>,
    /// `None` for a hard clause. Boxed, as nearly all clauses are hard and the table should be small.
    cost: Option<Box<Cost>>,
}

#[derive(Clone, Default)]
pub struct Store {
    clauses: HashMap<ClauseNumber, Stored>,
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

    #[inline(always)]
    pub fn clause(&self, number: ClauseNumber) -> Result<Clause<'_>, Fault> {
        let Some(Stored { lits, cost }) = self.clauses.get(&number) else {
            return Err(Fault::NoSuchClause(number));
        };
        Ok(Clause {
            weight: cost.as_deref().map_or(Weight::Hard, |&cost| Weight::Soft(cost)),
            lits,
        })
    }

    pub fn lits(&self, number: ClauseNumber) -> Result<&[Lit], Fault> {
        Ok(self.clause(number)?.lits)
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
        let mut soft = Vec::new();
        for &number in premises {
            soft.extend(self.clause(number)?.weight.soft().map(|has| (number, has)));
        }
        let mut ascending = soft.clone();
        ascending.sort_unstable();
        if let Some(twice) = ascending.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(Fault::SpentTwice(self.lits(twice[0].0)?.to_vec()));
        }
        for (number, has) in soft {
            let lits = self.lits(number)?.to_vec();
            let Some(paid) = weight.soft().filter(|&paid| paid <= has) else {
                return Err(Fault::TooLight { lits, has, step: weight });
            };
            if paid == has {
                self.clauses.remove(&number);
            } else {
                self.clauses
                    .entry(number)
                    .and_modify(|stored| stored.cost = Some(Box::new(has - paid)));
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
        if let whole @ Weight::Soft(_) = self.clause(number)?.weight {
            return self.charge(&[number], whole);
        }
        let Stored { lits, .. } =
            self.clauses.remove(&number).ok_or(Fault::NoSuchClause(number))?;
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
            _ if !lits.is_empty() => {}
            Weight::Hard => self.refuted = true,
            Weight::Soft(cost) => {
                self.lower_bound = self.lower_bound.checked_add(cost).ok_or(Fault::Overflow)?
            }
        }
        self.clauses.insert(
            self.last_number,
            Stored { lits: lits.into(), cost: weight.soft().map(Box::new) },
        );
        Ok(())
    }
}
