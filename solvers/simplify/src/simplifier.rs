//! The formula being simplified, and the few steps that change it.
//!
//! Each step updates the clauses, the proof and the way back together, so no technique can let
//! them drift apart.

use std::{cell::Cell, collections::BTreeMap, ops::Range};

use maxcert_common::{Control, Cost, Formula, Lit, Weight};
use maxcert_engine::{ConstraintId, Name, Problem, objective::Objective};
use strum::VariantArray;

use crate::{
    Options, Technique,
    clauses::{Clauses, Ref, normalised},
    log::{Log, Sign},
};

pub struct Simplifier<'a> {
    pub problem: &'a Problem<'a>,
    pub control: &'a Control,
    options: &'a Options,
    pub log: Log<'a>,
    pub clauses: Clauses,
    pub objective: Objective,
    /// The input's variables come first, then its labels, then the new ones.
    pub variables: u32,
    /// The clauses that went without being implied, each starting with the literal that repairs it.
    pub repairs: Formula,
    /// Unit clauses that are not propagated yet.
    pub units: Vec<Ref>,
    /// By literal, the unit clause that fixes it.
    pub fixed_by: Vec<Option<Ref>>,
    pub empty_clause: Option<Ref>,
    pub counts: BTreeMap<Technique, u64>,
    /// The steps that the running technique has left.
    pub budget: Cell<usize>,
    /// The clock of the clauses when the running technique last started.
    pub last_run: u64,
}

impl<'a> Simplifier<'a> {
    pub fn new(
        problem: &'a Problem<'a>,
        options: &'a Options,
        control: &'a Control,
        log: Log<'a>,
    ) -> Self {
        let mut simplifier = Self {
            problem,
            control,
            options,
            log,
            clauses: Clauses::default(),
            objective: problem.merged_objective(),
            variables: 0,
            repairs: Formula::default(),
            units: Vec::new(),
            fixed_by: Vec::new(),
            empty_clause: None,
            counts: Technique::VARIANTS.iter().map(|&technique| (technique, 0)).collect(),
            budget: Cell::new(0),
            last_run: 0,
        };
        simplifier.grow(problem.variables());
        // Tautologies always go. Renaming a label derives its clause again, and VeriPB cannot derive
        // a tautology in the form that its reader gives one.
        let mut tautologies = Vec::new();
        for (id, lits) in problem.clauses() {
            match normalised(lits.iter().copied()) {
                Some(lits) => _ = simplifier.insert(&lits, id),
                None => tautologies.push(id),
            }
        }
        simplifier.log.forget(&tautologies);
        simplifier.count(Technique::Duplicates, tautologies.len());
        simplifier
    }

    fn grow(&mut self, variables: u32) {
        self.variables = variables;
        self.clauses.grow(variables);
        self.objective.grow(variables);
        self.fixed_by.resize(self.table_size(), None);
    }

    /// The length of a table by literal.
    pub fn table_size(&self) -> usize {
        2 * (self.variables as usize + 1)
    }

    pub fn uses(&self, technique: Technique) -> bool {
        !self.options.without.contains(&technique)
    }

    pub fn count(&mut self, technique: Technique, times: usize) {
        *self.counts.entry(technique).or_default() += times as u64;
    }

    #[inline]
    pub fn spend(&self, steps: usize) {
        self.budget.set(self.budget.get().saturating_sub(steps));
    }

    pub fn is_halted(&self) -> bool {
        self.empty_clause.is_some() || self.control.is_stopped() || self.log.has_failed()
    }

    /// Whether the running technique should return.
    pub fn is_done(&self) -> bool {
        self.budget.get() == 0 || self.is_halted()
    }

    /// Whether the variable's clauses changed since the running technique last saw them.
    pub fn is_changed(&self, lit: Lit) -> bool {
        self.clauses.changed_after(lit, self.last_run)
    }

    pub fn is_active(&self, lit: Lit) -> bool {
        self.clauses.count(lit) + self.clauses.count(!lit) > 0
            || self.objective.costly(lit).is_some()
    }

    /// The positive literal of each variable that is in a clause or has a cost.
    pub fn active(&self) -> impl Iterator<Item = Lit> {
        (1..=self.variables).map(|var| Lit::new(var, true)).filter(|&lit| self.is_active(lit))
    }

    /// Both literals of each active variable that [`Simplifier::is_changed`].
    pub fn changed_lits(&self) -> Vec<Lit> {
        self.active().filter(|&lit| self.is_changed(lit)).flat_map(|lit| [lit, !lit]).collect()
    }

