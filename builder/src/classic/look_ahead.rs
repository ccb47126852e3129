//! Which variables to branch on, and the refutations that a single decision gives.

use maxcert_common::Lit;

use super::{branching::Brancher, refutation::Refutation, tuning};

impl Brancher<'_> {
    /// Looks for a refutation by propagation from the soft `units`, and then by failed literals.
    /// It holds under the decisions on the trail, so its last clause may have their negations.
    pub fn look_ahead(&mut self, units: &[usize]) -> Option<Refutation> {
        let root = self.propagator.trail().len();
        let mut conflict = self.start(units.iter().copied());
        let mut probes = if conflict.is_none() { self.ranked() } else { Vec::new() };
        probes.drain(..probes.len().saturating_sub(tuning::PROBES));
        let last = loop {
            if let Some(conflict) = conflict {
                if let Some(last) = self.analyse(conflict, root) {
                    break Some(last);
                }
            } else {
                let Some(lit) = probes.pop() else { break None };
                if !self.propagator.is_open(lit) {
                    continue;
                }
                let length = self.propagator.trail().len();
                self.decide(!lit);
                conflict = self.propagate();
                if conflict.is_none() {
                    self.undo(length);
                }
                continue;
            }
            conflict = self.propagate();
        };
        self.finish(root, last)
    }

    pub fn choose(&mut self) -> Option<Lit> {
        self.ranked().pop()
    }

    /// A literal for each open variable. Those that occur most, with both signs, in the shortest
    /// clauses come last. Of a variable's two literals it is the one that occurs more.
    pub fn ranked(&mut self) -> Vec<Lit> {
        let mut scores = std::mem::take(&mut self.scores);
        let mut scored = Vec::new();
        self.propagator.work += self.clauses.len() as u64;
        for (clause, open) in
            (0..self.clauses.len()).filter_map(|clause| Some((clause, self.open_lits(clause)?)))
        {
            let share = self.clauses[clause].weight as f64
                * tuning::LENGTH_FACTOR
                    .powi(open.clone().count().min(tuning::MAX_SCORED_LENGTH) as i32);
            for lit in open {
                scored.extend((scores[lit.index()] == 0.0).then_some(lit));
                scores[lit.index()] += share;
            }
        }
        let largest = scored.iter().map(|lit| scores[lit.index()]).fold(0.0, f64::max);
        let merit = |lit: Lit| {
            let (own, other) = (scores[lit.index()] / largest, scores[(!lit).index()] / largest);
            tuning::BALANCE_FACTOR * own * other + own + other
        };
        let is_heavier =
            |lit: &&Lit| (scores[lit.index()], **lit) > (scores[(!**lit).index()], !**lit);
        let mut ranked: Vec<_> =
            scored.iter().filter(is_heavier).map(|&lit| (merit(lit), lit)).collect();
        ranked.sort_unstable_by(|one, other| one.0.total_cmp(&other.0).then(one.1.cmp(&other.1)));
        scored.iter().for_each(|lit| scores[lit.index()] = 0.0);
        self.scores = scores;
        ranked.into_iter().map(|(_, lit)| lit).collect()
    }
}
