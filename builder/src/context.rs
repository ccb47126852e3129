//! What every part of one attempt at a certificate needs: the problem, the options, the trace
//! that holds the hard clauses and their lemmas, and the means to start oracles.

use maxcert_common::{Control, Lit};
use maxcert_engine::{Problem, propagator::Explanation};
use maxcert_oracle::{ClauseId, Oracle, Trace};

use crate::{Options, renamed::Renamed};

/// A resumable search leaves numbers free for as many variables again as the formula has, and these.
const SPARE_VARIABLES: u32 = 64;

/// Unit propagation on hard clauses of the trace.
pub type Propagator = maxcert_engine::propagator::Propagator<ClauseId>;

pub struct Context<'p> {
    pub problem: &'p Problem<'p>,
    pub trace: Trace,
    pub control: Control,
    pub options: &'p Options,
    /// Each hard clause's position in the formula, and its id in the trace.
    pub hard: Vec<(usize, ClauseId)>,
}

impl<'p> Context<'p> {
    /// If `control` stops it, some hard clauses are left out; no oracle answers from then on.
    pub fn new(
        problem: &'p Problem,
        options: &'p Options,
        trace: Trace,
        control: &Control,
    ) -> Self {
        let hard = problem.hard().take_while(|_| !control.is_stopped());
        let hard = hard.map(|clause| (clause.index, trace.axiom(clause.lits))).collect();
        Self { problem, trace, control: control.clone(), options, hard }
    }

    /// A context of its own for a search that only helps this one, and whose bounds are not shown.
    pub fn for_helper(&self, trace: Trace) -> Self {
        Self::new(self.problem, self.options, trace, &self.control.muted())
    }

    /// The largest of the formula's own variables.
    pub fn variables(&self) -> u32 {
        self.problem.numbering().count()
    }

    /// The largest variable that the formula may come to have. Fresh ones are above it.
    pub fn reserved_variables(&self) -> u32 {
        if self.options.is_resumable {
            2 * self.variables() + SPARE_VARIABLES
        } else {
            self.variables()
        }
    }

    /// The id of the formula's clause at `index`, if that is hard and no tautology.
    pub fn hard_id(&self, index: usize) -> Option<ClauseId> {
        Some(self.hard[self.hard.binary_search_by_key(&index, |&(other, _)| other).ok()?].1)
    }

    pub fn hard_clauses(&self) -> impl Iterator<Item = (&[Lit], ClauseId)> {
        let hard = self.hard.iter().take_while(|_| !self.control.is_stopped());
        hard.map(|&(index, id)| (self.problem.clause(index).lits, id))
    }

    pub fn empty_oracle(&self, trace: &Trace) -> Box<dyn Oracle> {
        let oracle = self.options.oracle.start(trace, &self.control);
        if self.options.is_resumable {
            Box::new(Renamed::new(oracle, self.variables()))
        } else {
            oracle
        }
    }

    /// An oracle that has the hard clauses.
    pub fn oracle(&self) -> Box<dyn Oracle> {
        let mut oracle = self.empty_oracle(&self.trace);
        self.hard_clauses().for_each(|(lits, id)| oracle.add_clause(lits, id));
        oracle
    }

    /// A propagator that has the hard clauses, and has set what they imply. `None` if that refutes
    /// them, or the search was stopped.
    pub fn propagator(&self) -> Option<Propagator> {
        self.propagator_with(self.variables(), [].into_iter())
    }

    /// The same with more clauses, whose largest variable is `variables`.
    pub fn propagator_with<'c>(
        &'c self,
        variables: u32,
        more: impl Iterator<Item = (&'c [Lit], ClauseId)>,
    ) -> Option<Propagator> {
        let mut propagator = Propagator::new(variables);
        for (lits, id) in self.hard_clauses().chain(more) {
            let clause = propagator.add(lits, id);
            match *lits {
                [] => return None,
                [unit] if propagator.is_false(unit) => return None,
                [unit] if propagator.is_open(unit) => propagator.assign(unit, Some(clause)),
                _ => {}
            }
        }
        if self.control.is_stopped() || propagator.propagate().is_some() {
            return None;
        }
        for position in 0..propagator.trail().len() {
            let unit = propagator.explain(propagator.trail()[position], |_| false);
            propagator.units.push(self.lemma(&unit));
        }
        Some(propagator)
    }

    /// Enters an explanation in the trace, unless it is a clause that is there.
    pub fn lemma(&self, explanation: &Explanation<ClauseId>) -> ClauseId {
        match explanation.premises[..] {
            [given] => given,
            _ => self.trace.lemma(&explanation.lits, &explanation.premises),
        }
    }
}
