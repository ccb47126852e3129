//! The current formula: numbered clauses, and what they say about the optimum.

use foldhash::{HashMap, HashSet};
use maxcert_common::{Clause, Cost, Formula, Lit, Weight, certificate::ClauseNumber};

use crate::{Effect, Fault, Role, Rule, Spent, set};

/// What a derived clause takes beside its literals, in the tables here and in `classic`.
const BYTES_PER_CLAUSE: u64 = 160;

#[derive(Clone)]
struct Derived {
    lits: Box<[Lit]>,
    /// `None` for a hard clause. Boxed, as nearly all clauses are hard and the table should be small.
    cost: Option<Box<Cost>>,
}

#[derive(Clone)]
pub struct Store<'f> {
    pub input: &'f Formula,
    /// The weight that each clause of the input still has; `None` once it is gone.
    input_weights: Vec<Option<Weight>>,
    derived: HashMap<ClauseNumber, Derived>,
    last_number: ClauseNumber,
    /// The largest variable of the input and of every step so far.
    largest_var: u32,
    /// The total weight of the soft empty clauses.
    lower_bound: Cost,
    /// Whether a hard empty clause was ever there.
    refuted: bool,
    /// The memory that the derived clauses take, by estimate.
    bytes: u64,
    pub max_bytes: u64,
    pub effect: Effect,
}

impl<'f> Store<'f> {
    pub fn new(input: &'f Formula) -> Self {
        let empty = input.clauses().filter(|clause| clause.lits.is_empty());
        let sizes = input.clauses().map(|clause| (clause.lits.len() as u64).saturating_add(1));
        let allowances = sizes.map(|size| size.saturating_mul(512));
        Self {
            input,
            input_weights: input.clauses().map(|clause| Some(clause.weight)).collect(),
            derived: HashMap::default(),
            last_number: input.len() as ClauseNumber,
            largest_var: input.variables(),
            lower_bound: empty.clone().filter_map(|clause| clause.weight.soft()).sum(),
            refuted: empty.clone().any(|clause| clause.weight == Weight::Hard),
            bytes: 0,
            max_bytes: allowances.fold(4 << 30, u64::saturating_add),
            effect: Effect::default(),
        }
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

    /// The numbers of the current clauses, in ascending order.
    pub fn numbers(&self) -> Vec<ClauseNumber> {
        let input = (1..).zip(&self.input_weights).filter(|(_, weight)| weight.is_some());
        let mut numbers: Vec<_> =
            input.map(|(number, _)| number).chain(self.derived.keys().copied()).collect();
        numbers.sort_unstable();
        numbers
    }

    /// The position in the input of the clause with this number, if it is one of the input's.
    #[inline(always)]
    fn input_index(&self, number: ClauseNumber) -> Option<usize> {
        usize::try_from(number).ok()?.checked_sub(1).filter(|&index| index < self.input.len())
    }

    #[inline(always)]
    pub fn clause(&self, number: ClauseNumber) -> Result<Clause<'_>, Fault> {
        let clause = match self.input_index(number) {
            Some(index) => self.input_weights[index]
                .map(|weight| Clause { weight, ..self.input.clause(index) }),
            None => self.derived.get(&number).map(|Derived { lits, cost }| Clause {
                weight: cost.as_deref().map_or(Weight::Hard, |&cost| Weight::Soft(cost)),
                lits,
            }),
        };
        let Some(clause) = clause else { return Err(Fault::NoSuchClause(number)) };
        Ok(clause)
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
        self.last_number = first.saturating_sub(1);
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
        let mut seen = HashSet::default();
        if let Some(&(twice, _)) = soft.iter().find(|&&(number, _)| !seen.insert(number)) {
            return Err(Fault::SpentTwice(self.lits(twice)?.to_vec()));
        }
        for (number, has) in soft {
            let lits = self.lits(number)?.to_vec();
            let Some((paid, rest)) =
                weight.soft().and_then(|paid| Some((paid, has.checked_sub(paid)?)))
            else {
                return Err(Fault::TooLight { lits, has, step: weight });
            };
            if lits.is_empty() {
                self.lower_bound = self.lower_bound.checked_sub(paid).ok_or(Fault::Overflow)?;
            }
            self.leave(number, rest);
            self.effect.spent.push(Spent { number, lits, paid });
        }
        Ok(())
    }

    /// Takes a clause out, with all its weight.
    pub fn remove(&mut self, number: ClauseNumber) -> Result<(), Fault> {
        let Clause { weight, lits } = self.clause(number)?;
        if weight != Weight::Hard {
            return self.charge(&[number], weight);
        }
        self.effect.spent.push(Spent { number, lits: lits.into(), paid: 0 });
        self.leave(number, 0);
        Ok(())
    }

    /// Leaves a clause `rest` as its weight. With none left, it is gone.
    fn leave(&mut self, number: ClauseNumber, rest: Cost) {
        match self.input_index(number) {
            Some(index) => self.input_weights[index] = (rest > 0).then_some(Weight::Soft(rest)),
            None if rest == 0 => {
                let freed = self.derived.remove(&number).map_or(0, |gone| bytes(&gone.lits));
                self.bytes = self.bytes.saturating_sub(freed);
            }
            None => {
                _ = self.derived.entry(number).and_modify(|clause| clause.cost = Some(rest.into()))
            }
        }
    }

    /// Adds a conclusion as it is written.
    pub fn conclude(&mut self, weight: Weight, lits: &[Lit], role: Role) -> Result<(), Fault> {
        self.last_number = self.last_number.checked_add(1).ok_or(Fault::Overflow)?;
        self.bytes = self.bytes.saturating_add(bytes(lits));
        if self.bytes > self.max_bytes {
            return Err(Fault::MemoryLimit(self.max_bytes));
        }
        self.mention(lits);
        match weight {
            _ if !lits.is_empty() => {}
            Weight::Hard => self.refuted = true,
            Weight::Soft(cost) => {
                self.lower_bound = self.lower_bound.checked_add(cost).ok_or(Fault::Overflow)?
            }
        }
        self.derived.insert(
            self.last_number,
            Derived { lits: lits.into(), cost: weight.soft().map(Box::new) },
        );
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
}

fn bytes(lits: &[Lit]) -> u64 {
    (size_of_val(lits) as u64).saturating_add(BYTES_PER_CLAUSE)
}
