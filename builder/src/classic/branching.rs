//! Refutes a few soft clauses in a way that adapts cheaply.
//!
//! It propagates first: a conflict, resolved in reverse order of the trail, is read-once. Where
//! that does not do, it branches on the variables of the soft clauses alone, and leaves all
//! reasoning on hard clauses to propagation and the oracle. The result is a regular tree whose
//! leaves are soft clauses and hard lemmas, which is what Theorem 2 needs.

use std::{cmp::Reverse, collections::VecDeque};

use anyhow::{Result, bail};
use maxcert_common::{Cost, Lit};
use maxcert_engine::propagator::{ClauseRef, Explanation};
use maxcert_oracle::{Answer, Budget, ClauseId, Oracle};

use super::{
    refutation::{Kind, NodeId, Refutation},
    tuning,
};
use crate::context::{Context, Propagator};

/// Why a literal that the hard clauses did not imply is on the trail.
#[derive(Clone, Copy)]
enum Cause {
    Decision,
    Soft(usize),
    /// The other side of a decision was refuted with this clause.
    Flipped(NodeId),
}

#[derive(Clone, Copy)]
pub enum Conflict {
    Hard(ClauseRef),
    Soft(usize),
}

pub struct SoftClause {
    /// Its number as a leaf.
    pub number: usize,
    pub lits: Vec<Lit>,
    /// A clause of weight 0 is passed over.
    pub weight: Cost,
    leaf: Option<NodeId>,
}

pub struct Brancher<'a> {
    pub context: &'a Context<'a>,
    pub propagator: Propagator,
    pub clauses: Vec<SoftClause>,
    /// By literal.
    occurrences: Vec<Vec<u32>>,
    /// By literal; all 0 between calls of `ranked`.
    pub scores: Vec<f64>,
    /// By variable.
    causes: Vec<Cause>,
    /// By variable: the work at which it was last a pivot.
    last_resolved: Vec<u64>,
    /// Soft clauses that were unit when last seen.
    units: VecDeque<usize>,
    /// How much of the trail the soft clauses have seen.
    scanned: usize,
    refutation: Refutation,
    /// The soft clauses that are leaves of `refutation`.
    with_leaf: Vec<usize>,
}

impl<'a> Brancher<'a> {
    pub fn new(context: &'a Context<'a>, propagator: Propagator) -> Self {
        let variables = context.variables() as usize + 1;
        Self {
            context,
            propagator,
            clauses: Vec::new(),
            occurrences: vec![Vec::new(); 2 * variables],
            scores: vec![0.0; 2 * variables],
            causes: vec![Cause::Decision; variables],
            last_resolved: vec![0; variables],
            units: VecDeque::new(),
            scanned: 0,
            refutation: Refutation::new(&context.trace),
            with_leaf: Vec::new(),
        }
    }

