//! Random valid certificates, found by offering random steps to the checker.

use fastrand::Rng;
use maxcert_checker::Checker;
use maxcert_common::{
    Clause, Cost, Formula, Lit, Solution, Weight,
    certificate::{ClassicStep, ClauseNumber, ExtendedStep, Line, LinearStep},
};
use maxcert_testing::random_operations;

type Numbered = (ClauseNumber, Weight, Vec<Lit>);

pub struct Walk<'f> {
    pub checker: Checker<'f>,
    pub text: String,
    rng: Rng,
    is_extended: bool,
    next_number: ClauseNumber,
    largest_var: u32,
    inequalities: Vec<ClauseNumber>,
}

impl<'f> Walk<'f> {
    pub fn new(formula: &'f Formula, seed: u64, is_extended: bool) -> Self {
        Self::after(formula, seed, is_extended.then_some(Line::Version))
    }

    pub fn after(formula: &'f Formula, seed: u64, version: Option<Line>) -> Self {
        let mut walk = Self {
            checker: Checker::new(formula),
            text: String::new(),
            rng: Rng::with_seed(seed),
            is_extended: version.is_some(),
            inequalities: Vec::new(),
            next_number: formula.len() as u64 + 1,
            largest_var: formula.variables(),
        };
        assert!(version.is_none_or(|version| walk.offer(version)));
        walk
    }

    /// Writes `line` if the checker takes it.
    pub fn offer(&mut self, line: Line) -> bool {
        let mut trial = self.checker.clone();
        let is_valid = trial.apply(&line).is_ok();
        if is_valid {
            let born =
                (trial.effect().conclusions.len() + trial.effect().inequalities.len()) as u64;
            self.inequalities.extend(&trial.effect().inequalities);
            self.next_number += born + self.rng.u64(..8) / 7 * 1000;
            self.checker = trial;
            self.text += &format!("{line}\n");
        }
        is_valid
    }

    pub fn list(&mut self, solution: &Solution) -> bool {
        self.offer(Line::Extended(ExtendedStep::List { first: self.next_number, solution }))
    }

    fn clauses(&self) -> Vec<Numbered> {
        let owned = |(number, clause): (_, Clause)| (number, clause.weight, clause.lits.to_vec());
        self.checker.clauses().into_iter().map(owned).collect()
    }

    fn lit(&mut self) -> Lit {
        let beyond = u32::from(self.rng.u8(..10) == 0);
        let var = self.rng.u32(1..=(self.largest_var + beyond).max(1));
        self.largest_var = self.largest_var.max(var);
        Lit::new(var, self.rng.bool())
    }

    /// All of the lightest premise's weight, or a part of it.
    fn weight(&mut self, premises: &[&Numbered]) -> Weight {
        match premises.iter().map(|premise| premise.1).min() {
            Some(Weight::Soft(most @ 1..)) if self.rng.u8(..3) == 0 => {
                Weight::Soft(self.rng.u128(1..=most))
            }
            Some(Weight::Hard) | None if self.rng.u8(..6) == 0 => Weight::Soft(self.rng.u128(1..9)),
            lightest => lightest.unwrap_or(Weight::Hard),
        }
    }

    /// Tries one step. Young clauses are preferred, so that steps build on each other.
    pub fn step(&mut self) {
        let clauses = self.clauses();
        if clauses.is_empty() {
            return;
        }
        let one = &clauses[self.rng.usize(..clauses.len()).max(self.rng.usize(..clauses.len()))];
        let (rule, first) =
            (self.rng.u8(..if self.is_extended { 14 } else { 8 }), self.next_number);
        let is_partner = |other: &&Numbered| match rule {
            0..5 => one.2.iter().filter(|&&lit| other.2.contains(&!lit)).count() == 1,
            _ => {
                other.0 != one.0
                    && other.2.len() == one.2.len()
                    && one.2.iter().all(|lit| other.2.contains(lit))
            }
        };
        let partners: Vec<_> = clauses.iter().filter(is_partner).collect();
        let other = self.rng.choice(partners).unwrap_or(one);
        let (premise, premises, lit) = (one.0, [one.0, other.0], self.lit());
        let weight = self.weight(&[one, other][..if rule < 5 { 2 } else { 1 }]);
        let mut orders = [one.2.clone(), other.2.clone()];
        orders.iter_mut().for_each(|lits| self.rng.shuffle(lits));
        let spelled =
            [(one, 0), (other, 1)].map(|(of, at)| Clause { weight: of.1, lits: &orders[at] });
        let lits: Vec<_> = (0..self.rng.usize(..4)).map(|_| self.lit()).collect();
        let name = Lit::new(self.largest_var + 1, self.rng.bool());
        let line = match (self.is_extended, rule) {
            (false, 0..5) => Line::Classic(ClassicStep::MsRes(spelled, None)),
            (false, 5) => Line::Classic(ClassicStep::Split(lit, spelled[0])),
            (false, 6) => Line::Classic(ClassicStep::Fold(spelled)),
            (false, _) => {
                Line::Classic(ClassicStep::Unfold(weight.soft().unwrap_or(2), spelled[0]))
            }
            (_, 0..5) => Line::Extended(ExtendedStep::MsRes { first, weight, premises }),
            (_, 5) => Line::Extended(ExtendedStep::Split { first, weight, lit, premise }),
            (_, 6) => Line::Extended(ExtendedStep::Fold { first, premises }),
            (_, 7) => Line::Extended(ExtendedStep::Unfold { first, weight, premise }),
            (_, 8) => {
                self.largest_var += 1;
                Line::Extended(ExtendedStep::Define { first, name, lits: &lits })
            }
            (_, 9) if lit.is_positive() => {
                Line::Extended(ExtendedStep::Delete { clauses: std::slice::from_ref(&premise) })
            }
            _ => return self.chain(&lits, clauses),
        };
        self.offer(line);
    }

