//! Tabu search for good solutions.
//!
//! Each step flips the variable that gains most among those not flipped lately. A false hard clause
//! costs a penalty that grows while it stays false. The search takes turns with branch and bound,
//! each turn from a random assignment, and its share of the work shrinks as the run goes on.

use fastrand::Rng;
use maxcert_common::{Control, Cost, Lit, Outcome};

use crate::model::Model;

/// Up to this many variables each step looks at them all; beyond, at those of a few false clauses.
const SCAN_LIMIT: usize = 600;
/// What a soft clause of mean weight counts for in a gain.
const UNIT: i64 = 1 << 12;

#[derive(Clone, Default)]
struct Tally {
    true_count: u32,
    /// The exclusive or of the variables of the true literals.
    true_vars: u32,
    penalty: i64,
    /// The clause's place in its list of false clauses.
    place: usize,
}

pub struct LocalSearch<'m> {
    model: &'m Model,
    rng: Rng,
    occurrences: Vec<Vec<u32>>,
    values: Vec<bool>,
    gains: Vec<i64>,
    tallies: Vec<Tally>,
    /// The false soft clauses, and the false hard ones.
    falsified: [Vec<u32>; 2],
    cost: Cost,
    work: u64,
    turns: u64,
    next_turn: u64,
}

impl<'m> LocalSearch<'m> {
    pub fn new(model: &'m Model) -> Self {
        let mut occurrences = vec![Vec::new(); model.literals()];
        for (index, clause) in model.clauses.iter().enumerate() {
            clause.lits.iter().for_each(|lit| occurrences[lit.index()].push(index as u32));
        }
        Self {
            model,
            rng: Rng::with_seed(0),
            occurrences,
            values: Vec::new(),
            gains: Vec::new(),
            tallies: Vec::new(),
            falsified: Default::default(),
            cost: 0,
            work: 0,
            turns: 0,
            next_turn: 0,
        }
    }

    /// Searches if the rest has done enough `work`. Returns values that improve on `outcome`.
    pub fn take_turn(
        &mut self,
        work: u64,
        outcome: &Outcome,
        control: &Control,
    ) -> Option<Vec<bool>> {
        if work < self.next_turn {
            return None;
        }
        let variables = self.model.variables as usize;
        self.turns += 1;
        self.restart();
        let budget = (4 * variables as u64 * self.model.clauses.len() as u64).min(2_000_000)
            * self.turns.min(20);
        self.next_turn = work + (budget + self.work) * self.turns.div_ceil(2);
        let (mut best, mut upper) = (None, outcome.upper().unwrap_or(Cost::MAX));
        let mut free_at = vec![0; variables + 1];
        for step in 0.. {
            if self.falsified[1].is_empty() && self.cost < upper {
                (best, upper) = (Some(self.values.clone()), self.cost);
                self.work += variables as u64 / 16;
            }
            if self.work >= budget || upper == outcome.lower || control.is_stopped() {
                break;
            }
            if let Some(var) = self.choose(|var| free_at[var] <= step) {
                self.flip(var);
                free_at[var] = step + 2 + self.rng.usize(..=variables.min(SCAN_LIMIT) / 5 + 2);
            }
            if let Some(&clause) = self.rng.choice(&self.falsified[1]) {
                self.tallies[clause as usize].penalty += UNIT / 8;
                self.credit_all(clause, UNIT / 8);
            }
        }
        best
    }

    fn restart(&mut self) {
        let model = self.model;
        self.values = (0..=model.variables).map(|_| self.rng.bool()).collect();
        self.gains = vec![0; self.values.len()];
        (self.falsified, self.cost, self.work) = (Default::default(), model.constant, 0);
        self.tallies.clear();
        let scale = UNIT as f64 / model.mean_weight();
        for (index, clause) in model.clauses.iter().enumerate() {
            let soft = (clause.weight as f64 * scale).ceil() as i64;
            let penalty = if clause.payer.is_some() { soft } else { UNIT };
            let mut tally = Tally { penalty, ..Tally::default() };
            for lit in &clause.lits {
                if self.values[lit.var() as usize] == lit.is_positive() {
                    tally.true_count += 1;
                    tally.true_vars ^= lit.var();
                }
            }
            self.tallies.push(tally.clone());
            match tally.true_count {
                0 => self.falsify(index as u32),
                1 => self.gains[tally.true_vars as usize] -= penalty,
                _ => {}
            }
        }
    }

    fn choose(&mut self, is_free: impl Fn(usize) -> bool) -> Option<usize> {
        let (mut best, mut most) = (None, i64::MIN);
        let mut consider = |var: usize| {
            let gain = if is_free(var) { self.gains[var] } else { i64::MIN };
            if gain > most {
                (best, most) = (Some(var), gain);
            }
        };
        let end = self.values.len();
        self.work += 1;
        if end <= SCAN_LIMIT {
            let start = self.rng.usize(1..=end);
            (start..end).chain(1..start).for_each(consider);
            self.work += end as u64 / 4;
        } else {
            let clauses = &self.falsified[usize::from(!self.falsified[1].is_empty())];
            for &clause in (0..4).filter_map(|_| self.rng.choice(clauses)) {
                let lits = &self.model.clauses[clause as usize].lits;
                lits.iter().for_each(|lit| consider(lit.var() as usize));
                self.work += lits.len() as u64;
            }
        }
        best
    }

    fn flip(&mut self, var: usize) {
        self.values[var] ^= true;
        let made = Lit::new(var as u32, self.values[var]);
        for (lit, is_made) in [(made, true), (!made, false)] {
            self.work += self.occurrences[lit.index()].len() as u64;
            for at in 0..self.occurrences[lit.index()].len() {
                let clause = self.occurrences[lit.index()][at];
                let tally = &mut self.tallies[clause as usize];
                let (before, penalty) = (tally.true_vars as usize, tally.penalty);
                tally.true_vars ^= var as u32;
                tally.true_count =
                    if is_made { tally.true_count + 1 } else { tally.true_count - 1 };
                match (is_made, tally.true_count) {
                    (true, 1) => {
                        self.gains[var] -= penalty;
                        self.satisfy(clause);
                    }
                    (true, 2) => self.gains[before] += penalty,
                    (false, 0) => {
                        self.gains[var] += penalty;
                        self.falsify(clause);
                    }
                    (false, 1) => self.gains[before ^ var] -= penalty,
                    _ => {}
                }
            }
        }
    }

    fn credit_all(&mut self, clause: u32, gain: i64) {
        let lits = &self.model.clauses[clause as usize].lits;
        lits.iter().for_each(|lit| self.gains[lit.var() as usize] += gain);
        self.work += lits.len() as u64;
    }

    fn falsify(&mut self, clause: u32) {
        let weight = self.model.clauses[clause as usize].weight;
        let list = &mut self.falsified[usize::from(weight == 0)];
        self.tallies[clause as usize].place = list.len();
        list.push(clause);
        self.cost += weight;
        self.credit_all(clause, self.tallies[clause as usize].penalty);
    }

    fn satisfy(&mut self, clause: u32) {
        let weight = self.model.clauses[clause as usize].weight;
        let list = &mut self.falsified[usize::from(weight == 0)];
        let Tally { place, penalty, .. } = self.tallies[clause as usize];
        list.swap_remove(place);
        if let Some(&moved) = list.get(place) {
            self.tallies[moved as usize].place = place;
        }
        self.cost -= weight;
        self.credit_all(clause, -penalty);
    }
}
