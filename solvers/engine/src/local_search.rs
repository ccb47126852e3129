//! The bookkeeping of local search: what flipping each variable would gain, kept up to date.
//!
//! Each clause has a *penalty*, which starts in proportion to its weight and which a policy may
//! raise. A variable's *gain* is the penalty of the clauses that its flip would satisfy, less that
//! of the clauses that it would falsify. Which variable to flip is the policy's choice.

use maxcert_common::{Cost, Lit};

use crate::Work;

/// A set of small numbers, kept as a list so that one can be drawn at random.
#[derive(Default)]
pub struct IndexSet {
    pub members: Vec<u32>,
    positions: Vec<u32>,
}

impl IndexSet {
    const ABSENT: u32 = u32::MAX;

    fn new(size: usize) -> Self {
        Self { members: Vec::new(), positions: vec![Self::ABSENT; size] }
    }

    #[inline]
    fn set(&mut self, member: u32, is_present: bool) {
        let position = self.positions[member as usize];
        if is_present && position == Self::ABSENT {
            self.positions[member as usize] = self.members.len() as u32;
            self.members.push(member);
        } else if !is_present && position != Self::ABSENT {
            self.positions[self.members[self.members.len() - 1] as usize] = position;
            self.members.swap_remove(position as usize);
            self.positions[member as usize] = Self::ABSENT;
        }
    }
}

struct ClauseState {
    true_lits: u32,
    /// The exclusive or of their variables: the variable itself when there is one.
    true_vars: u32,
    penalty: i64,
}

/// A full assignment with its gains. With `LISTS_IMPROVING`, it also lists the variables that gain.
#[derive(Default)]
pub struct FlipState<const LISTS_IMPROVING: bool> {
    lits: Vec<Lit>,
    /// Where each clause starts in `lits`, and where the last one ends.
    starts: Vec<usize>,
    /// 0 for a hard clause.
    weights: Vec<Cost>,
    pub first_penalties: Vec<i64>,
    /// The clauses of each literal in turn, and where each literal's start.
    occurrences: Vec<u32>,
    occurrence_starts: Vec<usize>,
    clauses: Vec<ClauseState>,
    /// By variable. Place 0 is unused.
    pub values: Vec<bool>,
    pub gains: Vec<i64>,
    pub improving: IndexSet,
    pub false_hard: IndexSet,
    pub false_soft: IndexSet,
    /// The weight of the false soft clauses.
    pub cost: Cost,
    /// Since the last restart.
    pub work: Work,
}

impl<const LISTS_IMPROVING: bool> FlipState<LISTS_IMPROVING> {
    /// Each clause comes with its weight, 0 if it is hard, and has no variable twice. A hard clause
    /// and a soft one of mean weight start at the penalty `unit`. Call [`FlipState::restart`] next.
    pub fn new<'c>(
        variables: u32,
        clauses: impl Iterator<Item = (&'c [Lit], Cost)>,
        unit: i64,
    ) -> Self {
        let mut state = Self { starts: vec![0], ..Self::default() };
        for (lits, weight) in clauses {
            state.lits.extend(lits);
            state.starts.push(state.lits.len());
            state.weights.push(weight);
        }
        state.list_occurrences(variables);
        let soft = state.weights.iter().filter(|&&weight| weight > 0);
        let mean = soft.clone().sum::<Cost>() as f64 / soft.count() as f64;
        let share = |weight: Cost| if weight == 0 { 1.0 } else { weight as f64 / mean };
        let penalty = |&weight: &Cost| (share(weight) * unit as f64).ceil() as i64;
        state.first_penalties = state.weights.iter().map(penalty).collect();
        state
    }