    /// Derives an inequality, and from it a clause that it only just implies.
    pub fn linear_step(&mut self, cutoff: Cost) {
        let (clauses, first) = (self.clauses(), self.next_number);
        let hard = clauses.iter().filter(|clause| clause.1 == Weight::Hard).map(|clause| clause.0);
        let hard: Vec<_> = hard.chain(self.inequalities.iter().copied()).collect();
        let is_unit = |clause: &&Numbered| {
            clause.1 != Weight::Hard
                && !clause.2.is_empty()
                && clause.2.iter().all(|&lit| lit == clause.2[0])
                && self.rng.u8(..8) > 0
        };
        let units = &Vec::from_iter(clauses.iter().filter(is_unit).map(|clause| clause.0));
        let terms =
            &Vec::from_iter((0..self.rng.usize(..5)).map(|_| (self.rng.u128(..4), self.lit())));
        self.largest_var = self.largest_var.max(1);
        let operations = &random_operations(&mut self.rng, &hard, self.largest_var);
        let (name, degree) = (Lit::new(self.largest_var + 1, self.rng.bool()), self.rng.u128(..8));
        self.largest_var += 1;
        let rule = self.rng.u8(..5);
        assert!(self.offer(Line::Linear(match rule {
            0 => LinearStep::Budget { first, cutoff, units },
            1 => LinearStep::Threshold { first, name, degree, terms },
            _ => LinearStep::Linear { first, operations },
        })));

        let premise = first + self.rng.u64(..self.checker.effect().inequalities.len() as u64);
        let mut inequality = self.checker.inequality(premise).unwrap().clone();
        self.rng.shuffle(&mut inequality.terms);
        // Literals are left out of the clause while all of those together miss the degree.
        inequality.terms.retain(|&(coefficient, _)| {
            let is_needed = coefficient >= inequality.degree;
            inequality.degree -= if is_needed { 0 } else { coefficient };
            is_needed
        });
        let lits = &Vec::from_iter(inequality.terms.iter().map(|term| term.1));
        let step = ExtendedStep::Chain {
            first: self.next_number,
            weight: Weight::Hard,
            lits,
            premises: &[premise],
        };
        assert_eq!(self.offer(Line::Extended(step)), inequality.degree > 0);
    }

    /// Refutes a cutoff of 0 by a chain that cites every hard clause, so that the export needs them all.
    pub fn cite_all(&mut self) {
        let first = self.next_number;
        assert!(self.offer(Line::Linear(LinearStep::Budget { first, cutoff: 0, units: &[] })));
        let hard = self
            .clauses()
            .into_iter()
            .filter(|clause| clause.1 == Weight::Hard)
            .map(|clause| clause.0);
        let premises = &Vec::from_iter([first].into_iter().chain(hard));
        let step = ExtendedStep::Chain {
            first: self.next_number,
            weight: Weight::Hard,
            lits: &[],
            premises,
        };
        assert!(self.offer(Line::Extended(step)));
    }

    /// Derives `lits` if the clauses propagate its negation to a conflict. Needless premises stay.
    fn chain(&mut self, lits: &[Lit], mut clauses: Vec<Numbered>) {
        self.rng.shuffle(&mut clauses);
        let keeps_bound = lits.is_empty() || self.rng.u8(..8) != 0;
        clauses.retain(|(_, weight, lits)| {
            *weight != Weight::Soft(0)
                && !(keeps_bound && lits.is_empty() && *weight != Weight::Hard)
        });
        let (mut false_lits, mut used) = (lits.to_vec(), Vec::<&Numbered>::new());
        let mut conflict = lits.iter().any(|&lit| lits.contains(&!lit));
        while !conflict {
            let propagating = clauses.iter().find_map(|clause| {
                let mut open = clause.2.iter().filter(|lit| !false_lits.contains(lit));
                let unit = open.next().copied();
                let is_new = unit.is_none_or(|unit| !false_lits.contains(&!unit));
                (is_new && open.all(|&lit| Some(lit) == unit)).then_some((clause, unit))
            });
            let Some((clause, unit)) = propagating else { return };
            used.push(clause);
            false_lits.extend(unit.map(|unit| !unit));
            conflict = unit.is_none();
        }
        let (first, weight) = (self.next_number, self.weight(&used));
        let premises = &Vec::from_iter(used.iter().map(|clause| clause.0));
        self.offer(Line::Extended(ExtendedStep::Chain { first, weight, lits, premises }));
    }

    /// Raises the bound with what the random steps left, so that the export needs them.
    pub fn cash_in(&mut self) {
        if self.is_extended {
            for _ in 0..40 {
                let lits: Vec<_> = (0..self.rng.usize(..3)).map(|_| self.lit()).collect();
                self.chain(&lits, self.clauses());
            }
            return;
        }
        for _ in 0..60 {
            let clauses = self.clauses();
            let is_short = |clause: &&Numbered| clause.1 != Weight::Soft(0) && clause.2.len() == 1;
            let Some(unit) = self.rng.choice(Vec::from_iter(clauses.iter().filter(is_short)))
            else {
                return;
            };
            let clashes = |other: &&Numbered| {
                other.2.contains(&!unit.2[0]) && other.1.min(unit.1) != Weight::Hard
            };
            if let Some(other) = clauses.iter().filter(clashes).min_by_key(|other| other.2.len()) {
                let premises = [unit, other].map(|of| Clause { weight: of.1, lits: &of.2 });
                self.offer(Line::Classic(ClassicStep::MsRes(premises, None)));
            }
        }
    }
}