    pub fn costly_lits(&self) -> Vec<Lit> {
        (1..=self.variables).filter_map(|var| self.objective.costly(Lit::new(var, true))).collect()
    }

    /// The variables of the labels. A label is the negative literal.
    pub fn labels(&self) -> Range<u32> {
        self.problem.numbering().count() + 1..self.problem.variables() + 1
    }

    /// Whether `lit` has a cost, and no use but to satisfy one clause.
    pub fn is_private(&self, lit: Lit) -> bool {
        self.clauses.count(lit) == 1
            && self.clauses.count(!lit) == 0
            && self.objective.cost(lit) > 0
    }

    /// The label through which `clause` can be written as a soft clause. That takes two more literals,
    /// because VeriPB gives a soft unit no label.
    pub fn soft_label(&self, clause: Ref) -> Option<Lit> {
        let lits = self.clauses.lits(clause);
        lits.iter().copied().rfind(|&lit| {
            lits.len() > 2
                && !lit.is_positive()
                && self.labels().contains(&lit.var())
                && self.is_private(lit)
                && self.objective.cost(lit) <= Formula::MAX_WEIGHT
        })
    }

    /// A new variable, which has its number in the output from the start.
    pub fn fresh(&mut self) -> Lit {
        self.fresh_named(Name::Variable(self.number_of_new(self.variables + 1)))
    }

    pub fn number_of_new(&self, var: u32) -> u32 {
        self.problem.formula().variables() + (var - self.problem.variables())
    }

    pub fn fresh_named(&mut self, name: Name) -> Lit {
        self.log.name(name);
        self.grow(self.variables + 1);
        Lit::new(self.variables, true)
    }

    /// Takes in a sorted clause that the proof has as `id`.
    pub fn insert(&mut self, lits: &[Lit], id: ConstraintId) -> Ref {
        let clause = self.clauses.insert(lits, id);
        match lits {
            [] => self.empty_clause = Some(clause),
            [_] => self.units.push(clause),
            _ => {}
        }
        clause
    }

    /// Adds a sorted clause whose negation `reasons` propagate to a conflict.
    pub fn add_implied(&mut self, lits: &[Lit], reasons: &[Ref]) -> Ref {
        let id = self.log.add_implied(lits, reasons.iter().map(|&reason| self.clauses.id(reason)));
        self.insert(lits, id)
    }

    /// Adds a clause such that `witness` repairs any solution that falsifies it, at no more cost.
    pub fn add_redundant(&mut self, lits: &[Lit], witness: &[Lit]) -> Ref {
        let lits = normalised(lits.iter().copied()).expect("no tautology is added");
        let id = self.log.add_redundant(&lits, witness);
        self.insert(&lits, id)
    }

    pub fn remove_implied(&mut self, clause: Ref, reasons: &[Ref]) {
        let hints = reasons.iter().map(|&reason| self.clauses.id(reason));
        self.log.remove_implied(self.clauses.id(clause), hints);
        self.clauses.remove(clause);
    }

    /// Removes a clause that its literal `witness` repairs at no cost.
    pub fn remove_blocked(&mut self, clause: Ref, witness: Lit) {
        let mut repair = self.clauses.without(clause, witness);
        repair.insert(0, witness);
        self.repairs.push(Weight::Hard, &repair);
        self.log.remove_blocked(self.clauses.id(clause), witness);
        self.clauses.remove(clause);
    }

    /// Changes the objective by a multiple of "exactly one of `lits` holds", as [`Log::shift`] says.
    pub fn shift(&mut self, sign: Sign, weight: Cost, lits: &[Lit], some: Ref, pairs: &[Ref]) {
        // VeriPB 3.0.2 overflows when it negates a goal whose coefficients add up to 2^63 − 1.
        let apart = Cost::from(weight * lits.len() as Cost == i64::MAX as Cost);
        for part in [weight - apart, apart].into_iter().filter(|&part| part > 0) {
            let pairs = pairs.iter().map(|&pair| self.clauses.id(pair));
            self.log.shift(sign, part, lits, self.clauses.id(some), pairs);
        }
        // Taking w·l away is adding w·¬l and taking w from the constant.
        let is_plus = sign == Sign::Plus;
        lits.iter().for_each(|&lit| self.objective.add(weight, if is_plus { lit } else { !lit }));
        self.objective.constant -= weight * if is_plus { 1 } else { lits.len() as Cost - 1 };
    }
}