    /// Replaces the soft clauses. Earlier ones propagate first.
    pub fn load<'c>(&mut self, clauses: impl Iterator<Item = (usize, &'c [Lit], Cost)>) {
        let old = std::mem::take(&mut self.clauses);
        let old = old.iter().flat_map(|clause| &clause.lits);
        old.for_each(|lit| self.occurrences[lit.index()].clear());
        self.with_leaf.clear();
        for (number, lits, weight) in clauses {
            lits.iter()
                .for_each(|lit| self.occurrences[lit.index()].push(self.clauses.len() as u32));
            self.clauses.push(SoftClause { number, lits: lits.to_vec(), weight, leaf: None });
        }
    }

    /// Refutes the soft clauses, which must be a core, unless that takes more than `max_nodes`.
    /// `follows_conflicts` branches on the latest pivot, which suits formulas with narrow cuts.
    pub fn refute(
        &mut self,
        oracle: &mut dyn Oracle,
        max_nodes: usize,
        follows_conflicts: bool,
    ) -> Result<Option<Refutation>> {
        let root = self.propagator.trail().len();
        let mut conflict = self.start(0..self.clauses.len());
        let last = loop {
            let is_too_large =
                self.refutation.graph.node_count() > max_nodes || self.refutation.is_too_large();
            if is_too_large || self.context.control.is_stopped() {
                break None;
            }
            // With no conflict, it picks a decision, but first lets the oracle look for one. When no
            // soft clause is open, the oracle must find one, since they are a core.
            let decision = match conflict {
                Some(_) => None,
                None if follows_conflicts => self
                    .ranked()
                    .into_iter()
                    .max_by_key(|lit| self.last_resolved[lit.var() as usize]),
                None => self.choose(),
            };
            if conflict.is_none() {
                conflict = self.ask(oracle, root, decision.is_none())?;
            }
            match (conflict, decision) {
                (Some(conflict), _) => {
                    if let Some(last) = self.analyse(conflict, root) {
                        break Some(last);
                    }
                }
                (None, Some(lit)) => self.decide(lit),
                (None, None) if self.context.control.is_stopped() => break None,
                (None, None) => bail!("the oracle's core is satisfiable"),
            }
            conflict = self.propagate();
        };
        Ok(self.finish(root, last))
    }

    /// Starts a refutation from those of `candidates` that are unit or false, and propagates.
    pub fn start(&mut self, candidates: impl IntoIterator<Item = usize>) -> Option<Conflict> {
        self.scanned = self.propagator.trail().len();
        self.units.clear();
        candidates.into_iter().find_map(|clause| self.visit(clause)).or_else(|| self.propagate())
    }

    /// Goes back to `root`, and hands over the derivation of `last`, unless that is too large.
    pub fn finish(&mut self, root: usize, last: Option<NodeId>) -> Option<Refutation> {
        self.undo(root);
        self.with_leaf.drain(..).for_each(|clause| self.clauses[clause].leaf = None);
        let refutation =
            std::mem::replace(&mut self.refutation, Refutation::new(&self.context.trace));
        last.filter(|_| !refutation.is_too_large()).map(|last| refutation.pruned(last))
    }

    pub fn decide(&mut self, lit: Lit) {
        self.set(lit, Cause::Decision);
    }

    fn set(&mut self, lit: Lit, cause: Cause) {
        self.causes[lit.var() as usize] = cause;
        self.propagator.assign(lit, None);
    }

    pub fn undo(&mut self, length: usize) {
        self.propagator.undo(length);
        self.scanned = self.scanned.min(length);
        self.units.clear();
    }

    /// The clause's open literals; `None` if it is satisfied or has no weight.
    #[inline]
    pub fn open_lits(&self, clause: usize) -> Option<impl Iterator<Item = Lit> + Clone> {
        let SoftClause { lits, weight, .. } = &self.clauses[clause];
        let matters = *weight > 0 && !lits.iter().any(|&lit| self.propagator.is_true(lit));
        matters.then(|| lits.iter().copied().filter(|&lit| !self.propagator.is_false(lit)))
    }

    /// Queues a soft clause that is unit, and reports one that is false.
    #[inline]
    fn visit(&mut self, clause: usize) -> Option<Conflict> {
        self.propagator.work += 1;
        let open = self.open_lits(clause)?.take(2).count();
        if open == 1 {
            self.units.push_back(clause);
        }
        (open == 0).then_some(Conflict::Soft(clause))
    }

    /// Hard clauses go first, so that as few soft ones as possible take part.
    pub fn propagate(&mut self) -> Option<Conflict> {
        loop {
            if let Some(conflict) = self.propagator.propagate() {
                return Some(Conflict::Hard(conflict));
            }
            while let Some(&lit) = self.propagator.trail().get(self.scanned) {
                // A very long clause is read again for each of its literals, which takes minutes.
                if self.context.control.is_stopped() {
                    return None;
                }
                self.scanned += 1;
                self.propagator.work += 1;
                for position in 0..self.occurrences[(!lit).index()].len() {
                    if let Some(conflict) =
                        self.visit(self.occurrences[(!lit).index()][position] as usize)
                    {
                        return Some(conflict);
                    }
                }
            }
            let clause = self.units.pop_front()?;
            if let Some(unit) = self.open_lits(clause).and_then(|mut open| open.next()) {
                self.set(unit, Cause::Soft(clause));
            }
        }
    }

    /// Asks the oracle whether the hard clauses refute the branch, and if so, learns its lemma.
    /// Unless it `must_know`, the oracle gives up after a few decisions.
    fn ask(
        &mut self,
        oracle: &mut dyn Oracle,
        root: usize,
        must_know: bool,
    ) -> Result<Option<Conflict>> {
        if self.context.hard.is_empty() {
            return Ok(None);
        }
        let trail = self.propagator.trail()[root..].iter().copied();
        let assumptions: Vec<_> =
            trail.filter(|&lit| self.propagator.reason(lit).is_none()).collect();
        let mut budget = Budget::default();
        budget.decisions = (!must_know).then_some(tuning::NODE_DECISIONS);
        let Answer::Unsatisfiable(core) = oracle.solve(&assumptions, budget)? else {
            return Ok(None);
        };
        // The two latest literals are watched, as they are the first to be undone.
        let mut lemma: Vec<_> = core.assumptions.iter().map(|&lit| !lit).collect();
        lemma.sort_unstable_by_key(|&lit| Reverse(self.propagator.position(lit)));
        Ok(Some(Conflict::Hard(self.propagator.add(&lemma, core.clause))))
    }

    /// Resolves a conflict back to the latest decision in it, and flips that decision. If it rests on
    /// no decision after the trail's position `root`, the refutation is done: returns its last clause.
    pub fn analyse(&mut self, conflict: Conflict, root: usize) -> Option<NodeId> {
        let mut node = match conflict {
            Conflict::Soft(clause) => self.soft_leaf(clause),
            Conflict::Hard(clause) => {
                let explanation = self.propagator.explain_conflict(clause);
                self.hard_leaf(&explanation)
            }
        };
        loop {
            let lits = self.refutation.lits(node).iter().copied();
            let lits = lits.filter(|&lit| {
                self.propagator.position(lit) >= root || self.propagator.reason(lit).is_some()
            });
            let latest = lits.max_by_key(|&lit| self.propagator.position(lit));
            let Some(lit) = latest.filter(|_| !self.refutation.is_too_large()) else {
                return Some(node);
            };
            let reason = match self.causes[lit.var() as usize] {
                _ if self.propagator.reason(lit).is_some() => {
                    let explanation =
                        self.propagator.explain(!lit, |other| self.refutation.has(node, other));
                    self.hard_leaf(&explanation)
                }
                Cause::Soft(clause) => self.soft_leaf(clause),
                Cause::Flipped(reason) => reason,
                Cause::Decision => {
                    self.undo(self.propagator.position(lit));
                    self.set(lit, Cause::Flipped(node));
                    return None;
                }
            };
            node = self.refutation.resolve(node, reason, lit);
            self.last_resolved[lit.var() as usize] = self.propagator.work;
        }
    }

    fn soft_leaf(&mut self, clause: usize) -> NodeId {
        let SoftClause { number, lits, leaf, .. } = &mut self.clauses[clause];
        *leaf.get_or_insert_with(|| {
            self.with_leaf.push(clause);
            self.refutation.leaf(lits, Kind::Soft(*number))
        })
    }

    fn hard_leaf(&mut self, explanation: &Explanation<ClauseId>) -> NodeId {
        self.refutation.leaf(&explanation.lits, Kind::Hard(self.context.lemma(explanation)))
    }
}