    fn list_occurrences(&mut self, variables: u32) {
        let (mut starts, mut occurrences) =
            (vec![0; 2 * variables as usize + 3], vec![0; self.lits.len()]);
        self.lits.iter().for_each(|lit| starts[lit.index()] += 1);
        (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
        for clause in (0..self.weights.len() as u32).rev() {
            for lit in self.lits(clause) {
                starts[lit.index()] -= 1;
                occurrences[starts[lit.index()]] = clause;
            }
        }
        (self.occurrence_starts, self.occurrences) = (starts, occurrences);
    }

    /// Moves to `values`, and sets every penalty back.
    pub fn restart(&mut self, values: Vec<bool>) {
        let count = self.weights.len();
        (self.false_hard, self.false_soft) = (IndexSet::new(count), IndexSet::new(count));
        (self.gains, self.improving) = (vec![0; values.len()], IndexSet::new(values.len()));
        (self.values, self.cost, self.work) = (values, 0, 0);
        self.clauses.clear();
        for clause in 0..count as u32 {
            let is_true = |lit: &&Lit| self.values[lit.var() as usize] == lit.is_positive();
            let add = |(count, vars), lit: &Lit| (count + 1, vars ^ lit.var());
            let (true_lits, true_vars) = self.lits(clause).iter().filter(is_true).fold((0, 0), add);
            let penalty = self.first_penalties[clause as usize];
            self.clauses.push(ClauseState { true_lits, true_vars, penalty });
            match true_lits {
                0 => self.set_false(clause, true),
                1 => self.add_gain(true_vars, -penalty),
                _ => {}
            }
        }
    }

    #[inline]
    pub fn lits(&self, clause: u32) -> &[Lit] {
        &self.lits[self.starts[clause as usize]..self.starts[clause as usize + 1]]
    }

    pub fn penalty(&self, clause: u32) -> i64 {
        self.clauses[clause as usize].penalty
    }

    /// Raises the penalty of a clause that is false.
    pub fn raise_penalty(&mut self, clause: u32, rise: i64) {
        debug_assert_eq!(self.clauses[clause as usize].true_lits, 0);
        self.clauses[clause as usize].penalty += rise;
        self.add_gains(clause, rise);
    }

    pub fn flip(&mut self, var: u32) {
        self.values[var as usize] ^= true;
        let now_true = Lit::new(var, self.values[var as usize]);
        for (lit, sign) in [(now_true, 1), (!now_true, -1)] {
            let occurrences =
                self.occurrence_starts[lit.index()]..self.occurrence_starts[lit.index() + 1];
            self.work += occurrences.len() as Work;
            for at in occurrences {
                let clause = self.occurrences[at];
                let state = &mut self.clauses[clause as usize];
                let (before, penalty) = ((state.true_lits, state.true_vars), state.penalty);
                state.true_lits = state.true_lits.wrapping_add_signed(sign);
                state.true_vars ^= var;
                // With no other true literal, the clause turns true or false. With one, that one
                // stops or starts being all that keeps it true.
                match if sign > 0 { before } else { (state.true_lits, state.true_vars) } {
                    (0, _) => {
                        self.set_false(clause, sign < 0);
                        self.add_gain(var, -i64::from(sign) * penalty);
                    }
                    (1, other) => self.add_gain(other, i64::from(sign) * penalty),
                    _ => {}
                }
            }
        }
    }

    #[inline]
    fn set_false(&mut self, clause: u32, is_false: bool) {
        let (weight, penalty) = (self.weights[clause as usize], self.penalty(clause));
        if weight == 0 { &mut self.false_hard } else { &mut self.false_soft }.set(clause, is_false);
        self.cost = if is_false { self.cost + weight } else { self.cost - weight };
        self.add_gains(clause, if is_false { penalty } else { -penalty });
    }

    #[inline]
    fn add_gains(&mut self, clause: u32, change: i64) {
        let span = self.starts[clause as usize]..self.starts[clause as usize + 1];
        self.work += span.len() as Work;
        span.for_each(|at| self.add_gain(self.lits[at].var(), change));
    }

    #[inline]
    fn add_gain(&mut self, var: u32, change: i64) {
        self.gains[var as usize] += change;
        if LISTS_IMPROVING {
            self.improving.set(var, self.gains[var as usize] > 0);
        }
    }
}
