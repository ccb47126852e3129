//! Branch and bound, with disjoint refutations as the bound.

use anyhow::Result;
use maxcert_common::{Cost, Lit};
use maxcert_engine::Bounds;
use maxcert_oracle::{Answer, Budget, Oracle};

use super::{Case, Rest};
use crate::classic::{
    branching::{Brancher, Conflict},
    refutation::Refutation,
    tuning,
};

pub struct Planner<'p, 'a, 'b> {
    pub brancher: &'p mut Brancher<'a>,
    pub oracle: &'p mut dyn Oracle,
    pub bounds: &'p mut Bounds<'b>,
    pub progress: Progress,
}

#[derive(Default)]
pub struct Progress {
    decisions: Vec<Lit>,
    nodes: usize,
    oracle_calls: u64,
    /// The share of the tree that is done, if each branch is half of it.
    done: f64,
}

/// Refutations that share no weight, with the weight of each.
type Disjoint = Vec<(Refutation, Cost)>;

impl Planner<'_, '_, '_> {
    /// Plans the current case, in which `proved` is already certain. `None` if it gives up.
    pub(super) fn plan(&mut self, mut proved: Cost) -> Result<Option<Case>> {
        if self.is_hopeless() {
            return Ok(None);
        }
        if let Some(conflict) = self.brancher.propagator.propagate() {
            let clause =
                self.brancher.context.lemma(&self.brancher.propagator.explain_conflict(conflict));
            return Ok(Some(self.leaf(Vec::new(), Rest::Infeasible(clause))));
        }
        // False clauses cost as much in every case below, so they are settled here.
        let (mut settled, mut units) = (Vec::new(), Vec::new());
        let root = self.brancher.propagator.trail().len();
        for clause in 0..self.brancher.clauses.len() {
            match self.brancher.open_lits(clause).map(|open| open.take(2).count()) {
                Some(0) if self.is_below_gap(proved) => {
                    let last = self.brancher.analyse(Conflict::Soft(clause), root);
                    let refutation = self.brancher.finish(root, last);
                    proved +=
                        refutation.map_or(0, |refutation| self.spend(refutation, &mut settled));
                }
                Some(1) => units.push(clause),
                _ => {}
            }
        }
        // Refutations by look-ahead count only if they close the case. If not, their weight goes
        // back, and each side finds its own.
        let (mut tentative, mut bound) = (Vec::new(), proved);
        while self.is_below_gap(bound)
            && let Some(refutation) = self.brancher.look_ahead(&units)
        {
            bound += self.spend(refutation, &mut tentative);
        }
        self.refund(&tentative);
        let rest =
            if self.is_below_gap(bound) { self.branch(proved)? } else { Some(Rest::Nothing) };
        self.refund(&settled);
        Ok(rest.map(|rest| match rest {
            Rest::Branch(..) => Case::new(settled, rest),
            Rest::Infeasible(_) => self.leaf(Vec::new(), rest),
            Rest::Nothing => self.leaf(settled.into_iter().chain(tentative).collect(), rest),
        }))
    }

    /// What is left of an open case: the hard clauses refute it, or it is split on a variable.
    fn branch(&mut self, proved: Cost) -> Result<Option<Rest>> {
        let choice = self.brancher.choose();
        if choice.is_none() || !self.brancher.context.hard.is_empty() {
            let mut budget = Budget::default();
            budget.decisions = choice.map(|_| tuning::CASE_DECISIONS);
            self.progress.oracle_calls += 1;
            let answer = self.oracle.solve_for(&self.progress.decisions, budget, self.bounds)?;
            if let Answer::Unsatisfiable(core) = answer {
                return Ok(Some(Rest::Infeasible(core.clause)));
            }
        }
        // With no clause open, the oracle's solution costs no more than is proved.
        let Some(lit) = choice else {
            return Ok((!self.is_below_gap(proved)).then_some(Rest::Nothing));
        };
        let Some(when_true) = self.plan_side(lit, proved)? else { return Ok(None) };
        let Some(when_false) = self.plan_side(!lit, proved)? else { return Ok(None) };
        // A solution found below may have narrowed the gap to what was proved before the branch.
        // Then a side may have proved nothing, and neither is needed.
        let branch = Rest::Branch(lit, Box::new([when_true, when_false]));
        Ok(Some(if self.is_below_gap(proved) { branch } else { Rest::Nothing }))
    }

    fn plan_side(&mut self, lit: Lit, proved: Cost) -> Result<Option<Case>> {
        let root = self.brancher.propagator.trail().len();
        self.brancher.decide(lit);
        self.progress.decisions.push(lit);
        let case = self.plan(proved);
        self.progress.decisions.pop();
        self.brancher.undo(root);
        case
    }

    fn leaf(&mut self, refutations: Disjoint, rest: Rest) -> Case {
        self.progress.nodes +=
            refutations.iter().map(|(refutation, _)| refutation.graph.node_count()).sum::<usize>()
                + 1;
        self.progress.done += 0.5f64.powi(self.progress.decisions.len() as i32);
        Case::new(refutations, rest)
    }

    /// Whether `proved` falls short of the gap.
    fn is_below_gap(&self, proved: Cost) -> bool {
        Some(proved) < self.bounds.gap() && !self.brancher.context.control.is_stopped()
    }

    /// Whether the plan has used too much for the share of it that is done.
    fn is_hopeless(&self) -> bool {
        let Progress { decisions, nodes, oracle_calls, done } = &self.progress;
        let calls = oracle_calls * tuning::WORK_PER_CASE_CALL;
        let work = self.brancher.propagator.work + self.oracle.work() + calls;
        let spent =
            (*nodes as f64 / tuning::MAX_PLAN_NODES).max(work as f64 / tuning::MAX_PLAN_WORK);
        spent > (tuning::FREE_PLAN_SHARE + tuning::PLAN_OPTIMISM * done).min(1.0)
            || decisions.len() > tuning::MAX_CASE_DEPTH
            || self.brancher.context.control.is_stopped()
    }

    /// Takes a refutation's least weight from each of its soft clauses, and returns it. One with no
    /// soft clause is worth the whole gap.
    fn spend(&mut self, refutation: Refutation, disjoint: &mut Disjoint) -> Cost {
        let clauses = &mut self.brancher.clauses;
        let least = refutation.soft_leaves().map(|clause| clauses[clause].weight).min();
        let weight = least.or(self.bounds.gap()).unwrap_or(0);
        refutation.soft_leaves().for_each(|clause| clauses[clause].weight -= weight);
        disjoint.push((refutation, weight));
        weight
    }

    fn refund(&mut self, disjoint: &Disjoint) {
        for (refutation, weight) in disjoint {
            refutation.soft_leaves().for_each(|at| self.brancher.clauses[at].weight += weight);
        }
    }
}
